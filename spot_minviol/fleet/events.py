"""An order of events: the area of each robot in each *phase*. It is tidied, and searched for a jam."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ..checking.truth import satisfies
from ..logic.trees import PAST
from ..model.limits import Limits
from ..model.spec import Spec
from ..model.team import Row
from ..search.decide.shrinking import minimal
from .relaxation import Place, Relaxation

_FEW_WAYS, _MOST_TRIES = 12, 20_000  # a robot with more ways through a step is taken to find room
_MOST_TIDYING = 3_000  # changes that are tried, at about a millisecond each


class Events(NamedTuple):
    rows: list[Row]
    chosen: list[int]  # the values of the propositions that the team lacks
    loop: int

    def steps(self) -> Iterator[tuple[Row, Row]]:
        return zip(self.rows, [*self.rows[1:], *self.rows[self.loop : self.loop + 1]], strict=False)

    def spliced(self, phase: int, copies: int) -> "Events":
        rows = [*self.rows[:phase], *[self.rows[phase]] * copies, *self.rows[phase + 1 :]]
        chosen = [*self.chosen[:phase], *[self.chosen[phase]] * copies, *self.chosen[phase + 1 :]]
        return Events(rows, chosen, self.loop + (copies - 1) * (phase < self.loop))


def counts_steps(spec: Spec) -> bool:
    counting = ("X", "WX", "strong_X", *PAST)
    return spec._tree is None or any(node.window or node.operator in counting for node in spec._tree)


class Editor:
    """Changes an order of events as far as some specs allow."""

    def __init__(self, relaxation: Relaxation, specs: Sequence[Spec], limits: Limits) -> None:
        self._relaxation, self._specs, self._limits = relaxation, specs, limits
        self._counting = list(filter(counts_steps, specs))

    def stretchable(self, events: Events) -> list[bool]:
        """Whether each phase may last longer than one step."""
        return [
            not self._counting
            or all(self._keeps(events.spliced(phase, copies), self._counting) for copies in (2, 7))
            for phase in range(len(events.rows))
        ]

    def tidied(self, events: Events) -> Events:
        """A SAT solver sends robots on errands that nothing asks for."""
        tries = _MOST_TIDYING
        for _ in range(2):
            for robot, name in enumerate(self._relaxation.team.robots):
                specs = [
                    s
                    for s in self._specs
                    if any(p.startswith((f"{name}_", "any_", "all_")) for p in s._props)
                ]
                for first, end in _runs([row[robot] for row in events.rows])[1:]:
                    area = events.rows[first - 1][robot]
                    if area != events.rows[first][robot] and (tries := tries - 1) > 0:
                        stayed = [(*row[:robot], area, *row[robot + 1 :]) for row in events.rows[first:end]]
                        other = events._replace(rows=[*events.rows[:first], *stayed, *events.rows[end:]])
                        events = (
                            other if self._is_possible(other, robot) and self._keeps(other, specs) else events
                        )
            events = self._without_repeats(events)
        return events

    def _without_repeats(self, events: Events) -> Events:
        for phase in reversed(range(1, len(events.rows))):
            is_repeat = (events.rows[phase], events.chosen[phase]) == (
                events.rows[phase - 1],
                events.chosen[phase - 1],
            )
            if (
                is_repeat
                and phase != events.loop
                and self._keeps(shorter := events.spliced(phase, 0), self._counting)
            ):
                events = shorter
        return events

    def _keeps(self, events: Events, specs: Sequence[Spec]) -> bool:
        self._limits.poll()
        word = self._relaxation.word(*events) if specs else None
        return word is None or all(satisfies(word, spec, self._limits) for spec in specs)

    def _is_possible(self, events: Events, robot: int) -> bool:
        team, areas = self._relaxation.team, self._relaxation.sights[robot].areas
        for before, after in dict.fromkeys(events.steps()):
            a, b = before[robot], after[robot]
            if not ((a, b) in areas.crossings if a != b else a in areas.lasting or not team.synchronous):
                return False
            if not team.synchronous and sum(map(int.__ne__, before, after)) > 1:
                return False
        return not _shares_a_state(self._relaxation, events, robot)


def _runs(areas: list[int]) -> list[tuple[int, int]]:
    runs = [[at for at, _ in run] for _, run in groupby(enumerate(areas), key=lambda pair: pair[1])]
    return [(run[0], run[-1] + 1) for run in runs]


def _shares_a_state(relaxation: Relaxation, events: Events, robot: int) -> bool:
    """With another robot, in the same phase or the next."""
    if not relaxation.team.avoid_collisions:
        return False
    pairs = zip(relaxation.sights, relaxation.team.sites, strict=True)
    only = [
        {at: sites[s[0]] for at, s in enumerate(sight.areas.states) if len(s) == 1} for sight, sites in pairs
    ]
    for step in events.steps():
        own = {only[robot][row[robot]] for row in step if row[robot] in only[robot]}
        others = (only[other].get(area) for row in step for other, area in enumerate(row) if other != robot)
        if own and not own.isdisjoint(others):
            return True
    return False


def jam_in(relaxation: Relaxation, events: Events) -> tuple[list[Place], list[Place]] | None:
    """Some robots that cannot all be where a phase has them, or cannot all take the step to the next."""
    if not relaxation.team.avoid_collisions:
        return None
    for row in dict.fromkeys(events.rows):
        if robots := _stuck(relaxation, row, None):
            return [(robot, row[robot]) for robot in robots], []
    for before, after in dict.fromkeys(events.steps()):
        if robots := _stuck(relaxation, before, after):
            return [(robot, before[robot]) for robot in robots], [(robot, after[robot]) for robot in robots]
    return None


def _stuck(relaxation: Relaxation, before: Row, after: Row | None) -> list[int]:
    ways: dict[int, list[tuple[int, int]]] = {}
    for robot, (sight, sites) in enumerate(zip(relaxation.sights, relaxation.team.sites, strict=True)):
        areas, own = sight.areas, sight.robot
        states = areas.states[before[robot]]
        if after is not None and after[robot] != before[robot]:
            steps = areas.crossings[before[robot], after[robot]]
        elif len(states) > _FEW_WAYS:
            continue
        else:
            steps = [(state, state) for state in states if after is None or not relaxation.team.synchronous]
            inside = (
                (a, own.targets[edge]) for a in states for edge in own.edges(a) if own.targets[edge] in states
            )
            steps += [] if after is None else inside
        if len(steps) <= 4 * _FEW_WAYS:
            ways[robot] = sorted({(sites[a], sites[b]) for a, b in steps})

    def is_stuck(robots: list[int]) -> bool:
        return not _fit(sorted((ways[robot] for robot in robots), key=len), [], [_MOST_TRIES])

    return minimal(list(ways), is_stuck) if is_stuck(list(ways)) else []


def _fit(ways: list[list[tuple[int, int]]], taken: list[tuple[int, int]], tries: list[int]) -> bool:
    """Also true once the tries are used up, since only a sure jam may be forbidden."""
    tries[0] -= 1
    if not ways or tries[0] < 0:
        return True
    free = (way for way in ways[0] if all(way[0] != a and way[1] != b and way != (b, a) for a, b in taken))
    return any(_fit(ways[1:], [*taken, way], tries) for way in free)
