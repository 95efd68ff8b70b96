"""The syntax of comparisons in formulas, such as `abs(speed - prev(speed)) <= 2.5` or `mode = auto`.

Terms that are not linear are read too, so that they can be refused by name once the constants are known.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ..base.errors import InputError, shown
from .expressions import Expression
from .parsing import bad_formula

_RELATION = re.compile(r"\s*(==|!=|<=(?!>)|>=|=(?!>)|<(?![-=]*>)|[>≤≥≠])")
_RELATIONS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!="}
_ADDING = re.compile(r"\s*([-+−])")
_MULTIPLYING = re.compile(r"\s*([*/%×·]|mod\b)")
_POWER = re.compile(r"\s*(?:\^(?=\s*[\d.])|\*\*)")
_SIGNS = {"−": "-", "×": "*", "·": "*", "%": "mod"}
# Letters after a number stay with it, so that the error can name them.
_NUMBER = re.compile(r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?[\w.]*)")
_QUOTED = re.compile(r'\s*("((?:[^"\\]|\\.)*)")')
_NAME = re.compile(r"\s*(?![FGX]+(?![\w.]))([^\W\d][\w.]*)")
_LETTER_AS_VALUE = re.compile(r"\s*([FGX]+)(?=\s*(?:$|[)&|∧∨→↔]|<?[-=]>)|\s+[UVRWMS]\s)")
_OPENING = re.compile(r"\s*\(")
_CLOSING = re.compile(r"\s*\)")
_COMMA = re.compile(r"\s*,")
_SPOTS_VALUE = re.compile(r'(?:[\w.]+|"(?:[^"\\]|\\.)*")\s*=[01]')
_DEEPEST = 50


class Side(NamedTuple):
    """Its operators are "number", "name", "call", + and * with any operands, ^, and - / and mod with one."""

    expression: Expression
    text: str


class Sides(NamedTuple):
    left: Expression
    relation: str
    right: Expression

    @property
    def is_equality(self) -> bool:
        return self.relation in ("==", "!=")

    @property
    def names(self) -> list[str]:
        return [*names_of(self.left), *names_of(self.right)]


class _NoTermError(Exception):
    pass


def names_of(expression: Expression) -> Iterator[str]:
    if expression.operator == "name":
        yield expression.text
    for operand in expression.operands:
        yield from names_of(operand)


@lru_cache(maxsize=4096)
def sides_of(comparison: str) -> Sides:
    """For the name of a comparison."""
    scanner = Scanner(comparison)
    sides, relations = scanner.chain(0)
    if len(relations) != 1 or scanner.at != len(comparison):
        raise InputError(f"cannot read the comparison {shown(comparison)}")
    return Sides(sides[0].expression, relations[0], sides[1].expression)


class Scanner:
    def __init__(self, text: str) -> None:
        self._text = text
        self._none_before = 0  # so that a long sum of propositions is tried once
        self.at = 0

    def comparisons(self, start: int) -> list[str]:
        """The names of those that start here and end at `at`: one, or several for `0 < x < 5`, or none."""
        if start < self._none_before:
            return []
        sides, relations = self.chain(start)
        if not relations:
            self._none_before = self.at
            return []
        if _SPOTS_VALUE.fullmatch(self._text, start, self.at):
            return []
        if len(relations) > 1 and {relation[0] for relation in relations} not in ({"<"}, {">"}):
            cause = "a chain of comparisons must rise or fall, as in 0 < x <= 5; join the others with &"
            raise bad_formula(self._text, start, self.at - start, cause)
        return [f"{sides[at].text} {relation} {sides[at + 1].text}" for at, relation in enumerate(relations)]

    def chain(self, start: int) -> tuple[list[Side], list[str]]:
        self.at = end = start
        sides: list[Side] = []
        relations: list[str] = []
        with suppress(_NoTermError):
            sides.append(self._sum(0))
            end = self.at
            while relation := self._take(_RELATION):
                sides.append(self._right_side())
                relations.append(_RELATIONS.get(relation[1], relation[1]))
                end = self.at
        self.at = end
        return sides, relations

    def _right_side(self) -> Side:
        if letter := self._take(_LETTER_AS_VALUE):
            return Side(Expression("name", (), letter[1]), f'"{letter[1]}"')
        return self._sum(0)

    def _sum(self, depth: int) -> Side:
        return self._joined("+", _ADDING, self._product, depth)

    def _product(self, depth: int) -> Side:
        return self._joined("*", _MULTIPLYING, self._factor, depth)

    def _joined(self, operator: str, signs: re.Pattern[str], read: Callable[[int], Side], depth: int) -> Side:
        first = read(depth)
        operands = [first.expression]
        texts = [first.text]
        while found := self._take(signs):
            try:
                operand, text = read(depth)
            except _NoTermError:
                self.at = found.start()  # the sign is the formula's, as in `x > 1 -> a`
                break
            sign = _SIGNS.get(found[1], found[1])
            operands.append(operand if sign == operator else Expression(sign, (operand,)))
            texts += [sign, text]
        return Side(Expression(operator, tuple(operands)), " ".join(texts)) if operands[1:] else first

    def _factor(self, depth: int) -> Side:
        if depth > _DEEPEST:
            raise _NoTermError
        if sign := self._take(_ADDING):
            operand = self._factor(depth + 1)
            if sign[1] == "+":
                return operand
            return Side(Expression("-", (operand.expression,)), f"-{operand.text}")
        base = self._primary(depth)
        if not self._take(_POWER):
            return base
        power = self._factor(depth + 1)
        return Side(Expression("^", (base.expression, power.expression)), f"{base.text}**{power.text}")

    def _primary(self, depth: int) -> Side:
        if number := self._take(_NUMBER):
            return Side(Expression("number", (), number[1]), number[1])
        if quoted := self._take(_QUOTED):
            return Side(Expression("name", (), re.sub(r"\\(.)", r"\1", quoted[2])), quoted[1])
        if name := self._take(_NAME):
            if self._take(_OPENING):
                return self._call(name[1], depth + 1)
            return Side(Expression("name", (), name[1]), name[1])
        self._require(_OPENING)
        inner = self._sum(depth + 1)
        self._require(_CLOSING)
        return Side(inner.expression, f"({inner.text})")

    def _call(self, function: str, depth: int) -> Side:
        operands = [self._sum(depth)]
        while self._take(_COMMA):
            operands.append(self._sum(depth))
        self._require(_CLOSING)
        expression = Expression("call", tuple(each.expression for each in operands), function)
        return Side(expression, f"{function}({', '.join(each.text for each in operands)})")

    def _require(self, pattern: re.Pattern[str]) -> None:
        if not self._take(pattern):
            raise _NoTermError

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self.at):
            self.at = found.end()
        return found
