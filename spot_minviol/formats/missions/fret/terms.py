"""FRET's comparisons in our syntax. One that has an initial value or an `if` is split into cases."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product

from ....base.errors import InputError, UnsupportedError
from ....logic.terms import RELATIONS
from ....model.signals import BOOL, CONSTANT, INT, Signal
from . import arithmetic
from .arithmetic import Amount
from .syntax import Expr
from .texts import COMPARED, FALSE, FIRST, TRUE, Text, all_of, any_of, before, negated
from .variables import ARITHMETIC, Variables

_MOST_CASES = 256
_FUNCTIONS = {
    name + kind: (name, arity)
    for name, arity in (("abs", 1), ("min", 2), ("max", 2), ("pre", 2))
    for kind in ("Real", "Int", "")
}

# At each step, all the conditions of exactly one case hold.
Cases = list[tuple[tuple[Text, ...], Amount]]


class Terms:
    def __init__(self, variables: Variables, formula: Callable[[Expr], Text]) -> None:
        self._variables, self._formula = variables, formula
        self._defined: dict[str, Cases] = {}
        self.read: dict[str, Signal | None] = {}  # the names that the text has, with their declarations

    def comparison(self, relation: str, left: Expr, right: Expr) -> Text:
        relation = "==" if relation == "=" else relation
        options = []
        for conditions, (one, other) in _together(self._cases(left), self._cases(right)):
            if one.value is not None and other.value is not None:
                holds = TRUE if RELATIONS[relation](one.value - other.value, 0) else FALSE
            else:
                holds = Text(f"{one.text} {relation} {other.text}", COMPARED)
            options.append(all_of(*conditions, holds))
        return any_of(*options)

    def steps(self, expr: Expr) -> int:
        (conditions, amount), *_ = self._cases(expr)
        if conditions or amount.value is None or amount.value < 0 or amount.value.denominator != 1:
            raise InputError(f"a number of steps must be a whole constant, which {amount.text} is not")
        return amount.value.numerator

    def _cases(self, expr: Expr) -> Cases:
        match expr.operator, expr.operands:
            case "number", _:
                return [((), arithmetic.number(Fraction(expr.text), expr.text.isdigit()))]
            case "name", _:
                return self._named(expr.text)
            case "call", _:
                return self._call(expr)
            case "negative", [operand]:
                return _applied(arithmetic.negative, self._cases(operand))
            case "if", [condition, chosen, otherwise]:
                return _either(self._formula(condition), self._cases(chosen), self._cases(otherwise))
            case "then", [initial, later]:
                return _either(FIRST, self._cases(initial), self._cases(later))
            case "pre", [operand]:
                cases = self._cases(operand)
                return _either(FIRST, cases, _previous(cases)) if len(cases) > 1 else _previous(cases)
            case operator, [left, right] if operator in ARITHMETIC:
                return _applied(partial(arithmetic.combined, operator), self._cases(left), self._cases(right))
        raise InputError("it has a condition where a number must stand")

    def _call(self, expr: Expr) -> Cases:
        if expr.text not in _FUNCTIONS:
            raise UnsupportedError(f"the function {expr.text} is unknown, or is not linear")
        function, arity = _FUNCTIONS[expr.text]
        if len(expr.operands) != arity:
            raise InputError(f"{expr.text} has the wrong number of arguments")
        operands = [self._cases(operand) for operand in expr.operands]
        if function == "pre":
            return _either(FIRST, operands[0], _previous(operands[1]))
        return _applied(partial(arithmetic.called, function), *operands)

    def _named(self, name: str) -> Cases:
        variables = self._variables
        kind, definition = variables.kind(name), variables.definition(name)
        if kind == BOOL:
            raise InputError(f"{name} is Boolean, but is used as a number")
        if definition is None or variables.is_recursive(name):
            self.read[name] = variables.signal(name)
            return [((), arithmetic.reading(name, kind == INT))]
        if name not in self._defined:
            self._defined[name] = self._cases(definition)
        (conditions, amount), *_ = self._defined[name]
        if conditions or amount.value is None:
            return self._defined[name]
        self.read[name] = Signal(name, CONSTANT, values=(amount.value,))
        is_whole = kind == INT if kind else amount.is_whole
        return [((), Amount(arithmetic.name_text(name), value=amount.value, is_whole=is_whole))]


def _together(*operands: Cases) -> list[tuple[tuple[Text, ...], tuple[Amount, ...]]]:
    found = []
    for cases in product(*operands):
        conditions = tuple(dict.fromkeys(condition for own, _ in cases for condition in own))
        if all_of(*conditions) != FALSE:
            found.append((conditions, tuple(amount for _, amount in cases)))
    if len(found) > _MOST_CASES:
        raise UnsupportedError(f"a term has more than {_MOST_CASES} cases, which is the limit")
    return found


def _applied(function: Callable[..., Amount], *operands: Cases) -> Cases:
    return [(conditions, function(*amounts)) for conditions, amounts in _together(*operands)]


def _either(condition: Text, chosen: Cases, otherwise: Cases) -> Cases:
    cases = [((condition, *own), amount) for own, amount in chosen]
    cases += [((negated(condition), *own), amount) for own, amount in otherwise]
    return _applied(lambda amount: amount, cases)


def _previous(cases: Cases) -> Cases:
    return [(tuple(map(before, own)), arithmetic.previous(amount)) for own, amount in cases]
