"""The shortest closed tour under rules of order, by branch and cut (Padberg and Rinaldi, SIAM Review 1991).

HiGHS solves the linear programs. Its answers are never taken for bounds: each bound is worked out here from
its dual values, which gives a true one whatever its rounding (Neumaier and Shcherbina, Math. Prog. 2004).
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from .... import _core
from ....model.limits import Limits
from ....model.precision import Precision
from .arcs import Arcs
from .highs import is_feasible, new_solver

_WHOLE = 1e-6  # a value this close to 0 or 1 is taken for it
_ROUNDING = 1e-12  # of a sum of floats, as a share of it
_TRIED_BRANCHES = 6  # each costs two linear programs, and a good choice saves far more
_FAR, _NEAR, _AVOIDED = range(3)  # the side of a cut that a stop is on
_Fixed = tuple[tuple[int, float], ...]


class _Row(NamedTuple):
    arcs: Any  # their sum lies between the two numbers
    least: float
    most: float


class BranchAndCut:
    def __init__(self, arcs: Arcs, precision: Precision, limits: Limits) -> None:
        self._arcs, self._limits, self.to_beat = arcs, limits, inf
        self._precision = precision
        self._tails, self._heads, self._costs = map(np.array, (arcs.tails, arcs.heads, arcs.costs))
        is_whole = self._costs.max() < 2**53 and (self._costs == np.floor(self._costs)).all()
        self._grain = float(np.gcd.reduce(self._costs.astype(np.int64))) if is_whole else 0.0
        if not is_whole and precision.grain and precision.is_exact(self._costs.max() * arcs.stops):
            self._grain = float(precision.grain)
        self._scale = float(np.median(self._costs)) or float(self._costs.max()) or 1.0
        self._rows: list[_Row] = []
        self._solver = new_solver()
        self._order = count()
        size = len(self._costs)
        self._solver.addVars(size, np.zeros(size), np.ones(size))
        self._solver.changeColsCost(size, np.arange(size, dtype=np.int32), self._costs / self._scale)
        self._add(list(self._degrees()))
        self._fixed: _Fixed = ()
        self._open: list[tuple[float, int, _Fixed]] = [(0.0, 0, ())]
        self._alive = np.arange(size)  # the first number of each arc that is left
        self._root: tuple[float, Any] | None = None  # its bound, and the reduced costs

    @property
    def bound(self) -> float:
        """No tour that has not been given out costs less than this, or else less than `to_beat`."""
        return self._open[0][0] if self._open else inf

    @property
    def is_done(self) -> bool:
        return self._precision.meets(self.bound, self.to_beat)

    def step(self) -> list[int] | None:
        """One round at the lowest node. A tour that it gives out is cut off, so the caller must see to it."""
        self._drop_hopeless_arcs()
        bound, _, fixed = self._open[0]
        found, values, reduced = self._solve(fixed)
        bound = max(bound, self._rounded(found))
        if not fixed and values is not None:
            self._root = found, reduced
        tour, children = None, [fixed]
        if values is None or self._precision.meets(bound, self.to_beat):
            children = []
        elif cuts := self._cuts(values):
            self._add(cuts)
        elif len(doubtful := np.flatnonzero((values > _WHOLE) & (values < 1 - _WHOLE))):
            arc = int(self._alive[self._branching_arc(fixed, doubtful, values, found)])
            children = [(*fixed, (arc, value)) for value in (0.0, 1.0)]
        else:
            tour = self._cut_off(np.flatnonzero(values > 0.5))
        heappop(self._open)
        for child in children:
            heappush(self._open, (bound, -next(self._order), child))
        return tour

    def _degrees(self) -> Iterator[_Row]:
        tails, heads, arcs = self._tails, self._heads, self._arcs
        for stop in range(arcs.stops):
            if arcs.is_symmetric:
                yield _Row(np.flatnonzero((tails == stop) | (heads == stop)), 2, 2)
            else:
                yield from (_Row(np.flatnonzero(ends == stop), 1, 1) for ends in (tails, heads))
        if arcs.exactly_one:
            yield _Row(np.array(arcs.exactly_one), 1, 1)

    def _add(self, rows: list[_Row]) -> None:
        starts = np.cumsum([0, *(len(row.arcs) for row in rows)], dtype=np.int32)
        least, most = (np.array([row[side] for row in rows], dtype=float) for side in (1, 2))
        columns = np.concatenate([row.arcs for row in rows]).astype(np.int32)
        self._limits.poll(40 * len(columns))
        self._solver.addRows(
            len(rows), least, most, len(columns), starts[:-1], columns, np.ones(len(columns))
        )
        self._rows += rows
        self._flatten()

    def _flatten(self) -> None:
        self._columns = np.concatenate([row.arcs for row in self._rows]).astype(np.intp)
        self._lengths = np.array([len(row.arcs) for row in self._rows])
        self._least, self._most = (
            np.array([row[side] for row in self._rows], dtype=float) for side in (1, 2)
        )

    def _fix(self, fixed: _Fixed) -> tuple[Any, Any] | None:
        """The range of each arc, or None if the node needs one that has been dropped."""
        lower, upper = np.zeros(len(self._alive)), np.ones(len(self._alive))
        changed = [at for arc, _ in self._fixed if (at := self._place(arc)) is not None]
        for arc, value in fixed:
            if (at := self._place(arc)) is not None:
                lower[at] = upper[at] = value
                changed.append(at)
            elif value:
                return None
        columns, self._fixed = np.unique(np.array(changed, dtype=np.int32)), fixed
        self._solver.changeColsBounds(len(columns), columns, lower[columns], upper[columns])
        return lower, upper

    def _place(self, arc: int) -> int | None:
        at = int(np.searchsorted(self._alive, arc))
        return at if at < len(self._alive) and self._alive[at] == arc else None

    def _solve(self, fixed: _Fixed) -> tuple[float, Any, Any]:
        if (
            not len(self._alive)
            or (ranges := self._fix(fixed)) is None
            or not is_feasible(self._solver, self._limits)
        ):
            return inf, None, None
        solution = self._solver.getSolution()
        duals = np.array(solution.row_dual) * self._scale
        sides = np.where(duals > 0, self._least, self._most)
        duals, sides = np.where(np.isinf(sides), 0, duals), np.where(np.isinf(sides), 0, sides)
        reduced = self._costs - np.bincount(self._columns, np.repeat(duals, self._lengths), len(self._costs))
        bound = duals @ sides + reduced @ np.where(reduced > 0, *ranges)
        return float(bound), np.array(solution.col_value), reduced

    def _rounded(self, bound: float) -> float:
        bound *= 1 - _ROUNDING
        return ceil(bound / self._grain - _WHOLE) * self._grain if self._grain and bound < inf else bound

    def _drop_hopeless_arcs(self) -> None:
        """An arc costs a tour at least its reduced cost beyond the bound."""
        if self._root is None or self.to_beat == inf:
            return
        bound, reduced = self._root
        kept = bound + reduced <= (self.to_beat - self._grain) * (1 + _WHOLE) + _WHOLE * self._grain
        if kept.sum() > 0.8 * len(kept):  # not worth the solver's fresh start
            return
        gone, renamed = np.flatnonzero(~kept).astype(np.int32), np.cumsum(kept) - 1
        self._solver.deleteCols(len(gone), gone)
        self._tails, self._heads, self._costs = self._tails[kept], self._heads[kept], self._costs[kept]
        self._alive, self._root = self._alive[kept], (bound, reduced[kept])
        self._rows = [row._replace(arcs=renamed[row.arcs[kept[row.arcs]]]) for row in self._rows]
        self._flatten()

    def _cuts(self, values: Any) -> list[_Row]:
        used, arcs, rows = np.flatnonzero(values > _WHOLE), self._arcs, []
        tails, heads, flows = (column[used].tolist() for column in (self._tails, self._heads, values))
        for sides in _core.thin_cuts(
            arcs.stops, tails, heads, flows, arcs.is_symmetric, arcs.links, self._limits.poll
        ):
            side = np.array(sides)
            tail, head = side[self._tails], side[self._heads]
            if _AVOIDED in sides:
                rows.append(_Row(np.flatnonzero((tail == _NEAR) & (head == _FAR)), 1, inf))
            else:  # the same, said of the arcs inside the smaller side, which are fewer
                smaller = min(_NEAR, _FAR, key=sides.count)
                rows.append(
                    _Row(
                        np.flatnonzero((tail == smaller) & (head == smaller)), -inf, sides.count(smaller) - 1
                    )
                )
        return rows

    def _branching_arc(self, fixed: _Fixed, doubtful: Any, values: Any, bound: float) -> int:
        """Strong branching: of a few arcs, the one that raises both of its branches most."""

        def gain(at: int) -> float:
            product = 1.0
            for value in (0.0, 1.0):
                self._fix((*fixed, (int(self._alive[at]), value)))
                reached = (
                    self._solver.getObjectiveValue() * self._scale
                    if is_feasible(self._solver, self._limits)
                    else inf
                )
                product *= max(min(reached, self.to_beat, 2 * bound + 1) - bound, _WHOLE * self._scale)
            return product

        promise = np.minimum(values, 1 - values)[doubtful] * (self._costs[doubtful] + self._scale / 10)
        return max(map(int, doubtful[np.argsort(-promise, kind="stable")[:_TRIED_BRANCHES]]), key=gain)

    def _cut_off(self, used: Any) -> list[int]:
        pairs = self._tails * self._arcs.stops + self._heads
        self._add([_Row(np.flatnonzero(np.isin(pairs, pairs[used])), -inf, self._arcs.stops - 1)])
        return self._arcs.order(
            list(zip(self._tails[used].tolist(), self._heads[used].tolist(), strict=True))
        )
