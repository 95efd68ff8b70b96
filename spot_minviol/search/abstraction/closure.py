"""The metric closure: the system as the places that matter, and the shortest paths between them.

A *stop* is a list of states, of which any one will do. Sets of labels are bit masks.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from ... import _core
from ...automata.tables import Table
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Move, Route
from ...model.system import NONE, bits
from ...model.timing import LONGEST
from .labels import LabelIndex
from .landmarks import Landmarks, landmarks_of
from .projection import Projection

Stop = list[int]


class Tuning(NamedTuple):
    small_automaton: int = 64  # states. The fixpoints are quadratic, and a larger one is mostly a counter
    graphs_kept: int = 2  # each is a copy of the system without its blocked states


TUNING = Tuning()


class MetricClosure:
    def __init__(self, problem: Problem, tables: Mapping[int, list[Table]], limits: Limits) -> None:
        """`tables` has the automata of each spec, as they come to be translated."""
        self.problem = problem
        self.tables = tables
        self.limits = limits
        self._projections: dict[tuple[int, int], Projection] = {}
        self._paths: dict[tuple[int, bool], _core.ShortestPaths] = {}

    # What the specs need

    @cached_property
    def labels(self) -> LabelIndex:
        return LabelIndex(self.problem)

    @property
    def obstacle(self) -> str | None:
        """Why a walk through the right places may still be no plan, if that is so."""
        if self.problem.system.acceptance != "t":
            return "the system has an acceptance condition"
        return self.labels.open_choice

    def projection(self, spec: int, part: int) -> Projection:
        if (spec, part) not in self._projections:
            self.limits.poll()
            self._projections[spec, part] = Projection(self.tables[spec][part], self.problem, self.labels)
        return self._projections[spec, part]

    def projections(self, specs: Iterable[int]) -> list[Projection]:
        """Of the small automata."""
        return [
            self.projection(spec, part)
            for spec in sorted(specs)
            for part, table in enumerate(self.tables.get(spec, ()))
            if table.states <= TUNING.small_automaton
        ]

    def landmarks(self, specs: Iterable[int]) -> Landmarks:
        return landmarks_of(self.projections(specs), self.problem.options.finite, self.limits)

    def places(self, labels: int) -> Stop:
        return self.labels.places(labels & self.labels.every)

    # Paths. They keep out of the `blocked` labels, and count either steps or costs.

    def distances(self, stops: list[Stop], blocked: int = 0, count_steps: bool = False) -> list[list[float]]:
        """From each stop to each other. Infinite where there is no way."""
        return self.paths(blocked, count_steps).table(stops, [], False, self.limits.poll)

    def walk(self, stops: list[Stop], blocked: int = 0, count_steps: bool = False) -> _core.Walk:
        """The shortest through the stops, in order. Its cost is infinite if there is none."""
        paths = self.paths(blocked, count_steps)
        return paths.walk(stops, paths, [], 1, self.limits.poll)

    def paths(self, blocked: int, count_steps: bool) -> _core.ShortestPaths:
        key = blocked & self.labels.every, count_steps
        if key not in self._paths:
            if len(self._paths) == TUNING.graphs_kept:
                del self._paths[next(iter(self._paths))]
            system = self.problem.system
            self._paths[key] = self.paths_by(system.costs[:0] if count_steps else system.costs, blocked)
        return self._paths[key]

    def paths_by(self, lengths: "array[float]", blocked: int) -> _core.ShortestPaths:
        """With another length for each edge, such as its duration."""
        system = self.problem.system
        labels = self.labels
        closed = list(bits(blocked & labels.every))
        return _core.ShortestPaths(
            system.offsets, system.targets, lengths, labels.of_state, closed, labels.unusual
        )

    # Routes

    def route_of(self, walk: _core.Walk) -> Route | None:
        """A plan that takes the walk, and then ends as cheaply as it can. None if it cannot."""
        if walk.cost == inf:
            return None
        return self.ended(*self.moves(walk.first, walk.edges))

    def moves(self, state: int, edges: Sequence[int]) -> tuple[list[Move], int]:
        """Along the edges, and the state at which they end."""
        moves = []
        for edge in edges:
            moves.append(Move(state, edge, self.labels.letter_at(state)))
            state = self.problem.system.targets[edge]
        return moves, state

    def waits(self, state: int, length: int) -> list[Move]:
        """For that many milliseconds. No moves if the system does not wait there."""
        system = self.problem.system
        edge = min(system.waits_at(state), key=system.cost, default=None)
        if edge is None:
            return []
        letter = self.labels.letter_at(state)
        return [Move(state, edge, letter, min(left, LONGEST)) for left in range(length, 0, -LONGEST)]

    def ended(self, moves: list[Move], state: int, lasting: int = -1) -> Route | None:
        """It stops at the state, waits there, or goes to a `lasting` neighbour and back."""
        if self.problem.options.finite:
            return Route([*moves, Move(state, NONE, self.labels.letter_at(state))], [])
        system = self.problem.system
        cycles = []
        for out in system.edges(state):
            neighbour = system.targets[out]
            if neighbour == state:
                cycles.append([out])
            elif lasting >> self.labels.of_state[neighbour] & 1:
                cycles += [[out, back] for back in system.edges(neighbour) if system.targets[back] == state]
        # Where the cycle repeats the last move, folding makes the prefix shorter.
        last = moves[-1:]
        routes = [Route(last, self.moves(state, edges)[0]).folded() for edges in cycles]
        if not routes:
            return None
        ending = min(routes, key=lambda route: route.cost(self.problem).total)
        return Route(moves[:-1] + ending.prefix, ending.cycle)

    # Bounds

    def least_cost(self, length: float, passes: int, cycle: float) -> float:
        """Of a plan that has come that far within some passes of a cycle, which is at least that long."""
        if self.problem.options.finite:
            return length
        total = length + self.least_edge  # the pass is not over until it has left the last place
        weight = self.problem.options.cycle_weight
        cycle = max(cycle, self.least_cycle)
        if passes >= weight:
            return max(total * weight / passes, weight * cycle)
        return max(total + (weight - passes) * cycle, weight * cycle)

    @cached_property
    def least_edge(self) -> float:
        return min(self.problem.system.costs, default=1.0)

    @cached_property
    def least_cycle(self) -> float:
        """One loop, or two other edges."""
        system = self.problem.system
        least = inf
        for state in range(system.states):
            for edge in system.edges(state):
                edges = 1 if system.targets[edge] == state else 2
                least = min(least, edges * system.cost(edge))
            if least <= self.least_edge:
                break
        return least
