"""One robot's way through space and time, around those that have theirs (Erdmann and Lozano-Pérez, 1987).

A* runs over the time, the robot's state, the stops that it has made, and the automata of its formulas. Each
robot goes at its own pace, and its way ends where it can rest for good.
"""

from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Any, NamedTuple

from ...model.limits import Limits
from ...model.system import NONE
from .assignment import Stop
from .floors import Field, Labels
from .followers import States
from .itineraries import Followed
from .jobs import Jobs


class Tuning(NamedTuple):
    most_nodes: int = 40_000  # of one search, beyond a hundred for each step of its shortest way
    nodes_per_step: int = 100
    lesser_weight: float = 0.01  # of time where cost counts, and of cost where time does
    price_of_blocking: int = 30  # in steps, to rest where a later robot must pass
    price_of_breaking: int = 30  # in steps, for each step that pays a penalty


TUNING = Tuning()
Joint = tuple[States, ...]


class Traffic:
    """Where the robots that have their ways are at each time."""

    def __init__(self, jobs: Jobs) -> None:
        self.ways: dict[int, list[int]] = {}
        self.horizon = 0  # from then on they all rest
        self.robot_at: dict[tuple[int, int], int] = {}  # by time and site
        self.resting: dict[int, int] = {}  # for a site, since when
        self.last_use: dict[int, int] = {}
        self._jobs = jobs

    def add(self, robot: int, way: list[int]) -> None:
        self.ways[robot] = way
        self.horizon = max(self.horizon, len(way) - 1)
        if not self._jobs.team.avoid_collisions:
            return
        sites = self._jobs.team.sites[robot]
        for time, state in enumerate(way):
            self.robot_at[time, sites[state]] = robot
            self.last_use[sites[state]] = max(time, self.last_use.get(sites[state], 0))
        self.resting[sites[way[-1]]] = len(way) - 1

    def blocks(self, time: int, source: int, target: int) -> bool:
        """Whether a move between two sites ends where another robot is, or swaps places with one."""
        if (time + 1, target) in self.robot_at or self.resting.get(target, inf) <= time + 1:
            return True
        oncoming = self.robot_at.get((time, target))
        return oncoming is not None and oncoming == self.robot_at.get((time + 1, source))

    def letters(self) -> list[int]:
        """What they add to the team's letter, up to the horizon."""
        letters = [0] * (self.horizon + 1)
        for robot, way in self.ways.items():
            floor = self._jobs.floors[robot]
            for time in range(self.horizon + 1):
                label = floor.robot.state_labels[way[min(time, len(way) - 1)]]
                letters[time] |= floor.letters[label] << self._jobs.shifts[robot]
        return letters


class Task(NamedTuple):
    robot: int
    stops: list[Stop]
    home: Field | None
    own: list[Followed]  # on its own letters
    shared: list[Followed]  # on the team's. The other robots that they read have their ways
    standing: set[int]  # sites of robots that have no way yet, and had rather not move
    needed: set[int]  # sites that those must pass
    costly: Labels = frozenset()  # at which each step pays a penalty
    restless: Labels = frozenset()  # at which it may not end


