"""Turns an order of events into moves, with all robots going from phase to phase together.

That makes longer plans than a timetable does, but it serves robots that take turns, and sorts out crowds.
Each phase gets as many steps as its slowest robot needs. If a robot finds no path, it goes first next time,
and the phases where it was stuck get more steps.
"""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate, groupby, pairwise, product
from typing import NamedTuple

from ..model.limits import Limits
from ..model.team import Row, Team
from ..search.abstraction.regions import Zones
from .events import Events
from .traffic import Stuck, Traffic, Walk


class Tuning(NamedTuple):
    attempts: int = 40  # a crowd that needs more is left to the joint search
    patience: int = 4  # failures, after which every phase gets a step more


TUNING = Tuning()


class Router:
    """A cycle is driven twice. The first lap is part of the prefix, and takes each robot onto its round."""

    def __init__(
        self, team: Team, zones: list[Zones], events: Events, stretchable: list[bool], limits: Limits
    ) -> None:
        """The events' rows are in these zones."""
        self._team = team
        self._zones = zones
        self._events = events
        self._limits = limits
        self._lap = list(range(events.loop, len(events.rows)))
        self._phases = [*range(events.loop), *self._lap, *self._lap]
        self._stretchable = stretchable
        self._traffic = Traffic(team, zones, limits)
        self.stuck: set[int] = set()  # the robots that found no way

    def walk(self) -> Walk | None:
        order = list(range(len(self._zones)))
        slack = Counter[int]()  # more steps, by phase
        failures = Counter[int]()
        least = self._least_lengths()
        for attempt in range(TUNING.attempts):
            everywhere = (attempt + TUNING.patience - 1) // TUNING.patience
            lengths = list(least)
            for at, phase in enumerate(self._phases):
                if self._stretchable[phase]:
                    lengths[at] += everywhere + slack[phase]
            try:
                return self._attempt(order, lengths)
            except Stuck as stuck:
                self.stuck.add(stuck.robot)
                order.remove(stuck.robot)
                order.insert(0, stuck.robot)
                at = min(bisect_right(list(accumulate(lengths)), stuck.time), len(lengths) - 1)
                failures[at] += 1
                roomy = [phase for phase in self._phases[: at + 1] if self._stretchable[phase]]
                for phase in roomy[-2:]:
                    slack[phase] += failures[at] - 1 + attempt % 2
        return None

    def _least_lengths(self) -> list[int]:
        """Enough for each robot to get from zone to zone. A third lap shows what the cycle needs to close."""
        phases = [*self._phases, *self._lap]
        errands = [errand for robot in range(len(self._zones)) for errand in self._errands(robot, phases)]
        lengths = [1] * len(phases)
        for at, since, steps in sorted(errands):
            if roomy := [each for each in range(since, at) if self._stretchable[phases[each]]]:
                lengths[roomy[-1]] += max(0, steps - sum(lengths[since:at]))
        lap = len(self._lap)
        for at in range(len(self._phases) - lap, len(self._phases)):
            lengths[at] = max(lengths[at], lengths[at + lap])
            lengths[at - lap] = max(lengths[at - lap], lengths[at])
        return lengths[: len(self._phases)]

    def _errands(self, robot: int, phases: list[int]) -> list[tuple[int, int, int]]:
        """For each change of zone: when it is due, when the last one was, and the fewest steps between."""
        zones = self._zones[robot]
        wanted = [self._events.rows[phase][robot] for phase in phases]
        sources = tuple(state for state in zones.robot.initial if zones.of[state] == wanted[0])
        since = 0
        errands = []
        for at in range(1, len(phases)):
            if wanted[at] == wanted[at - 1]:
                continue
            self._limits.poll()
            steps, ends = zones.soonest(sources, wanted[at])
            errands.append((at, since, steps))
            since = at
            sources = ends or tuple(zones.states[wanted[at]])
        return errands

    def _attempt(self, order: list[int], lengths: list[int]) -> Walk:
        slots = [at for at, length in enumerate(lengths) for _ in range(length)]
        loop = sum(lengths[: len(lengths) - len(self._lap)])
        phases = [self._phases[at] for at in slots] + self._lap[:1]
        rows = self._traffic.rows([self._events.rows[phase] for phase in phases], loop, order)
        return self._joined(rows, slots, loop)

    def _joined(self, rows: list[Row], slots: list[int], loop: int) -> Walk:
        """Steps at which every robot waits are left out."""
        runs = groupby(range(len(slots)), key=lambda time: (slots[time], rows[time]))
        kept = [next(run) for _, run in runs]
        walk = Walk([], [], 0)
        for time, following in pairwise([*kept, len(slots)]):
            if time == loop:
                walk = walk._replace(loop=len(walk.rows))
            if self._team.synchronous or following == len(rows):
                steps = [rows[time]]
            else:
                steps = self._in_turn(rows[time], rows[following], time)
            walk.rows.extend(steps)
            phase = self._phases[slots[time]]
            walk.chosen.extend([self._events.chosen[phase]] * len(steps))
        if not self._lap:
            return walk._replace(loop=len(walk.rows))
        if walk.loop == len(walk.rows):
            walk.rows.extend(self._marking_time(rows[loop], loop))
            walk.chosen.extend([self._events.chosen[self._lap[0]]] * (len(walk.rows) - walk.loop))
        return walk

    def _marking_time(self, row: Row, time: int) -> list[Row]:
        """Nothing is left to do, but no robot can wait. So one of them goes round, if it can in its zone."""
        for may_leave, robot in product((False, True), range(len(row))):
            if circle := self._circle(row, robot, may_leave):
                return circle
        raise Stuck(0, time)

    def _circle(self, row: Row, robot: int, may_leave: bool) -> list[Row]:
        """The shortest, while the others stand still."""
        zones = self._zones[robot]
        ways = {row[robot]: [row]}
        queue = [row[robot]]
        for state in queue:
            for edge in zones.robot.edges(state):
                target = zones.robot.targets[edge]
                if target == row[robot]:
                    return ways[state]
                moved = (*row[:robot], target, *row[robot + 1 :])
                is_allowed = may_leave or zones.of[target] == zones.of[state]
                if target in ways or not is_allowed or self._team.collides(moved):
                    continue
                ways[target] = [*ways[state], moved]
                queue.append(target)
        return []

    def _in_turn(self, row: Row, goal: Row, time: int) -> list[Row]:
        """The rows on the way to the goal, one robot at a time. To stay, some robot must be able to wait."""
        if row == goal:
            return [row] if self._can_wait(row) else []
        rows = []
        while row != goal:
            rows.append(row)
            row = self._after_one_move(row, goal, time)
        return rows

    def _can_wait(self, row: Row) -> bool:
        pairs = zip(self._team.members, row, strict=True)
        return any(robot.targets[edge] == state for robot, state in pairs for edge in robot.edges(state))

    def _after_one_move(self, row: Row, goal: Row, time: int) -> Row:
        moving = [robot for robot in range(len(row)) if row[robot] != goal[robot]]
        for robot in moving:
            moved = (*row[:robot], goal[robot], *row[robot + 1 :])
            if not self._team.collides(moved):
                return moved
        raise Stuck(moving[0], time)
