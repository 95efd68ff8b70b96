"""The set of specs that forgoes the least.

Two exact methods take turns, on budgets that grow, and share their bounds:

- Branch and bound over the product of all the specs. It wins when they are few, or when the system
  causes the conflicts.
- Implicit hitting sets (Davies and Bacchus, CP 2011): give up the cheapest set that breaks every known
  conflict, and ask the oracle about the rest. It wins when specs are many and conflicts small.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from ... import _core
from ...model.budget import UNLIMITED, Budget, OutOfBudget
from ...model.limits import Stop
from ...product.encoding import Encoding, from_row, to_row
from ..decide.oracle import LARGE_SPACE, Oracle
from .hitting import Conflict, HittingSets

_FIRST_BUDGET, _GROWTH = 500_000, 4
_FEW_SPECS = 32


@dataclass
class Standing:
    """The best lasso so far, on the collapsed space, and the least loss that is still possible."""

    lasso: _core.Lasso | None = None
    met: frozenset[int] = frozenset()
    loss: int | None = None
    floor: int = 0
    infeasible: bool = False
    on_change: Callable[[], None] = lambda: None

    @property
    def proven(self) -> bool:
        return self.infeasible or self.loss == self.floor

    def offer(self, lasso: _core.Lasso, met: frozenset[int], prices: dict[int, int]) -> None:
        loss = sum(price for spec, price in prices.items() if spec not in met)
        if self.loss is None or loss < self.loss:
            self.lasso, self.met, self.loss = lasso, met, loss
            self.on_change()


class Engine:
    """Conflicts outlive a call, so that later questions about the same problem are quick."""

    def __init__(self, encoding: Encoding, prices: dict[int, int]) -> None:
        self._encoding, self._prices = encoding, prices
        self.oracle = Oracle(encoding)
        self._hitting = HittingSets(prices, encoding.limits)
        self.conflicts: dict[Conflict, None] = {}

    def maximize(self, required: frozenset[int], standing: Standing) -> None:
        prices = {spec: price for spec, price in self._prices.items() if spec not in required}
        # The odds against exhausting the product grow with the specs and with the space.
        share = 8 if self.oracle.space.edges >= LARGE_SPACE else 1
        share = share if len(prices) <= _FEW_SPECS else len(prices) // 4
        units, product_fits = _FIRST_BUDGET, True
        while not standing.proven:
            if product_fits:
                product_fits = self._branch_and_bound(required, prices, standing, units // share)
            try:
                budget = Budget(units)
                while not standing.proven:
                    self._hitting_round(required, prices, standing, budget)
            except OutOfBudget:
                self._make_do(required, prices, standing, units)
            units = min(units * _GROWTH, UNLIMITED)

    def conflict_within(self, specs: Iterable[int]) -> Conflict | None:
        """None if the specs can all hold. The conflict need not be minimal."""
        specs = frozenset(specs)
        known = [conflict for conflict in self.conflicts if conflict <= specs]
        if not known:
            outcome = self.oracle.settle(specs, Budget())
            if isinstance(outcome, _core.Lasso):
                return None
            self.conflicts |= dict.fromkeys(known := outcome)
        return min(known, key=len)

    def _branch_and_bound(
        self, required: frozenset[int], prices: dict[int, int], standing: Standing, units: int
    ) -> bool:
        """False once the product has outgrown memory, which leaves the other method to go on."""
        # Deciding the dearest specs first lets the cap cut the choices short.
        order = sorted(prices, key=prices.__getitem__, reverse=True)
        query = self._encoding.query(required, {spec: prices[spec] for spec in order})
        query.floor, query.work_limit = to_row(standing.floor), units
        if standing.loss is not None:
            query.cap = to_row(standing.loss)
        try:
            answer = _core.explore(self.oracle.space, query, self._encoding.limits.poll)
        except (Stop, MemoryError) as stop:
            if stop.args == ("timeout",):
                raise
            return False
        if lasso := answer.lasso:
            standing.lasso, standing.loss = lasso, from_row(answer.loss)
            standing.met = required | {order[goal - 1] for goal in answer.met[1:]}
        if answer.complete:
            standing.infeasible, standing.floor = standing.loss is None, standing.loss or 0
        standing.on_change()
        return True

    def _make_do(
        self, required: frozenset[int], prices: dict[int, int], standing: Standing, units: int
    ) -> None:
        """A plan to show meanwhile: the oracle's last near miss, or any that meets what is required."""
        lasso, self.oracle.near_miss = self.oracle.near_miss, None
        if lasso is None and standing.lasso is None:
            with suppress(OutOfBudget):
                outcome = self.oracle.settle(required, Budget(units))
                lasso = outcome if isinstance(outcome, _core.Lasso) else None
        if lasso and required <= (met := frozenset(self.oracle.satisfied(lasso, required | prices.keys()))):
            standing.offer(lasso, met, prices)

    def _hitting_round(
        self, required: frozenset[int], prices: dict[int, int], standing: Standing, budget: Budget
    ) -> None:
        """Raises the floor; then gives up more, greedily, until there is a witness."""
        conflicts = [conflict - required for conflict in self.conflicts]
        if not all(conflicts):
            standing.infeasible = True
            return
        dropped = self._hitting.cheapest(conflicts, budget)
        standing.floor = max(standing.floor, sum(prices[spec] for spec in dropped))
        standing.on_change()
        while not standing.proven:
            wanted = required | prices.keys() - dropped
            outcome = self.oracle.settle(wanted, budget)
            if isinstance(outcome, _core.Lasso):
                standing.offer(outcome, wanted | self.oracle.satisfied(outcome, dropped), prices)
                return
            self.conflicts |= dict.fromkeys(outcome)
            for conflict in outcome:
                if conflict <= required:
                    return
                if not conflict & dropped:
                    dropped.add(min(sorted(conflict - required), key=prices.__getitem__))
