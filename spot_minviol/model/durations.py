"""Durations and speeds as users give them, before they make up a system's Timing."""

import numbers
from array import array
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from ..base.errors import InputError, shown
from .amounts import cost
from .timing import LONGEST

UNSTATED = LONGEST  # in place of a duration: it follows from the speed
SEVEN_WEEKS = 49 * 24 * 3600 * 1000  # the longest that an edge may take


class Stated(NamedTuple):
    """What the source of a system says of time. A speed, now or later, gives the rest."""

    durations: "array[int]"  # of each edge, or WAIT, or UNSTATED
    is_guess: bool = False  # an attribute was read unasked, so a gap in it is no error


def duration(value: object, what: str = "a duration") -> int:
    """From seconds to milliseconds, rounded up."""
    if isinstance(value, bool) or not isinstance(value, Decimal | numbers.Real):
        raise InputError(f"{what} must be a number of seconds, not {shown(value)}")
    is_number = value.is_finite() if isinstance(value, Decimal) else value == value
    if not is_number or not 0 <= value <= SEVEN_WEEKS // 1000:  # type: ignore[operator]
        raise InputError(f"{what} must be between 0 seconds and seven weeks, but is {shown(value)}")
    if isinstance(value, numbers.Rational):
        return -(-1000 * int(value.numerator) // int(value.denominator))
    # The last digits of a float are noise: 0.1 + 0.2 is 300 ms.
    exact = value if isinstance(value, Decimal) else Decimal(f"{Decimal(str(value)):.15g}")
    return ceil(_shifted(exact, 3))


def speed(value: object) -> float:
    if isinstance(value, numbers.Real | Decimal) and str(value).startswith("-"):
        raise InputError(f"speed must be more than 0, but is {shown(value)}")
    number = cost(value, "speed")
    if number == 0:
        raise InputError(f"speed must be more than 0, but is {shown(value)}")
    return number


def wait_cost(wait: object) -> float | None:
    """None if the robot may not wait. YAML's `no` arrives as text."""
    if wait is False or (isinstance(wait, str) and wait.lower() in ("no", "off")):
        return None
    return cost(wait, "wait, if not false,")


def per_millisecond(cost_of_second: float) -> float:
    """In decimal, so that per_second gives back the very number."""
    return float(_shifted(Decimal(repr(cost_of_second)), -3))


def per_second(cost_of_millisecond: float) -> float:
    return float(_shifted(Decimal(repr(cost_of_millisecond)), 3))


def _shifted(number: Decimal, places: int) -> Decimal:
    """Times a power of ten. Unlike scaleb, it never rounds."""
    sign, digits, exponent = number.as_tuple()
    return Decimal((sign, digits, int(exponent) + places))
