"""Landmarks and their orderings (Hoffmann, Porteous and Sebastia, JAIR 2004): what any plan for some specs
must do, by their automata. Whatever is overlooked only relaxes the mission. Sets of labels are bit masks.

`F a` and `G(a -> !c U b)` and `F c` give three *visits*: the first a, the first c, and the first b after that
a. The visit of c must not fall between the other two. Visit 0 is the start.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model.limits import Limits
from .projection import Projection


class Tuning(NamedTuple):
    most_visits: int = 1_000  # the table of distances grows with their square
    most_returns: int = 2  # to the same labels in one chain of visits; rules can ask for each other forever
    longest_chain: int = 200  # of visits, which is followed by recursion


TUNING = Tuning()
Pair = tuple[int, int]  # of visits


@dataclass
class Orderings:
    earlier: list[Pair] = field(default_factory=list)  # the first comes no later than the second
    outside: list[tuple[int, int, int]] = field(default_factory=list)  # the third is not between the others
    # Two special kinds of `earlier`:
    follows: list[Pair] = field(default_factory=list)  # the second is defined as the next after the first
    unlocks: list[Pair] = field(default_factory=list)  # the second's places are forbidden before the first


class Landmarks(NamedTuple):
    blocked: int  # labels that no step has
    lasting: int  # the only labels that the cycle, or the last step of a finite plan, may have
    recurrent: list[int]  # groups of labels, of each of which the cycle has one
    visits: list[int]  # the labels of each
    orderings: Orderings


class Visit(NamedTuple):
    """The first step with one of the labels, later than another visit."""

    labels: int
    after: int


def blocked_by(projections: Sequence[Projection]) -> int:
    blocked = 0
    for projection in projections:
        blocked |= projection.unreadable(projection.start, 0)
    return blocked


def landmarks_of(projections: Sequence[Projection], finite: bool, limits: Limits) -> Landmarks:
    blocked = blocked_by(projections)
    lasting = ~blocked
    for projection in projections:
        lasting &= projection.lasting(blocked)
    recurrent = [] if finite else _recurrent(projections, blocked, limits)
    search = _VisitSearch(projections, blocked, limits)
    search.find_visits(recurrent)
    visits = [visit.labels for visit in search.visits]
    # Any cycle passes a group that has all the lasting labels. So `FG dock` ends a trip, and is no patrol.
    recurrent = [group for group in recurrent if lasting & ~group]
    return _without_the_implied(Landmarks(blocked, lasting, recurrent, visits, search.orderings()))


def _recurrent(projections: Sequence[Projection], blocked: int, limits: Limits) -> list[int]:
    """One recurrent group may call for another, as with `GF a` and `G(a -> F b)`."""
    groups: dict[int, None] = {}
    waiting = deque([0])
    while waiting:
        limits.poll()
        given = waiting.popleft()
        for projection in projections:
            if given and not projection.noticed & given:
                continue
            for group in projection.recurrent(given, blocked):
                if group not in groups and len(groups) < TUNING.most_visits:
                    groups[group] = None
                    waiting.append(group)
    # A group that includes another is passed anyway.
    return [group for group in groups if all(other & ~group for other in groups if other != group)]


class _VisitSearch:
    def __init__(self, projections: Sequence[Projection], blocked: int, limits: Limits) -> None:
        self.visits = [Visit(0, 0)]
        self._projections = projections
        self._blocked = blocked
        self._limits = limits
        self._known_states: dict[tuple[Projection, int], int] = {}

    def find_visits(self, recurrent: list[int]) -> None:
        """After each visit, asks the automata that notice it what they still need."""
        waiting = deque([0])
        while waiting:
            visit = waiting.popleft()
            needs = [need for each in self._noticing(visit) for need in self._next_needs(each, visit)]
            chain = self._chain_to(visit)
            for labels in dict.fromkeys(needs):
                is_new = labels not in recurrent and chain.count(labels) < TUNING.most_returns
                if is_new and len(self.visits) < TUNING.most_visits and len(chain) < TUNING.longest_chain:
                    waiting.append(len(self.visits))
                    self.visits.append(Visit(labels, visit))

    def orderings(self) -> Orderings:
        orderings = Orderings()
        for visit, (labels, after) in enumerate(self.visits[1:], 1):
            if after:
                orderings.follows.append((after, visit))
            for other in self._barred(visit, since=visit, until=0):
                orderings.earlier.append((other, visit))  # it can never be made afterwards
            for other in self._barred(visit, since=after, until=labels):
                if after:
                    orderings.outside.append((after, visit, other))
                else:
                    orderings.unlocks.append((visit, other))
        orderings.earlier += orderings.follows + orderings.unlocks
        return orderings

    def _noticing(self, visit: int) -> list[Projection]:
        self._limits.poll()
        if visit == 0:
            return list(self._projections)
        return [each for each in self._projections if each.noticed & self.visits[visit].labels]

    def _states(self, projection: Projection, visit: int) -> int:
        """In which the automaton may be just after the visit."""
        if visit == 0:
            return projection.start
        if (projection, visit) not in self._known_states:
            labels, after = self.visits[visit]
            self._known_states[projection, visit] = projection.after_first(
                self._states(projection, after), labels
            )
        return self._known_states[projection, visit]

    def _chain_to(self, visit: int) -> list[int]:
        """Its labels, and those of the visits that it comes after."""
        chain = []
        while visit:
            chain.append(self.visits[visit].labels)
            visit = self.visits[visit].after
        return chain

    def _next_needs(self, projection: Projection, visit: int) -> list[int]:
        """Of a sequence only the first, since the others follow from it."""
        states = self._states(projection, visit)
        needs = projection.needed(states, self._blocked) if states else []
        if len(needs) < 2:
            return needs
        later = {
            need: projection.needed(projection.after_first(states, need), self._blocked) for need in needs
        }
        first = max(needs, key=lambda need: len(later[need]))
        return [first, *(need for need in needs if need != first and need not in later[first])]

    def _barred(self, visit: int, since: int, until: int) -> list[int]:
        """The visits that cannot be made from one visit on, before some labels."""
        labels = self._blocked
        for projection in self._noticing(visit):
            labels |= projection.unreadable(self._states(projection, since), until)
        labels &= ~self.visits[visit].labels & ~self.visits[since].labels  # those could be the same step
        return [other for other in range(1, len(self.visits)) if not self.visits[other].labels & ~labels]


def _without_the_implied(landmarks: Landmarks) -> Landmarks:
    """A visit with no ordering is made anyway if another has only labels of its own."""
    visits = landmarks.visits
    old = landmarks.orderings
    ordered = {visit for rule in (*old.earlier, *old.outside) for visit in rule}
    kept = list(range(len(visits)))
    for visit in range(1, len(visits)):
        if visit not in ordered and any(
            other != visit and not visits[other] & ~visits[visit] for other in kept[1:]
        ):
            kept.remove(visit)
    number = {visit: position for position, visit in enumerate(kept)}

    def renumbered(pairs: list[Pair]) -> list[Pair]:
        return [(number[first], number[second]) for first, second in pairs]

    outside = [(number[first], number[last], number[other]) for first, last, other in old.outside]
    orderings = Orderings(renumbered(old.earlier), outside, renumbered(old.follows), renumbered(old.unlocks))
    return landmarks._replace(visits=[visits[visit] for visit in kept], orderings=orderings)
