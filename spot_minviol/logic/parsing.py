"""Parses formulas with Spot, after making sure that it will survive them."""

import re
from typing import Any

from ..base import caps
from ..base.errors import InputError
from ..base.spotlib import spot
from .foreign import QUOTED, hint

Formula = Any
_TOKENS = r'"(?:[^"\\]|\\.)*"|\[[^\[\]]*\]|<->|<=>|->|=>|<>|/\\|\\/|\w+|\S'
_QUOTED_OR_COMMENT = r'(?s)"(?:[^"\\]|\\.)*"?|/\*.*?(?:\*/|\Z)'
_LONGEST_SHOWN = 4_000  # Spot repeats the whole formula for each of its errors
_CHAINING = {"U", "W", "R", "V", "M", "->", "=>", "<->", "<=>", "xor", "^", "→", "↔", "⊕", "⇒", "⇔"}
_FLAT = {"&", "|", "∧", "∨", "∩", "∪", "+", "/\\", "\\/"}
_RETYPED = rf"(?s){QUOTED}|[^\S \t\n\r]|[\u200b\u2060\ufeff◊☐]|[\u2010-\u2015\u2212](?=-?>)"
_PLAIN = {"◊": "◇", "☐": "□", **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-")}


def cleaned(text: str) -> str:
    """Checked, without comments, and with plain spaces and arrows. Every character keeps its column."""
    if len(text) > caps.FORMULA_CHARACTERS:
        raise InputError(f"the formula is longer than {caps.FORMULA_CHARACTERS} characters, the limit")
    if not text.strip():
        raise InputError("the formula is empty")
    if odd := re.search("[\0\ud800-\udfff]", text):
        raise InputError(f"the formula holds {odd[0]!a}, which is not text")
    if "/*" in text and "/*" in (text := re.sub(_QUOTED_OR_COMMENT, _blank_comment, text)):
        # Spot takes it for a comment even between quotes, and may then never stop reading.
        raise InputError("the formula holds /* in a quoted name, or a comment that is not closed")
    if text.isascii() and text.isprintable():
        return text
    return re.sub(_RETYPED, lambda match: match[0] if match[0][0] == '"' else _PLAIN.get(match[0], " "), text)


def parse_formula(text: str) -> Formula:
    text = cleaned(text)
    if (len(text) > caps.FORMULA_DEPTH or "[" in text) and _nesting(text) > caps.FORMULA_DEPTH:
        raise InputError(f"the formula is nested more than {caps.FORMULA_DEPTH} deep, which is the limit")
    try:
        parsed = spot.parse_infix_psl(text)
    except (RuntimeError, OverflowError, ValueError) as error:
        raise InputError(f"cannot read the formula: {error}") from None
    if parsed.errors:
        raise _first_error(text, parsed)
    return parsed.f


def _blank_comment(match: re.Match[str]) -> str:
    return match[0] if match[0].startswith('"') or not match[0].endswith("*/") else " " * len(match[0])


def _nesting(text: str) -> int:
    """An upper estimate of the depth, from the text alone. Bounds such as X[500] unroll."""
    outer: list[tuple[int, int, int]] = []
    base = chained = stacked = deepest = 0
    for token in re.findall(_TOKENS, text):
        if token in "({":
            outer.append((base, chained, stacked))
            base, chained, stacked = base + chained + max(stacked, 1), 0, 0
        elif token in ")}":
            base, chained, stacked = outer.pop() if outer else (0, 0, 0)
        elif token in _FLAT:
            stacked = 0
        elif token in _CHAINING:
            chained += 1
        elif token[0] == "[":
            stacked += max([1, *(int(bound[:9]) for bound in re.findall("[1-9][0-9]*", token))])
        elif token[0].isalnum() or token[0] in '_"':
            stacked += len(token) - len(token.lstrip("FGX"))
        else:
            stacked += 1
        deepest = max(deepest, base + chained + stacked)
    return deepest


def _first_error(text: str, parsed: Any) -> InputError:
    if len(text) > _LONGEST_SHOWN:
        return InputError("bad formula: it is too long to show where, so try its parts one at a time")
    # Spot can place an error past the end, as in `F []`, and then reads memory that is not its own.
    parsed.input, stream = text + " " * (2 * len(text) + 8), spot.ostringstream()
    parsed.format_errors(stream)
    messages = stream.str()
    match = re.search(r"^ {4}( *)(\^+)\n(.*)", messages, re.MULTILINE)
    if not match:
        return InputError(f"cannot read the formula: {' '.join(messages.split())[:200]}")
    cause = match[3].encode(errors="replace").decode().removeprefix("syntax error, ")
    return bad_formula(text, len(match[1]), len(match[2]), cause)


def bad_formula(text: str, column: int, width: int, cause: str) -> InputError:
    """The cause, an excerpt with `width` carets from `column` (counted from 0), and any hint."""
    column = min(column, len(text))
    first = max(0, column - 60)
    excerpt = re.sub(r"\s", " ", text[first : first + 100])
    carets = " " * (column - first) + "^" * min(max(width, 1), 40)
    lines = [f"bad formula: {cause}", excerpt, carets, hint(text, column)]
    return InputError("\n  ".join(filter(None, lines)))


def propositions(formula: Formula, text: str) -> tuple[str, ...]:
    """In the order of the text. Spot's own order depends on what it has read before."""
    names = [atom.ap_name() for atom in spot.atomic_prop_collect(formula)]
    return tuple(sorted(names, key=lambda name: (text.find(name), name)))


def conjuncts_of_psl(formula: Formula) -> list[Formula]:
    found, stack = [], [formula]
    while stack:
        node = stack.pop()
        if node._is(spot.op_And) and not node.is_boolean():
            stack.extend(reversed(list(node)))
        elif node._is(spot.op_G) and node[0]._is(spot.op_And) and not node[0].is_boolean():
            stack.extend(spot.formula.G(child) for child in reversed(list(node[0])))
        else:
            found.append(node)
    return found
