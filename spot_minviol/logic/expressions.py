"""The syntax of expressions over variables, such as `pharmacy & battery - 2 >= min(load, 5)`."""

import re
from typing import NamedTuple

from ..base.errors import InputError, shown

COMPARISONS = ("==", "!=", "<=", ">=", "<", ">")
_TOKEN = r"""\d+(?![\w.])|[^\W\d]\w*|"[^"]*"|'[^']*'|[=!<>]=|&&|\|\||\d[\w.]*|\S"""
_LEVELS = (("|",), ("&",), COMPARISONS, ("+", "-"), ("*",))
_SPELLINGS = {"&&": "&", "||": "|"}
_INSTEAD = {"=": "==", "and": "&", "or": "|", "not": "!", "/": "whole numbers with + - * min max"}
_DEEPEST, _MOST_DIGITS = 60, 15


class Expression(NamedTuple):
    operator: str  # or "name", or "number"
    operands: tuple["Expression", ...] = ()
    text: str = ""


def parse_expression(text: str) -> Expression:
    """The chains of one level, such as a + b - c, are nested only as deep as their operators change."""
    rest = ["", *reversed([_SPELLINGS.get(token, token) for token in re.findall(_TOKEN, text)])]

    def unexpected(token: str) -> InputError:
        if not token:
            return InputError(f"the expression {shown(text)} ends too soon")
        hint = f"; write {_INSTEAD[token]}" if token in _INSTEAD else ""
        return InputError(f"unexpected {shown(token)} in {shown(text)}{hint}")

    def expect(wanted: str) -> None:
        if (token := rest.pop()) != wanted:
            raise unexpected(token)

    def chain(level: int, depth: int) -> Expression:
        if depth > _DEEPEST:
            raise InputError(f"an expression is nested more than {_DEEPEST} deep, which is the limit")
        if level == len(_LEVELS):
            return operand(depth)
        if _LEVELS[level] is COMPARISONS and rest[-1] == "!":
            rest.pop()
            return Expression("!", (chain(level, depth + 1),))
        operands, operator = [chain(level + 1, depth)], ""
        while rest[-1] in _LEVELS[level]:
            if operator and _LEVELS[level] is COMPARISONS:
                raise InputError(f"comparisons cannot be chained, as in {shown(text)}; join them with &")
            operator, following = rest.pop(), chain(level + 1, depth)
            operands.append(Expression("-", (following,)) if operator == "-" else following)
        return Expression(operator.replace("-", "+"), tuple(operands)) if operator else operands[0]

    def operand(depth: int) -> Expression:
        token = rest.pop()
        if token in ("-", "!"):
            return Expression(token, (chain(len(_LEVELS), depth + 1),))
        if token == "(" or (token in ("min", "max") and rest[-1] == "(" and rest.pop()):
            operands = [chain(0, depth + 1)]
            while token != "(" and rest[-1] == "," and rest.pop():
                operands.append(chain(0, depth + 1))
            expect(")")
            return operands[0] if token == "(" else Expression(token, tuple(operands))
        if token.isascii() and token.isdigit() and len(token) <= _MOST_DIGITS:
            return Expression("number", (), token)
        if len(token) > 1 and token[0] in "\"'":
            return Expression("name", (), token[1:-1])
        if not token.isidentifier() or (token == "not" and rest[-1].isidentifier()):
            raise unexpected(token)
        return Expression("name", (), token)

    expression = chain(0, 0)
    expect("")
    return expression


def names_in(expression: Expression) -> list[str]:
    own = [expression.text] * (expression.operator == "name")
    return own + [name for operand in expression.operands for name in names_in(operand)]
