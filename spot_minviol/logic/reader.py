"""The tokens and the precedence of a formula with bounds, the past or comparisons."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ..base import caps
from ..base.errors import InputError
from .parsing import bad_formula
from .trees import Compared, Node, Tree, Window, subtree
from .units import timed_bounds, timed_window

if TYPE_CHECKING:
    from .arithmetic import Scanner

_SPELLINGS = {
    "Equiv": "<--> <-> <=> ↔ ⇔", "Implies": "--> -> => → ⟶ ⇒ ⟹", "Or": "|| | \\/ + ∨ ∪", "Xor": "^ ⊕",
    "And": "&& & /\\ * ∧ ∩", "Not": "! ~ ¬", "F": "<> ◇ ⋄ ♢", "G": "[] □ ⬜ ◻", "X": "() ○ ◯",
    "strong_X": "X[!] Ⓧ", "(": "(", ")": ")",
}  # fmt: skip
_SYMBOLS = {text: operator for operator, texts in _SPELLINGS.items() for text in texts.split()}
_SYMBOL = re.compile("|".join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True))))
_NAME = re.compile(r'"((?:[^"\\]|\\.)*)"|(?:[A-EH-WYZa-z_.]|[FGX](?=[0-9]))[\w.]*|[01](?!\d)', re.ASCII)
_PAST_PREFIX = re.compile(r"(?:[YOH](?=[FGXYOH]*\b)|WX\b)", re.ASCII)
_STARTS_OPERAND = re.compile(
    r"""[FGXYOH]*\s*(?:[(!~¬"◇⋄♢□⬜◻○◯Ⓧ]|<>|\[\]|(?<=[FGX])\s*(?:\[|<=)|(?<=\s)(?!(?:[UVRWM]|xor)\b|S\b\s*[\w("!])\w)"""
)
_BOUNDS = re.compile(
    r"\s*(?:\[\s*(\d+)\s*(?:(\.\.|[:,]|to)\s*(\d*)\$?\s*)?(!?)\s*\]|(?:<=|≤)\s*(\d+))", re.ASCII
)
_TERM = r"-?(?![FGX]+\b)\w+"
_SUM = rf"{_TERM}(?:\s*[-+*]\s*{_TERM})*+"
_COMPARISON = re.compile(rf"({_SUM})\s*([=!<>]=|[<>])\s*({_SUM})", re.ASCII)
_SIGNED_EXPONENT = re.compile(r"\b\d+[eE][-+]\d")
_VALUE = re.compile(r"\s*=\s*([01])|([\u0304\u0305])")
_QUANTIFIER = re.compile(r"(any|all)(?=\s*\()")
_BLANKS = re.compile(r"\s*")
_CONSTANTS = {"true": "tt", "1": "tt", "false": "ff", "0": "ff"}
_STRENGTH = {"Implies": 1, "Equiv": 1, "Or": 2, "Xor": 3, "And": 4}
_UNTIL, _UNARY = 5, 6
_COUNTING = ("X", "strong_X", "WX", "Y")


class Token(NamedTuple):
    operator: str
    arity: int
    at: int
    name: str = ""
    window: Window | None = None

    @property
    def strength(self) -> int:
        return (
            0 if self.operator == "(" else _UNARY if self.arity == 1 else _STRENGTH.get(self.operator, _UNTIL)
        )


class Extended(NamedTuple):
    tree: Tree
    comparisons: frozenset[str]  # the propositions that compare variables, as in `battery > 10`


def _bare_comparison(text: str, at: int) -> tuple[list[str], int]:
    """The name and the end of a comparison such as `battery - 2 >= load`, if one starts here."""
    sides = _COMPARISON.match(text, at)
    if not sides or not re.search("[A-Za-z_]", sides[0]) or _SIGNED_EXPONENT.search(sides[0]):
        return [], at
    words = re.findall(r"(?:^|(?<=\W))-?\w+|[-+*]|[=!<>]+", " ".join(sides.groups()))
    return [" ".join(words)], sides.end()


class Reader:
    """Dijkstra's shunting yard, which needs no recursion."""

    def __init__(self, text: str, reads_units: bool, reads_terms: bool) -> None:
        self._text = text
        self._reads_units = reads_units
        self._terms = None
        if reads_terms:
            from .arithmetic import Scanner

            self._terms = Scanner(text)
        self._at = 0
        self.signs = 0  # how often +, * or ^ joined propositions
        self.is_extended = False
        self.comparisons: set[str] = set()
        self._places: dict[Node, int] = {}
        self._depths: list[int] = []
        self._operands: list[int] = []

    @property
    def found(self) -> Extended:
        return Extended(subtree(list(self._places), self._operands[0]), frozenset(self.comparisons))

    def read(self) -> None:
        waiting: list[Token] = []
        tokens = []
        for token in self._tokens():
            tokens.append(token)
            if token.operator == ")":
                self._apply(waiting, 1)
                if not waiting:
                    raise self._error(token.at, "this parenthesis closes nothing")
                waiting.pop()
            elif token.arity == 0 and token.operator != "(":
                self._push(token.operator, [], token.name)
            elif token.arity == 2:
                self._apply(waiting, token.strength + 1)
                is_chain = (
                    token.operator in ("And", "Or") and waiting and waiting[-1].operator == token.operator
                )
                waiting.append(token._replace(arity=waiting.pop().arity + 1) if is_chain else token)
            else:
                waiting.append(token)
        self._apply(waiting, 1)
        if waiting:
            raise self._error(waiting[-1].at, "this parenthesis is not closed")
        self._require_steps_or_time(tokens)

    def _require_steps_or_time(self, tokens: list[Token]) -> None:
        if not any(token.window and token.window.is_timed for token in tokens):
            return
        for token in tokens:
            if token.operator in _COUNTING or (token.window and not token.window.is_timed):
                cause = "this counts steps, and one spec cannot have both steps and a unit of time"
                raise self._error(token.at, cause)

    def _apply(self, waiting: list[Token], strength: int) -> None:
        while waiting and waiting[-1].strength >= strength:
            token = waiting.pop()
            operands = self._operands[-token.arity :]
            del self._operands[-token.arity :]
            self._push(token.operator, operands, "", token.window)

    def _push(self, operator: str, operands: list[int], name: str, window: Window | None = None) -> None:
        place = self._places.setdefault(Node(operator, tuple(operands), name, window), len(self._places))
        if place == len(self._depths):
            self._depths.append(1 + max((self._depths[operand] for operand in operands), default=-1))
            if self._depths[-1] > caps.FORMULA_DEPTH:
                raise InputError(
                    f"the formula is nested more than {caps.FORMULA_DEPTH} deep, which is the limit"
                )
        self._operands.append(place)

    def _tokens(self) -> Iterator[Token]:
        wants_operand = True
        while self._take(_BLANKS) and self._at < len(self._text):
            if wants_operand and (compared := self._comparison()):
                yield from compared
                wants_operand = False
                continue
            token = self._before_operand() if wants_operand else self._after_operand()
            if token.operator == "ap" and (value := self._take(_VALUE)) and value[1] != "1":
                yield Token("Not", 1, token.at)
            yield token
            wants_operand = token.arity > 0 or token.operator == "("
        if wants_operand:
            raise self._error(self._at, "it ends where a proposition must follow")

    def _comparison(self) -> list[Token]:
        at = self._at
        if self._past_operator() or _QUANTIFIER.match(self._text, at):
            return []
        names, end = self._full_comparison(self._terms) if self._terms else _bare_comparison(self._text, at)
        if not names:
            return []
        self._at, self.is_extended = end, True
        self.comparisons.update(names)
        tokens = [Token("(", 0, at)]
        for name in names:
            tokens += [Token("ap", 0, at, Compared(name)), Token("And", 2, at)]
        tokens[-1] = Token(")", 0, at)
        if not self._terms and (value := self._take(_VALUE)) and value[1] != "1":
            return [Token("Not", 1, at), *tokens]
        return tokens

    def _full_comparison(self, terms: "Scanner") -> tuple[list[str], int]:
        try:
            names = terms.comparisons(self._at)
        except InputError:
            self.is_extended = True  # so that this error is shown, and not Spot's
            raise
        if not names:
            return [], self._at
        bare, end = _bare_comparison(self._text, self._at)
        return (bare if end == terms.at else names), terms.at

    def _past_operator(self) -> re.Match[str] | None:
        past = _PAST_PREFIX.match(self._text, self._at)
        return past if past and _STARTS_OPERAND.match(self._text, past.end()) else None

    def _before_operand(self) -> Token:
        at, text = self._at, self._text
        if past := self._past_operator():
            self._at, self.is_extended = past.end(), True
            return Token(past[0], 1, at)
        if quantifier := self._take(_QUANTIFIER):
            self.is_extended = True
            return Token(quantifier[0], 1, at)
        if name := self._take(_NAME):
            if name[0] in ("U", "V", "R", "W", "M", "xor"):
                raise self._error(at, f"{name[0]} is an operator, and needs something before it")
            if constant := _CONSTANTS.get(name[0].lower()):
                return Token(constant, 0, at)
            return Token("ap", 0, at, name[0] if name[1] is None else re.sub(r"\\(.)", r"\1", name[1]))
        if symbol := self._take(_SYMBOL):
            if (operator := _SYMBOLS[symbol[0]]) not in (")", *_STRENGTH):
                return Token(operator, int(operator != "("), at)
        elif text[at] in "FGX":
            return self._temporal(text[at], 1)
        mixed = "PSL cannot be mixed with the past or with large bounds, nor with any(...) or all(...)"
        raise self._error(at, mixed if text[at] == "{" else "a proposition must come here")

    def _after_operand(self) -> Token:
        at, text = self._at, self._text
        if (symbol := self._take(_SYMBOL)) and (operator := _SYMBOLS[symbol[0]]) in (")", *_STRENGTH):
            self.signs += symbol[0] in ("+", "*", "^")
            return Token(operator, 2 * (operator != ")"), at)
        if word := re.compile(r"xor\b|S\b").match(text, at):
            self._at, self.is_extended = word.end(), self.is_extended or word[0] == "S"
            return Token(word[0].capitalize(), 2, at)
        if text[at] in "UVRWM":
            return self._temporal(text[at].replace("V", "R"), 2)
        takes_none = text[at] == "[" or text.startswith("<=", at)
        raise self._error(
            at, "only F, G, X and U take a bound" if takes_none else "an operator must come here"
        )

    def _temporal(self, operator: str, arity: int) -> Token:
        at, self._at = self._at, self._at + 1
        if self._reads_units and (timed := timed_bounds(self._text, self._at)):
            self._at = timed.end()
            self.is_extended = True
            try:
                return Token(f"{operator}[]", arity, at, "", timed_window(operator, timed))
            except InputError as error:
                raise self._error(at, str(error)) from None
        if (bounds := self._take(_BOUNDS)) is None:
            return Token(operator, arity, at)
        self.is_extended = True
        first, dots, last, strong, within = bounds.groups()
        if operator not in "FGXU":
            raise self._error(at, "only F, G, X and U take a bound")
        if (operator == "X") != (not dots and within is None):
            raise self._error(at, "write X[3] for one step, and F[0..3], G[0..3] or U[0..3] for a range")
        numbers = [int(text[:12]) for text in (first or "0", within or (last if dots else first)) if text]
        if max(numbers) > caps.BOUND:
            raise self._error(at, f"a bound is at most {caps.BOUND:,} steps")
        low, high = (numbers[0], None) if len(numbers) == 1 else sorted(numbers)
        is_strong = bool(strong) or operator == "U" or (operator == "F" and within is not None)
        return Token(f"{operator}[]", arity, at, "", Window(low or 0, high, is_strong))

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def _error(self, at: int, cause: str) -> InputError:
        return bad_formula(self._text, at, 1, cause)
