"""The times of the steps that a robot has taken, as far as its plan and its real clock tell them."""

from collections.abc import Iterable
from typing import Any

from ..base.errors import InputError, shown
from ..model import amounts
from ..model.problem import Step
from ..model.system import TransitionSystem
from ..model.timing import milliseconds

_LATEST = 10**9  # seconds: thirty years, and less than any date counted from 1970


def real_time(time: Any, system: TransitionSystem | None) -> int | None:
    """In milliseconds."""
    if time is None:
        return None
    if system is not None and system.team is not None and system.timing is None:
        raise InputError("a time is given, but a team has none; if a robot is late, give the team's state")
    if system is None or system.timing is None:
        raise InputError("a time is given, but the system has no time; give it a speed, or durations")
    if amounts.cost(time, "time") > _LATEST:
        raise InputError(f"time counts the seconds since the first plan began, and {shown(time)} is too many")
    return milliseconds(float(time))


def time_of(step: Step) -> int:
    return milliseconds(step.time or 0)


def no_later_than(now: int, past: Iterable[Step]) -> list[Step]:
    """A robot that is early has taken its last steps sooner than planned. Their order stays."""
    return [step._at(now) if time_of(step) > now else step for step in past]


def shifted(steps: Iterable[Step], delay: int) -> list[Step]:
    return [step if step.time is None else step._at(time_of(step) + delay) for step in steps]


def without_times(steps: Iterable[Step]) -> list[Step]:
    return [step if step.time is None else step._at(None) for step in steps]


def is_same_place(step: Step, other: Step) -> bool:
    return (step.name, step.true, step.values) == (other.name, other.true, other.values)
