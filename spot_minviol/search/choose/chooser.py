"""The set of specs that forgoes the least.

Two exact methods take turns, on budgets that grow, and share their bounds: branch and bound, and implicit
hitting sets (Davies and Bacchus, CP 2011). The second wins when specs are many and conflicts small.

Take `GF a` worth 5, `FG !a` worth 2 and `F b` worth 1. With no conflict known, nothing is given up, and the
portfolio answers that the first two conflict. The cheapest way to hit that conflict is to give up `FG !a`,
so no plan loses less than 2. The other two have a witness, which is therefore a best plan.
"""

from contextlib import suppress

from ...model.budget import UNLIMITED, Budget, OutOfBudget
from ...model.limits import Limits, Stop
from ..decide.explicit.emptiness import LARGE_SPACE
from ..decide.portfolio import Portfolio
from .branch_and_bound import branch_and_bound
from .hitting import HittingSets
from .standing import Standing

_FIRST_BUDGET = 500_000  # 5 ms, in which a small mission is solved outright
_GROWTH = 4  # branch and bound starts again each time, and so wastes a third
# The odds against exhausting the product grow with the specs, the space and open labels, so its share falls.
_FEW_SPECS, _SHARE_ON_A_LARGE_SPACE = 32, 8


class Chooser:
    """What it learns outlives a call, so that later questions about the same problem are quick."""

    def __init__(self, portfolio: Portfolio, prices: dict[int, int], limits: Limits) -> None:
        self._portfolio, self._hitting = portfolio, HittingSets(prices, limits)

    def maximize(self, standing: Standing) -> None:
        units, product_fits = _FIRST_BUDGET, True
        if known := [each for each in self._portfolio.witnesses if standing.required <= each.specs]:
            standing.offer(
                max(known, key=lambda each: sum(standing.prices.get(spec, 0) for spec in each.specs))
            )
        while not standing.proven:
            product_fits = product_fits and self._try_the_product(standing, units)
            if not standing.proven:
                with suppress(OutOfBudget):
                    self._portfolio.deadlines.maximize(standing, Budget(_GROWTH * units))
            budget = Budget(units)
            with suppress(OutOfBudget):
                while not standing.proven:
                    self._hitting_round(standing, budget)
            if standing.witness is None and not standing.proven:
                self._make_do(standing, Budget(units))
            units = min(units * _GROWTH, UNLIMITED)

    def _make_do(self, standing: Standing, budget: Budget) -> None:
        """Any plan that meets what is required is something to show meanwhile."""
        if witness := self._portfolio.decide(sorted(standing.required), budget).witness:
            standing.offer(witness)

    def _try_the_product(self, standing: Standing, units: int) -> bool:
        """False once the product has outgrown memory, which leaves the other method to go on."""
        many = len(standing.prices) > _FEW_SPECS
        budget = Budget(units // (len(standing.prices) // 4) if many else units)
        try:
            emptiness = self._portfolio.explicit.emptiness(budget)
        except OutOfBudget:
            return True
        if not many and (emptiness.space.edges >= LARGE_SPACE or emptiness.encoding.has_open_letters):
            budget.left //= _SHARE_ON_A_LARGE_SPACE
        try:
            branch_and_bound(emptiness.encoding, standing, budget)
        except (Stop, MemoryError) as stop:
            if stop.args == ("timeout",):
                raise
            return False
        return True

    def _hitting_round(self, standing: Standing, budget: Budget) -> None:
        """Raises the floor; then gives up more, greedily, until there is a witness."""
        required, prices = standing.required, standing.prices
        conflicts = [conflict - required for conflict in self._portfolio.conflicts]
        # A conflict with a spec that has no price here is settled for nothing.
        conflicts = [conflict for conflict in conflicts if conflict <= prices.keys()]
        if not all(conflicts):
            standing.infeasible = True
            return
        dropped = self._hitting.cheapest(conflicts, budget)
        standing.raise_floor(sum(prices[spec] for spec in dropped))
        by_importance = [*sorted(required), *sorted(prices, key=lambda spec: (-prices[spec], -spec))]
        while not standing.proven:
            decision = self._portfolio.decide([spec for spec in by_importance if spec not in dropped], budget)
            witness = decision.witness or decision.near_miss
            kept = standing.offer(witness) if witness else None
            if decision.is_open:
                raise OutOfBudget
            for conflict in decision.conflicts:
                if conflict <= required:
                    return
                if not conflict & dropped:
                    dropped.add(min(sorted(conflict - required), key=prices.__getitem__))
            if kept is not None and len(kept | dropped) == len(by_importance):
                return
