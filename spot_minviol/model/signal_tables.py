"""Checks the declaration of one signal, as a mission file or a caller writes it."""

import math
import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..base import caps
from ..base.errors import InputError, shown, suggestion
from .signals import BOOL, CONSTANT, INT, NAMED, REAL, Signal, Value, shown_value

_KEYS = ("type", "range", "values")
_TYPE_WORDS = {
    REAL: "real float double single number numeric decimal",
    INT: "int integer whole",
    BOOL: "bool boolean",
    NAMED: "named enum enumeration",
    CONSTANT: "constant const",
}
_KINDS = {word: kind for kind, words in _TYPE_WORDS.items() for word in words.split()}
_NUMBER = r"[-+]?(?:[0-9]+/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?)"
_INFINITY = r"(?i)([-+]?)\.?(?:inf|infinity|∞)"


def signal_of(name: Any, declaration: Any) -> Signal:
    _require_name(name)
    try:
        if isinstance(declaration, Mapping):
            return _from_keys(name, declaration)
        return _constant(name, declaration)
    except InputError as error:
        error.cause = f"signal {shown(name)}: {error.cause}"
        raise


def kind_named(word: Any) -> str:
    if isinstance(word, type):
        word = word.__name__
    if not isinstance(word, str) or word.strip().lower() not in _KINDS:
        hint = suggestion(str(word), _KINDS)
        raise InputError(f"the type must be real, int or bool, not {shown(word)}{hint}")
    return _KINDS[word.strip().lower()]


def is_number(value: Any) -> bool:
    """Text such as "0.5" or "1/3" counts."""
    if isinstance(value, str):
        return bool(re.fullmatch(_NUMBER, value.strip()))
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)


def _require_name(name: Any) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d][\w.]*", name):
        cause = f"a signal's name is a letter and then letters, digits, _ or ., not {shown(name)}"
        raise InputError(cause)
    if name.lower() in ("true", "false"):
        raise InputError(f"{shown(name)} has a meaning in formulas, so it cannot name a signal")


def _constant(name: str, value: Any) -> Signal:
    if is_number(value):
        return Signal(name, CONSTANT, values=(_number(value, "a constant"),))
    keys = "range or values" if isinstance(value, list | tuple) else "type, range or values"
    raise InputError(f"expected a number, for a constant, or a table with {keys}, not {shown(value)}")


def _number(value: Any, what: str) -> Fraction:
    """The float 0.1 counts as the decimal that it prints as."""
    text = shown(value) if isinstance(value, int) and abs(value) >= 10**caps.DIGITS else str(value).strip()
    match = re.fullmatch(_NUMBER, text) if is_number(value) else None
    if not match:
        raise InputError(f"{what} must be a finite number, not {shown(value)}")
    if len(text) > caps.DIGITS or len(text) + abs(int(match[1] or 0)) > caps.DIGITS:
        raise InputError(f"{what} has more than {caps.DIGITS} digits, which is the limit")
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{what} divides by 0") from None


def _from_keys(name: str, declaration: Mapping[Any, Any]) -> Signal:
    keys = {key: value for key, value in declaration.items() if value is not None}
    is_inferred = keys.pop("inferred", False) is True  # only a saved plan says so
    for key in keys:
        if key not in _KEYS:
            raise InputError(f"unknown key {shown(key)}{_advice(str(key))}")
    kind = kind_named(keys["type"]) if "type" in keys else None
    low, high = _range(keys["range"]) if "range" in keys else (None, None)
    values = _values(keys["values"]) if "values" in keys else ()
    signal = Signal(name, kind or _kind_of(values), low, high, values, is_inferred)
    _require_sense(signal)
    return signal


def _advice(key: str) -> str:
    if key.lower() in ("min", "max", "minimum", "maximum", "low", "high"):
        return "; write range = [min, max]"
    if key.lower() == "input":
        return "; list the name under `inputs`, at the top of the file"
    return suggestion(key, _KEYS) or f"; the keys are {', '.join(_KEYS)}"


def _range(ends: Any) -> tuple[Fraction | None, Fraction | None]:
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"a range is [min, max], with -inf or inf for an open end, not {shown(ends)}")
    low, high = _end(ends[0], "min"), _end(ends[1], "max")
    if low is not None and high is not None and low > high:
        raise InputError(f"the range from {shown_value(low)} to {shown_value(high)} is empty")
    return low, high


def _end(value: Any, what: str) -> Fraction | None:
    if value is None:
        return None
    infinity = re.fullmatch(_INFINITY, shown(value).strip("' "))
    if infinity and (infinity[1] == "-") == (what == "min"):
        return None
    return _number(value, what)


def _values(given: Any) -> tuple[Value, ...]:
    if not isinstance(given, list | tuple) or not given:
        raise InputError(f"values must be a list of at least one name or number, not {shown(given)}")
    values: dict[Value, None] = {}
    for each in given:
        value = _value(each)
        if value in values:
            raise InputError(f"the value {shown(each)} is listed twice")
        values[value] = None
    if len({isinstance(value, str) for value in values}) > 1:
        raise InputError(f"values are all names or all numbers, not a mix such as {shown(given)}")
    return tuple(values)


def _value(given: Any) -> Value:
    if is_number(given):
        return _number(given, "a value")
    if isinstance(given, bool) or (isinstance(given, str) and given.strip().lower() in ("true", "false")):
        raise InputError("true and false are no names of values; give it the type bool, and no values")
    if not isinstance(given, str) or not given.strip() or not given.isprintable():
        raise InputError(f"a value is a name or a number, not {shown(given)}; a name may need quotes")
    return given.strip()


def _kind_of(values: tuple[Value, ...]) -> str:
    if not values:
        return REAL
    if isinstance(values[0], str):
        return NAMED
    return INT if all(Fraction(value).denominator == 1 for value in values) else REAL


def _require_sense(signal: Signal) -> None:
    kind, low, high, values = signal.kind, signal.low, signal.high, signal.values
    has_range = (low, high) != (None, None)
    if kind == BOOL and (has_range or values):
        raise InputError("a bool has no range and no values")
    if kind == NAMED and has_range:
        raise InputError("named values have no range")
    if kind == NAMED and not values and not signal.is_inferred:
        raise InputError("list its values")
    if kind == CONSTANT and len(values) != 1:
        raise InputError("a constant needs one number as its value")
    if kind == INT and low is not None and high is not None and math.ceil(low) > high:
        raise InputError(f"the range from {shown_value(low)} to {shown_value(high)} has no whole number")
    for value in values:
        if not signal.allows(value):
            limit = "range" if has_range and signal._replace(low=None, high=None).allows(value) else "type"
            raise InputError(f"the value {shown(shown_value(value))} does not fit its {limit}")
