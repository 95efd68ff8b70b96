"""Lassos of one fixed shape as a SAT problem, for small graphs with open labels.

With hundreds of open propositions a product state has too many successors to list, but a SAT solver picks
their values with ease. Its "no" only holds for this shape, so it is a hint that the product must confirm.
"""

from collections.abc import Iterable, Sequence
from itertools import count

from ... import _core
from ...model.budget import Budget
from ...model.system import bits
from ...product.encoding import Encoding, Transition, to_row
from .. import sat

_WORK_PER_CLAUSE = 60


class Unrolling:
    def __init__(self, encoding: Encoding, space: _core.Space, prefix: int, cycle: int) -> None:
        from pysat.solvers import Solver

        self.prefix, self.cycle = prefix, cycle
        self._encoding, self._solver, self._fresh = encoding, Solver(name="gluecard4"), count(1)
        self._values: list[dict[int, int]] = [{} for _ in range(prefix + cycle)]
        self._switches: dict[int, int] = {}
        self._parts: dict[int, int] = {}
        literals = [
            [2 * prop for prop in bits(yes)] + [2 * prop + 1 for prop in bits(no)]
            for yes, no in encoding.letters
        ]
        edges = map(space.edge, range(space.edges))
        moves = [(source, target, 0, False, literals[letter]) for source, target, letter, _ in edges]
        switch, self._taken = self._add_run(space.nodes, space.initial, 0, moves)
        self._solver.add_clause([switch])

    def solve(self, parts: Sequence[int], budget: Budget) -> list[int] | None:
        """None if a lasso fits; otherwise some of the parts that rule every one out."""
        for part in parts:
            if part not in self._switches:
                table = self._encoding.tables[part]
                moves = [move for move in self._encoding.transitions[part] if not move[3]]
                budget.spend(_WORK_PER_CLAUSE * 4 * len(moves) * len(self._values) + 1)
                self._switches[part], _ = self._add_run(table.states, [table.initial], table.sets, moves)
                self._parts[self._switches[part]] = part
        fits = sat.solve(
            self._solver, [self._switches[part] for part in parts], self._encoding.limits, budget
        )
        return None if fits else sorted(self._parts[switch] for switch in self._solver.get_core() or ())

    def lasso(self) -> _core.Lasso:
        """The one that solve() has just found."""
        model = self._solver.get_model()
        edges = [
            next(edge for edge, taken in enumerate(step) if model[taken - 1] > 0) for step in self._taken
        ]
        masks = (
            sum(1 << prop for prop, true in step.items() if model[true - 1] > 0) for step in self._values
        )
        return _core.Lasso(edges, [to_row(mask, self._encoding.words) for mask in masks], self.prefix)

    def _add_run(
        self, states: int, initial: Iterable[int], sets: int, moves: list[Transition]
    ) -> tuple[int, list[list[int]]]:
        """A variable that switches an accepting run on, and the variables of its moves at each step."""
        add, switch = self._solver.add_clause, next(self._fresh)
        at = [[next(self._fresh) for _ in range(states)] for _ in self._values]
        taken = [[next(self._fresh) for _ in moves] for _ in self._values]
        add([-switch, *(at[0][state] for state in initial)])
        for values, here, there, step in zip(
            self._values, at, [*at[1:], at[self.prefix]], taken, strict=True
        ):
            if states > 1:
                self._solver.add_atmost(here, 1)
            onward = [[-state] for state in here]
            for move, (source, target, _, _, literals) in zip(step, moves, strict=True):
                onward[source].append(move)
                add([-move, here[source]])
                add([-move, there[target]])
                for literal in literals:
                    true = values.get(literal // 2) or values.setdefault(literal // 2, next(self._fresh))
                    add([-move, -true if literal % 2 else true])
            for clause in onward:
                add(clause)
        for mark in range(sets):
            marked = [index for index, move in enumerate(moves) if move[2] >> mark & 1]
            add([-switch, *(step[index] for step in taken[self.prefix :] for index in marked)])
        return switch, taken
