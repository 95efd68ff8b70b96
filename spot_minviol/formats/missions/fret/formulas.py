"""FRET's formulas in our syntax."""

from typing import NamedTuple

from ....base.errors import InputError, UnsupportedError, shown
from ....model.signals import BOOL
from .arithmetic import name_text
from .idioms import plainer
from .syntax import RELATIONS, SMV, Expr, parse
from .terms import Terms
from .texts import (
    FALSE,
    FIRST,
    TRUE,
    Text,
    after_the_first_step,
    all_of,
    any_of,
    before,
    either,
    equivalent,
    implies,
    infixed,
    negated,
    prefixed,
    unless_first,
)
from .variables import ARITHMETIC, Variables

_LONGEST_PAST = 200  # steps, each of which is written out


class Scope(NamedTuple):
    """The part of a run that a requirement is about, such as "in" a mode."""

    kind: str = "null"
    mode: str = ""


class Writer:
    def __init__(self, variables: Variables, scope: Scope, is_finite: bool) -> None:
        self._variables, self._scope = variables, scope
        self._last = prefixed("X", FALSE) if is_finite else FALSE
        self._terms = Terms(variables, self.formula)
        self._defined: dict[str, Text] = {}
        self.read = self._terms.read

    def formula(self, expr: Expr) -> Text:
        expr = plainer(expr)
        if expr.operator == "name":
            return self._named(expr.text)
        if expr.operator == "call":
            return self._call(expr)
        if expr.operator in ARITHMETIC:
            raise InputError("it has a number where a condition must stand")
        if expr.operator in RELATIONS:
            return self._comparison(expr.operator, *expr.operands)
        operands = [self.formula(operand) for operand in expr.operands]
        if expr.bounds:
            return _bounded(expr.operator, *expr.bounds, operands)
        if expr.operator == "LAST":
            return self._last
        return _applied(expr.operator, operands)

    def _comparison(self, relation: str, left: Expr, right: Expr) -> Text:
        is_boolean = self._variables.is_boolean
        if relation not in ("=", "!=") or not (is_boolean(left) or is_boolean(right)):
            return self._terms.comparison(relation, left, right)
        same = equivalent(self.formula(left), self.formula(right))
        return same if relation == "=" else negated(same)

    def _named(self, name: str) -> Text:
        variables = self._variables
        if variables.kind(name) not in (BOOL, None):
            raise InputError(f"{name} is a number, but is used as a condition")
        definition = variables.definition(name)
        if definition is None or variables.is_recursive(name):
            self.read[name] = variables.signal(name)
            return Text(name_text(name))
        if name not in self._defined:
            self._defined[name] = self.formula(definition)
        return self._defined[name]

    def _call(self, expr: Expr) -> Text:
        match expr.text, expr.operands:
            case "preBool", [initial, operand]:
                return any_of(all_of(FIRST, self.formula(initial)), before(self.formula(operand)))
            case "persisted" | "occurred", [steps, operand]:
                return self._lately(expr.text, self._terms.steps(steps), self.formula(operand))
            case "persists", [steps, operand]:
                count = self._terms.steps(steps)
                goes_on = _bounded("G", 0, count - 1, [negated(self._end(expr.text))])
                return all_of(_bounded("G", 0, count, [self.formula(operand)]), goes_on)
            case "occurs", [steps, operand]:
                self._end(expr.text)
                return _bounded("F", 0, self._terms.steps(steps), [self.formula(operand)])
            case "prevOcc", [event, operand]:
                return _nearest("Y", "S", self._start(), self.formula(event), self.formula(operand))
            case "nextOcc", [event, operand]:
                return _nearest("X", "U", self._end(expr.text), self.formula(event), self.formula(operand))
        raise UnsupportedError(f"the function {expr.text} is unknown, or has the wrong number of arguments")

    def _lately(self, function: str, steps: int, operand: Text) -> Text:
        """Neither function looks back past the start of the scope."""
        _require_a_short_past(steps)
        start = self._start()
        inside = TRUE if start == FIRST else negated(start)
        join, found = all_of if function == "persisted" else any_of, operand
        for _ in range(steps):
            found = join(operand, all_of(inside, before(found)))
        return found

    def _start(self) -> Text:
        """Where the scope begins."""
        kind = self._scope.kind
        if kind in ("null", "before", "onlyAfter"):
            return FIRST
        if kind not in ("in", "notin", "onlyIn", "after", "onlyBefore"):
            raise UnsupportedError(f"it looks back within a scope of the kind {shown(kind)}")
        writer = Writer(self._variables, Scope("condition of a scope"), self._last != FALSE)
        mode = writer.formula(parse(self._scope.mode, SMV))
        self.read.update(writer.read)
        if kind == "in":
            return all_of(mode, negated(before(mode)))
        if kind == "onlyBefore":
            return all_of(mode, negated(before(prefixed("O", mode))))
        if kind == "after":
            leaves = all_of(negated(mode), before(mode))
            return all_of(leaves, negated(before(prefixed("O", leaves))))
        return all_of(negated(mode), unless_first(mode))

    def _end(self, function: str) -> Text:
        if self._scope.kind != "null":
            raise UnsupportedError(f"FRET did not write out {function}, which a scope needs")
        return self._last


