"""A timed mission as *demands* on a few stops, with the least times between those.

Stop 0 is the start, and times are milliseconds from now. What happens between two stops is overlooked, and so
are closed hours. So a sequence of calls that meets the demands is only a likely plan, until it is scored.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from ....logic import patterns
from ....logic.trees import Tree
from ....model.budget import Budget
from ....model.route import Move, Route
from ...abstraction.goals import Goals
from ...abstraction.landmarks import blocked_by
from ...bounds import Bounds
from ...workspace import Workspace

# Beside the kinds of logic/patterns.py:
AGAIN = "again"  # the cycle calls there
AFTER = "after"  # some call there comes no earlier than the first at the trigger


class Demand(NamedTuple):
    spec: int
    kind: str
    stop: int
    trigger: int | None = None  # a stop. A response with none is always due
    low: float = 0
    high: float = inf
    is_exact: bool = False  # a visit that no plan can make elsewhere, nor has made already


class Call(NamedTuple):
    stop: int
    not_before: float = 0  # it does not leave before this time
    stay: float = 0

    def leaves(self, arrival: float) -> float:
        return max(arrival + self.stay, self.not_before)


class Agenda:
    def __init__(self, workspace: Workspace, specs: tuple[int, ...], blocked: int) -> None:
        """Its paths keep out of the `blocked` labels."""
        self._workspace = workspace
        self._problem = workspace.problem
        self._closure = workspace.closure
        self._goals = Goals(self._problem, self._closure)
        self._blocked = blocked
        self._numbers: dict[frozenset[int], int] = {}
        self.stops = [list(self._problem.system.initial)]
        self.demands = [demand for spec in specs for demand in self._demands_of(spec)]
        self.times: list[list[float]] = []

    def measure(self, budget: Budget) -> None:
        """Fills `times` in, by one search of the system for each stop."""
        if not self.times:
            budget.pay(len(self._problem.system.targets) * len(self.stops))
            self._paths = self._workspace.oracle.deadlines.orienteering.courses.quickest_paths(self._blocked)
            self.times = self._paths.table(self.stops, [], False, self._workspace.limits.poll)

    # Reading the specs

    def _demands_of(self, spec: int) -> Iterator[Demand]:
        if spec in self._problem.timed:
            for pattern in self._problem.specs[spec]._patterns or ():
                yield from self._demands_of_pattern(spec, pattern)
            return
        closure = self._closure
        landmarks = closure.landmarks([spec])
        visits = [0, *(self._stop(closure.places(labels)) for labels in landmarks.visits[1:])]
        for stop in visits[1:]:
            yield Demand(spec, patterns.VISIT, stop)
        for earlier, later in landmarks.orderings.earlier:
            yield Demand(spec, AFTER, visits[later], visits[earlier])
        for labels in landmarks.recurrent:
            yield Demand(spec, AGAIN, self._stop(closure.places(labels)))
        if closure.labels.every & ~landmarks.blocked & ~landmarks.lasting:
            yield Demand(spec, patterns.SETTLE, self._stop(closure.places(landmarks.lasting)))

    def _demands_of_pattern(self, spec: int, pattern: patterns.Pattern) -> Iterator[Demand]:
        if pattern.kind == patterns.THROUGHOUT:
            return
        places = self._goals.places_where(pattern.goal)
        high = inf if pattern.high is None else pattern.high
        if pattern.kind == patterns.STAY:
            places = sorted(set(places).intersection(self._goals.places_where(pattern.trigger)))
            yield Demand(spec, pattern.kind, self._stop(places), high=high)
        elif pattern.kind == patterns.RESPONSE:
            is_a_gap = pattern.trigger == patterns.TRUE
            trigger = None if is_a_gap else self._stop(self._goals.places_where(pattern.trigger))
            yield Demand(spec, pattern.kind, self._stop(places), trigger, high=high)
        else:
            passed = self._problem.start_time - self._goals.origin
            is_visit = pattern.kind == patterns.VISIT
            if is_visit and passed >= pattern.low and self._goals.has_held(pattern.goal):
                return
            is_exact = is_visit and _holds_only_at_places(pattern.goal)
            stop = self._stop(places)
            yield Demand(spec, pattern.kind, stop, None, pattern.low - passed, high - passed, is_exact)

    def _stop(self, places: list[int]) -> int:
        number = self._numbers.setdefault(frozenset(places), len(self.stops))
        if number == len(self.stops):
            self.stops.append(places)
        return number

    # Driving

    def route(self, prefix: list[Call], cycle: list[Call], budget: Budget) -> Route | None:
        """By the quickest paths. The cycle does not wait, and without one the plan stays where it is."""
        system = self._problem.system
        budget.left -= len(system.targets) * (1 + len(prefix) + len(cycle))
        rounds = [Call(call.stop) for call in cycle]
        way = self._walk(system.initial, prefix + rounds[:1], [])
        if way is None:
            return None
        moves, last = way
        lap: list[Move] = []
        if cycle:
            way_round = self._walk([last], rounds[1:], [last])
            if way_round is None:
                return None
            lap, _ = way_round
        route = Route(moves, lap) if lap else self._closure.ended(moves, last)
        if route is None or route.has_an_instant_cycle(system):
            return None
        return route

    def _walk(self, start: list[int], calls: list[Call], end: list[int]) -> tuple[list[Move], int] | None:
        """The moves, and the state at which they end."""
        stops = [start, *(self.stops[call.stop] for call in calls)]
        if end:
            stops.append(end)
        walk = self._paths.walk(stops, self._paths, [], 1, self._workspace.limits.poll)
        if walk.cost == inf:
            return None
        driven, last = self._closure.moves(walk.first, walk.edges)
        system = self._problem.system
        ahead = iter(driven)
        moves: list[Move] = []
        state = walk.first
        now = 0
        for call, place in zip(calls, walk.waypoints[1:], strict=False):
            while state != place:
                moves.append(next(ahead))
                now += moves[-1].duration(system)
                state = system.targets[moves[-1].edge]
            waits = self._closure.waits(state, int(call.leaves(now)) - now)
            now += sum(move.wait for move in waits)
            moves += waits
        return [*moves, *ahead], last


def agenda_of(workspace: Workspace, bounds: Bounds, heeded: frozenset[int]) -> Agenda:
    """Its paths keep out of the places that the `heeded` specs forbid."""
    blocked = blocked_by(workspace.closure.projections(heeded))
    return workspace.shared(Agenda, tuple(sorted(bounds.specs)), blocked)


def _holds_only_at_places(goal: Tree) -> bool:
    """With a negation, it may hold along an edge before it does at either end."""
    return all(node.operator in ("ap", "And", "Or") for node in goal)
