"""The best finite plan of the zone graph. Every spec is decided in one search, which is shortest in steps."""

from typing import NamedTuple

from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..witness import Witness
from ..workspace import Workspace


class Tuning(NamedTuple):
    # With few specs it mostly ends within some passes over the system. It gets those at once, since its
    # rivals would spend as much on setting up. With more, its chances fall, and so does its share.
    few_specs: int = 10
    first_work_per_edge: int = 60


TUNING = Tuning()


class ZoneChoice:
    name = "zone search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._is_first_turn = True

    def obstacle(self, bounds: Bounds) -> str | None:
        if not self._workspace.oracle.clocked_specs:
            return "no spec is a pattern with a unit of time or a long bound"
        return None if bounds.problem.options.finite else "the plan is infinite, so it only answers questions"

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from ..clocks.product import Question

        question = Question(bounds.required, bounds.prices)
        if bounds.has_choice:
            question = question._replace(amount_to_beat=bounds.choice.forgone, travel_to_beat=0)
        own = Budget(budget.left // (1 + len(bounds.problem.specs) // TUNING.few_specs))
        if self._is_first_turn and len(bounds.problem.specs) < TUNING.few_specs:
            own.left = max(own.left, TUNING.first_work_per_edge * len(bounds.problem.system.targets))
        self._is_first_turn = False
        found = self._workspace.clocked.search(question, own)
        budget.left -= min(found.work, budget.left)
        if found.least_amount is None:
            bounds.refute()
            return
        if found.route is not None:
            witness = Witness(bounds.problem, self._workspace.limits, (), found.route)
            witness.is_shortest = True
            bounds.offer_witness(witness)
        # Labels are served by what they have forgone, so no plan forgoes less than the last.
        bounds.raise_least_forgone(found.least_amount)
        if not found.is_complete:
            raise OutOfBudget
