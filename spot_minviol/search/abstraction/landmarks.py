"""What the automata of some specs demand of any plan that keeps them. Whatever is overlooked only relaxes.

`F a` and `G(a -> !c U b)` and `F c` give three *visits*: the first a, the first c, and the first b after that
a. The visit of c must not fall between the other two.
"""

from collections.abc import Sequence
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from ...model.limits import Limits
from .projection import Projection

_MOST_VISITS = 1_000  # the table of distances grows with their square
_MOST_RETURNS = 2  # to the same labels in one chain of visits, since rules can ask for each other forever
_LONGEST_CHAIN = 200  # of visits, which is followed by recursion


class Visit(NamedTuple):
    """The first step with one of the labels, later than another visit. Visit 0 is the start."""

    labels: int
    after: int


class Orderings(NamedTuple):
    """Of the order of visits."""

    earlier: list[tuple[int, int]]  # the first comes before the second
    outside: list[tuple[int, int, int]]  # the third is not between the first two


class Landmarks(NamedTuple):
    blocked: int  # labels that no step has
    recurrent: list[int]  # groups of labels that the cycle has
    visits: list[int]  # the labels of each
    rules: Orderings
    follows: list[tuple[int, int]]  # a visit, and one defined as after it, which may take a pass more


def blocked_by(projections: Sequence[Projection]) -> int:
    return reduce(or_, (projection.unreadable(projection.start, 0) for projection in projections), 0)


def landmarks_of(projections: Sequence[Projection], finite: bool, limits: Limits) -> Landmarks:
    blocked = blocked_by(projections)
    recurrent = [] if finite else _recurrent(projections, blocked, limits)
    visits = [Visit(0, 0)]

    @cache
    def states(projection: Projection, visit: int) -> int:
        labels, after = visits[visit]
        return projection.after_first(states(projection, after), labels) if visit else projection.start

    def noticing(visit: int) -> list[Projection]:
        limits.poll()
        return [
            projection for projection in projections if not visit or projection.noticed & visits[visit].labels
        ]

    def returns(labels: int, visit: int) -> int:
        return (visits[visit].labels == labels) + returns(labels, visits[visit].after) if visit else 0

    def depth(visit: int) -> int:
        return 1 + depth(visits[visit].after) if visit else 0

    for at, _ in enumerate(visits):  # it grows meanwhile
        needs = (need for each in noticing(at) for need in _next_needs(each, states(each, at), blocked))
        for labels in dict.fromkeys(needs):
            is_new = labels not in recurrent and returns(labels, at) < _MOST_RETURNS
            if is_new and len(visits) < _MOST_VISITS and depth(at) < _LONGEST_CHAIN:
                visits.append(Visit(labels, at))
    follows = [(after, at) for at, (_, after) in enumerate(visits) if after]
    rules = Orderings(list(follows), [])

    def barred(visit: int, since: int, until: int) -> list[int]:
        """The visits that cannot be made from one visit on, before some labels."""
        labels = reduce(
            or_, (each.unreadable(states(each, since), until) for each in noticing(visit)), blocked
        )
        labels &= ~visits[visit].labels & ~visits[since].labels
        return [other for other in range(1, len(visits)) if not visits[other].labels & ~labels]

    for at, (labels, after) in list(enumerate(visits))[1:]:
        rules.earlier.extend((other, at) for other in barred(at, at, 0))
        for other in barred(at, after, labels):
            rules.outside.append((after, at, other)) if after else rules.earlier.append((at, other))
    return _without_the_implied(
        Landmarks(blocked, recurrent, [visit.labels for visit in visits], rules, follows)
    )


def _recurrent(projections: Sequence[Projection], blocked: int, limits: Limits) -> list[int]:
    groups = [0]
    for given in groups:  # it grows meanwhile
        limits.poll()
        found = (
            g
            for each in projections
            if not given or each.noticed & given
            for g in each.recurrent(given, blocked)
        )
        groups += [group for group in dict.fromkeys(found) if group not in groups][
            : _MOST_VISITS - len(groups)
        ]
    return [group for group in groups[1:] if all(other & ~group for other in groups[1:] if other != group)]


def _next_needs(projection: Projection, states: int, blocked: int) -> list[int]:
    """Of a sequence only the first, since the others follow from it."""
    needs = projection.needed(states, blocked) if states else []
    if len(needs) < 2:
        return needs
    later = {need: projection.needed(projection.after_first(states, need), blocked) for need in needs}
    first = max(needs, key=lambda need: len(later[need]))
    return [first, *(need for need in needs if need != first and need not in later[first])]


def _without_the_implied(landmarks: Landmarks) -> Landmarks:
    """A visit with no rule is made anyway if another has only labels of its own."""
    visits, (earlier, outside) = landmarks.visits, landmarks.rules
    ruled = {visit for rule in (*earlier, *outside) for visit in rule}
    kept = list(range(len(visits)))
    for visit in (visit for visit in range(1, len(visits)) if visit not in ruled):
        if any(other != visit and not visits[other] & ~visits[visit] for other in kept[1:]):
            kept.remove(visit)
    new = {visit: at for at, visit in enumerate(kept)}
    rules = Orderings(
        [(new[a], new[b]) for a, b in earlier], [(new[a], new[b], new[c]) for a, b, c in outside]
    )
    follows = [(new[a], new[b]) for a, b in landmarks.follows]
    return landmarks._replace(visits=[visits[visit] for visit in kept], rules=rules, follows=follows)
