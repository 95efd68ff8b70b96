"""Turns an order of events into moves, by prioritised planning (Erdmann and Lozano-Pérez, 1987).

Each phase gets as many steps as its slowest robot needs, while all the others are already on their way. Then
one robot after another takes its cheapest path through space and time, around those before it. If one finds
none, it goes first next time, and the phases where it was stuck get more steps.
"""

from array import array
from bisect import bisect_right
from collections import Counter
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from .. import _core
from ..model.limits import Limits
from ..model.system import NONE
from ..model.team import Row, Team
from ..search.abstraction.regions import Zones
from .events import Events


class Tuning(NamedTuple):
    attempts: int = 40  # a crowd that needs more is left to the joint search
    patience: int = 4  # failures, after which every phase gets a step more


TUNING = Tuning()


class Walk(NamedTuple):
    rows: list[Row]  # of states
    chosen: list[int]
    loop: int


class _Stuck(Exception):
    def __init__(self, robot: int, time: int) -> None:
        self.robot = robot
        self.time = time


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
        self._sites = team.sites if team.avoid_collisions else [array("I")] * len(zones)
        self._count = max(max(sites, default=-1) for sites in self._sites) + 1
        self._doors = self._door_sites()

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
            except _Stuck as stuck:
                order.remove(stuck.robot)
                order.insert(0, stuck.robot)
                at = min(bisect_right(list(accumulate(lengths)), stuck.time), len(lengths) - 1)
                failures[at] += 1
                roomy = [phase for phase in self._phases[: at + 1] if self._stretchable[phase]]
                for phase in roomy[-2:]:
                    slack[phase] += failures[at] - 1 + attempt % 2
        return None

    def _door_sites(self) -> "array[int]":
        """1 for each site at which some robot passes from one zone to another."""
        doors = array("B", bytes(self._count))
        if self._team.avoid_collisions:
            for zones, sites in zip(self._zones, self._sites, strict=True):
                for steps in zones.crossings.values():
                    for source, target in steps:
                        doors[sites[source]] = 1
                        doors[sites[target]] = 1
        return doors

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
        self._limits.poll(len(phases) * self._count)
        taken = array("B", bytes(len(phases) * self._count))  # by time and site: the robot there, plus 1
        wanted = [
            array("I", (self._events.rows[phase][robot] for phase in phases)) for robot in range(len(order))
        ]
        if self._team.avoid_collisions:
            for robot in order:
                self._reserve(taken, robot, self._forced(robot, wanted[robot]))
        paths = {}
        for robot in order:
            path = self._path(robot, wanted[robot], taken, self._zones[robot].robot.initial, 0, NONE)
            if self._lap and path[-1] != path[loop]:
                path[loop:] = self._path(robot, wanted[robot], taken, [path[loop]], loop, path[loop])
            if self._team.avoid_collisions:
                self._reserve(taken, robot, path)
            paths[robot] = path
        rows = list(zip(*(paths[robot] for robot in sorted(paths)), strict=True))
        return self._joined(rows, slots, loop)

    def _forced(self, robot: int, wanted: "array[int]") -> list[int]:
        """The state that it must be in at each time, or NONE. The others keep clear of those."""
        zones = self._zones[robot]
        states = [zones.states[zone][0] if len(zones.states[zone]) == 1 else NONE for zone in wanted]
        if len(zones.robot.initial) == 1:
            states[0] = zones.robot.initial[0]
        for time, step in enumerate(pairwise(wanted)):
            for side, ends in enumerate(zip(*zones.crossings.get(step, ()), strict=True)):
                if len(set(ends)) == 1:
                    states[time + side] = ends[0]
        return states

    def _reserve(self, taken: "array[int]", robot: int, states: list[int]) -> None:
        sites = self._sites[robot]
        for time, state in enumerate(states):
            if state != NONE:
                at = time * self._count + sites[state]
                if taken[at] not in (0, robot + 1):
                    raise _Stuck(robot, time)
                taken[at] = robot + 1

    def _path(
        self, robot: int, wanted: "array[int]", taken: "array[int]", starts: list[int], first: int, goal: int
    ) -> list[int]:
        zones = self._zones[robot]
        may_stand = not self._team.synchronous
        traffic = self._sites[robot], self._doors, taken, robot + 1
        path, reached = _core.timed_path(
            zones.robot, zones.of, wanted, traffic, starts, first, goal, may_stand, self._limits.poll
        )
        if not path:
            raise _Stuck(robot, reached)
        return path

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
            raise _Stuck(0, loop)
        return walk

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
        raise _Stuck(moving[0], time)
