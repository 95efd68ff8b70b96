"""The linear relaxation of a tour, on the arcs that are in play. Its columns are the nodes, and then those
arcs.

HiGHS solves it, but its answers are never taken for bounds. Each bound is worked out here from the dual
values, which gives a true one whatever the solver's rounding (Neumaier and Shcherbina, Math. Prog. 2004).
"""

from typing import NamedTuple

import numpy as np

from ....model.limits import Limits
from . import highs
from .cuts import Row, degree_rows
from .network import Array, Network

Fixed = tuple[tuple[int, float], ...]  # variables and their values. Node n is n, and arc a is nodes + a


class Solution(NamedTuple):
    bound: float  # on the tours that have only the arcs in play
    values: Array  # of the columns
    reduced: Array  # their reduced costs
    duals: Array  # of the rows


class LinearProgram:
    def __init__(self, network: Network, arcs: Array, limits: Limits) -> None:
        self._network = network
        self._limits = limits
        self._solver = highs.new_solver()
        self._scale = float(np.median(network.costs[arcs])) or float(network.costs.max()) or 1.0
        if network.has_prizes:
            self._scale = network.base_cost / len(network.nodes_of) or 1.0
        self._rows: list[Row] = []
        self._fixed: Fixed = ()
        self.work = 0
        self.arcs = np.zeros(0, dtype=np.intp)
        # The entries of the matrix, of which HiGHS has a copy.
        self._entry_rows = np.zeros(0, dtype=np.intp)
        self._entry_columns = np.zeros(0, dtype=np.intp)
        self._entry_values = np.zeros(0)
        self._sides = np.zeros((0, 2))
        self._is_forced = network.is_forced.astype(float)
        self._solver.addVars(network.nodes, self._is_forced, np.ones(network.nodes))
        nodes = np.arange(network.nodes, dtype=np.int32)
        self._solver.changeColsCost(network.nodes, nodes, network.node_costs / self._scale)
        self.add_arcs(arcs)
        self.add_rows(degree_rows(network))
        self._permanent_rows = len(self._rows)

    # Changes

    def add_rows(self, rows: list[Row]) -> None:
        entries = [self._entries_of(row) for row in rows]
        lengths = [len(columns) for columns, _ in entries]
        columns = np.concatenate([columns for columns, _ in entries])
        values = np.concatenate([values for _, values in entries])
        sides = np.array([(row.least, row.most) for row in rows], dtype=float)
        starts = np.cumsum([0, *lengths[:-1]], dtype=np.int32)
        self._limits.poll(40 * len(columns))
        least, most = sides.T.copy()
        self._solver.addRows(len(rows), least, most, len(columns), starts, columns.astype(np.int32), values)
        self._append(np.repeat(np.arange(len(rows)) + len(self._rows), lengths), columns, values)
        self._sides = np.concatenate([self._sides, sides])
        self._rows += rows

    def add_arcs(self, arcs: Array) -> None:
        self._limits.poll(16 * len(arcs) * len(self._rows))
        exact_enough = np.float64 if self._network.has_prizes else np.float32
        matrix = np.zeros((len(self._rows), len(arcs)), dtype=exact_enough)
        for number, row in enumerate(self._rows):
            matrix[number] = row.coefficients(self._network, arcs)
        columns, rows = np.nonzero(matrix.T)
        values = matrix[rows, columns].astype(float)
        starts = np.searchsorted(columns, np.arange(len(arcs))).astype(np.int32)
        costs = self._network.costs[arcs] / self._scale
        lower, upper = np.zeros(len(arcs)), np.ones(len(arcs))
        self._solver.addCols(len(arcs), costs, lower, upper, len(rows), starts, rows.astype(np.int32), values)
        self._append(rows, columns + self._network.nodes + len(self.arcs), values)
        self.work += matrix.size + 2_000 * len(self._rows)
        self._set_arcs(np.concatenate([self.arcs, arcs]))

    def keep_arcs(self, kept: Array) -> None:
        """`kept` is a mask of those in play."""
        self.fix(())
        columns = np.concatenate([np.ones(self._network.nodes, dtype=bool), kept])
        gone = np.flatnonzero(~columns).astype(np.int32)
        self._solver.deleteCols(len(gone), gone)
        self._keep_entries(columns[self._entry_columns])
        self._entry_columns = (np.cumsum(columns) - 1)[self._entry_columns]
        self._set_arcs(self.arcs[kept])

    def drop_idle_rows(self, solution: Solution, patience: int) -> None:
        """Cuts that have long not mattered only slow the solver. If one is needed again, it is
        found again.
        """
        matters = np.abs(solution.duals) > 0
        for row, is_needed in zip(self._rows, matters.tolist(), strict=False):
            row.idle = 0 if is_needed or row.is_permanent else row.idle + 1
        kept = np.array([row.idle < patience for row in self._rows])
        kept[: self._permanent_rows] = True
        if kept.sum() > 0.85 * len(kept):
            return
        kept |= self._is_tight(solution)  # to drop one of those would cost the solver its basis
        gone = np.flatnonzero(~kept).astype(np.int32)
        self._solver.deleteRows(len(gone), gone)
        self._keep_entries(kept[self._entry_rows])
        self._entry_rows = (np.cumsum(kept) - 1)[self._entry_rows]
        self._sides = self._sides[kept]
        self._rows = [row for row, is_kept in zip(self._rows, kept.tolist(), strict=True) if is_kept]
        for row in self._rows:
            row.idle = min(row.idle, patience // 2)

    def fix(self, fixed: Fixed) -> bool:
        """Sets the ranges of a node of the search tree. False if that needs an arc which is out of play."""
        changed = [self._column_of[variable] for variable, _ in (*self._fixed, *fixed)]
        self._lower = np.concatenate([self._is_forced, np.zeros(len(self.arcs))])
        self._upper = np.ones(len(self._lower))
        is_possible = True
        for variable, value in fixed:
            column = self._column_of[variable]
            if column >= 0:
                self._lower[column] = self._upper[column] = value
            elif value:
                is_possible = False
        columns = np.array(sorted({column for column in changed if column >= 0}), dtype=np.int32)
        self._solver.changeColsBounds(len(columns), columns, self._lower[columns], self._upper[columns])
        self._fixed = fixed
        return is_possible

    def variable_of(self, column: int) -> int:
        nodes = self._network.nodes
        return column if column < nodes else nodes + int(self.arcs[column - nodes])

    # Solutions

    def solve(self, fixed: Fixed) -> Solution | None:
        if not self.fix(fixed) or not self._run():
            return None
        solution = self._solver.getSolution()
        duals = np.array(solution.row_dual) * self._scale
        sides = np.where(duals > 0, self._sides[:, 0], self._sides[:, 1])
        duals[np.isinf(sides)] = 0  # it has the wrong sign, by rounding
        sides[np.isinf(sides)] = 0
        priced = np.bincount(
            self._entry_columns, duals[self._entry_rows] * self._entry_values, len(self.costs)
        )
        reduced = self.costs - priced
        bound = duals @ sides + reduced @ np.where(reduced > 0, self._lower, self._upper)
        return Solution(self._network.base_cost + float(bound), np.array(solution.col_value), reduced, duals)

    def estimate(self, fixed: Fixed) -> float:
        """The solver's own value, which is quicker to get. It only guides the search."""
        if not self.fix(fixed) or not self._run():
            return np.inf
        return self._network.base_cost + float(self._solver.getObjectiveValue()) * self._scale

    def reduced_costs_of_all_arcs(self, solution: Solution) -> Array:
        network = self._network
        priced = np.zeros((network.nodes, network.nodes))
        joining = 0.0
        per_length = 0.0
        for row, dual in zip(self._rows, solution.duals.tolist(), strict=True):
            if not dual:
                continue
            per_length += dual * row.per_length
            if row.counts_joins:
                joining += dual
            for sources, targets in row.blocks:
                priced[np.ix_(sources, targets)] += dual
                self.work += 1_500
        reduced = network.costs - priced[network.tails, network.heads] - joining * network.is_joined
        return reduced - per_length * network.lengths if per_length else reduced

    def _run(self) -> bool:
        has_solution, pivots = highs.solve(self._solver, self._limits)
        # As measured.
        entries = len(self._entry_values)
        self.work += 60_000 + 3 * entries
        self.work += pivots * (2 * len(self.costs) + 6 * len(self._rows) + entries // 40)
        return has_solution

    def _is_tight(self, solution: Solution) -> Array:
        terms = solution.values[self._entry_columns] * self._entry_values
        sums = np.bincount(self._entry_rows, terms, len(self._rows))
        return np.abs(self._sides - sums[:, None]).min(axis=1) < 1e-6

    def _entries_of(self, row: Row) -> tuple[Array, Array]:
        visits = np.zeros(self._network.nodes) if row.visits is None else row.visits
        coefficients = np.concatenate([visits, row.coefficients(self._network, self.arcs)])
        columns = np.flatnonzero(coefficients)
        self.work += 3_000 + len(self.arcs) * len(row.blocks)
        return columns, coefficients[columns]

    def _append(self, rows: Array, columns: Array, values: Array) -> None:
        self._entry_rows = np.concatenate([self._entry_rows, rows])
        self._entry_columns = np.concatenate([self._entry_columns, columns])
        self._entry_values = np.concatenate([self._entry_values, values])

    def _keep_entries(self, kept: Array) -> None:
        self._entry_rows = self._entry_rows[kept]
        self._entry_columns = self._entry_columns[kept]
        self._entry_values = self._entry_values[kept]

    def _set_arcs(self, arcs: Array) -> None:
        nodes = self._network.nodes
        self.arcs = arcs
        self.costs = np.concatenate([self._network.node_costs, self._network.costs[arcs]])
        self._column_of = np.full(nodes + len(self._network.costs), -1)
        self._column_of[np.concatenate([np.arange(nodes), nodes + arcs])] = np.arange(nodes + len(arcs))
