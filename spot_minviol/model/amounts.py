"""Exact rewards and penalties, and floating-point costs."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from ..base import caps
from ..base.errors import InputError, shown

Exact = int | Decimal
_TOO_LARGE = 10**caps.DIGITS


def exact(value: object, what: str) -> Exact:
    """A reward or penalty. The float 0.1 counts as the decimal that it prints as."""
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    too_long = InputError(f"{what} has more than {caps.DIGITS} digits, which is the limit")
    if isinstance(value, numbers.Rational):
        if max(abs(int(value.numerator)), int(value.denominator)) >= _TOO_LARGE:
            raise too_long
        if _TOO_LARGE % value.denominator:
            raise InputError(f"{what} must be a whole number or a decimal, not {shown(value)}")
        number = Decimal(from_fraction(Fraction(int(value.numerator), int(value.denominator))))
    else:
        try:
            number = Decimal(str(value).strip())
        except InvalidOperation:
            raise InputError(f"{what} must be a number, not {shown(value)}") from None
    if not number.is_finite() or number < 0:
        raise InputError(f"{what} must be finite and not negative, but is {shown(number)}")
    if number.adjusted() >= caps.DIGITS or -int(number.as_tuple().exponent) > caps.DIGITS:
        raise too_long
    return from_fraction(Fraction(number))


def from_fraction(value: Fraction) -> Exact:
    """The same number without rounding. Its denominator must divide a power of ten."""
    if value.denominator == 1:
        return value.numerator
    places = 1
    while 10**places % value.denominator:
        places += 1
    return Decimal(f"{int(value * 10**places)}e-{places}")


def whole(value: object, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{what} must be a whole number, not {shown(value)}")
    if abs(int(value)) >= 10**18:
        raise InputError(f"{what} is too large")
    return int(value)


def cost(value: object, what: str = "a cost") -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Decimal | numbers.Real):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = float("nan")
    if not 0 <= number <= caps.COST:
        raise InputError(f"{what} must be between 0 and {caps.COST:g}, but is {shown(value)}")
    return number


def plain(value: float) -> int | float:
    """Whole costs are written without a decimal point."""
    return int(value) if value == int(value) and value < 2**53 else value


def number_text(value: Exact | float) -> str:
    """For people: exact numbers in full, costs to ten digits."""
    if isinstance(value, float):
        return f"{value:.10g}"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
