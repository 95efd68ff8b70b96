"""The durations of a graph's edges, from the attribute that holds them."""

from array import array
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any
from warnings import warn

from ...base.errors import InputError, shown
from ...model.durations import UNSTATED, Stated, duration
from ...model.system import TransitionSystem
from ...worlds.timing import edge_text, first_unstated, with_time


def with_durations(
    system: TransitionSystem, values: Iterable[Any], key: str, is_guess: bool
) -> TransitionSystem:
    """`values` has the attribute `key` of each edge, or None. A guess that fails leaves the system
    without time.
    """
    durations = array("I")
    try:
        for value in values:
            durations.append(_milliseconds(value))
    except InputError as error:
        cause = f"{shown(key)} of {edge_text(system, len(durations))}: {error.cause}"
        if not is_guess:
            raise InputError(cause) from None
        warn(f"the system has no time, because of {cause}", stacklevel=4)
        return replace(system, why_untimed=cause)
    system = replace(system, stated=Stated(durations, is_guess))
    gap = first_unstated(durations)
    if gap is None:
        return with_time(system, None)
    cause = f"{edge_text(system, gap)} has no {shown(key)}"
    if not is_guess:
        raise InputError(
            f"{cause}; give it one. Or name the attribute 'duration' and do not choose it, "
            "and a `speed` in system.extend fills the gaps"
        )
    return replace(system, why_untimed=cause)


def _milliseconds(value: Any) -> int:
    if value is None:
        return UNSTATED
    return _of_plain_number(value) if type(value) in (int, float) else duration(value)


_of_plain_number = lru_cache(maxsize=1024)(duration)
