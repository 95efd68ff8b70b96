"""Reads LTL with bounds, the past and comparisons, which Spot would unroll or refuse. Spot reads the rest.

The precedence is Spot's. A word such as `O` or `S` is an operator only where a name could not stand, so
`O U S` is still about two propositions. Likewise, units are read only in a text that makes no sense without
them: `F<=2h` gives `h` two steps, and `F<=2h dock` gives `dock` two hours. So are the
comparisons of `arithmetic.py`, beyond those of bare sums: `x=0` is `!x`, and `x = 0.5` compares.
"""

import re
from typing import TYPE_CHECKING

from ..base.errors import InputError
from .parsing import cleaned, parse_formula
from .trees import Tree

if TYPE_CHECKING:
    from .reader import Extended, Reader

_MAY_BE_EXTENDED = re.compile(
    r"[FGXUWRMV]\s*(?:\[\s*\d|<=(?!>)|≤)|\b[FGXYOH]*(?:[YOH]|WX)\b|\bS\b|[=!]=|\w\s*[<>]=?\s*-?\w"
    r"|(?:any|all)\s*(?:\(|/\*)"
)
_MAY_COMPARE = re.compile(r"[≤≥≠]|=(?!>)|<(?![-=]*>)|>(?<![-=<]>)")


def extended_tree(text: str) -> Tree | None:
    return found.tree if (found := read_extended(text)) else None


def read_extended(text: str) -> "Extended | None":
    """None if the text has no bound, past, comparison, `any` or `all`."""
    may_compare = bool(_MAY_COMPARE.search(text))
    plain, fault = _attempt(text, False) if _MAY_BE_EXTENDED.search(text) else (None, None)
    if plain and plain.is_extended:
        if plain.comparisons and plain.signs:
            # In `y < 2 * (a + b)`, neither sign joins propositions.
            full = _attempt(text, True)[0]
            if full and full.signs < plain.signs:
                return full.found
        return plain.found
    if not (fault or may_compare) or _spot_reads(text):
        return None
    if may_compare:
        full, own_fault = _attempt(text, True)
        if full and full.is_extended:
            return full.found
        fault = own_fault or fault
    if fault:
        raise fault
    return None


def read_plainly(text: str) -> "Extended | None":
    """With only the comparisons of bare sums, so that every other + is "or", and every other * is "and"."""
    plain = _attempt(text, False)[0]
    return plain.found if plain else None


def _attempt(text: str, reads_terms: bool) -> "tuple[Reader | None, InputError | None]":
    """The reader that got through, or else its fault, if it met something that Spot does not read."""
    from .reader import Reader

    fault = None
    for reads_units in (False, True):
        reader = Reader(cleaned(text), reads_units, reads_terms)
        try:
            reader.read()
        except InputError as error:
            if reader.is_extended:
                fault = error
            continue
        return reader, None
    return None, fault


def _spot_reads(text: str) -> bool:
    try:
        parse_formula(text)
    except InputError:
        return False
    return True
