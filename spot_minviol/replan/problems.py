"""Poses the problem of a plan that has a past: as it was saved, or after more of its steps."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, cycle, islice
from typing import Any

from ..base import caps
from ..base.errors import InputError, shown
from ..formats.results.plan_json import SavedPlan
from ..model.amounts import whole
from ..model.limits import Limits
from ..model.problem import Options, Problem, Step, pose
from ..model.spec import Spec
from ..model.system import TransitionSystem, free_system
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
    if system is not None:
        # After replanning, a plan starts where the robot was. If that state is gone, the check names it.
        with suppress(InputError):
            system = starting_at(system, [*saved.prefix, *saved.cycle][0], None, {}, limits)
    return _with_past(saved, system, specs, options, saved.history)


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
    needed = after + 1 if state is None else after
    if len(steps) < needed:
        raise InputError(f"after is {after}, but the plan ends at step {len(steps) - 1}")
    if values is None:
        values = {}
    if not isinstance(values, Mapping):
        raise InputError(f"values is a dict from variables to their values, not {shown(values)}")
    if system is not None or values:
        with limits.fatal("building the system"):
            system = starting_at(system or free_system(), steps[-1], state, values, limits)
    problem = _with_past(earlier, system, specs, options, (*earlier.history, *steps[:after]))
    has_lost_names = len(problem.props) > len(problem.system.props) and options.undeclared == "error"
    if state is not None or values or has_lost_names:
        return replace(problem, continued=True)
    return problem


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
