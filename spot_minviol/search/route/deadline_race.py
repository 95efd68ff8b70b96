"""Bounds the cost by the steps that the deadlines need, and offers the race that takes just those."""

from contextlib import suppress
from dataclasses import dataclass

from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..choose.deadlines import DeadlineChoice
from ..workspace import Workspace


@dataclass(frozen=True)
class Tuning:
    work: int = 500_000_000  # five seconds. The product of so many counters has no better chance


TUNING = Tuning()


class DeadlineRace:
    name = "deadline race"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._choosing = DeadlineChoice(workspace)

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not being optimized"
        if not bounds.is_loss_proven:
            return "the penalties are not yet proven least"
        return self._choosing.obstacle(bounds)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        race = bounds.at_least_prices()
        own = Budget(TUNING.work)
        with suppress(OutOfBudget):
            self._choosing.advance(race, own)
        budget.left -= TUNING.work - own.left
        if race.has_choice:
            bounds.offer(race.choice.witness.route)
        # The steps are those of a race that forgoes the least. A plan that loses just that much runs one.
        steps = self._choosing.least_steps
        if steps and race.least_forgone == bounds.incumbent.loss:
            closure = self._workspace.closure
            bounds.raise_least_cost(closure.least_cost(steps * closure.least_move, 1, 0))
