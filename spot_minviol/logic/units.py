"""Bounds with a unit of time, as in `F<=2min` and `G[1h..2h]`. Their ends become milliseconds."""

import re
from fractions import Fraction

from ..base.errors import InputError, shown
from .trees import Window

UNITS = {"h": 3_600_000, "min": 60_000, "s": 1_000, "ms": 1}
_MOST_DAYS = 40
LONGEST_BOUND = _MOST_DAYS * 24 * UNITS["h"]
_MOST_DIGITS = 30

_NUMBER = r"\d++(?:\.\d++)?+"
_WORD = r"(?:[A-Za-zµμ]++)"
_END = rf"{_NUMBER}(?:\s*+(?!to(?![A-Za-z])){_WORD})?"
_RANGE = (
    rf"\s*\[\s*(?P<low>{_END})\s*(?:(?P<dots>\.\.|[:,]|to)\s*(?P<high>{_END})?\$?\s*)?(?P<strong>!?)\s*\]"
)
# After a blank, other words than these are propositions.
_LIKE_A_UNIT = r"(?i:[mµμun]?s|m|h|d|(?:msec|millisecond|sec|second|min|minute|hr|hour|day)s?)"
_NO_OPERAND = r"\s*+(?:$|[)&|^*+/\\=∧∨∩∪⊕→⟶⇒⟹↔⇔>≤-]|<(?!>)|!=|(?:[UVRWMS]|xor)\b)"
_DEADLINE = rf"\s*(?:<=|≤)\s*(?P<high>{_NUMBER}(?:{_WORD}|\s+{_LIKE_A_UNIT})\b|\d+\.\d+\b)(?!{_NO_OPERAND})"


def timed_bounds(text: str, at: int) -> re.Match[str] | None:
    """The bounds at that place, if they have a unit or something that was meant as one."""
    # Compiled here, since most missions have no bound. `re` remembers them.
    found = re.compile(_RANGE, re.ASCII).match(text, at) or re.compile(_DEADLINE, re.ASCII).match(text, at)
    if found is None or all(end.isdigit() for end in _ends(found)):
        return None
    return found


def timed_window(operator: str, bounds: re.Match[str]) -> Window:
    if operator not in "FGU":
        raise InputError("only F, G and U take a bound in time")
    parts = bounds.groupdict()
    ends = _ends(bounds)
    has_unit = [not end[-1].isdigit() for end in ends]
    if not any(has_unit):
        raise InputError("a bound in steps is a whole number; for a time, add a unit: ms, s, min or h")
    if any(not is_time and end.strip("0.") for end, is_time in zip(ends, has_unit, strict=True)):
        raise InputError("give both ends a unit, as in F[10min..15min]")
    if "dots" in parts and not parts["dots"]:
        raise InputError("a bound in time is a range, as in F<=2min or F[10min..15min]")
    if operator == "G" and parts.get("strong"):
        raise InputError("a G with a unit is always weak, so leave out the !")
    low = _milliseconds(parts.get("low") or "0")
    high = _milliseconds(parts["high"]) if parts["high"] else None
    if high is not None and high < low:
        raise InputError("this window ends before it begins")
    return Window(low, high, strong=operator != "G", is_timed=True)


def time_text(milliseconds: int) -> str:
    """As a formula spells it, in the largest unit that needs no fraction."""
    if milliseconds == 0:
        return "0s"
    unit = next(unit for unit, length in UNITS.items() if milliseconds % length == 0)
    if unit == "ms" and milliseconds > UNITS["s"]:
        return f"{milliseconds / UNITS['s']}s"
    return f"{milliseconds // UNITS[unit]}{unit}"


def _ends(bounds: re.Match[str]) -> list[str]:
    parts = bounds.groupdict()
    return [end for end in (parts.get("low"), parts["high"]) if end]


def _milliseconds(end: str) -> int:
    unit = end.lstrip("0123456789.")
    number = end.removesuffix(unit)
    unit = unit.strip() or "ms"  # of a bare 0
    if unit not in UNITS:
        raise InputError(f"{shown(unit)} is no unit of time; write ms, s, min or h")
    if len(number) > _MOST_DIGITS:
        raise InputError(f"a bound has at most {_MOST_DIGITS} digits")
    length = Fraction(number) * UNITS[unit]
    if length > LONGEST_BOUND:
        raise InputError(f"a bound is at most {_MOST_DAYS} days, which is {time_text(LONGEST_BOUND)}")
    if length.denominator != 1:
        raise InputError(f"time is a whole number of milliseconds, and {number}{unit} is not")
    return length.numerator
