"""The cheapest route that meets enough deadlines, by their orienteering problem. It bounds the cost too.

At least prices, a plan forgoes no more than it loses. So each plan that is as good as the incumbent solves
that problem, and forgoes no more there than the incumbent's loss.
"""

from contextlib import suppress
from math import inf

from ...model.budget import Budget, OutOfBudget
from ..abstraction.orienteering import Aim, Itinerary
from ..bounds import Bounds
from ..choose import deadlines
from ..choose.deadlines import Case, cases_of, specs_of
from ..workspace import Workspace


class DeadlineRace:
    name = "deadline race"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._first_cost: float | None = None  # the incumbent's. A search goes on only if its aim stays

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not being optimized"
        if not bounds.is_loss_proven:
            return "the penalties are not yet proven least"
        self._workspace.whole_product()  # a deadline in steps shows only in its automaton
        return self._workspace.oracle.deadlines.orienteering.obstacle(specs_of(bounds))

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        priced = bounds.at_least_prices()
        cases = cases_of(self._workspace, priced, budget, deadlines.TUNING.most_zones)
        cases = [case for case in cases if case.price <= bounds.incumbent.loss]
        if not cases:
            return
        results = [self._least_cost(bounds, priced, case, budget) for case in cases]
        length = min(length for length, _ in results)
        if length > 0:
            bounds.raise_least_cost(self._workspace.closure.least_cost(length, passes=1, cycle=0))
        if not all(is_final for _, is_final in results):
            raise OutOfBudget

    def _least_cost(self, bounds: Bounds, priced: Bounds, case: Case, budget: Budget) -> tuple[float, bool]:
        """Of the way through the goals, and whether more work would be of no use. It offers what it finds."""
        orienteering = self._workspace.oracle.deadlines.orienteering
        problem = bounds.problem
        if self._first_cost is None:
            self._first_cost = bounds.incumbent.travel if problem.options.finite else inf
        to_beat = problem.precision.just_below(self._first_cost) if problem.options.finite else inf
        aims = [Aim(bounds.incumbent.loss - case.price, to_beat)]
        if not problem.options.finite and any(goal.opens for goal in case.entry.goals):
            aims.append(aims[0]._replace(is_for_lassos=True))
        is_final = True
        for aim in aims:
            for_the_walk = Budget(budget.left // 8)
            race = orienteering.race(case.entry, budget, aim)
            is_final = is_final and race.is_best
            if race.itinerary is not None:
                self._offer(bounds, race.itinerary, case.kept(priced, race.itinerary), for_the_walk)
        return (self._first_cost if race.least_cost >= to_beat else race.least_cost), is_final

    def _offer(self, bounds: Bounds, itinerary: Itinerary, specs: list[int], budget: Budget) -> None:
        """By the cheapest paths. Only if those are too slow, by the quickest."""
        for is_thrifty in (True, False):
            with suppress(OutOfBudget):
                witness = self._workspace.oracle.deadlines.completed(itinerary, specs, budget, is_thrifty)
                if witness is None:
                    continue
                bounds.offer(witness.route)
                if len(witness.specs) == len(specs):
                    return
