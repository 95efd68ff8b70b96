"""What is left of an earlier plan, at the times that suit the robot's real clock."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from ..checking.scoring import score
from ..checking.values import has_true_values
from ..checking.walks import allows
from ..diagnosis.traces import check_trace
from ..formats.results.plan_json import SavedPlan
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Problem, Step
from ..model.result import Result
from ..model.route import Move, Route
from ..model.steps import endless
from ..model.timing import milliseconds
from ..search.bounds import Bounds
from ..search.planner import Planner
from .clock import shifted, time_of, without_times
from .goals import Candidate
from .signals import with_given_values
from .stability import is_as_good


def rest_of(earlier: SavedPlan, after: int, planner: Planner, bounds: Bounds) -> Candidate | None:
    """From step `after`, changed as little as it takes to be a best plan. None if it cannot be one."""
    problem = planner.problem
    prefix, lap = _steps_left(earlier, after)
    was_finite = not lap
    if was_finite != problem.options.finite or not (prefix or lap):
        return None
    limits = planner.limits.overtime()
    for rest in _versions(prefix, lap, planner, bounds, limits):
        if problem.hard <= rest.score.satisfied and is_as_good(rest, bounds):
            return rest
    planner.limits.stopped_by = planner.limits.stopped_by or limits.stopped_by
    return None


def as_it_stands(earlier: SavedPlan, after: int, problem: Problem, limits: Limits) -> Route | None:
    """From step `after`, if a system without time still allows it. It may break a hard spec."""
    prefix, lap = _steps_left(earlier, after)
    was_finite = not lap
    if was_finite != problem.options.finite or not (prefix or lap):
        return None
    limits = limits.overtime()
    as_planned = check_trace(problem, prefix, lap, limits).route
    if as_planned is not None or problem.free:  # without a system, names say nothing
        return as_planned
    return check_trace(problem, list(map(_by_name, prefix)), list(map(_by_name, lap)), limits).route


def delay_of(earlier: SavedPlan, after: int, problem: Problem) -> int:
    """The milliseconds by which the robot is late. Below 0, it is early."""
    planned = next(islice(endless(earlier.prefix, earlier.cycle), after, None), None)
    if planned is None or planned.time is None or problem.system.timing is None:
        return 0
    return problem.start_time - milliseconds(planned.time)


def _steps_left(earlier: SavedPlan, after: int) -> tuple[list[Step], list[Step]]:
    if after <= len(earlier.prefix) or not earlier.cycle:
        return earlier.prefix[after:], earlier.cycle
    steps = endless(earlier.prefix, earlier.cycle)
    *lap, again = islice(steps, after, after + len(earlier.cycle) + 1)
    if earlier.cycle[-1]._lasts is None:
        return [], without_times(lap)
    lap[-1]._lasts = time_of(again) - time_of(lap[-1])
    return [], lap


def _versions(
    prefix: list[Step], lap: list[Step], planner: Planner, bounds: Bounds, limits: Limits
) -> Iterator[Candidate]:
    """With its own letters and waits, then with the best that its states allow, then with other waits."""
    problem = planner.problem
    delay = problem.start_time - time_of((prefix or lap)[0])
    prefix, lap = _starting_as_given(problem, prefix, lap)
    as_planned = _candidate(check_trace(problem, shifted(prefix, delay), shifted(lap, delay), limits))
    if as_planned is not None:
        yield from _rescored(problem, _caught_up(problem, as_planned.route, delay), limits)
        yield as_planned
        yield from _rescored(problem, _held_back(problem, as_planned.route, delay), limits)
    if problem.free and problem.theory:
        return  # its states say nothing, so this would be the whole search again
    by_name = _candidate(check_trace(problem, list(map(_by_name, prefix)), list(map(_by_name, lap)), limits))
    if by_name is None:
        return
    yield by_name
    yield from _rescored(problem, _rescheduled(planner, bounds, by_name.route), limits)


def _starting_as_given(
    problem: Problem, prefix: list[Step], lap: list[Step]
) -> tuple[list[Step], list[Step]]:
    """The given values are those of one step, and not of each pass of the cycle."""
    planned, *others = prefix or lap
    first = with_given_values(planned, problem)
    if first is planned:
        return prefix, lap
    if prefix:
        return [first, *others], lap
    if lap[-1]._lasts is not None:
        return [first, *others], shifted(lap, time_of(lap[-1]) + lap[-1]._lasts - time_of(planned))
    return [first], [*others, planned]


def _rescheduled(planner: Planner, bounds: Bounds, route: Route) -> Route | None:
    """With the waits that it needs to keep what the best plan keeps."""
    if planner.problem.timed and not planner.problem.theory and bounds.route is not None:
        with planner.limits.stoppable():
            best = bounds.score or score(planner.problem, bounds.route, planner.limits)
            return planner.workspace.clocked.schedule(route, best.satisfied)
    return None


def _caught_up(problem: Problem, route: Route, delay: int) -> Route | None:
    """A wait that has begun ends when it was to end."""
    first = (route.prefix or route.cycle)[0]
    is_last = not route.cycle and len(route.prefix) == 1
    if delay <= 0 or is_last or not problem.system.is_wait(first.edge):
        return None
    left = [first._replace(wait=first.wait - delay)] if first.wait > delay else []
    if route.prefix:
        return Route(left + route.prefix[1:], route.cycle)
    return Route(left, [*route.cycle[1:], first])


def _held_back(problem: Problem, route: Route, delay: int) -> Route | None:
    """A robot that is early waits where it is, until its plan is on time again."""
    system = problem.system
    first = (route.prefix or route.cycle)[0]
    wait = min(system.waits_at(first.state), key=system.cost, default=None)
    if delay >= 0 or wait is None or not allows(problem, system.edge_labels[wait], first.true):
        return None
    return Route([Move(first.state, wait, first.true, -delay, first.values), *route.prefix], route.cycle)


def _rescored(problem: Problem, route: Route | None, limits: Limits) -> list[Candidate]:
    if route is not None and has_true_values(problem, route):
        with limits.stoppable():
            return [Candidate(route, score(problem, route, limits))]
    return []


def _by_name(step: Step) -> Any:
    return step.name if step._action_text is None else f"{name_text(step.name)} [{step._action_text}]"


def _candidate(checked: Result) -> Candidate | None:
    """It may break a hard spec, which other waits could keep."""
    if checked.status == "unknown" or checked.route is None or checked.score is None:
        return None
    return Candidate(checked.route, checked.score)
