"""Paths for robots whose zone is given at each step, by prioritised planning.

One robot after another takes its cheapest path through space and time, around those before it (Erdmann and
Lozano-Pérez, 1987).
"""

from array import array
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from .. import _core
from ..model.limits import Limits
from ..model.system import NONE
from ..model.team import Row, Team
from ..search.abstraction.regions import Zones

_MOST_JOINS = 16  # states that are tried as the first of a cycle. In a larger zone, the cheapest has room


class Walk(NamedTuple):
    rows: list[Row]  # of states
    chosen: list[int]
    loop: int


class Stuck(Exception):
    def __init__(self, robot: int, time: int, is_closing: bool = False) -> None:
        self.robot = robot
        self.time = time
        self.is_closing = is_closing  # it only failed to end the cycle where it began


class Traffic:
    def __init__(self, team: Team, zones: list[Zones], limits: Limits) -> None:
        self._team = team
        self._zones = zones
        self._limits = limits
        self._sites = team.sites if team.avoid_collisions else [array("I")] * len(zones)
        self._count = max(max(sites, default=-1) for sites in self._sites) + 1
        self._doors = self._door_sites()
        self._last: dict[int, tuple[list[int], int]] = {}  # each robot's latest path, and where it loops

    def rows(self, in_zones: list[Row], loop: int, order: list[int]) -> list[Row]:
        """The states at each step. If there is a cycle, the last step is its first one again."""
        self._limits.poll(len(in_zones) * self._count)
        taken = array("B", bytes(len(in_zones) * self._count))  # by time and site: the robot there, plus 1
        wanted = [array("I", zones) for zones in zip(*in_zones, strict=True)]
        if self._team.avoid_collisions:
            for robot in order:
                self._reserve(taken, robot, self._forced(robot, wanted[robot]))
        paths = {}
        for robot in order:
            path = self._last_path(robot, len(in_zones), loop)
            if not path or not self._still_serves(robot, path, wanted[robot], taken):
                path = self._lasso(robot, wanted[robot], taken, loop)
            paths[robot] = path
            self._last[robot] = path, loop
            if self._team.avoid_collisions:
                self._reserve(taken, robot, paths[robot])
        return list(zip(*(paths[robot] for robot in sorted(paths)), strict=True))

    def _last_path(self, robot: int, length: int, loop: int) -> list[int]:
        """Drawn out to this length, if it has the same cycle. An attempt differs little from the last."""
        path, last_loop = self._last.get(robot, ([], 0))
        lap = length - 1 - loop
        if not path or loop < last_loop or length - loop != len(path) - last_loop:
            return []
        if lap < 0 and len(path) != length:
            return []
        path = list(path)
        while len(path) < length:
            path.append(path[-lap])
        return path

    def _still_serves(self, robot: int, path: list[int], wanted: "array[int]", taken: "array[int]") -> bool:
        zones = self._zones[robot]
        if array("I", map(zones.of.__getitem__, path)) != wanted:
            return False
        if not self._team.avoid_collisions:
            return True
        sites = [self._sites[robot][state] for state in path]
        free = (0, robot + 1)
        for time, (source, target) in enumerate(pairwise(sites)):
            now, then = time * self._count, (time + 1) * self._count
            if taken[now + source] not in free or taken[then + target] not in free:
                return False
            if taken[now + target] not in free and taken[now + target] == taken[then + source]:
                return False
        return True

    def _lasso(self, robot: int, wanted: "array[int]", taken: "array[int]", loop: int) -> list[int]:
        zones = self._zones[robot]
        starts = zones.robot.initial
        path = self._path(robot, wanted, taken, starts, 0, NONE)
        if loop >= len(path) or path[-1] == path[loop]:
            return path
        try:
            return path[:loop] + self._path(robot, wanted, taken, [path[loop]], loop, path[loop])
        except Stuck:
            others = zones.states[wanted[loop]]
            if len(others) > _MOST_JOINS:
                raise
            for state in others:
                with suppress(Stuck):
                    lap = self._path(robot, wanted, taken, [state], loop, state)
                    return self._path(robot, wanted[: loop + 1], taken, starts, 0, state)[:loop] + lap
            raise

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
                    raise Stuck(robot, time)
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
            raise Stuck(robot, reached, is_closing=goal != NONE)
        return path
