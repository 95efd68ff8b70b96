"""Some goals as a routing problem: a stop for each of their places, and the times and costs between those.

Stop 0 is the start. A route may wait anywhere. Between two stops it is as quick as the quickest path and as
cheap as the cheapest, so no plan does better.
"""

from array import array
from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget
from ...model.problem import Problem
from ...model.timing import WAIT
from .closure import MetricClosure
from .goals import Goal

Table = list[list[float]]
_ROUNDING = 1e-13  # of an edge's cost, as a share of it


class Course(NamedTuple):
    goals: list[Goal]
    places: Sequence[int]  # of the stops, from stop 1
    blocked: int  # labels
    times: Table
    stops_of: list[list[int]]  # each goal
    opens: list[float]
    due: list[float]
    worth: list[int]  # 0 for a goal that is required
    required: list[int]  # goals
    latest: list[float]  # at which a route may be at each stop, and still come to its end in time
    # A route costs `rate` for each unit of time, plus `costs` for each leg, plus the `rest` of its last stop.
    rate: float
    costs: Table  # empty if all are 0
    rest: list[float]

    def met_by(self, visits: list[tuple[int, int]]) -> set[int]:
        """The goals of a route that makes each visit, a goal and a stop, as soon as it can."""
        goals_at: dict[int, list[int]] = {}
        for goal, stops in enumerate(self.stops_of):
            for stop in stops:
                goals_at.setdefault(stop, []).append(goal)
        met = set()
        here = 0
        now = 0.0
        for goal, stop in visits:
            arrival = now + self.times[here][stop]
            now = max(arrival, self.opens[goal])
            here = stop
            met |= {each for each in goals_at[stop] if self.opens[each] <= now and arrival <= self.due[each]}
        return met

    def within_one_pass(self) -> "Course":
        """For a bound on a lasso. A window may open in any pass of its cycle, but the later ones cost
        nothing.

        So only the goals that lie before the route's end, and hence in the prefix, still have to be waited
        for.
        """
        opens = [
            time if all(self.latest[stop] < inf for stop in stops) else 0
            for time, stops in zip(self.opens, self.stops_of, strict=True)
        ]
        return self._replace(opens=opens)


class Tariff(NamedTuple):
    """The cost of each edge, as a rate for its time and a surcharge. So waiting has its price too."""

    rate: float
    surcharges: "array[float] | None"  # None if all are 0


class Courses:
    def __init__(self, problem: Problem, closure: MetricClosure) -> None:
        self._problem = problem
        self._closure = closure
        self._times: dict[tuple[int, tuple[int, ...]], Table] = {}  # by the blocked labels and the places
        self._costs: dict[tuple[int, tuple[int, ...], bool], Table] = {}
        self._tariffs: dict[bool, Tariff] = {}

    def course(self, goals: list[Goal], worth: list[int], blocked: int, budget: Budget) -> Course:
        """With no costs. A goal that is worth 0 is required."""
        places, times = self._time_table({place for goal in goals for place in goal.places}, blocked, budget)
        stop_of = {place: stop for stop, place in enumerate(places, 1)}
        stops_of = [[stop_of[place] for place in goal.places] for goal in goals]
        required = [goal for goal, amount in enumerate(worth) if not amount]
        latest = [inf] * len(times)
        for goal in required:
            for stop in stops_before(goals[goal], stops_of[goal], times):
                way = min((times[stop][end] for end in stops_of[goal]), default=inf)
                latest[stop] = min(latest[stop], goals[goal].due - way if way < inf else -inf)
        return Course(
            goals=goals,
            places=places,
            blocked=blocked,
            times=times,
            stops_of=stops_of,
            opens=[goal.opens for goal in goals],
            due=[goal.due for goal in goals],
            worth=worth,
            required=required,
            latest=latest,
            rate=0,
            costs=[],
            rest=[0] * len(times),
        )

    def with_costs(self, course: Course, budget: Budget) -> Course:
        has_waits = any(course.opens)
        rate, surcharges = self._tariff(has_waits)
        costs: Table = []
        if surcharges is not None:
            key = course.blocked, tuple(course.places), has_waits
            if key not in self._costs:
                budget.pay(len(surcharges) * len(course.places))
                self._costs[key] = self._table(self._closure.paths_by(surcharges, course.blocked), key[1])
            costs = self._costs[key]

        def cost(stop: int, end: int) -> float:
            if course.times[stop][end] == inf:
                return inf
            return rate * course.times[stop][end] + (costs[stop][end] if costs else 0)

        rest = list(course.rest)
        for goal in course.required:
            for stop in range(len(rest)) if course.goals[goal].is_final else ():
                way = min((cost(stop, end) for end in course.stops_of[goal]), default=inf)
                rest[stop] = max(rest[stop], way)
        return course._replace(rate=rate, costs=costs, rest=rest)

    def quickest_paths(self, blocked: int) -> _core.ShortestPaths:
        if self._problem.timed:
            return self._closure.paths_by(self._durations, blocked)
        return self._closure.paths(blocked, count_steps=True)

    def _time_table(self, wanted: set[int], blocked: int, budget: Budget) -> tuple[tuple[int, ...], Table]:
        """Between the start and some places that include these."""
        for (without, known), table in self._times.items():
            if without == blocked and wanted.issubset(known):
                return known, table
        budget.pay(len(self._problem.system.targets) * len(wanted))
        places = tuple(sorted(wanted))
        self._times[blocked, places] = self._table(self.quickest_paths(blocked), places)
        return places, self._times[blocked, places]

    def _table(self, paths: _core.ShortestPaths, places: Sequence[int]) -> Table:
        stops = [self._problem.system.initial, *([place] for place in places)]
        return paths.table(stops, [], False, self._closure.limits.poll)

    @cached_property
    def _durations(self) -> "array[float]":
        """Of each edge. A wait counts for one unit of time, which is what its cost is for."""
        system = self._problem.system
        if not self._problem.timed:
            return array("d", [1]) * len(system.targets)
        assert system.timing is not None
        return array("d", [1 if duration == WAIT else duration for duration in system.timing.durations])

    def _tariff(self, has_waits: bool) -> Tariff:
        """Where nothing has to be waited for, no loop is worth taking, so those do not lower the rate."""
        system = self._problem.system
        if not system.costs and not self._problem.timed:
            return Tariff(1, None)
        if has_waits not in self._tariffs:
            costs = system.costs or array("d", [1]) * len(system.targets)
            durations = self._durations
            moves = [
                edge
                for state in range(system.states)
                for edge in system.edges(state)
                if system.targets[edge] != state
            ]
            counted = range(len(costs)) if has_waits else moves
            rate = min((costs[edge] / durations[edge] for edge in counted if durations[edge]), default=0.0)
            surcharges = array("d", [0]) * len(costs)
            for edge in moves:
                surcharge = costs[edge] - rate * durations[edge]
                if surcharge > _ROUNDING * costs[edge]:
                    surcharges[edge] = surcharge
            self._tariffs[has_waits] = Tariff(rate, surcharges if any(surcharges) else None)
        return self._tariffs[has_waits]


def stops_before(goal: Goal, own: list[int], times: Table) -> list[int]:
    """The stops that cannot follow the goal, whose stops are `own`. The start counts only for
    a final goal.
    """
    if goal.is_final:
        return sorted(set(range(len(times))).difference(own))
    return [stop for stop in range(1, len(times)) if all(times[end][stop] == inf for end in own)]
