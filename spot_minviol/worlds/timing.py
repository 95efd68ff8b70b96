"""Gives a system time and waits, or takes its time away."""

from array import array
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace

from .. import _core
from ..base.errors import InputError, shown
from ..model.durations import UNSTATED, Stated, per_millisecond, per_second
from ..model.names import Cells, EdgeNames, name_text
from ..model.system import TransitionSystem
from ..model.timing import WAIT, Timing
from ..model.variables import Rule


def stated_of(system: TransitionSystem) -> Stated:
    if system.stated:
        return system.stated
    if isinstance(system.names, Cells):
        return Stated(_core.loops_as_waits(system.offsets, system.targets))
    if system.timing:
        return Stated(system.timing.durations)
    return Stated(array("I", [UNSTATED]) * len(system.targets))


def with_time(system: TransitionSystem, speed: float | None) -> TransitionSystem:
    """An edge takes its own duration, or else its cost at this speed."""
    durations = stated_of(system).durations
    if first_unstated(durations) is not None:
        if speed is not None:
            durations = _core.durations_at(speed, durations, system.costs)
        gap = first_unstated(durations)
        if gap is not None:
            raise _no_duration(edge_text(system, gap), speed)
    costs = system.costs if system.timing else _with_wait_costs(system, durations, per_millisecond)
    return replace(system, costs=costs, timing=Timing(durations, speed, stated_of(system).is_guess))


def without_time(system: TransitionSystem) -> TransitionSystem:
    """A wait becomes a loop that costs as much as a second of it."""
    if system.timing is None:
        return system
    costs = _with_wait_costs(system, system.timing.durations, per_second)
    return replace(system, costs=costs, timing=None, stated=stated_of(system))


def with_waits(system: TransitionSystem, cost: float | None) -> TransitionSystem:
    """Each state gets a wait in place of any that it had; with no cost, it gets none.

    The system has no time yet, and its states have labels.
    """
    stated = stated_of(system)
    columns, origins = _core.replace_waits(system, stated.durations, -1 if cost is None else cost)
    offsets, targets, edge_labels, _, costs = columns
    durations = _core.picked(stated.durations + array("I", [WAIT]), origins)
    return replace(
        system,
        offsets=offsets,
        targets=targets,
        edge_labels=edge_labels,
        costs=costs,
        edge_names=EdgeNames([*system.edge_names, None], origins) if system.edge_names else (),
        stated=stated._replace(durations=durations),
    )


def action_duration(action: Rule, speed: float | None) -> int:
    time = action.duration
    if time is None and speed is not None:
        (time,) = _core.durations_at(speed, array("I", [UNSTATED]), array("d", [action.cost]))
    if time is None or time == UNSTATED:
        raise _no_duration(f"the action {shown(action.name)}", speed)
    return time


def first_unstated(durations: "array[int]") -> int | None:
    edge = _core.first_place(durations, UNSTATED)
    return edge if edge < len(durations) else None


def _no_duration(what: str, speed: float | None) -> InputError:
    if speed is None:
        return InputError(f"{what} has no duration; give it one, or give the system a `speed`")
    return InputError(f"at a speed of {speed:g}, {what} takes more than seven weeks, which is the limit")


def edge_text(system: TransitionSystem, edge: int) -> str:
    source = bisect_right(system.offsets, edge) - 1
    start, end = (shown(name_text(system.names[state])) for state in (source, system.targets[edge]))
    return f"the edge from {start} to {end}"


def _with_wait_costs(
    system: TransitionSystem, durations: "array[int]", convert: Callable[[float], float]
) -> "array[float]":
    if _core.first_place(durations, WAIT) == len(durations):
        return system.costs
    return _core.convert_wait_costs(system.costs, durations, convert)