def _applied(operator: str, operands: list[Text]) -> Text:
    match operator, operands:
        case "!", [a]:
            return negated(a)
        case "&", _:
            return all_of(*operands)
        case "|", [a, b] if a == FIRST:
            return any_of(FIRST, after_the_first_step(b))
        case "|", _:
            return any_of(*operands)
        case "->", [a, b]:
            return implies(a, b)
        case "<->", [a, b]:
            return equivalent(a, b)
        case "xor" | "U" | "S", [a, b]:
            return infixed(operator, a, b)
        case "V", [a, b]:
            return infixed("R", a, b)
        case "T", [a, b]:
            return negated(infixed("S", negated(a), negated(b)))
        case "SI" | "UI", [a, b]:
            return infixed(operator[0], a, all_of(a, b))
        case "Y" | "pre", [a]:
            return before(a)
        case "Z", [a]:
            return unless_first(a)
        case "then", [a, b]:
            return either(FIRST, a, b)
        case "if", [condition, a, b]:
            return either(condition, a, b)
        case _, [a]:
            return prefixed(operator, a)
    return {"TRUE": TRUE, "FALSE": FALSE, "FTP": FIRST}[operator]


def _bounded(operator: str, low: int, high: int, operands: list[Text]) -> Text:
    if operator in ("G", "H", "V", "T") and (high < low or operands[-1] == TRUE):
        return TRUE
    if high < low or (operands[-1] == FALSE and operator == "F"):
        return FALSE
    if low < 0:
        raise InputError("a bound is below 0")
    match operator, operands:
        case "F", [a]:
            return prefixed(f"F[{low}..{high}!]" if low else f"F<={high}", a)
        case "G" | "weak F", [a]:
            return prefixed(f"{operator[-1]}[{low}..{high}]", a)
        case "U", [a, b]:
            return infixed(f"U[{low}..{high}]", a, b)
        case "S", [a, b]:
            return _since(low, high, a, b)
        case "O", [a]:
            return _since(low, high, TRUE, a)
        case "SI" | "UI", [a, b]:
            return _bounded(operator[0], low, high, [a, all_of(a, b)])
    dual = {"H": "O", "V": "U", "T": "S"}[operator]
    return negated(_bounded(dual, low, high, [negated(operand) for operand in operands]))


def _since(low: int, high: int, holding: Text, event: Text) -> Text:
    _require_a_short_past(high)
    found = event
    for back in reversed(range(high)):
        found = all_of(holding, before(found))
        if back >= low:
            found = any_of(event, found)
    return found


def _nearest(step: str, until: str, edge: Text, event: Text, operand: Text) -> Text:
    """The operand holds at the nearest other step with the event, if the scope has one."""
    waiting = all_of(negated(event), negated(edge))
    fails = infixed(until, waiting, all_of(event, negated(operand)))
    return any_of(edge, prefixed(step, negated(fails)))


def _require_a_short_past(steps: int) -> None:
    if steps > _LONGEST_PAST:
        raise UnsupportedError(f"it looks back {steps:,} steps, and the limit is {_LONGEST_PAST}")
