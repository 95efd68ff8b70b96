"""The problem that remains after some steps of a plan."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, cycle, islice
from typing import Any

from ..diagnosis.traces import state_of
from ..formats.plan_json import SavedPlan
from ..model import caps
from ..model.amounts import whole
from ..model.errors import InputError, shown
from ..model.names import name_text
from ..model.problem import Options, Problem, Step, pose
from ..model.spec import Spec
from ..model.system import TransitionSystem


def remaining_problem(
    earlier: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    after: int,
    state: Any,
) -> Problem:
    """Steps before `after` join the past. The robot is at step `after`, or else in `state`."""
    if not 0 <= whole(after, "after") <= caps.PAST_STEPS - len(earlier.history):
        raise InputError(f"after must be at least 0, and the past may hold {caps.PAST_STEPS} steps in all")
    steps = list(islice(chain(earlier.prefix, cycle(earlier.cycle)), after + 1))
    if len(steps) < after + (state is None):
        raise InputError(f"after is {after}, but the plan ends at step {len(steps) - 1}")
    if system is not None:
        system = replace(system, initial=[_position(system, steps[after] if state is None else state)])
    return with_past(earlier, system, specs, options, (*earlier.history, *steps[:after]))


def with_past(
    earlier: SavedPlan,
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    past: Sequence[Step],
) -> Problem:
    """A proposition that the system no longer declares stays known, and false from now on."""
    known = {name for spec in earlier.specs for name in spec._props}.union(*{step.true for step in past})
    return pose(system, specs, options, tuple(past), frozenset(known))


def _position(system: TransitionSystem, where: Any) -> int:
    try:
        return state_of(system, where)
    except InputError as error:
        if not isinstance(where, Step):
            raise
        raise InputError(
            f"the robot is at {shown(name_text(where.name))}, but {error}. Give the state it is in"
        ) from None
