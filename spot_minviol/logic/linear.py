"""The meaning of a term: its constants folded, and what is not linear refused."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ..base import caps
from ..base.errors import InputError, UnsupportedError, shown, suggestion
from .arithmetic import names_of
from .expressions import Expression
from .terms import Call, Reading, Term

_FUNCTIONS = ("abs", "min", "max", "prev")
_DECIMAL = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?")
_LINEAR = "a term takes +, -, abs, min, max and prev, and * and / by constants"
_MOST_BITS = 10 * caps.DIGITS // 3


def linear(expression: Expression, constants: Mapping[str, Fraction], back: int = 0) -> Term:
    """Every name but the `constants` is a signal."""
    operator, operands, text = expression
    if operator == "number":
        return Term(_number(text))
    if operator == "name" and text in constants:
        return Term(constants[text])
    if operator == "name":
        return Term(Fraction(0), ((Fraction(1), Reading(text, back)),))
    if operator == "call":
        return _called(text, operands, constants, back)
    if operator == "*":
        return _product(operands, constants, back)
    terms = [linear(operand, constants, back) for operand in operands]
    if operator == "^":
        return _power(*terms)
    return total(terms) if operator == "+" else scaled(terms[0], Fraction(-1))


def total(terms: Iterable[Term]) -> Term:
    constant = Fraction(0)
    factors: dict[Reading | Call, Fraction] = {}
    for term in terms:
        constant = _modest(constant + term.constant)
        for factor, part in term.parts:
            factors[part] = _modest(factors.get(part, 0) + factor)
    return Term(constant, tuple((factor, part) for part, factor in factors.items() if factor))


def scaled(term: Term, scale: Fraction) -> Term:
    parts = tuple((_modest(factor * scale), part) for factor, part in term.parts if scale)
    return Term(_modest(term.constant * scale), parts)


def _number(text: str) -> Fraction:
    if len(text) > caps.DIGITS or not _DECIMAL.fullmatch(text):
        advice = "leave out any unit, and put a name that starts with a digit in double quotes"
        raise InputError(f"cannot read {shown(text)} as a number; {advice}")
    return _modest(Fraction(text))


def _modest(number: Fraction) -> Fraction:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MOST_BITS:
        raise InputError(f"a number has more than {caps.DIGITS} digits, which is the limit")
    return number


def _product(operands: tuple[Expression, ...], constants: Mapping[str, Fraction], back: int) -> Term:
    product = Term(Fraction(1))
    for operand in operands:
        is_divisor = operand.operator in ("/", "mod")
        factor = linear(operand.operands[0] if is_divisor else operand, constants, back)
        if is_divisor and not factor.parts and not factor.constant:
            raise InputError("it divides by 0")
        if operand.operator == "mod":
            if product.parts or factor.parts:
                raise _not_linear("mod")
            product = Term(product.constant % factor.constant)
        elif not factor.parts:
            product = scaled(product, 1 / factor.constant if is_divisor else factor.constant)
        elif is_divisor:
            raise _not_linear(f"the division by {_signal_in(factor)}")
        elif product.parts:
            raise _not_linear(f"the product {_signal_in(product)} * {_signal_in(factor)}")
        else:
            product = scaled(factor, product.constant)
    return product


def _power(base: Term, power: Term) -> Term:
    if base.parts or power.parts:
        raise _not_linear(f"the power of {_signal_in(base if base.parts else power)}")
    if power.constant not in range(caps.DIGITS):
        raise UnsupportedError(f"an exponent must be a whole number from 0 to {caps.DIGITS - 1}")
    return Term(_modest(base.constant ** int(power.constant)))


def _called(
    function: str, operands: tuple[Expression, ...], constants: Mapping[str, Fraction], back: int
) -> Term:
    if function not in _FUNCTIONS:
        hint = suggestion(function, _FUNCTIONS) if function != "sin" else ""
        raise UnsupportedError(f"the function {function} is not linear, or not known: {_LINEAR}{hint}")
    if function in ("abs", "prev") and len(operands) != 1:
        raise InputError(f"{function} takes one term, not {len(operands)}")
    if function == "prev":
        return linear(operands[0], constants, back + 1)
    terms = tuple(linear(operand, constants, back) for operand in operands)
    called = Term(Fraction(0), ((Fraction(1), Call(function, terms)),))
    if any(term.parts for term in terms):
        return called
    return Term(called.value(lambda _: Fraction(0)))


def _signal_in(term: Term) -> str:
    return next(term.readings()).signal


def _not_linear(what: str) -> UnsupportedError:
    return UnsupportedError(f"{what} is not linear: {_LINEAR}")


def over_variables(expression: Expression, constants: Mapping[str, Fraction]) -> Expression:
    """As a world with variables evaluates it: in whole numbers, and with no memory."""
    operator, operands, text = expression
    if all(name in constants for name in names_of(expression)):
        value = linear(expression, constants).constant
        if value.denominator != 1:
            raise UnsupportedError(
                f"variables are whole numbers, so multiply both sides to be rid of {value}"
            )
        size = Expression("number", (), str(abs(value)))
        return size if value >= 0 else Expression("-", (size,))
    if operator == "*" and any(operand.operator in ("/", "mod") for operand in operands):
        raise UnsupportedError("variables are whole numbers, and take no / or mod; multiply the other side")
    if operator == "^":
        raise UnsupportedError("variables take no power; write x * x")
    operands = tuple(over_variables(operand, constants) for operand in operands)
    if operator != "call":
        return Expression(operator, operands, text)
    if text == "abs" and len(operands) == 1:
        return Expression("max", (operands[0], Expression("-", operands)))
    if text not in ("min", "max"):
        raise UnsupportedError(f"the system's variables take min, max and abs of one term, but not {text}")
    return Expression(text, operands)
