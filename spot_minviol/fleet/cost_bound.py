"""A bound on a team's cost: what each robot would travel, all alone, for the rules that are its own."""

from dataclasses import replace

from ..logic.printing import text_of
from ..logic.trees import conjuncts
from ..model.limits import Limits
from ..model.problem import Problem, pose
from ..model.spec import Spec
from ..search.planner import Planner


def least_cost(problem: Problem, kept: frozenset[int], limits: Limits) -> float:
    """Of the plans that keep these specs. A robot's share is a plan only if all move in step."""
    team, total = problem.system.team, 0.0
    assert team is not None
    trees = [part for spec in sorted(kept) if (tree := problem.specs[spec]._tree) for part in conjuncts(tree)]
    for robot, system in team.robots.items() if team.synchronous else ():
        system = replace(system, props=tuple(f"{robot}_{prop}" for prop in system.props))
        own = [
            tree for tree in trees if all(node.name in system.props for node in tree if node.operator == "ap")
        ]
        specs = tuple(Spec(text_of(tree, -1), hard=True) for tree in own)
        alone = pose(system, specs, replace(problem.options, undeclared="error"), problem.history)
        total += Planner(alone, limits).best().least_cost
    return total
