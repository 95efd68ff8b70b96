"""Signals: numbers and named values that no system lists. Each takes any value of its type at each step."""

from fractions import Fraction
from typing import NamedTuple

REAL, INT, NAMED, BOOL, CONSTANT = "real", "int", "named", "bool", "constant"

Value = Fraction | str


class Signal(NamedTuple):
    """A declaration. A constant has its one value in `values`, and a BOOL is a plain proposition."""

    name: str
    kind: str
    low: Fraction | None = None
    high: Fraction | None = None
    values: tuple[Value, ...] = ()  # of a number, if it may take only these
    is_inferred: bool = False  # if it is NAMED, it may then also take values that no spec names

    def allows(self, value: Value) -> bool:
        if self.kind == NAMED:
            return isinstance(value, str) and (self.is_inferred or value in self.values)
        if isinstance(value, str) or (self.values and value not in self.values):
            return False
        if self.kind == INT and value.denominator != 1:
            return False
        return (self.low is None or self.low <= value) and (self.high is None or value <= self.high)


def shown_value(value: Value) -> int | float | str:
    """As `step.values` and JSON have it: a number if that is exact, and else text such as "1/3"."""
    if isinstance(value, str):
        return value
    if value.denominator == 1:
        return value.numerator
    is_float = abs(value) < 2**53 and Fraction(repr(float(value))) == value
    return float(value) if is_float else str(value)
