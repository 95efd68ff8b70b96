"""Takes up a plan again: as it was saved, or after some of its steps."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, cycle, islice
from typing import Any

from ..api.solving import NO_EXTRAS, Extras, diagnose, for_traces, planner_for, search
from ..base import caps
from ..base.errors import InputError, shown
from ..diagnosis.traces import check_trace
from ..formats.results.plan_json import SavedPlan, fingerprint
from ..model.amounts import whole
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Options, Problem, Step, pose
from ..model.result import Result
from ..model.spec import Spec
from ..model.system import TransitionSystem, free_system
from ..search.bounds import Bounds
from ..search.planner import Planner
from .stability import Course, adopt, is_as_good, steer
from .start import restarted


def saved_problem(
    saved: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    limits: Limits,
) -> Problem:
    if not (saved.history or saved.continued):
        return pose(system, specs, options)
    # A continued plan starts where the robot was. If that state is gone, the check names it.
    with suppress(InputError):
        system = system and restarted(system, [*saved.prefix, *saved.cycle][0], None, {}, limits)
    return _with_past(saved, system, specs, options, saved.history)


def reopen(saved: SavedPlan, system: TransitionSystem | None, limits: Limits) -> Result:
    """A file's word is not taken for a proof, so one that says "optimal" is proven again."""
    problem = saved_problem(saved, system, tuple(saved.specs), Options.of(saved.options), Limits())
    problem = for_traces(problem, Limits())
    checked = check_trace(problem, saved.prefix, saved.cycle, Limits())
    if saved.status == "optimal" and (course := _course(checked)):
        planner = planner_for(problem, limits)
        if is_as_good(planner, finding := planner.best(), course):
            return planner.result(adopt(planner, finding, course))
    return checked


def remaining_problem(
    earlier: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    after: int,
    state: Any,
    values: Any,
    limits: Limits,
) -> Problem:
    """Steps before `after` join the past. The robot is at step `after`, or else in `state`."""
    if not 0 <= whole(after, "after") <= caps.PAST_STEPS - len(earlier.history):
        raise InputError(f"after must be at least 0, and the past may hold {caps.PAST_STEPS} steps in all")
    steps = list(islice(chain(earlier.prefix, cycle(earlier.cycle)), after + 1))
    if len(steps) < after + (state is None):
        raise InputError(f"after is {after}, but the plan ends at step {len(steps) - 1}")
    if not isinstance(values := {} if values is None else values, Mapping):
        raise InputError(f"values is a dict from variables to their values, not {shown(values)}")
    if system is not None or values:
        with limits.fatal("building the system"):
            system = restarted(system or free_system(), steps[-1], state, values, limits)
    problem = _with_past(earlier, system, specs, options, (*earlier.history, *steps[:after]))
    has_lost_names = len(problem.props) > len(problem.system.props) and options.undeclared == "error"
    return replace(problem, continued=True) if state is not None or values or has_lost_names else problem


def resume(earlier: SavedPlan, problem: Problem, limits: Limits, extras: Extras = NO_EXTRAS) -> Result:
    """Solves the remaining problem, and stays on the old course if that is still a best one."""
    planner, finding = search(problem, limits, extras)
    problem = planner.problem
    old = _old_course(earlier, planner, finding)
    unchanged = (
        earlier.system is not None
        and (tuple(earlier.specs), Options.of(earlier.options)) == (problem.specs, _as_saved(problem))
        and earlier.system == fingerprint(problem.system)
    )
    finding = steer(planner, finding, old, unchanged, len(earlier.prefix) + len(earlier.cycle))
    return diagnose(planner.result(finding), planner, extras)


def _as_saved(problem: Problem) -> Options:
    return replace(problem.options, undeclared="error") if problem.free else problem.options


def _old_course(earlier: SavedPlan, planner: Planner, finding: Bounds) -> Course | None:
    """With its own letters if they are still as good, or else with the best that its states allow."""
    problem = planner.problem
    after = len(problem.history) - len(earlier.history)
    turn = max(0, after - len(earlier.prefix)) % max(1, len(earlier.cycle))
    prefix, lap = earlier.prefix[after:], earlier.cycle[turn:] + earlier.cycle[:turn]
    if bool(lap) == problem.options.finite or not (prefix or lap):
        return None
    limits = planner.limits.overtime()
    for head, loop in (
        (prefix, lap),
        ([_by_name(step) for step in prefix], [_by_name(step) for step in lap]),
    ):
        course = _course(check_trace(problem, head, loop, limits))
        if course and is_as_good(planner, finding, course):
            return course
    planner.limits.stopped_by = planner.limits.stopped_by or limits.stopped_by
    return None


def _by_name(step: Step) -> Any:
    return step.name if step.action is None else f"{name_text(step.name)} [{step.action}]"


def _course(checked: Result) -> Course | None:
    is_plan = checked.status == "feasible"
    return Course(checked.route, checked.score) if is_plan and checked.route and checked.score else None


def _with_past(
    earlier: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    past: Sequence[Step],
) -> Problem:
    """A proposition that the system no longer declares stays known, and false from now on."""
    known = {name for spec in earlier.specs for name in spec._props}.union(*{step.true for step in past})
    problem = pose(system, specs, options, tuple(past), frozenset(known))
    return replace(problem, continued=earlier.continued)
