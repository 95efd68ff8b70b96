"""A *patrol*: a cycle through groups of places. Its table has the cycle's weight, and the prefix's cost.

The cycle of every plan for the landmarks is a tour that costs no more. One-off visits are left to errands.py.
"""

from math import inf
from typing import NamedTuple

from .... import _core
from ....model.route import Move, Route
from ...abstraction.closure import MetricClosure, Stop
from ...abstraction.landmarks import Landmarks
from .problem import NOT_DRIVEN, Driven, Table, TourProblem, is_symmetric, split_into_nodes


class Tuning(NamedTuple):
    # A cycle through a node of many places is tried from several of them, each a search of so many edges.
    most_first_places: int = 16
    edges_per_drive: int = 10_000_000


TUNING = Tuning()


class Patrol:
    def __init__(
        self, closure: MetricClosure, landmarks: Landmarks, count_steps: bool, most_nodes: int
    ) -> None:
        self._closure = closure
        self._initial = closure.problem.system.initial
        self._lasting = landmarks.lasting
        self.weight = 1 if count_steps else closure.problem.options.cycle_weight
        self._paths = closure.paths(~landmarks.lasting, count_steps)
        self._approach = closure.paths(landmarks.blocked, count_steps)
        self._stops = sorted(
            (closure.places(labels & landmarks.lasting) for labels in landmarks.recurrent), key=len
        )
        self.places, nodes_of = split_into_nodes(self._stops, most_nodes)
        distances = self._paths.table(self.places, [], False, closure.limits.poll)
        table = [[self.weight * distance for distance in row] for row in distances]
        self.problem = TourProblem(table, nodes_of, is_reversible=is_symmetric(table, 0))
        self.problem.forbid_what_the_order_does()

    def count_the_prefix(self) -> None:
        """Only a proof needs that, and it takes three more searches for each node."""
        starts = set(self._initial)
        if self.problem.joined or any(starts.issuperset(stop) for stop in self._stops):
            return  # in that case every tour passes a start
        poll = self._closure.limits.poll
        joined: Table = self._paths.joins(
            self.places, self._approach, self._initial, self._stops[0], self.weight, poll
        )
        self.problem.joined = [
            [inf if plain == inf else cost for plain, cost in zip(*rows, strict=True)]
            for rows in zip(self.problem.cost, joined, strict=True)
        ]

    def drive(self, tour: list[int]) -> Driven:
        return self.drive_through([self.places[node] for node in tour], [], self._initial)

    def drive_through(self, stops: list[Stop], lead_in: list[Move], sources: Stop) -> Driven:
        """After some moves, from any of the sources. Both ways round, since a symmetric tour
        stands for both.
        """
        first = min(range(len(stops)), key=lambda position: len(stops[position]))
        home, *others = stops[first:] + stops[:first]
        affordable = TUNING.edges_per_drive // (1 + len(stops) * len(self._closure.problem.system.targets))
        tried = home[: max(1, min(TUNING.most_first_places, affordable))]
        poll = self._closure.limits.poll
        walks = [
            self._paths.walk([[place], *between, [place]], self._approach, sources, self.weight, poll)
            for between in (others, others[::-1])
            for place in tried
        ]
        walk = min(walks, key=lambda each: each.cost)
        least = walk.cost if len(tried) == len(home) else 0
        if walk.cost == inf:
            return NOT_DRIVEN._replace(least=least)
        if not walk.edges:
            return self._waiting_at(walk.first, lead_in, sources)._replace(least=least)
        return self._joined(walk, lead_in, sources)._replace(least=least)

    def least_cost(self, length: float) -> float:
        return length

    def _waiting_at(self, place: int, lead_in: list[Move], sources: Stop) -> Driven:
        """One place makes all the stops, so the cycle only has to come back to it."""
        closure = self._closure
        way = self._approach.walk([sources, [place]], self._approach, [], 1, closure.limits.poll)
        moves, _ = closure.moves(way.first, way.edges)
        route = closure.ended(lead_in + moves, place, self._lasting)
        return Driven(route, 0, [way.first, place], [])

    def _joined(self, walk: _core.Walk, lead_in: list[Move], sources: Stop) -> Driven:
        closure = self._closure
        moves, _ = closure.moves(walk.first, walk.edges)
        cycle = moves[walk.join :] + moves[: walk.join]
        entry = cycle[0].state
        way = self._approach.walk([sources, [entry]], self._approach, [], 1, closure.limits.poll)
        route = Route(lead_in + closure.moves(way.first, way.edges)[0], cycle)
        waypoints = set(walk.waypoints) - {entry}
        lap = list(dict.fromkeys(move.state for move in cycle[1:] if move.state in waypoints))
        return Driven(route, 0, [way.first, entry], [*lap, entry])
