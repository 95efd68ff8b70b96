"""Where a robot must go to keep a formula, and by when. It is read from the automaton, not the spelling."""

from collections import deque
from math import inf
from typing import NamedTuple

from .floors import Floor, Labels
from .followers import Follower, States


class Tuning(NamedTuple):
    most_states: int = 14  # of the automaton without its deadlines, whose sets of states are listed


TUNING = Tuning()


class Visit(NamedTuple):
    goal: Labels
    due: float  # the last step at which it may come


class Itinerary(NamedTuple):
    visits: tuple[Visit, ...]  # one way to keep the formula. None are left if the past has kept it
    landmarks: tuple[Visit, ...]  # that every way has


class Followed(NamedTuple):
    """A follower, and where the past has left it."""

    follower: Follower
    states: States


def itinerary_of(floor: Floor, timed: Followed, untimed: Followed) -> Itinerary | None:
    """For a formula that holds only by being done. None if this robot cannot keep it."""
    follower, start = untimed
    if not timed.states:
        return None
    if timed.follower.is_done(timed.states):
        return Itinerary((), ())
    is_sure = not follower.is_done(start)
    if not is_sure:  # the past came too early for a window, so the visits are made again
        start = follower.start
    labels_of: dict[int, set[int]] = {}
    for label in floor.labels:
        labels_of.setdefault(floor.letters[label] & follower.reads, set()).add(label)
    letters = sorted(labels_of)
    successors = _explored(follower, start, letters)
    distances = _distances(follower, successors)
    if start not in distances:
        return None if is_sure else Itinerary((), ())

    def visit(goal: list[int], waiting: list[int]) -> Visit:
        labels = frozenset().union(*(labels_of[letter] for letter in goal))
        return Visit(labels, inf if timed.follower is follower else _last_step(timed, waiting))

    leaving = [letter for letter in letters if successors[start][letter] not in (start, frozenset())]
    finishing = [
        letter for letter in letters if any(follower.is_done(ways[letter]) for ways in successors.values())
    ]
    first = visit(leaving, [letter for letter in letters if successors[start][letter] == start])
    last = visit(finishing, letters)
    visits: list[Visit] = []
    states = start
    while distances[states]:
        nearer = [
            each for each in letters if distances.get(successors[states][each], inf) < distances[states]
        ]
        due = first.due if nearer == leaving and not visits else last.due
        visits.append(Visit(frozenset().union(*(labels_of[letter] for letter in nearer)), due))
        states = successors[states][nearer[0]]
    landmarks = (first, last) if first.goal != last.goal else (last,)
    return Itinerary(tuple(visits), landmarks if is_sure else ())


def has_an_itinerary(untimed: Follower) -> bool:
    """`F a -> F<=9 a` has none: without its deadline it asks for nothing, so it names no place to go."""
    if len(untimed.everywhere) > TUNING.most_states:
        return False
    return untimed.is_co_safety and not untimed.is_done(untimed.start)


def _explored(follower: Follower, start: States, letters: list[int]) -> dict[States, dict[int, States]]:
    """The successors of each set of states in which it is neither done nor broken."""
    successors: dict[States, dict[int, States]] = {}
    waiting = [start]
    while waiting:
        states = waiting.pop()
        if states and states not in successors and not follower.is_done(states):
            successors[states] = {letter: follower.after(states, letter) for letter in letters}
            waiting += successors[states].values()
    return successors


def _distances(follower: Follower, successors: dict[States, dict[int, States]]) -> dict[States, int]:
    """The fewest letters until it is done."""
    sources: dict[States, list[States]] = {}
    for states, ways in successors.items():
        for target in ways.values():
            sources.setdefault(target, []).append(states)
    distances = {states: 0 for states in sources if follower.is_done(states)}
    queue = deque(distances)
    while queue:
        target = queue.popleft()
        for states in sources.get(target, ()):
            if states not in distances:
                distances[states] = distances[target] + 1
                queue.append(states)
    return distances


def _last_step(timed: Followed, waiting: list[int]) -> float:
    """The last at which it can still be open, after reading only those letters."""
    follower = timed.follower
    seen = set()
    open_states = timed.states  # of any run on any such word. Sets of them would be far too many
    while open_states:
        if open_states in seen:
            return inf
        seen.add(open_states)
        reached = (follower.after(frozenset([state]), letter) for state in open_states for letter in waiting)
        open_states = frozenset().union(*(states for states in reached if not follower.is_done(states)))
    return len(seen) - 1
