"""A *trip*: one-off visits, and then an end, which may be a cycle through one group of places.

Every plan for the landmarks is a tour that costs no more.
"""

from functools import cached_property
from math import inf

from ....model.system import bits
from ...abstraction.closure import MetricClosure
from ...abstraction.landmarks import Landmarks
from .problem import NOT_DRIVEN, Driven, Table, TourProblem, is_symmetric, predecessors, split_into_nodes


class Trip:
    def __init__(
        self, closure: MetricClosure, landmarks: Landmarks, count_steps: bool, most_nodes: int
    ) -> None:
        options = closure.problem.options
        self._closure = closure
        self._landmarks = landmarks
        self._count_steps = count_steps
        self._weight = 1 if count_steps or options.finite else options.cycle_weight
        stops = [closure.places(labels) for labels in landmarks.visits[1:]]
        places, nodes_of = split_into_nodes(stops, most_nodes)
        # However many starts there are, one node is exact for them, since no arc leads on from another.
        self.places = [closure.problem.system.initial, *places]
        self._nodes_of = [[0], *([node + 1 for node in nodes] for nodes in nodes_of)]
        self.distances = closure.distances(self.places, landmarks.blocked, count_steps)
        self._endings = self._find_endings()
        self.problem = self.ending_at([cost for cost, _ in self._endings])

    def ending_at(self, last_costs: list[float]) -> TourProblem:
        """The tour problem, if it costs that much to end after each node."""
        table = [[last, *row[1:]] for last, row in zip(last_costs, self._unlocked_distances, strict=True)]
        orderings = self._landmarks.orderings
        problem = TourProblem(table, self._nodes_of, orderings.earlier, orderings.outside)
        problem.is_reversible = is_symmetric(self._unlocked_distances, 1)
        problem.forbid_what_the_order_does()
        return problem

    def drive(self, tour: list[int]) -> Driven:
        closure = self._closure
        landmarks = self._landmarks
        stops = [self.places[node] for node in tour]
        last_cost, last_state = self._endings[tour[-1]]
        if last_cost == inf:
            return NOT_DRIVEN
        is_finite = closure.problem.options.finite
        if last_cost > 0 or len(stops[-1]) > 1:
            stops.append(closure.places(landmarks.lasting) if is_finite else [last_state])
        walk = closure.walk(stops, landmarks.blocked, self._count_steps)
        if walk.cost == inf:
            return NOT_DRIVEN if is_finite else Driven(None, 0, [], [])
        route = closure.ended(*closure.moves(walk.first, walk.edges), landmarks.lasting)
        if is_finite or len(stops) == len(tour):
            return Driven(route, walk.cost, walk.waypoints, [])
        visiting = closure.walk(stops[:-1], landmarks.blocked, self._count_steps)
        return Driven(route, visiting.cost + last_cost, walk.waypoints, [])

    def least_cost(self, length: float) -> float:
        """Of a plan, if no tour is shorter than that."""
        if self._closure.problem.options.finite:
            return length
        # The table takes the visits to be made by the first pass of the cycle, which counts once at least.
        costs = [length * min(1, self._weight)]
        visiting = length - max((cost for cost, _ in self._endings if cost < inf), default=0)
        for passes, cycle in self._slow_cycles:
            costs.append(self._closure.least_cost(max(0, visiting), passes, cycle))
        return min(costs)

    def _find_endings(self) -> list[tuple[float, int]]:
        closure = self._closure
        lasting = closure.paths(~self._landmarks.lasting, self._count_steps)
        paths = closure.paths(self._landmarks.blocked, self._count_steps)
        weight = None if closure.problem.options.finite else max(1, self._weight)
        anchor = [place for group in self._landmarks.recurrent[:1] for place in closure.places(group)]
        return paths.endings(self.places, lasting, weight, anchor, closure.limits.poll)

    @cached_property
    def _unlocked_distances(self) -> Table:
        """Between visits that follow each other, a plan cannot pass the places that a later one unlocks."""
        orderings = self._landmarks.orderings
        if not orderings.unlocks:
            return self.distances
        before = predecessors(len(self._nodes_of), orderings.earlier)
        locked_after = [0] * len(before)  # the labels, for each stop
        locked_before = [0] * len(before)
        for key, door in orderings.unlocks:
            labels = self._landmarks.visits[door]
            locked_before[key] |= labels
            for stop in (0, *bits(before[key])):
                locked_after[stop] |= labels
                locked_before[stop] |= labels
        leaving = self._table_avoiding(locked_after, backwards=False)
        arriving = zip(*self._table_avoiding(locked_before, backwards=True), strict=True)
        return [list(map(max, row, other)) for row, other in zip(leaving, arriving, strict=True)]

    def _table_avoiding(self, labels: list[int], backwards: bool) -> Table:
        closure = self._closure
        avoided = [closure.places(labels[stop]) for stop, nodes in enumerate(self._nodes_of) for _ in nodes]
        paths = closure.paths(self._landmarks.blocked, self._count_steps)
        return paths.table(self.places, avoided, backwards, closure.limits.poll)

    @cached_property
    def _slow_cycles(self) -> set[tuple[int, float]]:
        """The passes and the least length of each cycle that may make its visits in more than one pass.

        Only a visit that is defined as after another can wait for a later pass. If the cycle makes that other
        one, it makes all those that follow it, with a pass for each at worst.
        """
        visits = self._landmarks.visits
        follows = self._landmarks.orderings.follows
        before = predecessors(len(visits), follows)
        cycles = set()
        for first in {first for first, _ in follows}:
            later = [visit for visit, mask in enumerate(before) if mask >> first & 1]
            if all(visits[visit] & self._landmarks.lasting for visit in (first, *later)):
                cycles.add((1 + len(later), max(self._round_trip(first, visit) for visit in later)))
        return {(passes, length) for passes, length in cycles if length < inf}

    def _round_trip(self, stop: int, other: int) -> float:
        table = self.distances
        return min(table[a][b] + table[b][a] for a in self._nodes_of[stop] for b in self._nodes_of[other])
