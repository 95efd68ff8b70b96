"""Gives a system time and waits, or takes its time away."""

from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import compress, count, repeat
from math import ceil, isclose
from operator import eq

from ..base.errors import InputError, shown
from ..model.durations import SEVEN_WEEKS, UNSTATED, Stated, per_millisecond, per_second
from ..model.names import Cells, name_text
from ..model.system import TransitionSystem
from ..model.timing import WAIT, Timing

_FLOAT_ERROR = 1e-12  # of a cost, which may be a distance between coordinates


def stated_of(system: TransitionSystem) -> Stated:
    if system.stated:
        return system.stated
    if system.timing and not isinstance(system.names, Cells):
        return Stated(system.timing.durations)
    durations = array("I", [UNSTATED]) * len(system.targets)
    if isinstance(system.names, Cells):
        # A grid's wait is the first edge of its cell.
        for state, first in enumerate(system.offsets[:-1]):
            if first < system.offsets[state + 1] and system.targets[first] == state:
                durations[first] = WAIT
    return Stated(durations)


def with_time(system: TransitionSystem, speed: float | None) -> TransitionSystem:
    """An edge takes its own duration, or else its cost at this speed."""
    durations = stated_of(system).durations
    if UNSTATED in durations:
        if speed is None:
            edge = edge_text(system, durations.index(UNSTATED))
            raise InputError(f"{edge} has no duration; give it one, or give the system a `speed`")
        at_speed = cache(lambda own, cost: duration_at(speed, cost) if own == UNSTATED else own)
        durations = array("I", map(at_speed, durations, system.costs or repeat(1.0)))
        if UNSTATED in durations:
            raise InputError(too_slow(edge_text(system, durations.index(UNSTATED)), speed))
    costs = system.costs if system.timing else _with_wait_costs(system, durations, per_millisecond)
    return replace(system, costs=costs, timing=Timing(durations, speed))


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
    old_costs = system.costs or array("d", [1]) * len(system.targets)
    offsets = array("I", [0])
    targets, edge_labels, durations, costs = array("I"), array("I"), array("I"), array("d")
    names: list[str | None] = []
    for state in range(system.states):
        edges = [edge for edge in system.edges(state) if stated.durations[edge] != WAIT]
        if cost is not None:
            targets.append(state)
            edge_labels.append(system.state_labels[state])
            durations.append(WAIT)
            costs.append(cost)
            names.append(None)
        for edge in edges:
            targets.append(system.targets[edge])
            edge_labels.append(system.edge_labels[edge])
            durations.append(stated.durations[edge])
            costs.append(old_costs[edge])
            names.append(system.action(edge))
        offsets.append(len(targets))
    return replace(
        system,
        offsets=offsets,
        targets=targets,
        edge_labels=edge_labels,
        costs=costs,
        edge_names=names if system.edge_names else (),
        stated=stated._replace(durations=durations),
    )


def duration_at(speed: float, cost: float) -> int:
    """UNSTATED if it is too long."""
    time = cost * 1000 / speed
    if time > SEVEN_WEEKS:
        return UNSTATED
    return round(time) if isclose(time, round(time), rel_tol=_FLOAT_ERROR) else ceil(time)


def too_slow(what: str, speed: float) -> str:
    return f"at a speed of {speed:g}, {what} takes more than seven weeks, which is the limit"


def edge_text(system: TransitionSystem, edge: int) -> str:
    source = bisect_right(system.offsets, edge) - 1
    start, end = (shown(name_text(system.names[state])) for state in (source, system.targets[edge]))
    return f"the edge from {start} to {end}"


def _with_wait_costs(
    system: TransitionSystem, durations: "array[int]", convert: Callable[[float], float]
) -> "array[float]":
    if WAIT not in durations:
        return system.costs
    costs = system.costs[:] or array("d", [1]) * len(durations)
    convert = cache(convert)
    for edge in _waits(durations):
        costs[edge] = convert(costs[edge])
    return costs


def _waits(durations: "array[int]") -> Iterator[int]:
    return compress(count(), map(eq, durations, repeat(WAIT)))
