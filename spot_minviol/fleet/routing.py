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

_ATTEMPTS = 40
_PATIENCE = 4  # failures, after which every phase gets a step more


class Walk(NamedTuple):
    rows: list[Row]  # of states
    chosen: list[int]
    loop: int


class _Stuck(Exception):
    def __init__(self, robot: int, time: int) -> None:
        self.robot, self.time = robot, time


class Router:
    """A cycle is driven twice. The first lap is part of the prefix, and takes each robot onto its round."""

    def __init__(
        self, team: Team, zones: list[Zones], events: Events, stretchable: list[bool], limits: Limits
    ) -> None:
        """The events' rows are in these zones."""
        self._team, self._zones, self._events, self._limits = team, zones, events, limits
        self._lap = list(range(events.loop, len(events.rows)))
        self._phases = [*range(events.loop), *self._lap, *self._lap]
        self._stretchable = stretchable
        self._sites = team.sites if team.avoid_collisions else [array("I")] * len(zones)
        self._count = max(max(sites, default=-1) for sites in self._sites) + 1
        self._doors = array("B", bytes(self._count))
        for own, sites in zip(zones, self._sites, strict=True):
            for state in (
                state for steps in own.crossings.values() for step in steps for state in step if sites
            ):
                self._doors[sites[state]] = 1

    def walk(self) -> Walk | None:
        order, slack, failures = list(range(len(self._zones))), Counter[int](), Counter[int]()
        least = self._least_lengths()
        for attempt in range(_ATTEMPTS):
            everywhere = (attempt + _PATIENCE - 1) // _PATIENCE
            lengths = [
                length + (everywhere + slack[phase]) * self._stretchable[phase]
                for phase, length in zip(self._phases, least, strict=True)
            ]
            try:
                return self._attempt(order, lengths)
            except _Stuck as stuck:
                order.insert(0, order.pop(order.index(stuck.robot)))
                at = min(bisect_right(list(accumulate(lengths)), stuck.time), len(lengths) - 1)
                failures[at] += 1
                for phase in [each for each in self._phases[: at + 1] if self._stretchable[each]][-2:]:
                    slack[phase] += failures[at] - 1 + attempt % 2
        return None

    def _least_lengths(self) -> list[int]:
        """Enough for each robot to get from zone to zone. A third lap shows what the cycle needs to close."""
        phases, errands = [*self._phases, *self._lap], []
        for robot, zones in enumerate(self._zones):
            wanted = [self._events.rows[phase][robot] for phase in phases]
            since, sources = 0, tuple(state for state in zones.robot.initial if zones.of[state] == wanted[0])
            for at in (at for at in range(1, len(phases)) if wanted[at] != wanted[at - 1]):
                self._limits.poll()
                steps, ends = zones.soonest(sources, wanted[at])
                errands.append((at, since, steps))
                since, sources = at, ends or tuple(zones.states[wanted[at]])
        lengths, lap = [1] * len(phases), len(self._lap)
        for at, since, steps in sorted(errands):
            if roomy := [each for each in range(since, at) if self._stretchable[phases[each]]]:
                lengths[roomy[-1]] += max(0, steps - sum(lengths[since:at]))
        for at in range(len(self._phases) - lap, len(self._phases)):
            lengths[at] = max(lengths[at], lengths[at + lap])
            lengths[at - lap] = max(lengths[at - lap], lengths[at])
        return lengths[: len(self._phases)]

    def _attempt(self, order: list[int], lengths: list[int]) -> Walk:
        slots = [at for at, length in enumerate(lengths) for _ in range(length)]
        loop = sum(lengths[: len(lengths) - len(self._lap)])
        phases = [self._phases[at] for at in slots] + self._lap[:1]
        self._limits.poll(len(phases) * self._count)
        taken = array("B", bytes(len(phases) * self._count))  # by time and site: the robot there, plus 1
        wanted = [
            array("I", (self._events.rows[phase][robot] for phase in phases)) for robot in range(len(order))
        ]
        for robot in order if self._count else ():
            self._reserve(taken, robot, self._forced(robot, wanted[robot]))
        paths = {}
        for robot in order:
            path = self._path(robot, wanted[robot], taken, self._zones[robot].robot.initial, 0, NONE)
            if self._lap and path[-1] != path[loop]:
                path[loop:] = self._path(robot, wanted[robot], taken, [path[loop]], loop, path[loop])
            self._reserve(taken, robot, path if self._count else [])
            paths[robot] = path
        return self._joined(list(zip(*(paths[robot] for robot in sorted(paths)), strict=True)), slots, loop)

    def _forced(self, robot: int, wanted: "array[int]") -> list[int]:
        """The state that it must be in at each time, or NONE. The others keep clear of those."""
        zones = self._zones[robot]
        states = [zones.states[zone][0] if len(zones.states[zone]) == 1 else NONE for zone in wanted]
        states[0] = zones.robot.initial[0] if len(zones.robot.initial) == 1 else states[0]
        for time, step in enumerate(pairwise(wanted)):
            for side, ends in enumerate(zip(*zones.crossings.get(step, ()), strict=True)):
                states[time + side] = ends[0] if len(set(ends)) == 1 else states[time + side]
        return states

    def _reserve(self, taken: "array[int]", robot: int, states: list[int]) -> None:
        sites = self._sites[robot]
        for time, state in enumerate(states):
            if state != NONE:
                if taken[at := time * self._count + sites[state]] not in (0, robot + 1):
                    raise _Stuck(robot, time)
                taken[at] = robot + 1

    def _path(
        self, robot: int, wanted: "array[int]", taken: "array[int]", starts: list[int], first: int, goal: int
    ) -> list[int]:
        zones, may_stand = self._zones[robot], not self._team.synchronous
        traffic = self._sites[robot], self._doors, taken, robot + 1
        path, reached = _core.timed_path(
            zones.robot, zones.of, wanted, traffic, starts, first, goal, may_stand, self._limits.poll
        )
        if not path:
            raise _Stuck(robot, reached)
        return path

    def _joined(self, rows: list[Row], slots: list[int], loop: int) -> Walk:
        """Steps at which every robot waits are left out."""
        kept = [
            next(run) for _, run in groupby(range(len(slots)), key=lambda time: (slots[time], rows[time]))
        ]
        walk = Walk([], [], 0)
        for time, following in zip(kept, [*kept[1:], len(slots)], strict=True):
            walk = walk._replace(loop=len(walk.rows)) if time == loop else walk
            is_last = following == len(rows)
            steps = (
                [rows[time]]
                if self._team.synchronous or is_last
                else self._in_turn(rows[time], rows[following], time)
            )
            walk.rows.extend(steps)
            ahead = self._phases[slots[time]]
            walk.chosen.extend([self._events.chosen[ahead]] * len(steps))
        if self._lap and walk.loop == len(walk.rows):
            raise _Stuck(0, loop)
        return walk if self._lap else walk._replace(loop=len(walk.rows))

    def _in_turn(self, row: Row, goal: Row, time: int) -> list[Row]:
        """The rows on the way to the goal, one robot at a time. To stay, some robot must be able to wait."""
        if row == goal:
            pairs = zip(self._team.members, row, strict=True)
            return [row] * any(
                each.targets[edge] == state for each, state in pairs for edge in each.edges(state)
            )
        rows = []
        while row != goal:
            rows.append(row)
            moving = [robot for robot in range(len(row)) if row[robot] != goal[robot]]
            options = ((*row[:robot], goal[robot], *row[robot + 1 :]) for robot in moving)
            if not (row := next((option for option in options if not self._team.collides(option)), ())):
                raise _Stuck(moving[0], time)
        return rows
