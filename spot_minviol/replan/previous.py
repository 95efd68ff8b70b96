"""Holds an earlier plan against a new search, and keeps it where it is still a best one."""

from dataclasses import replace

from ..diagnosis.traces import check_trace
from ..fleet.carrying import Known
from ..fleet.dispatch import planner_for
from ..fleet.listing import for_traces
from ..formats.results.plan_json import SavedPlan, fingerprint
from ..model.limits import Limits
from ..model.problem import Options, Problem
from ..model.result import Result
from ..model.system import TransitionSystem
from ..search.bounds import Bounds
from ..search.planner import Planner
from .goals import Candidate
from .problems import saved_problem
from .rest import delay_of, rest_of
from .stability import is_as_good, prefer_stable


def reopen(saved: SavedPlan, system: TransitionSystem | None, limits: Limits) -> Result:
    """A file's word is not taken for a proof, so one that says "optimal" is proven again."""
    problem = saved_problem(saved, system, tuple(saved.specs), Options.of(saved.options), Limits())
    problem = for_traces(problem, Limits())
    checked = check_trace(problem, saved.prefix, saved.cycle, Limits())
    candidate = _as_candidate(checked)
    if saved.status != "optimal" or candidate is None:
        return checked
    planner = planner_for(problem, limits, known=Known(candidate.route))
    bounds = planner.best()
    if not is_as_good(candidate, bounds):
        return checked
    bounds.prefer(candidate.route, candidate.score)
    return planner.result(bounds)


def stabilize(earlier: SavedPlan, after: int, planner: Planner, bounds: Bounds) -> None:
    """Among the best plans, puts into the bounds the one that follows best on the earlier plan."""
    old = rest_of(earlier, after, planner, bounds)
    old_length = len(earlier.prefix) + len(earlier.cycle)
    is_unchanged = _is_unchanged(earlier, planner.problem)
    if planner.problem.timed and delay_of(earlier, after, planner.problem):
        is_unchanged = False
    prefer_stable(planner, bounds, old, is_unchanged, old_length)


def _is_unchanged(earlier: SavedPlan, problem: Problem) -> bool:
    options = problem.options
    if problem.free:
        options = replace(options, undeclared="error")  # as it is saved
    return (
        earlier.system is not None
        and tuple(earlier.specs) == problem.specs
        and Options.of(earlier.options) == options
        and earlier.system == fingerprint(problem.system, bool(problem.timed))
    )


def _as_candidate(checked: Result) -> Candidate | None:
    if checked.status != "feasible" or checked.route is None or checked.score is None:
        return None
    return Candidate(checked.route, checked.score)
