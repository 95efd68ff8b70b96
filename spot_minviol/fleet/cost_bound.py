"""A bound on a team's cost: what each robot would travel, all alone, for the rules that are its own.

If all move in step, a robot's part of the team's plan is a plan of its own system, and keeps each conjunct
that reads only that robot. The team pays the sum of the parts, so at least the sum of their least costs.
"""

from dataclasses import replace

from ..logic.printing import text_of
from ..logic.trees import conjuncts
from ..model.budget import Budget
from ..model.problem import Problem, pose
from ..model.spec import Spec
from ..model.team import Team
from ..search.bounds import Bounds
from ..search.planner import Planner
from ..search.workspace import Workspace


class RobotsAlone:
    name = "each robot alone"

    def __init__(self, workspace: Workspace) -> None:
        self._problem = workspace.problem
        self._limits = workspace.limits
        self._team: Team = workspace.problem.system.team

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not to be optimized"
        if bounds.route is None:
            return "there is no plan yet"
        if not self._team.synchronous:
            return "the robots take turns"
        if self._team.has_worlds:  # each would be a search of its own through all their values
            return "the robots have variables or actions"
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        # A plan that loses no more than the incumbent keeps each spec whose price alone is more than that.
        prices = bounds.weights.least_prices
        too_dear = {spec for spec, price in prices.items() if price > bounds.incumbent.loss}
        kept = bounds.required | too_dear
        total = 0.0
        for robot in self._team.robots:
            alone = self._alone(robot, kept)
            if alone.specs or not alone.options.finite:
                total += Planner(alone, self._limits, is_quiet=True).best().least_cost
        bounds.raise_least_cost(total)

    def _alone(self, robot: str, kept: frozenset[int]) -> Problem:
        system = self._team.robots[robot]
        system = replace(system, props=tuple(f"{robot}_{prop}" for prop in system.props))
        own = []
        for spec in sorted(kept):
            tree = self._problem.specs[spec]._tree
            if not tree:
                continue
            for part in conjuncts(tree):
                if all(node.name in system.props for node in part if node.operator == "ap"):
                    own.append(Spec(text_of(part, -1), hard=True))
        options = replace(self._problem.options, undeclared="error")
        return pose(system, tuple(own), options, self._problem.history)
