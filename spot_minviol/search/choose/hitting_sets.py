"""Implicit hitting sets (Davies and Bacchus, CP 2011). They win when specs are many and conflicts small.

Every plan gives up a member of each conflict. So the cheapest set of specs that hits the known conflicts is a
lower bound. If the other specs have a witness, it meets that bound. If not, there is a new conflict.

Take `GF a` worth 5, `FG !a` worth 2 and `F b` worth 1. With no conflict known, nothing is given up, and the
oracle answers that the first two conflict. The cheapest way to hit that conflict is to give up `FG !a`, so no
plan forgoes less than 2. The other two have a witness, which is therefore a best plan.
"""

from math import inf

from ...logic.deadlines import only_deadline
from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..decide.memory import Memory
from ..decide.protocol import Conflict, Undecided
from ..workspace import Workspace
from .hitting import HittingSets


class ImplicitHittingSets:
    name = "implicit hitting sets"

    def __init__(self, workspace: Workspace, oracle: Memory | None = None) -> None:
        self._workspace = workspace
        self._oracle = oracle or workspace.oracle

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        solver = self._workspace.shared(_solver_for, tuple(bounds.price_list.items()))
        while not bounds.is_choice_proven:
            conflicts = self._soft_conflicts(bounds)
            if frozenset() in conflicts:
                bounds.refute()  # the required specs conflict by themselves
                return
            dropped = solver.cheapest(conflicts, budget)
            bounds.raise_least_forgone(sum(bounds.prices[spec] for spec in dropped))
            try:
                self._find_a_witness(bounds, dropped, budget)
            except Undecided:  # no work would answer that question
                return

    def _soft_conflicts(self, bounds: Bounds) -> list[Conflict]:
        """Without the required specs. A spec with no price is dropped for free, so its conflicts
        do not count.
        """
        conflicts = [conflict - bounds.required for conflict in self._oracle.conflicts]
        return [conflict for conflict in conflicts if conflict <= bounds.prices.keys()]

    def _find_a_witness(self, bounds: Bounds, dropped: set[int], budget: Budget) -> None:
        """Gives up more, greedily, until the rest hold together. That also finds many
        conflicts in a round.
        """
        prices = bounds.prices
        # Any fixed order of equal prices would do. Deciders set aside the last member of a conflict.
        by_importance = [*sorted(bounds.required), *sorted(prices, key=lambda spec: (-prices[spec], -spec))]
        while not bounds.is_choice_proven:
            decision = self._oracle.decide([spec for spec in by_importance if spec not in dropped], budget)
            witness = decision.witness or decision.near_miss
            kept = None if witness is None else bounds.offer_witness(witness)
            if decision.is_open:
                raise OutOfBudget
            for conflict in decision.conflicts:
                if conflict <= bounds.required:
                    return
                if conflict.isdisjoint(dropped):
                    soft = sorted(conflict - bounds.required)
                    cheapest = min(soft, key=lambda spec: _value(bounds, spec))
                    dropped.add(cheapest)
            if kept is not None and len(kept | dropped) == len(by_importance):
                return  # every spec is now kept or dropped


def _value(bounds: Bounds, spec: int) -> tuple[int, float]:
    """Of equal prices, the tightest deadline gives way first, since it can be eased rather than dropped."""
    tree = bounds.problem.specs[spec]._tree or ()
    place = only_deadline(tree)
    window = None if place is None else tree[place].window
    return bounds.prices[spec], inf if window is None or window.high is None else window.high


def _solver_for(workspace: Workspace, prices: tuple[tuple[int, int], ...]) -> HittingSets:
    return HittingSets(dict(prices), workspace.limits)