class Search:
    def __init__(self, jobs: Jobs, traffic: Traffic, task: Task, by_cost: bool, limits: Limits) -> None:
        self.nodes = 0
        self._traffic = traffic
        self._task = task
        self._limits = limits
        self._floor = jobs.floors[task.robot]
        self._start = jobs.starts[task.robot]
        self._sites = jobs.team.sites[task.robot]
        self._shift = jobs.shifts[task.robot]
        self._others = traffic.letters() if task.shared else [0]
        self._followers = [each.follower for each in (*task.own, *task.shared)]
        self._successors: dict[tuple[Joint, int, int], Joint | None] = {}
        usual = self._floor.usual_cost
        self._per_cost = 1 / usual if by_cost else TUNING.lesser_weight / usual
        self._per_step = TUNING.lesser_weight if by_cost else 1
        self._fields = [*(stop.field for stop in task.stops), task.home]
        self._tails, self._shortest = self._look_ahead()

    def _look_ahead(self) -> tuple[list[float], int]:
        """What is left after each stop, and the steps of the whole way, if nothing hinders it."""
        legs = []
        state, steps = self._start, 0
        for field in filter(None, self._fields):
            legs.append(self._per_cost * field.costs[state] + self._per_step * field.steps[state])
            steps += field.steps[state]
            state = field.ends[state]
        return [sum(legs[after + 1 :]) for after in range(len(self._fields))], steps

    def way(self) -> list[int] | None:
        """The robot's state at each time."""
        traffic, robot = self._traffic, self._floor.robot
        most = TUNING.most_nodes + TUNING.nodes_per_step * self._shortest
        self._queue: list[tuple[float, float, int, float, int, int, int, Joint, object]] = []
        self._least: dict[tuple[int, int, int, Joint], float] = {}
        self._order = count()
        start = tuple(each.states for each in (*self._task.own, *self._task.shared))
        self._reach(0, self._start, 0, start, 0.0, None)
        best: tuple[float, object] = inf, None
        while self._queue and self._queue[0][0] < best[0] and self.nodes < most:
            _, _, _, spent, time, state, made, joint, before = heappop(self._queue)
            self.nodes += 1
            if self.nodes % 256 == 0:
                self._limits.poll()
            trail = state, before
            site = self._sites[state]
            if made == len(self._task.stops) and self._may_rest(time, state, joint):
                blocking = TUNING.price_of_blocking if site in self._task.needed else 0
                if spent + blocking < best[0]:
                    best = spent + blocking - 1e-9, trail
            for edge in robot.edges(state):
                target = robot.targets[edge]
                if not traffic.blocks(time, site, self._sites[target]):
                    cost = robot.cost(edge) + self._floor.usual_cost * (
                        self._sites[target] in self._task.standing
                    )
                    self._reach(
                        time + 1, target, made, joint, spent + self._per_step + self._per_cost * cost, trail
                    )
        return _unwound(best[1]) or None

    def _reach(self, time: int, state: int, made: int, before: Joint, spent: float, trail: object) -> None:
        stops = self._task.stops
        while made < len(stops) and stops[made].field.steps[state] == 0:
            made += 1
        field = self._fields[made]
        left = self._tails[made]
        if field is not None:
            steps = field.steps[state]
            if steps == NONE or (made < len(stops) and time + steps > stops[made].due):
                return
            left += self._per_cost * field.costs[state] + self._per_step * steps
        joint = self._after(before, state, time)
        if joint is None:
            return
        if self._floor.robot.state_labels[state] in self._task.costly:
            spent += TUNING.price_of_breaking
        key = min(time, self._traffic.horizon + 1), state, made, joint
        if spent < self._least.get(key, inf) - 1e-9:
            self._least[key] = spent
            entry = round(spent + left, 6), left, next(self._order), spent, time, state, made, joint, trail
            heappush(self._queue, entry)

    def _letters(self, state: int, time: int) -> list[int]:
        own = self._floor.letters[self._floor.robot.state_labels[state]]
        whole = own << self._shift | self._others[min(time, len(self._others) - 1)]
        return [own] * len(self._task.own) + [whole] * len(self._task.shared)

    def _after(self, joint: Joint, state: int, time: int) -> Joint | None:
        """None if a formula is broken."""
        key = joint, self._floor.robot.state_labels[state], min(time, len(self._others) - 1)
        if key not in self._successors:
            ways = zip(self._followers, joint, self._letters(state, time), strict=True)
            after = tuple(follower.after(states, letter) for follower, states, letter in ways)
            self._successors[key] = after if all(after) else None
        return self._successors[key]

    def _may_rest(self, time: int, state: int, joint: Joint) -> bool:
        if self._traffic.last_use.get(self._sites[state], -1) > time or not self._floor.can_wait(state):
            return False
        if self._floor.robot.state_labels[state] in self._task.restless:
            return False
        for later in range(time + 1, len(self._others)):
            after = self._after(joint, state, later)
            if after is None:
                return False
            joint = after
        ways = zip(self._followers, joint, self._letters(state, len(self._others)), strict=True)
        return all(follower.may_rest(states, letter) for follower, states, letter in ways)


def _unwound(trail: Any) -> list[int]:
    states = []
    while trail is not None:
        state, trail = trail
        states.append(state)
    return states[::-1]
