"""One-off visits beside a patrol. Each is made in the prefix, or on the cycle, where it is paid at its
weight.

Which is a matter of local search, from both extremes: a visit changes sides while that pays. It proves
nothing.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ....model.limits import Limits
from ...abstraction.closure import MetricClosure
from ...abstraction.landmarks import Landmarks
from .patrol import Patrol
from .problem import NOT_DRIVEN, Driven, Table, TourProblem
from .trip import Trip


class Tuning(NamedTuple):
    rounds: int = 4  # of moving visits and then ordering both sides again; they mostly settle in two
    kicks_per_stop: int = 20


TUNING = Tuning()


@dataclass
class Split:
    """Nodes in order. The prefix begins with the start, node 0."""

    prefix: list[int]
    cycle: list[int]


class Errands:
    def __init__(
        self, closure: MetricClosure, landmarks: Landmarks, patrol: Patrol, count_steps: bool, most_nodes: int
    ) -> None:
        self._closure = closure
        self._landmarks = landmarks
        self._patrol = patrol
        self._count_steps = count_steps
        trip = Trip(closure, landmarks, count_steps, most_nodes)
        # The trip's nodes and stops keep their numbers, and the patrol's follow.
        self._places = trip.places + patrol.places
        self._first_of_the_patrol = len(trip.places)
        self._nodes_of = list(trip.problem.nodes_of)
        self._nodes_of += [[node + len(trip.places) for node in nodes] for nodes in patrol.problem.nodes_of]
        self._stop_of = {node: stop for stop, nodes in enumerate(self._nodes_of) for node in nodes}
        self._table: Table = closure.distances(self._places, landmarks.blocked, count_steps)
        self._is_reversible = trip.problem.is_reversible and patrol.problem.is_reversible
        orderings = landmarks.orderings
        ordered = {stop for rule in (*orderings.earlier, *orderings.outside) for stop in rule}
        self._visits = range(1, len(landmarks.visits))
        self._movable = [
            stop
            for stop in self._visits
            if stop not in ordered and landmarks.visits[stop] & landmarks.lasting
        ]
        self.work = 0

    def drives(self, cycle: list[int]) -> list[Driven]:
        """For a good tour of the patrol alone."""
        nodes = [node + self._first_of_the_patrol for node in cycle]
        visits = [self._nodes_of[stop][0] for stop in self._visits]
        movable = [node for node in visits if self._stop_of[node] in self._movable]
        extremes = [Split([0, *visits], nodes)]
        if movable:
            extremes.append(Split([0, *(node for node in visits if node not in movable)], nodes + movable))
        splits = [self._improved(split) for split in extremes]
        return [self._drive(split) for split in splits if split is not None]

    def _improved(self, split: Split) -> Split | None:
        best = None
        for _ in range(TUNING.rounds):
            ordered = self._ordered(split)
            if ordered is None:
                return None
            split = self._with_visits_moved(ordered)
            if best is not None and self._cost(split) >= self._cost(best):
                break
            best = split
        return best

    def _ordered(self, split: Split) -> Split | None:
        cycle = self._tour_of(split.cycle, None, self._closure.limits)
        prefix = self._tour_of(split.prefix, cycle, self._closure.limits)
        return Split(prefix, cycle) if prefix and cycle else None

    def _tour_of(self, some: list[int], cycle: list[int] | None, limits: Limits) -> list[int]:
        """Through the stops of those nodes: closed, or else ending where it joins a `cycle`."""
        stops = sorted(self._stop_of[node] for node in some)
        nodes = [node for stop in stops for node in self._nodes_of[stop]]
        node_number = {node: position for position, node in enumerate(nodes)}
        table = [[self._table[tail][head] for head in nodes] for tail in nodes]
        problem = TourProblem(table, [[node_number[node] for node in self._nodes_of[stop]] for stop in stops])
        problem.is_reversible = self._is_reversible
        if cycle:
            for row, node in zip(table, nodes, strict=True):
                row[0] = self._join(node, cycle)
            number = {stop: position for position, stop in enumerate(stops)}
            orderings = self._landmarks.orderings
            problem.earlier = [(number[a], number[b]) for a, b in orderings.earlier]
            problem.outside = [(number[a], number[b], number[c]) for a, b, c in orderings.outside]
        tour, work = problem.good_tour(TUNING.kicks_per_stop * len(stops), limits)
        self.work += work
        return [nodes[position] for position in tour]

    def _with_visits_moved(self, split: Split) -> Split:
        while True:
            self._closure.limits.poll()
            before = split
            for stop in self._movable:
                split = min(split, self._moved(split, stop), key=self._cost)
            # The far end of the prefix may pay only if it goes as a whole.
            shortened = split
            while self._stop_of[shortened.prefix[-1]] in self._movable:
                shortened = self._moved(shortened, self._stop_of[shortened.prefix[-1]])
                split = min(split, shortened, key=self._cost)
            if split is before:
                return split

    def _moved(self, split: Split, stop: int) -> Split:
        """With the stop on the other side, where it adds least."""
        prefix = [node for node in split.prefix if self._stop_of[node] != stop]
        cycle = [node for node in split.cycle if self._stop_of[node] != stop]
        self.work += 50 * len(self._table)
        if len(cycle) == len(split.cycle):
            _, gap, node = self._cheapest_insertion([*cycle, cycle[0]], stop)
            return Split(prefix, [*cycle[:gap], node, *cycle[gap:]])
        added, gap, node = self._cheapest_insertion(prefix, stop)
        for last in self._nodes_of[stop]:
            at_the_end = (
                self._table[prefix[-1]][last] + self._join(last, cycle) - self._join(prefix[-1], cycle)
            )
            if at_the_end <= added:
                added, gap, node = at_the_end, len(prefix), last
        return Split([*prefix[:gap], node, *prefix[gap:]], cycle)

    def _cheapest_insertion(self, nodes: list[int], stop: int) -> tuple[float, int, int]:
        """What it adds, the position, and the node."""
        table = self._table
        insertions = (
            (table[tail][node] + table[node][head] - table[tail][head], gap, node)
            for gap, (tail, head) in enumerate(pairwise(nodes), 1)
            for node in self._nodes_of[stop]
        )
        return min(insertions, default=(inf, 1, self._nodes_of[stop][0]))

    def _join(self, node: int, cycle: list[int]) -> float:
        return min(self._table[node][entry] for entry in cycle)

    def _cost(self, split: Split) -> float:
        prefix = sum(self._table[tail][head] for tail, head in pairwise(split.prefix))
        cycle = sum(self._table[tail][head] for tail, head in pairwise([*split.cycle, split.cycle[0]]))
        return prefix + self._join(split.prefix[-1], split.cycle) + self._patrol.weight * cycle

    def _drive(self, split: Split) -> Driven:
        closure = self._closure
        cycle = [self._places[node] for node in split.cycle]
        if split.prefix == [0]:
            return self._patrol.drive_through(cycle, [], self._places[0])
        walk = closure.walk(
            [self._places[node] for node in split.prefix], self._landmarks.blocked, self._count_steps
        )
        if walk.cost == inf:
            return NOT_DRIVEN
        moves, last = closure.moves(walk.first, walk.edges)
        driven = self._patrol.drive_through(cycle, moves, [last])
        return driven._replace(lead_in=walk.waypoints + driven.lead_in[1:])
