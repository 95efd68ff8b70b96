"""The cheapest set of specs to give up that breaks every known conflict.

Every plan gives up such a set, so its price is a lower bound on the loss. Conflicts that share no spec
are solved apart and remembered, so a new conflict only costs its own cluster.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ...model.budget import Budget
from ...model.limits import Limits
from .. import sat
from ..decide.protocol import Conflict

_WORK_PER_CORE = 20_000  # what RC2 spends in Python
_CONFLICTS_TO_SHRINK = 1_000  # what RC2 itself allows for dropping one spec from a core


class HittingSets:
    def __init__(self, prices: dict[int, int], limits: Limits) -> None:
        self._prices, self._limits = prices, limits
        self._solved: dict[frozenset[Conflict], set[int]] = {}

    def cheapest(self, conflicts: Iterable[Conflict], budget: Budget) -> set[int]:
        """No conflict may be empty."""
        conflicts = set(conflicts)
        budget.spend(200 * len(conflicts) + 1)
        dropped = {spec for conflict in conflicts if len(conflict) == 1 for spec in conflict}
        for cluster in _clusters([conflict for conflict in conflicts if not conflict & dropped]):
            if cluster not in self._solved:
                self._solved[cluster] = self._solve(sorted(map(sorted, cluster)), budget)
            dropped |= self._solved[cluster]
        return dropped

    def _solve(self, conflicts: list[list[int]], budget: Budget) -> set[int]:
        if len(conflicts) == 1:
            return {min(conflicts[0], key=self._prices.__getitem__)}
        from pysat.examples.rc2 import RC2Stratified
        from pysat.formula import WCNF

        limits = self._limits

        class Solver(RC2Stratified):
            patience: int | None = None

            def _call_oracle(self, assumptions: Any = (), expect_interrupt: bool = False) -> bool | None:
                return sat.solve(self.oracle, assumptions, limits, budget, self.patience)

            def minimize_core(self) -> None:
                self.patience = _CONFLICTS_TO_SHRINK
                super().minimize_core()
                self.patience = None

            def process_core(self) -> Any:
                budget.spend(_WORK_PER_CORE)
                return super().process_core()

        specs = sorted({spec for conflict in conflicts for spec in conflict})
        kept = {spec: number for number, spec in enumerate(specs, 1)}
        formula = WCNF()
        for conflict in conflicts:
            formula.append([-kept[spec] for spec in conflict])
        for spec in specs:
            formula.append([kept[spec]], weight=self._prices[spec])
        with Solver(formula, adapt=True, exhaust=True, minz=True) as solver:
            model = set(solver.compute())
        return {spec for spec in specs if kept[spec] not in model}


def _clusters(conflicts: list[Conflict]) -> Iterator[frozenset[Conflict]]:
    around = defaultdict(list)
    for conflict in conflicts:
        for spec in conflict:
            around[spec].append(conflict)
    for first in sorted(around):
        cluster, waiting = set(), [first]
        while waiting:
            for conflict in around.pop(waiting.pop(), ()):
                if conflict not in cluster:
                    cluster.add(conflict)
                    waiting += conflict
        if cluster:
            yield frozenset(cluster)
