"""The steps already taken, judged by the comparisons of the mission at hand."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor
from typing import Any

from ..base import caps
from ..base.errors import InputError, shown
from .signals import INT, NAMED, Signal, Value, shown_value
from .steps import Step, detailed
from .theory import Theory


def with_past_values(theory: Theory, history: tuple[Step, ...]) -> tuple[tuple[Step, ...], list[str]]:
    """The steps, each with a value for every signal and the atoms that those make true, and warnings."""
    supplied: dict[str, Value] = {}
    rows = []
    for number, step in enumerate(history):
        values = step.values
        for signal in theory.signals:
            if signal.name not in values:
                supplied[signal.name] = _some_value(signal, theory.codes)
                values[signal.name] = supplied[signal.name]
        rows.append(tuple(_checked(signal, values[signal.name], number) for signal in theory.signals))
    steps = []
    for number, step in enumerate(history):
        true = set(step.true).difference(theory.atoms) | theory.true_at(rows, number)
        values = step.values | theory.shown(rows[number])
        steps.append(detailed(step._with(tuple(sorted(true))), None, values, None))
    warnings = [
        f"Steps already taken have no value of {shown(name)}, so it is taken to have been "
        f"{shown(shown_value(value))} there."
        for name, value in supplied.items()
    ]
    return tuple(steps), warnings


def _some_value(signal: Signal, codes: Mapping[str, int]) -> Value:
    if signal.kind == NAMED and signal.is_inferred:
        name = "other"
        while name in codes:
            name += "_"
        return name
    if signal.values:
        return next(filter(signal.allows, signal.values))
    if signal.low is not None and signal.low > 0:
        return Fraction(ceil(signal.low)) if signal.kind == INT else signal.low
    if signal.high is not None and signal.high < 0:
        return Fraction(floor(signal.high)) if signal.kind == INT else signal.high
    return Fraction(0)


def _checked(signal: Signal, given: Any, step: int) -> Value:
    value = given if signal.kind == NAMED else _number(given)
    if not isinstance(value, str | Fraction) or not signal.allows(value):
        cause = f"in the steps already taken, {signal.name} is {shown(given)} at step {step}"
        raise InputError(f"{cause}, but it must be {_allowed(signal)}")
    return value


def _number(given: Any) -> Fraction | None:
    try:
        text = str(given)
        # An exponent in a file could ask for any amount of memory.
        is_modest = len(text) <= 4 * caps.DIGITS and len(text.lower().partition("e")[2]) <= len("-308")
        return Fraction(text) if is_modest else None
    except (ValueError, ZeroDivisionError):
        return None


def _allowed(signal: Signal) -> str:
    if signal.kind == NAMED and signal.is_inferred:
        return "a named value"
    if signal.values:
        return f"one of {', '.join(str(shown_value(value)) for value in signal.values)}"
    text = "a whole number" if signal.kind == INT else "a number"
    if signal.low is not None:
        text += f" from {shown_value(signal.low)}"
    if signal.high is not None:
        text += f" up to {shown_value(signal.high)}"
    return text
