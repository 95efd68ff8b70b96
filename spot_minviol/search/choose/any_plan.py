"""A plan that keeps only what is required, as something to show while the best choice is still open."""

from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..decide.memory import Memory
from ..decide.protocol import Undecided
from ..workspace import Workspace


class AnyPlan:
    name = "hard specs alone"

    def __init__(self, workspace: Workspace, oracle: Memory | None = None) -> None:
        self._oracle = oracle or workspace.oracle

    def obstacle(self, bounds: Bounds) -> str | None:
        return "there is a plan already" if bounds.has_choice else None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        try:
            decision = self._oracle.decide(sorted(bounds.required), budget)
        except Undecided:  # no work would answer it
            return
        if decision.is_open:
            raise OutOfBudget
        if decision.witness is None:
            bounds.refute()
        else:
            bounds.offer_witness(decision.witness)
