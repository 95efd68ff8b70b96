"""Conflicts for the report: each as a list of rules, and all of them in one picture."""

import re
from collections.abc import Collection
from typing import NamedTuple

from .book import Book

_LONGEST_FORMULA = 1_500
_FEWEST_RULES, _MOST_RULES, _MOST_CONFLICTS = 6, 12, 40  # in the picture
_NAME = r'"(?:[^"\\]|\\.)*"|[\w.]+'


class Piece(NamedTuple):
    text: str
    is_tie: bool


class Line(NamedTuple):
    spec: int
    formula: list[Piece]


class Sharing(NamedTuple):
    """Which conflicts, each known by the spec that gave way, have which rules."""

    conflicts: list[int]
    rules: list[tuple[int, int, list[bool]]]  # a spec, the conflicts that it is in, and a mark for each shown
    more_conflicts: int
    more_rules: int


def lines_of(book: Book, rules: list[int], also_marked: Collection[str] = ()) -> list[Line]:
    ties = book.ties(rules).union(also_marked)
    return [Line(at, _pieces(book.specs[at].ltl or "an automaton", ties)) for at in rules]


def _pieces(formula: str, ties: Collection[str]) -> list[Piece]:
    formula = formula if len(formula) <= _LONGEST_FORMULA else formula[:_LONGEST_FORMULA] + " …"
    pieces, done = [], 0
    for word in re.finditer(_NAME, formula):
        # Operators may be glued to a name, as in GFdock.
        glued = len(word[0]) - len(word[0].lstrip("FGX"))
        start = next((word.start() + n for n in range(glued + 1) if word[0][n:].strip('"') in ties), None)
        if start is not None:
            pieces += [Piece(formula[done:start], False), Piece(formula[start : word.end()], True)]
            done = word.end()
    return [*pieces, Piece(formula[done:], False)]


def sharing_of(book: Book) -> Sharing | None:
    """The most blamed rule is on top, and conflicts that share it stand side by side."""
    conflicts = {at: set(rules) for at, rules in book.conflicts.items() if rules}
    if len(conflicts) < 2:
        return None
    shared = sum(count > 1 for count in book.blame.values())
    rules = [at for at, _ in book.blame.most_common(min(max(shared, _FEWEST_RULES), _MOST_RULES))]
    columns = sorted(conflicts, key=lambda at: [rule not in conflicts[at] for rule in rules])
    columns = [at for at in columns[:_MOST_CONFLICTS] if not conflicts[at].isdisjoint(rules)]
    rows = [(rule, book.blame[rule], [rule in conflicts[at] for at in columns]) for rule in rules]
    return Sharing(columns, rows, len(conflicts) - len(columns), len(book.blame) - len(rules))
