"""How much work region abstraction may spend on one question, before it gives way."""

from collections.abc import Iterable
from typing import NamedTuple

from ..model.budget import UNLIMITED, Budget, OutOfBudget
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.team import Team
from ..search.bounds import Bounds
from ..search.planner import Planner
from ..search.portfolio import Stage
from ..search.workspace import Workspace
from ..worlds.team import is_modest


class Tuning(NamedTuple):
    before_listing: int = 30_000_000
    per_joint_edge: int = 10  # on top of that, since a long list takes long too
    with_a_plan: int = 300_000_000
    without_a_plan: int = 6_000_000_000
    route_share: float = 1 / 4  # of what is left, to shorten one solution and lower its penalties


TUNING = Tuning()
SPENT = "region abstraction ran out of its share of work"


class GivesWay(Exception):
    """Region abstraction leaves the question open. The argument says why, in the user's terms."""


class Allowance(Budget):
    """What is left for the current question."""

    _bounds: Bounds | None = None  # watched until they have a plan
    _granted = 0

    def renew(self, team: Team, limits: Limits, bounds: Bounds | None) -> None:
        self.left = UNLIMITED if limits.has_a_timeout else TUNING.without_a_plan
        self._bounds = None if limits.has_a_timeout else bounds
        if is_modest(team):
            _, edges = team.size
            self.left = min(self.left, TUNING.before_listing + int(TUNING.per_joint_edge * edges))
        self._granted = self.left

    def require_some(self) -> None:
        """Once there is a plan, little is left. If it was hard to find, a better one may take as long."""
        if self._bounds is not None and self._bounds.route is not None:
            spent = self._granted - self.left
            self.left = min(self.left, TUNING.with_a_plan + spent)
            self._bounds = None
        if self.left <= 0:
            raise GivesWay(SPENT)


class MeteredWorkspace(Workspace):
    """A stage that is given no budget draws on the allowance."""

    allowance: Budget
    _depth = 0  # of stages that a method of another stage runs

    def run(self, stage: Stage, bounds: Bounds, budget: Budget | None = None) -> bool:
        if budget is not None:
            return super().run(stage, bounds, budget)
        is_in_budget = self.run_within(stage, bounds, UNLIMITED)
        if not is_in_budget and self._depth:
            raise OutOfBudget  # that method counts on an answer
        return is_in_budget

    def run_within(self, stage: Stage, bounds: Bounds, work: int) -> bool:
        units = min(work, self.allowance.left)
        if units <= 0:
            return stage.is_done(bounds)
        budget = Budget(units)
        self._depth += 1
        try:
            is_in_budget = super().run(stage, bounds, budget)
        finally:
            self._depth -= 1
        self.allowance.left -= units - budget.left
        return is_in_budget


class MeteredPlanner(Planner):
    """Once the allowance is spent, it returns what it has."""

    workspace: MeteredWorkspace

    def __init__(
        self, problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]], allowance: Budget
    ) -> None:
        super().__init__(problem, limits, is_quiet=True)
        self.workspace = MeteredWorkspace(problem, limits, conflicts)
        self.workspace.allowance = allowance
        self.workspace.journal.is_quiet = True

    def conflict_within(self, specs: Iterable[int], work: int = UNLIMITED) -> frozenset[int] | None:
        allowance = self.workspace.allowance
        units = max(1, min(work, allowance.left))
        budget = Budget(units)
        try:
            return self.oracle.conflict_in_budget(specs, budget)
        finally:
            allowance.left -= units - budget.left

    def _find_the_route(self, bounds: Bounds) -> None:
        """Most is held back, since the robots may be unable to follow this route."""
        if not bounds.has_choice:
            return
        allowance = self.workspace.allowance
        held_back = int(max(0, allowance.left) * (1 - TUNING.route_share))
        allowance.left -= held_back
        try:
            super()._find_the_route(bounds)
        finally:
            allowance.left += held_back
