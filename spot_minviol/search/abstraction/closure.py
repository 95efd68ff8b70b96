"""The system as places with roads between them, and walks along those paths as routes."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import inf

from ... import _core
from ...automata.tables import Table
from ...base.errors import shown
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Move, Route
from ...model.system import NONE, bits
from .projection import Projection

SMALL_AUTOMATON = 64  # states. The fixpoints are quadratic, and a larger one is mostly a counter
_MOST_PAIRS = 5_000_000  # of a spec and a label, each of which costs a step in Python


class MetricClosure:
    def __init__(self, problem: Problem, tables: Mapping[int, list[Table]], limits: Limits) -> None:
        self.problem, self.tables, self.limits = problem, tables, limits
        self._projections: dict[tuple[int, int], Projection] = {}
        self._paths: dict[tuple[int, bool], _core.ShortestPaths] = {}

    @cached_property
    def obstacle(self) -> str | None:
        """Why a plan is more than its places, if it is."""
        problem, system = self.problem, self.problem.system
        if system.acceptance != "t":
            return "the system has an acceptance condition"
        if len(system.labels) * len(problem.specs) > _MOST_PAIRS:
            return "the system has too many different labels"
        if NONE in self._uses:
            return "the system's labels are on its edges"
        read = problem.read & ~problem.always_false
        for label in self._uses:
            cubes = system.labels[label].cubes
            left_open = read & ~(cubes[0][0] | cubes[0][1]) if cubes else 0
            if left_open:
                return f"the proposition {shown(problem.true_in(left_open)[0])} is free"
            if len(cubes) != 1:
                return "a label of the system leaves a choice"
        return None

    def projection(self, spec: int, part: int) -> Projection:
        if (spec, part) not in self._projections:
            self.limits.poll()
            common = self._uses.most_common(1)[0][0]
            self._projections[spec, part] = Projection(
                self.tables[spec][part], self.problem, self._letters, common
            )
        return self._projections[spec, part]

    def projections(self, specs: Iterable[int]) -> list[Projection]:
        """Of the small automata."""
        parts = (
            (spec, at, table) for spec in sorted(specs) for at, table in enumerate(self.tables.get(spec, ()))
        )
        return [self.projection(spec, at) for spec, at, table in parts if table.states <= SMALL_AUTOMATON]

    def count(self, labels: int) -> int:
        return sum(self._uses[label] for label in bits(labels))

    def places(self, labels: int) -> list[int]:
        return [state for label in bits(labels) for state in self._states[label]]

    def paths(self, blocked: int, count_steps: bool) -> _core.ShortestPaths:
        if (blocked, count_steps) not in self._paths:
            system, common = self.problem.system, self._letters[self._uses.most_common(1)[0][0]]
            marked = [label for label, true in self._letters.items() if (true ^ common) & self.problem.read]
            columns = system.offsets, system.targets, system.costs[:0] if count_steps else system.costs
            paths = _core.ShortestPaths(*columns, system.state_labels, list(bits(blocked)), marked)
            self._paths = {(blocked, count_steps): paths}
        return self._paths[blocked, count_steps]

    def moves(self, state: int, edges: Sequence[int]) -> tuple[list[Move], int]:
        """Along the edges, and the state at which they end."""
        moves, system = [], self.problem.system
        for edge in edges:
            moves.append(self._move(state, edge))
            state = system.targets[edge]
        return moves, state

    def ended(self, moves: list[Move], state: int) -> Route | None:
        """It stops at the state, waits there, or goes to a neighbour and back, whichever is cheapest."""
        system = self.problem.system
        if self.problem.options.finite:
            return Route([*moves, self._move(state, NONE)], [])
        loops = [[edge] for edge in system.edges(state) if system.targets[edge] == state]
        for out in system.edges(state):
            loops += [
                [out, back] for back in system.edges(system.targets[out]) if system.targets[back] == state
            ]
        loop = min(loops, key=lambda edges: sum(map(system.cost, edges)), default=None)
        return None if loop is None else Route(moves, self.moves(state, loop)[0])

    def least_cost(self, length: float, passes: int, cycle: float) -> float:
        """Of a plan that has come that far within some passes of a cycle, which is at least that long."""
        if self.problem.options.finite:
            return length
        total, weight = length + self.least_edge, self.problem.options.cycle_weight
        cycle = max(cycle, self.least_cycle)
        settling = total * weight / passes if passes >= weight else total + (weight - passes) * cycle
        return max(settling, weight * cycle)

    @cached_property
    def least_edge(self) -> float:
        return min(self.problem.system.costs, default=1.0)

    @cached_property
    def least_move(self) -> float:
        """To another state."""
        system = self.problem.system
        moves = (
            edge for at in range(system.states) for edge in system.edges(at) if system.targets[edge] != at
        )
        return min(map(system.cost, moves), default=0.0)

    @cached_property
    def least_cycle(self) -> float:
        """One loop, or two other edges."""
        system, least = self.problem.system, inf
        for state in range(system.states):
            for edge in system.edges(state):
                least = min(least, system.cost(edge) * (1 if system.targets[edge] == state else 2))
            if least <= self.least_edge:
                break
        return least

    def _move(self, state: int, edge: int) -> Move:
        return Move(state, edge, self._letters[self.problem.system.state_labels[state]])

    @cached_property
    def _uses(self) -> Counter[int]:
        return Counter(self.problem.system.state_labels)

    @cached_property
    def _letters(self) -> dict[int, int]:
        return {label: self.problem.system.labels[label].cubes[0][0] for label in self._uses}

    @cached_property
    def _states(self) -> dict[int, list[int]]:
        states: dict[int, list[int]] = {label: [] for label in self._uses}
        for state, label in enumerate(self.problem.system.state_labels):
            states[label].append(state)
        return states
