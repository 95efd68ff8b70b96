"""Time, which is a whole number of milliseconds. Users give and get seconds."""

from array import array
from decimal import Decimal
from typing import NamedTuple

# In place of a duration: the edge is a wait, which lasts as long as the planner likes, and 1 ms at least.
# Its cost is that of each millisecond.
WAIT = 2**32 - 1
LONGEST = WAIT - 1  # of an edge: seven weeks


class Timing(NamedTuple):
    """How long the edges of a system take."""

    durations: "array[int]"  # of each edge, or WAIT
    speed: float | None  # at which an edge or an action with no duration of its own runs up its cost
    is_guess: bool = False  # no one asked for these durations, so they bind only a mission with a unit


def seconds(milliseconds: int) -> int | float:
    """As users get a time."""
    return milliseconds // 1000 if milliseconds % 1000 == 0 else milliseconds / 1000


def exact_seconds(milliseconds: int) -> int | Decimal:
    """As an amount, which a penalty multiplies."""
    if milliseconds % 1000 == 0:
        return milliseconds // 1000
    return Decimal(milliseconds).scaleb(-3).normalize()


def milliseconds(time: float | Decimal) -> int:
    """The inverse of both."""
    return round(time * 1000)
