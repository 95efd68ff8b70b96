"""Minimum-cost hitting sets: the cheapest set of specs to give up that breaks every known conflict.

No plan keeps a whole conflict, so every plan gives up such a set, and its price is a lower bound on the loss.
Conflicts that share no spec are solved apart and remembered, so a new conflict only costs its own cluster.
A cluster is a MaxSAT problem, which RC2 solves (Ignatiev, Morgado and Marques-Silva, JSAT 2019).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ...model.budget import Budget
from ...model.limits import Limits
from .. import sat
from ..decide.protocol import Conflict


class Tuning(NamedTuple):
    work_per_conflict: int = 200  # to sort it into its cluster
    work_per_core: int = 20_000  # what RC2 spends in Python
    patience_to_shrink: int = (
        1_000  # the solver's conflicts that RC2 itself allows to drop a spec from a core
    )


TUNING = Tuning()


class HittingSets:
    def __init__(self, prices: dict[int, int], limits: Limits) -> None:
        self._prices = prices
        self._limits = limits
        self._solved: dict[frozenset[Conflict], set[int]] = {}

    def cheapest(self, conflicts: Iterable[Conflict], budget: Budget) -> set[int]:
        """No conflict may be empty."""
        conflicts = set(conflicts)
        budget.spend(TUNING.work_per_conflict * len(conflicts) + 1)
        dropped: set[int] = set()
        for conflict in conflicts:
            if len(conflict) == 1:  # it leaves no choice
                dropped.update(conflict)
        unbroken = [conflict for conflict in conflicts if conflict.isdisjoint(dropped)]
        for cluster in _clusters(unbroken):
            if cluster not in self._solved:
                self._solved[cluster] = self._solve(sorted(map(sorted, cluster)), budget)
            dropped |= self._solved[cluster]
        return dropped

    def _solve(self, conflicts: list[list[int]], budget: Budget) -> set[int]:
        if len(conflicts) == 1:
            return {min(conflicts[0], key=lambda spec: self._prices[spec])}
        from pysat.formula import WCNF

        specs = sorted({spec for conflict in conflicts for spec in conflict})
        kept = {spec: variable for variable, spec in enumerate(specs, 1)}
        formula = WCNF()
        for conflict in conflicts:  # hard: one of its specs is not kept
            formula.append([-kept[spec] for spec in conflict])
        for spec in specs:  # soft: it is kept, or its price is lost
            formula.append([kept[spec]], weight=self._prices[spec])
        model = _optimal_model(formula, self._limits, budget)
        return {spec for spec in specs if kept[spec] not in model}


def _optimal_model(formula: Any, limits: Limits, budget: Budget) -> set[int]:
    """Runs RC2 so that it sees the limits and is charged for its work."""
    from pysat.examples.rc2 import RC2Stratified

    class Solver(RC2Stratified):
        patience: int | None = None

        def _call_oracle(self, assumptions: Any = (), expect_interrupt: bool = False) -> bool | None:
            return sat.solve(self.oracle, assumptions, limits, budget, self.patience)

        def minimize_core(self) -> None:
            self.patience = TUNING.patience_to_shrink
            super().minimize_core()
            self.patience = None

        def process_core(self) -> Any:
            budget.spend(TUNING.work_per_core)
            return super().process_core()

    with Solver(formula, adapt=True, exhaust=True, minz=True) as solver:
        return set(solver.compute())


def _clusters(conflicts: list[Conflict]) -> Iterator[frozenset[Conflict]]:
    """The connected components, where conflicts that share a spec are connected."""
    conflicts_of = defaultdict(list)  # a spec is taken out once it has been visited
    for conflict in conflicts:
        for spec in conflict:
            conflicts_of[spec].append(conflict)
    for first in sorted(conflicts_of):
        cluster = set()
        waiting = [first]
        while waiting:
            spec = waiting.pop()
            for conflict in conflicts_of.pop(spec, ()):
                if conflict not in cluster:
                    cluster.add(conflict)
                    waiting += conflict
        if cluster:
            yield frozenset(cluster)
