"""A sheet as its user sees it, whether it comes from CSV or from a workbook."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

TITLE_ROWS = 50  # that may stand above a header
UNSAVED = "a formula with no saved value; open and save the workbook (in LibreOffice, recalculate it first)"
_MOST_LISTED = 10


class Cell(NamedTuple):
    text: str
    is_number: bool = False
    is_struck: bool = False
    flaw: str = ""  # what it is instead of a value; that matters only if the cell is used


EMPTY = Cell("")


class Row(NamedTuple):
    number: int
    cells: dict[int, Cell]  # those that are filled, by column, from 1
    is_hidden: bool = False

    def text(self, column: int) -> str:
        return self.cells.get(column, EMPTY).text

    def words(self) -> set[str]:
        return {cell.text.lower() for cell in self.cells.values()}


class Block(NamedTuple):
    """A rectangle of cells, with its edges."""

    left: int
    top: int
    right: int
    bottom: int

    def __str__(self) -> str:
        return f"{address(self.left, self.top)}:{address(self.right, self.bottom)}"


@dataclass
class Sheet:
    rows: list[Row]  # those that are not empty
    title: str = ""
    delimiter: str = ""  # of CSV
    is_hidden: bool = False
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[Block] = field(default_factory=list)


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def address(column: int, row: int) -> str:
    return f"{column_letters(column)}{row}"


def some(items: Iterable[object]) -> str:
    """A list that is short enough for a message."""
    texts = [str(item) for item in items]
    listed = ", ".join(texts[:_MOST_LISTED])
    return listed if len(texts) <= _MOST_LISTED else f"{listed} and {len(texts) - _MOST_LISTED} more"
