"""Values that a user gives for signals and propositions, in a trace or to replan: as data, or as text."""

import re
from fractions import Fraction
from typing import Any

from ..base.errors import InputError, shown
from .signals import INT, NAMED, Signal, Value, shown_value

# Bounded, since Fraction would work out any power of ten.
_DECIMAL = r"(?:[0-9]{1,999}(?:\.[0-9]{0,999})?|\.[0-9]{1,999})(?:[eE][-+]?[0-9]{1,3})?"
_NUMBER = rf"[-+]?(?:[0-9]{{1,999}}/[1-9][0-9]{{0,999}}|{_DECIMAL})"
_TRUTHS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
_MOST_NAMED = 8


def as_number(given: Any, name: str) -> Fraction:
    """A float stands for its shortest decimal, so that 0.1 is a tenth."""
    text = str(given).strip()
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"{shown(name)} is a number, such as 81.5 or 1/3, not {shown(given)}")
    return Fraction(text)


def as_value(given: Any, signal: Signal) -> Value:
    """It may still be one that the signal does not allow."""
    if signal.kind != NAMED:
        return as_number(given, signal.name)
    if not isinstance(given, str) or not given.strip():
        raise InputError(f"{shown(signal.name)} takes the name of a value, not {shown(given)}")
    return given if given in signal.values else given.strip()


def as_truth(given: Any, name: str) -> bool:
    text = str(given).strip().lower()
    if text not in _TRUTHS:
        raise InputError(f"{shown(name)} is true or false, not {shown(given)}")
    return _TRUTHS[text]


def why_not_allowed(value: Value, signal: Signal) -> str | None:
    if signal.allows(value):
        return None
    return (
        f"{shown(signal.name)} cannot be {shown(shown_value(value))}: it is {type_text(signal, _MOST_NAMED)}"
    )


def type_text(signal: Signal, most_named: int) -> str:
    """Such as "a real number from 0 to 100"."""
    if signal.kind == NAMED or signal.values:
        values = [str(shown_value(value)) for value in signal.values[:most_named]]
        if len(signal.values) > most_named:
            values.append(f"{len(signal.values) - most_named:,} more")
        if signal.kind == NAMED and signal.is_inferred:
            return f"one of {', '.join(values)}, or any other name" if values else "any name"
        return f"one of {', '.join(values)}"
    noun = "a whole number" if signal.kind == INT else "a real number"
    if signal.low is not None and signal.high is not None:
        return f"{noun} from {shown_value(signal.low)} to {shown_value(signal.high)}"
    if signal.low is not None:
        return f"{noun}, at least {shown_value(signal.low)}"
    if signal.high is not None:
        return f"{noun}, at most {shown_value(signal.high)}"
    return noun
