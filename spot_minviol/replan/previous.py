"""Holds an earlier plan against a new search, and keeps it where it is still a best one."""

from dataclasses import replace
from typing import Any

from ..diagnosis.traces import check_trace
from ..fleet.dispatch import planner_for
from ..fleet.listing import for_traces
from ..formats.results.plan_json import SavedPlan, fingerprint
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Options, Problem, Step
from ..model.result import Result
from ..model.system import TransitionSystem
from ..search.bounds import Bounds
from ..search.planner import Planner
from .goals import Candidate
from .problems import saved_problem
from .stability import is_as_good, prefer_stable


def reopen(saved: SavedPlan, system: TransitionSystem | None, limits: Limits) -> Result:
    """A file's word is not taken for a proof, so one that says "optimal" is proven again."""
    problem = saved_problem(saved, system, tuple(saved.specs), Options.of(saved.options), Limits())
    problem = for_traces(problem, Limits())
    checked = check_trace(problem, saved.prefix, saved.cycle, Limits())
    candidate = _as_candidate(checked)
    if saved.status != "optimal" or candidate is None:
        return checked
    planner = planner_for(problem, limits)
    bounds = planner.best()
    if not is_as_good(candidate, bounds):
        return checked
    bounds.prefer(candidate.route, candidate.score)
    return planner.result(bounds)


def stabilize(earlier: SavedPlan, planner: Planner, bounds: Bounds) -> None:
    """Among the best plans, puts into the bounds the one that follows best on the earlier plan."""
    old = _rest_of(earlier, planner, bounds)
    old_length = len(earlier.prefix) + len(earlier.cycle)
    prefer_stable(planner, bounds, old, _is_unchanged(earlier, planner.problem), old_length)


def _is_unchanged(earlier: SavedPlan, problem: Problem) -> bool:
    options = problem.options
    if problem.free:
        options = replace(options, undeclared="error")  # as it is saved
    return (
        earlier.system is not None
        and tuple(earlier.specs) == problem.specs
        and Options.of(earlier.options) == options
        and earlier.system == fingerprint(problem.system)
    )


def _rest_of(earlier: SavedPlan, planner: Planner, bounds: Bounds) -> Candidate | None:
    """With its own letters if they are still as good, or else with the best that its states allow."""
    problem = planner.problem
    after = len(problem.history) - len(earlier.history)
    turn = max(0, after - len(earlier.prefix)) % max(1, len(earlier.cycle))
    prefix = earlier.prefix[after:]
    lap = earlier.cycle[turn:] + earlier.cycle[:turn]
    was_finite = not lap
    if was_finite != problem.options.finite or not (prefix or lap):
        return None
    limits = planner.limits.overtime()
    by_name = [_by_name(step) for step in prefix], [_by_name(step) for step in lap]
    for head, loop in ((prefix, lap), by_name):
        rest = _as_candidate(check_trace(problem, head, loop, limits))
        if rest is not None and is_as_good(rest, bounds):
            return rest
    planner.limits.stopped_by = planner.limits.stopped_by or limits.stopped_by
    return None


def _by_name(step: Step) -> Any:
    return step.name if step.action is None else f"{name_text(step.name)} [{step.action}]"


def _as_candidate(checked: Result) -> Candidate | None:
    if checked.status != "feasible" or checked.route is None or checked.score is None:
        return None
    return Candidate(checked.route, checked.score)
