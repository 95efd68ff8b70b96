"""Picks the planner for a problem. Those of fleets and of signals are imported only when they are needed."""

from collections.abc import Iterable

from ..model.limits import Limits
from ..model.problem import Problem
from ..search.bounds import Bounds
from ..search.planner import Planner
from .carrying import NOTHING, Known


def planner_for(
    problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = (), known: Known = NOTHING
) -> Planner:
    """Only the planners of signals, and of a team that is not listed, make use of what is `known`."""
    if problem.theory is not None:
        from ..signals.planner import SignalPlanner

        return SignalPlanner(problem, limits, conflicts, known.route)
    if not problem.system.is_implicit:
        return Planner(problem, limits, conflicts)
    from .planner import FleetPlanner

    return FleetPlanner(problem, limits, known)


def best_plan(
    problem: Problem, limits: Limits, for_alternatives: bool, known: Known = NOTHING
) -> tuple[Planner, Bounds]:
    """With the planner that found it, whose problem is another if a team had to be listed."""
    if not problem.system.is_implicit:
        planner = planner_for(problem, limits, known=known)
        return planner, planner.plan()
    from .planner import FleetPlanner

    return FleetPlanner(problem, limits, known).plan_or_list(for_alternatives)
