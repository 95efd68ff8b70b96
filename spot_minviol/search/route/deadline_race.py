"""Bounds the cost by the steps that the deadlines need, and offers the race that takes just those."""

from contextlib import suppress

from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..choose.deadlines import DeadlineChoice
from ..workspace import Workspace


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
        self._workspace.whole_product()  # a deadline shows only in its automaton
        return self._choosing.obstacle(bounds)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        side_question = bounds.at_least_prices()
        with suppress(OutOfBudget):
            self._choosing.advance(side_question, budget)
        if side_question.has_choice:
            bounds.offer(side_question.choice.witness.route)
        steps = self._choosing.least_steps
        if steps is None and budget.left <= 0:
            raise OutOfBudget
        # At least prices, a plan forgoes no more than it loses. So if the incumbent loses just the least that
        # can be forgone, each plan that is as good solves the orienteering problem, and takes those steps.
        if steps and side_question.least_forgone == bounds.incumbent.loss:
            closure = self._workspace.closure
            bounds.raise_least_cost(closure.least_cost(steps * closure.least_move, passes=1, cycle=0))
