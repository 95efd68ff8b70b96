"""Parses FRET's two languages: SMV, for the formulas of requirements, and Lustre, for assignments."""

import re
from typing import NamedTuple

from ....base import caps
from ....base.errors import InputError, shown

_TOKEN = re.compile(
    r"\d+(?:\.\d+)?(?:[eE][-+]?\d{1,3}(?!\d))?|[A-Za-z_][\w.]*|<->|<=>|->|=>|<>|[<>!]=|\S", re.ASCII
)
_NAME = re.compile(r"[A-Za-z_][\w.]*", re.ASCII)
_NUMBER = re.compile(r"[0-9]")
_DEEPEST = 150  # the steps that follow are recursive

RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
_UNTIL, _RELATION, _SIGN = 7, 8, 11
_STRENGTH = {
    "then": 1, "<->": 2, "->": 3, "|": 4, "xor": 4, "&": 6, **dict.fromkeys(RELATIONS, _RELATION),
    "+": 9, "-": 9, "*": 10, "/": 10, "mod": 10, "div": 10, "^": 12,
}  # fmt: skip
_FROM_THE_RIGHT = ("then", "->", "^")


class Expr(NamedTuple):
    """An operator, or else "name", "number" or "call", which have a `text`."""

    operator: str
    operands: tuple["Expr", ...] = ()
    text: str = ""
    bounds: tuple[int, int] | None = None


class Language(NamedTuple):
    spellings: dict[str, str]
    strengths: dict[str, int]  # of the infix operators
    prefixes: dict[str, int]


SMV = Language(
    {"=>": "->", "<=>": "<->", "XOR": "xor", "Xor": "xor", "xOR": "xor", "MOD": "mod"},
    _STRENGTH | dict.fromkeys(("U", "V", "S", "T", "SI", "UI"), _UNTIL) | {"then": -1},
    dict.fromkeys("!XFGYZOH", _RELATION) | {"-": _SIGN},
)
# In Lustre, `a -> b` is a at the first step, and then b.
LUSTRE = Language(
    {"->": "then", "then": "THEN", "=>": "->", "and": "&", "or": "|", "not": "!", "<>": "!="},
    _STRENGTH,
    dict.fromkeys(("!", "-", "pre"), _SIGN),
)


def parse(text: str, language: Language) -> Expr:
    if len(text) > caps.FORMULA_CHARACTERS:
        raise InputError(f"it has more than {caps.FORMULA_CHARACTERS:,} characters, which is the limit")
    return _Parser(text, language).whole()


class _Parser:
    def __init__(self, text: str, language: Language) -> None:
        self._text, self._language = text, language
        tokens = [language.spellings.get(token, token) for token in _TOKEN.findall(text)]
        self._rest = ["", "", *reversed(tokens)]

    def whole(self) -> Expr:
        expr = self._expression(0, 0)
        self._expect("")
        return expr

    def _expression(self, strength: int, depth: int) -> Expr:
        left = self._operand(depth)
        while self._language.strengths.get(self._rest[-1], -1) >= strength:
            operator, bounds = self._rest.pop(), None
            own = self._language.strengths[operator]
            if own == _UNTIL:
                bounds = self._bounds()
            right = self._expression(own if operator in _FROM_THE_RIGHT else own + 1, depth + 1)
            left = Expr(operator, (left, right), bounds=bounds)
        return left

    def _operand(self, depth: int) -> Expr:
        if depth > _DEEPEST:
            raise InputError(f"it is nested more than {_DEEPEST} deep, which is the limit")
        token = self._rest.pop()
        if token == "(":
            inner = self._expression(0, depth + 1)
            self._expect(")")
            return inner
        if token in self._language.prefixes and (token in "!-" or self._operand_follows()):
            bounds = self._bounds() if token in "FGOH" else None
            operand = self._expression(self._language.prefixes[token], depth + 1)
            return Expr("negative" if token == "-" else token, (operand,), bounds=bounds)
        if token == "if" and self._language is LUSTRE:
            return self._choice(depth + 1)
        if _NUMBER.match(token) and len(token) <= caps.DIGITS:
            return Expr("number", text=token)
        if not _NAME.fullmatch(token):
            raise self._unexpected(token)
        if token.upper() in ("TRUE", "FALSE"):
            return Expr(token.upper())
        if self._rest[-1] == "(":
            return Expr("call", self._arguments(depth + 1), token)
        return Expr(token) if token in ("FTP", "LAST") else Expr("name", text=token)

    def _operand_follows(self) -> bool:
        """If not, a letter such as H is the name of a variable."""
        following, second = self._rest[-1], self._rest[-2]
        if following in self._language.strengths:
            return following.isalpha() and not _starts_an_operand(second)
        return following == "[" or _starts_an_operand(following)

    def _choice(self, depth: int) -> Expr:
        condition = self._expression(0, depth)
        self._expect("THEN")
        chosen = self._expression(0, depth)
        self._expect("else")
        return Expr("if", (condition, chosen, self._expression(0, depth)))

    def _arguments(self, depth: int) -> tuple[Expr, ...]:
        self._expect("(")
        arguments: list[Expr] = []
        while self._rest[-1] != ")":
            if arguments:
                self._expect(",")
            arguments.append(self._expression(0, depth))
        self._expect(")")
        return tuple(arguments)

    def _bounds(self) -> tuple[int, int] | None:
        """[2,5], [<=5], [<5] or [=5]."""
        if self._rest[-1] != "[":
            return None
        self._expect("[")
        if self._rest[-1] in ("<=", "<", "="):
            relation, steps = self._rest.pop(), self._steps()
            bounds = {"<=": (0, steps), "<": (0, steps - 1), "=": (steps, steps)}[relation]
        else:
            low = self._steps()
            self._expect(",")
            bounds = low, self._steps()
        self._expect("]")
        return bounds

    def _steps(self) -> int:
        """FRET leaves sums such as 5+1 in a bound, and writes "within 0" with a bound of -1."""
        total, sign = 0, self._rest.pop() if self._rest[-1] == "-" else "+"
        while True:
            token = self._rest.pop()
            if not re.fullmatch("[0-9]{1,12}", token):
                raise self._unexpected(token)
            total += int(sign + token)
            if self._rest[-1] not in ("+", "-"):
                return total
            sign = self._rest.pop()

    def _expect(self, wanted: str) -> None:
        token = self._rest.pop()
        if token != wanted:
            raise self._unexpected(token)

    def _unexpected(self, token: str) -> InputError:
        if not token:
            return InputError(f"{shown(self._text)} ends too soon")
        return InputError(f"unexpected {shown(token)} in {shown(self._text)}")


def _starts_an_operand(token: str) -> bool:
    return token in ("(", "!") or token[:1].isalnum() or token.startswith("_")
