"""Picks the planner for a problem. Those of fleets and of signals are imported only when they are needed."""

from collections.abc import Iterable

from ..model.limits import Limits
from ..model.problem import Problem
from ..search.bounds import Bounds
from ..search.planner import Planner


def planner_for(problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = ()) -> Planner:
    if problem.theory is not None:
        from ..signals.planner import SignalPlanner

        return SignalPlanner(problem, limits, conflicts)
    if not problem.system.is_implicit:
        return Planner(problem, limits, conflicts)
    from .planner import FleetPlanner

    return FleetPlanner(problem, limits)


def best_plan(problem: Problem, limits: Limits, for_alternatives: bool) -> tuple[Planner, Bounds]:
    """With the planner that found it, whose problem is another if a team had to be listed."""
    if not problem.system.is_implicit:
        planner = planner_for(problem, limits)
        return planner, planner.plan()
    from .planner import FleetPlanner

    return FleetPlanner(problem, limits).plan_or_list(for_alternatives)
