"""Edits an order of events, so that the robots travel less and hold each other up less."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ..model.limits import Limits
from ..search.decide.shrinking import minimal
from .clauses import Clause
from .events import Events
from .relaxation import Relaxation


class Tuning(NamedTuple):
    most_edits: int = 3_000  # that are tried on the specs, at about 0.2 ms each
    passes: int = 3  # one robot's errand may become needless once another's is gone
    most_visits: int = 12  # of a robot whose visits are moved about. The ways to do so grow as the square
    trial_lengths: tuple[int, ...] = (2, 7)  # of a phase. They only guide routing, whose result is scored


TUNING = Tuning()


class Editor:
    """Changes an order of events as far as some clauses allow."""

    def __init__(self, relaxation: Relaxation, clauses: Sequence[Clause], limits: Limits) -> None:
        self._relaxation = relaxation
        self._limits = limits
        self._counting = [clause for clause in clauses if clause.counts_steps]
        self._about = [[each for each in clauses if each.read & own.read] for own in relaxation.regions]
        self._edits_left = TUNING.most_edits

    def stretchable(self, events: Events) -> list[bool]:
        """Whether each phase may last longer than one step."""
        return [
            not self._counting
            or all(
                self._keeps(events.spliced(phase, copies), self._counting) for copies in TUNING.trial_lengths
            )
            for phase in range(len(events.rows))
        ]

    def tidied(self, events: Events) -> Events:
        """A SAT solver sends robots on errands that nothing asks for, and in any order."""
        for _ in range(TUNING.passes):
            before = events
            for robot in range(len(self._about)):
                events = self._improved(self._thinned(events, robot), robot)
            if events == before:
                break
        return events

    def without_repeats(self, events: Events) -> Events:
        for phase in reversed(range(1, len(events.rows))):
            if phase == events.loop or events.rows[phase] != events.rows[phase - 1]:
                continue
            if events.chosen[phase] != events.chosen[phase - 1]:
                continue
            shorter = events.spliced(phase, 0)
            if self._keeps(shorter, self._counting):
                events = shorter
        return events

    def _thinned(self, events: Events, robot: int) -> Events:
        """A long witness has too many visits to try one by one, so they go in blocks."""
        areas = events.areas_of(robot)
        visits = self._visits(robot, areas)
        if len(visits) <= TUNING.most_visits:
            return events

        def with_only(kept: list[int]) -> list[int]:
            fewer = list(areas)
            for visit in sorted(set(range(len(visits))).difference(kept)):
                first, end = visits[visit]
                fewer[first:end] = [fewer[first - 1]] * (end - first)
            return fewer

        def suffices(kept: list[int]) -> bool:
            fewer = with_only(kept)
            return self._can_follow(robot, fewer, events.loop) and self._allows(
                events.with_areas(robot, fewer), robot
            )

        return events.with_areas(robot, with_only(minimal(list(range(len(visits))), suffices)))

    def _allows(self, events: Events, robot: int) -> bool:
        return self._keeps(events, self._about[robot]) and self._has_room(events, robot)

    def _improved(self, events: Events, robot: int) -> Events:
        refused: set[tuple[int, ...]] = set()
        while self._edits_left > 0:
            areas = events.areas_of(robot)
            burden = self._burden(robot, areas, events.loop)
            for edited in self._edits(robot, areas, events.loop):
                if tuple(edited) in refused or not self._can_follow(robot, edited, events.loop):
                    continue
                if self._burden(robot, edited, events.loop) >= burden:
                    continue
                self._edits_left -= 1
                candidate = events.with_areas(robot, edited)
                if self._allows(candidate, robot):
                    events = candidate
                    break
                refused.add(tuple(edited))
                if self._edits_left <= 0:
                    break
            else:
                break
        return events

    def _edits(self, robot: int, areas: list[int], loop: int) -> Iterator[list[int]]:
        """Other areas for the robot: with a visit left out, cut short, made to a like area, or moved."""
        runs = _runs(areas)[1:]
        for first, end in runs:
            yield _filled(areas, first, end, areas[first - 1])
        if loop < len(areas):
            for area in dict.fromkeys(areas[loop:]):
                yield _filled(areas, max(loop, 1), len(areas), area)
        for (first, _), (_, end) in pairwise(runs):
            yield _filled(areas, first, end, areas[first - 1])
        visits = self._visits(robot, areas)
        for first, end in visits:
            for kept in range(first, min(end, first + TUNING.most_visits)):
                yield _filled(_filled(areas, first, end, areas[first - 1]), kept, kept + 1, areas[first])
            yield _filled(areas, first, first + 1, areas[first - 1])
            yield _filled(areas, end - 1, end, areas[first - 1])
        letters = self._relaxation.regions[robot].letters
        for first, end in runs:
            for area, letter in enumerate(letters):
                if letter == letters[areas[first]] and area != areas[first]:
                    yield _filled(areas, first, end, area)
        if len(visits) > TUNING.most_visits or self._counting:  # the solver has timed those visits
            return
        for first, end in visits:
            without = _filled(areas, first, end, areas[first - 1])
            for phase in range(1, len(areas)):
                yield _filled(without, phase, phase + 1, areas[first])

    def _visits(self, robot: int, areas: list[int]) -> list[tuple[int, int]]:
        """The phases of each stay in a smaller area than the one before."""
        states = self._relaxation.regions[robot].areas.states
        runs = _runs(areas)[1:]
        return [
            (first, end) for first, end in runs if len(states[areas[first - 1]]) > len(states[areas[first]])
        ]

    def _burden(self, robot: int, areas: list[int], loop: int) -> tuple[int, int, int]:
        """The steps that a lap and the prefix take, and the phases spent where there is little room."""
        zones = self._relaxation.regions[robot].areas
        prefix = [area for area, _ in groupby(areas[: loop + 1])]
        lap = [area for area, _ in groupby([*areas[loop:], *areas[loop : loop + 1]])][1:]
        legs = zones.legs((*prefix, *lap, *lap))
        in_prefix = len(prefix) - 1
        room = sum(len(zones.states[area]) for area in areas)
        return sum(legs[in_prefix + len(lap) :]), sum(legs[:in_prefix]), -room

    def _keeps(self, events: Events, clauses: Sequence[Clause]) -> bool:
        self._limits.poll()
        if not clauses:
            return True
        word = self._relaxation.word(*events)
        return all(clause.holds(word, self._limits) for clause in clauses)

    def _can_follow(self, robot: int, areas: list[int], loop: int) -> bool:
        parities = self._relaxation.regions[robot].areas.parities
        is_in_step = parities and self._relaxation.team.synchronous
        if is_in_step and any(parities.get(area) == 1 - phase % 2 for phase, area in enumerate(areas)):
            return False
        steps = set(pairwise([*areas, *areas[loop : loop + 1]]))
        return all(self._relaxation.may_step(robot, *step) for step in steps)

    def _has_room(self, events: Events, robot: int) -> bool:
        """It shares no state with another robot in one phase or the next, and moves only in its turn."""
        only = self._relaxation.only_sites
        for before, after in dict.fromkeys(events.steps()):
            if not self._relaxation.team.synchronous:
                movers = sum(1 for source, target in zip(before, after, strict=True) if source != target)
                if movers > 1:
                    return False
            own = {only[robot].get(before[robot]), only[robot].get(after[robot])} - {None}
            if not own:
                continue
            for other, sites in enumerate(only):
                if other != robot and (sites.get(before[other]) in own or sites.get(after[other]) in own):
                    return False
        return True


def _filled(areas: list[int], first: int, end: int, area: int) -> list[int]:
    return [*areas[:first], *[area] * (end - first), *areas[end:]]


def _runs(areas: list[int]) -> list[tuple[int, int]]:
    changes = [at for at in range(1, len(areas)) if areas[at] != areas[at - 1]]
    return list(pairwise([0, *changes, len(areas)]))
