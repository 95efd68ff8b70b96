"""Linear terms as text in our syntax."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from ....base import caps
from ....base.errors import InputError, UnsupportedError, shown
from ....logic.printing import quoted, spelling

_SUM, _PRODUCT, _TIGHT = range(3)
_LARGEST_EXPONENT = 64
_FUNCTIONS = ("abs", "min", "max", "prev")


class Amount(NamedTuple):
    """A term. Each signal in `pattern` stands between braces, as in `{speed} + 1`."""

    pattern: str
    binding: int = _TIGHT
    value: Fraction | None = None  # if it is constant
    is_whole: bool = False  # by its type

    @property
    def text(self) -> str:
        return self.pattern.replace("{", "").replace("}", "")

    def within(self, binding: int) -> str:
        if len(self.pattern) > caps.FORMULA_CHARACTERS:
            raise InputError(f"written out, it has more than {caps.FORMULA_CHARACTERS:,} characters")
        return self.pattern if self.binding >= binding else f"({self.pattern})"


def name_text(name: str) -> str:
    return quoted(name) if name in _FUNCTIONS else spelling(name)


def reading(name: str, is_whole: bool) -> Amount:
    return Amount(f"{{{name_text(name)}}}", is_whole=is_whole)


def number(value: Fraction, is_whole: bool) -> Amount:
    if max(abs(value.numerator), value.denominator) >= 10**caps.DIGITS:
        raise InputError(f"a number has more than {caps.DIGITS:,} digits, which is the limit")
    decimal = Context(prec=caps.DIGITS).divide(Decimal(value.numerator), Decimal(value.denominator))
    if Fraction(decimal) != value:
        return Amount(f"{value.numerator} / {value.denominator}", _SUM, value)
    return Amount(f"{decimal:f}", _SUM if value < 0 else _TIGHT, value, is_whole)


def previous(amount: Amount) -> Amount:
    return amount._replace(pattern=amount.pattern.replace("{", "prev({").replace("}", "})"))


def negative(amount: Amount) -> Amount:
    if amount.value is not None:
        return number(-amount.value, amount.is_whole)
    return Amount(f"-{amount.within(_TIGHT)}", _SUM, is_whole=amount.is_whole)


def called(function: str, *operands: Amount) -> Amount:
    is_whole = all(operand.is_whole for operand in operands)
    values = [operand.value for operand in operands if operand.value is not None]
    if len(values) == len(operands):
        return number({"abs": abs(values[0]), "min": min(values), "max": max(values)}[function], is_whole)
    return Amount(f"{function}({', '.join(each.within(_SUM) for each in operands)})", is_whole=is_whole)


def combined(operator: str, left: Amount, right: Amount) -> Amount:
    is_whole = left.is_whole and right.is_whole
    if operator in ("/", "div", "mod") and right.value == 0:
        raise InputError(f"{_written(operator, left, right)} divides by zero")
    if left.value is not None and right.value is not None:
        value = _folded(operator, left.value, right.value, is_whole)
        if value is not None:
            return number(value, is_whole and value.denominator == 1)
    if operator in ("+", "-"):
        return Amount(f"{left.within(_SUM)} {operator} {right.within(_PRODUCT)}", _SUM, is_whole=is_whole)
    if operator == "*" and left.value is not None:
        return _scaled(right, left.value, is_whole)
    if operator == "*" and right.value is not None:
        return _scaled(left, right.value, is_whole)
    if operator == "/" and right.value is not None:
        if is_whole:
            raise UnsupportedError(f"{_written(operator, left, right)} divides whole numbers, which rounds")
        return _scaled(left, 1 / right.value, False)
    raise UnsupportedError(f"{_written(operator, left, right)} is not linear")


def _folded(operator: str, left: Fraction, right: Fraction, is_whole: bool) -> Fraction | None:
    if operator in ("+", "-", "*"):
        return {"+": left + right, "-": left - right, "*": left * right}[operator]
    if operator == "^":
        is_exact = right.denominator == 1 and abs(right) <= _LARGEST_EXPONENT and (left or right > 0)
        return left**right.numerator if is_exact else None
    if operator == "/" and not (is_whole and left % right):
        return left / right
    # FRET's back ends round negative numbers in different ways.
    if operator != "/" and left >= 0 and right > 0:
        return left % right if operator == "mod" else Fraction(left // right)
    return None


def _scaled(amount: Amount, factor: Fraction, is_whole: bool) -> Amount:
    size = number(abs(factor), is_whole)
    product = Amount(f"{size.within(_TIGHT)} * {amount.within(_TIGHT)}", _PRODUCT, is_whole=is_whole)
    return product._replace(pattern=f"-{product.pattern}", binding=_SUM) if factor < 0 else product


def _written(operator: str, left: Amount, right: Amount) -> str:
    return shown(Amount(f"{left.within(_PRODUCT)} {operator} {right.within(_TIGHT)}").text)
