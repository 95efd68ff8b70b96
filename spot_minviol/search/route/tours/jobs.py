"""The two routing problems that landmarks can pose: a path through visits, and a cycle through groups."""

from functools import cached_property
from math import inf
from typing import NamedTuple

from .... import _core
from ....model.route import Route
from ...abstraction.closure import MetricClosure
from ...abstraction.landmarks import Landmarks, Orderings
from .arcs import Arcs, Table, cycle_arcs, is_symmetric, path_arcs, path_table, predecessors

# A cycle through large regions is tried from several places of the smallest, each a search of so many edges.
_MOST_FIRST_PLACES, _EDGES_PER_TRY = 16, 10_000_000


class Driven(NamedTuple):
    routes: list[Route]  # which have yet to be checked
    least: float  # no plan that visits in this order is shorter, in the units of the job's table


class Path:
    def __init__(self, closure: MetricClosure, landmarks: Landmarks, count_steps: bool) -> None:
        self._closure, self._rules, self._poll = closure, landmarks.rules, closure.limits.poll
        self._paths, self._follows = closure.paths(landmarks.blocked, count_steps), landmarks.follows
        self._places = [closure.problem.system.initial, *map(closure.places, landmarks.visits[1:])]
        self._distances = self._paths.table(self._places, self._poll)
        self._table = path_table(self._distances, self._rules)

    def good_order(self, kicks: int) -> list[int]:
        return _core.good_order(
            self._table, *self._rules, is_symmetric(self._distances, 1), kicks, self._poll
        )

    def arcs(self) -> Arcs:
        return path_arcs(self._table, self._rules)

    def walk(self, order: list[int]) -> tuple[float, int, list[int], int]:
        return self._paths.walk([self._places[stop] for stop in order], [], 1, self._poll)

    def drive(self, order: list[int]) -> Driven:
        length, first, edges, _ = self.walk(order)
        route = self._closure.ended(*self._closure.moves(first, edges)) if length < inf else None
        return Driven([route] if route else [], length)

    def least_cost(self, length: float) -> float:
        """Of a plan whose visits take that length."""
        closure = self._closure
        if closure.problem.options.finite:
            return length
        costs = [closure.least_cost(length, passes, cycle) for passes, cycle in self._ways_to_end]
        if self._least_at_a_stop > closure.least_cycle:  # it may leave the last stop for a cheaper cycle
            costs.append(
                length + closure.least_move + closure.problem.options.cycle_weight * closure.least_cycle
            )
        return min(costs)

    @cached_property
    def _least_at_a_stop(self) -> float:
        """Of a cycle through the place of some visit."""
        closure, system = self._closure, self._closure.problem.system
        places = (place for stop in self._places[1:] for place in stop)
        loops = (
            system.cost(edge) for at in places for edge in system.edges(at) if system.targets[edge] == at
        )
        loop = min(loops, default=inf)
        return loop if loop <= closure.least_cycle else min(loop, 2 * closure.least_move)

    @cached_property
    def _ways_to_end(self) -> set[tuple[int, float]]:
        """Passes and a length of the cycle. If it makes a visit, it makes all those that must follow it."""
        before, far, ways = (
            predecessors(len(self._table), Orderings(self._follows, [])),
            self._distances,
            {(1, self._least_at_a_stop)},
        )
        for a in {first for first, _ in self._follows}:
            later = [b for b, mask in enumerate(before) if mask >> a & 1]
            ways.add((1 + len(later), max(far[a][b] + far[b][a] for b in later)))
        return {way for way in ways if way[1] < inf}


class Cycle:
    """Its table is in the units of the cost. Visits that are made only once go before it, on no bound."""

    def __init__(self, closure: MetricClosure, landmarks: Landmarks, count_steps: bool) -> None:
        self._closure, self._poll, self._initial = (
            closure,
            closure.limits.poll,
            closure.problem.system.initial,
        )
        self._weight = 1 if count_steps else closure.problem.options.cycle_weight
        self._paths = closure.paths(landmarks.blocked, count_steps)
        self._places = sorted(map(closure.places, landmarks.recurrent), key=len)
        self._table = [
            [self._weight * far for far in row] for row in self._paths.table(self._places, self._poll)
        ]
        affordable = _EDGES_PER_TRY // (1 + len(self._places) * len(closure.problem.system.targets))
        self._firsts = max(1, min(_MOST_FIRST_PLACES, affordable))
        self._errands = Path(closure, landmarks, count_steps) if landmarks.visits[1:] else None

    def good_order(self, kicks: int) -> list[int]:
        return _core.good_order(
            self._table, *Orderings([], []), is_symmetric(self._table, 0), kicks, self._poll
        )

    def arcs(self) -> Arcs:
        starts_on_it = any(len(places) == 1 and places[0] in self._initial for places in self._places)
        joined: Table | None = None
        if not starts_on_it:
            joined = self._paths.joins(self._places, self._initial, self._weight, self._poll)
        return cycle_arcs(self._table, joined)

    def drive(self, order: list[int]) -> Driven:
        """Both ways round, since a symmetric tour stands for both."""
        length, start, before = self._lead_in
        if length == inf:
            return Driven([], 0)
        closure, routes, least = self._closure, [], inf
        lead_in, last = closure.moves(start, before)
        sources = [last] if self._errands else self._initial
        for stops in (order[1:], order[:0:-1]):
            between, firsts = [self._places[stop] for stop in stops], self._places[0][: self._firsts]
            cost, first, edges, join = min(
                self._paths.walk([[first], *between, [first]], sources, self._weight, self._poll)
                for first in firsts
            )
            if cost < inf and edges:
                cycle = closure.moves(first, edges)[0]
                cycle = cycle[join:] + cycle[:join]
                _, source, way, _ = self._paths.walk([sources, [cycle[0].state]], [], 1, self._poll)
                routes.append(Route(lead_in + closure.moves(source, way)[0], cycle))
            least = min(least, cost)
        return Driven(routes, 0 if self._errands or self._places[0][self._firsts :] else least)

    def least_cost(self, length: float) -> float:
        return length

    @cached_property
    def _lead_in(self) -> tuple[float, int, list[int]]:
        if self._errands is None:
            return 0, 0, []
        order = self._errands.good_order(10 * len(self._table))
        return self._errands.walk(order)[:3] if order else (inf, 0, [])
