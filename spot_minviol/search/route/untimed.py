"""Plans a timed mission without its times, by all the untimed methods, and then fits the times to that plan.

Each timed plan is a plan of the relaxation too, at no more cost. So if the relaxation's cheapest plan can be
timed at no extra cost, as it can where the deadlines are generous, it is proven.
"""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

from ...model.budget import Budget, OutOfBudget
from ...model.route import Route
from ...model.spec import Spec
from .. import portfolio
from ..bounds import Bounds
from ..choose.ties import ways_to_lose
from ..workspace import Workspace


class Tuning(NamedTuple):
    worth_a_try: int = 40  # steps. Without optimize, little is to be gained on a shorter plan
    work_to_shorten: int = 20_000_000
    most_ways: int = 8  # sets of specs of equal worth, each of which is planned apart


TUNING = Tuning()


class _Relaxation:
    """Some specs without their times, all of them hard."""

    def __init__(self, workspace: Workspace, bounds: Bounds, specs: frozenset[int]) -> None:
        self._workspace = workspace
        self._bounds = bounds
        self._specs = specs
        untimed = bounds.problem.untimed
        problem = replace(
            untimed,
            system=replace(untimed.system, timing=None),
            specs=tuple(_as_hard(untimed.specs[spec]) for spec in sorted(specs)),
        )
        self._inner = Workspace(problem, workspace.limits)
        self._inner.journal.is_quiet = True
        self.bounds = Bounds(
            problem, self._inner.weights, workspace.limits, optimize=bounds.optimize, is_shown=False
        )
        self._stages = [portfolio.CHOOSE, portfolio.SHORTEN, portfolio.OPTIMIZE, portfolio.PROVE]
        self._last_tried: Route | None = None

    def advance(self, budget: Budget) -> bool:
        """Whether it has come to its end."""
        while self._stages and budget.left > 0 and not self.bounds.is_infeasible:
            stage = self._stages[0]
            is_resumable = stage is portfolio.CHOOSE or stage is portfolio.OPTIMIZE
            is_over = self._inner.run(stage, self.bounds, budget if is_resumable else None)
            self._offer_with_times()
            if is_resumable and not is_over:
                return False
            del self._stages[0]
        return not self._stages or self.bounds.is_infeasible

    def _offer_with_times(self) -> None:
        route = self.bounds.route
        if route is None or route is self._last_tried:
            return
        self._last_tried = route
        timed = self._workspace.clocked.schedule(route, self._specs, self._bounds.weights.penalties)
        if timed is not None:
            self._bounds.offer(timed)


def _as_hard(spec: Spec) -> Spec:
    hard = copy(spec)
    hard.hard = True
    hard.reward = 0
    hard.penalty = None
    return hard


class UntimedShortening:
    name = "untimed plan"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.optimize:
            return "the untimed optimum comes next"
        is_short = bounds.choice.witness.is_shortest or bounds.incumbent.travel <= TUNING.worth_a_try
        return "the plan is short already" if is_short else None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        own = Budget(TUNING.work_to_shorten)
        _Relaxation(self._workspace, bounds, bounds.choice.kept).advance(own)
        budget.left -= TUNING.work_to_shorten - own.left


class UntimedOptimum:
    name = "untimed optimum"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._relaxations: list[_Relaxation] = []

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not being optimized"
        return None if bounds.is_loss_proven else "the penalties are not yet proven least"

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        if not self._relaxations:
            ways = ways_to_lose(self._workspace.oracle, bounds, TUNING.most_ways)
            self._relaxations = [_Relaxation(self._workspace, bounds, way) for way in ways]
        share = budget.left // max(1, len(self._relaxations))
        is_finished = True
        for relaxation in self._relaxations:
            own = Budget(share)
            is_finished &= relaxation.advance(own)
            budget.left -= share - own.left
        bounds.raise_least_cost(min((each.bounds.least_cost for each in self._relaxations), default=0))
        if not is_finished:
            raise OutOfBudget
