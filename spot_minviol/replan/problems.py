"""Poses the problem of a plan that has a past: as it was saved, or after more of its steps."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ..base import caps
from ..base.errors import InputError, shown
from ..formats.results.plan_json import SavedPlan
from ..model.amounts import whole
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Options, Problem, Step, pose
from ..model.situations import scope_of
from ..model.spec import Spec
from ..model.steps import endless
from ..model.system import TransitionSystem
from ..model.team_values import named_values
from ..model.timing import seconds
from .clock import is_same_place, no_later_than, real_time, time_of, without_times
from .signals import given_specs, own_warnings, without_outdated
from .start import starting_at


def saved_problem(
    saved: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    limits: Limits,
) -> Problem:
    if not (saved.history or saved.continued):
        return pose(system, specs, options)
    first = [*saved.prefix, *saved.cycle][0]
    if system is not None:
        # After replanning, a plan starts where the robot was. If that state is gone, the check names it.
        with suppress(InputError):
            system = starting_at(system, first, None, {}, limits)
    return _with_past(saved, system, specs, options, saved.history, time_of(first))


def remaining_problem(
    earlier: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    after: int,
    state: Any,
    values: Any,
    limits: Limits,
    time: Any = None,
) -> Problem:
    """Steps before `after` join the past. The robot is at step `after`, or else in `state`, since `time`."""
    if not 0 <= whole(after, "after") <= caps.PAST_STEPS - len(earlier.history):
        raise InputError(f"after must be at least 0, and the past may hold {caps.PAST_STEPS} steps in all")
    steps = list(islice(endless(earlier.prefix, earlier.cycle), after + 1))
    needed = after + 1 if state is None else after
    if len(steps) < needed:
        raise InputError(f"after is {after}, but the plan ends at step {len(steps) - 1}")
    if values is None:
        values = {}
    values = named_values(system, values)
    if not isinstance(values, Mapping):
        raise InputError(f"values is a dict from variables to their values, not {shown(values)}")
    now = real_time(time, system)
    if now is None:
        now = time_of(steps[-1])
    variables = {each.name for each in scope_of(system).variables} if system else set()
    if system is not None:
        of_variables = {name: value for name, value in values.items() if name in variables}
        with limits.fatal("building the system"):
            system = starting_at(system, steps[-1], state, of_variables, limits)
    past = [*earlier.history, *steps[:after]]
    if after == 0 and any(spec._is_timed for spec in specs):
        past += _stay_at_the_start(steps[0], past, now)
    past = no_later_than(now, past)
    specs = without_outdated(specs, len(past), values)
    problem = _with_past(earlier, system, specs, options, past, now)
    of_signals = {name: value for name, value in values.items() if name not in variables}
    if of_signals:
        problem = _with_past(earlier, system, specs + given_specs(problem, of_signals), options, past, now)
    if after > 0 and state is None and _is_within_the_wait(earlier, after, problem):
        problem = replace(
            problem, warnings=(*problem.warnings, _how_to_count_the_wait(steps[-1], after, now))
        )
    has_lost_names = len(problem.props) > len(problem.system.props) and options.undeclared == "error"
    if state is not None or values or has_lost_names or problem.start_time:
        return replace(problem, continued=True)
    return problem


def _stay_at_the_start(first: Step, past: list[Step], now: int) -> list[Step]:
    """The robot is still where its plan began. Timed specs must see that it has been there since."""
    if not past:
        return [first._at(0)] if now > 0 else []
    if now <= time_of(first) or is_same_place(past[-1], first):
        return []
    return [first]


def _is_within_the_wait(earlier: SavedPlan, after: int, problem: Problem) -> bool:
    """Whether the robot may either have come late, or have come on time and waited."""
    steps = list(islice(endless(earlier.prefix, earlier.cycle), after, after + 2))
    if not problem.timed or len(steps) < 2 or steps[0].action is not None or not is_same_place(*steps):
        return False
    return time_of(steps[0]) < problem.start_time <= time_of(steps[1])


def _how_to_count_the_wait(step: Step, after: int, now: int) -> str:
    return (
        f"The robot is taken to have reached {shown(name_text(step.name))} at {seconds(now)} s. "
        f"If it has been waiting there since {step.time} s, replan after step {after + 1}."
    )


def _with_past(
    earlier: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    past: Sequence[Step],
    now: int,
) -> Problem:
    """A proposition that the system no longer declares stays known, and false from now on."""
    if system is None or system.timing is None:
        past = without_times(past)
        now = 0
    elif past and past[0].time is not None:
        past = [past[0]._at(0), *past[1:]]  # bounds count from there, even if the robot set out late
    known = {name for spec in earlier.specs for name in spec._props}.union(*{step.true for step in past})
    problem = pose(system, specs, options, tuple(past), frozenset(known))
    if problem.timed and any(step.time is None for step in past):
        raise InputError(
            "the plan was made without time, so timed specs cannot judge the steps already taken. "
            "Check it on the system with time first, and continue the plan that this gives"
        )
    return replace(problem, warnings=own_warnings(problem), continued=earlier.continued, start_time=now)
