"""The rows under a header, with remarks on whatever in the sheet is not what it seems."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection
from functools import cached_property
from warnings import warn

from ...base.errors import InputError, shown
from .cells import UNSAVED, Block, Cell, Row, Sheet, address, column_letters, some


class Remarks:
    """Warnings, one for each kind of thing, with all the places where it occurs."""

    def __init__(self) -> None:
        self._places: dict[str, dict[object, None]] = {}

    def add(self, remark: str, place: object) -> None:
        self._places.setdefault(remark, {})[place] = None

    def warn(self, file: str) -> None:
        for remark, places in self._places.items():
            warn(f"{file}: {remark} {some(places)}", stacklevel=8)


class Table:
    """`columns` has the key of each column that is used. The rows keep their other cells too."""

    def __init__(
        self,
        sheet: Sheet,
        header: Row,
        columns: dict[int, str],
        remarks: Remarks,
        is_expected: Callable[[str], bool] = lambda title: False,
    ) -> None:
        self.sheet = sheet
        self.header = header
        self.columns = columns
        self.remarks = remarks
        self.rows = [row for row in sheet.rows if row.number > header.number]
        self.headings: set[int] = set()  # the rows that are one cell, merged across the columns
        self.other_titles = [cell.text for column, cell in header.cells.items() if column not in columns]
        self._merged_notes: dict[tuple[int, int], Cell] = {}  # by row and column
        for title in self.other_titles:
            if not is_expected(title):
                remarks.add("columns that are passed over:", shown(title))
        for column, key in columns.items():
            if any(column in hidden for hidden in sheet.hidden_columns):
                remarks.add("hidden columns count like the others:", shown(key))

    def is_blank(self, row: Row) -> bool:
        return self.columns.keys().isdisjoint(row.cells)

    @cached_property
    def _note_titles(self) -> dict[int, str]:
        """A title that repeats gets its column's letter."""
        titles = {}
        seen = set()
        for column, cell in self.header.cells.items():
            if column not in self.columns:
                is_repeat = cell.text in seen
                titles[column] = f"{cell.text} ({column_letters(column)})" if is_repeat else cell.text
                seen.add(cell.text)
        return titles

    def notes(self, row: Row) -> tuple[tuple[str, str], ...]:
        """The titles and texts of its other cells."""
        notes = []
        for column, title in self._note_titles.items():
            cell = self._merged_notes.get((row.number, column)) or row.cells.get(column)
            if cell and cell.flaw != UNSAVED:
                is_date = cell.flaw.startswith("a date")
                notes.append((title, cell.text.removesuffix(" 00:00:00") if is_date else cell.text))
        return tuple(notes)

    def spread_merged(self, unshared: Collection[str]) -> None:
        """A merged cell holds for each row beside it, unless its key is `unshared`."""
        numbers = [row.number for row in self.rows]
        blocks = [block for block in self.sheet.merged if block.top > self.header.number]
        spans = [
            (block, self.rows[bisect_left(numbers, block.top) : bisect_right(numbers, block.bottom)])
            for block in blocks
        ]
        if sum(len(rows) for _, rows in spans) > len(self.rows) * max(self.header.cells) + 100_000:
            raise InputError("the sheet has too many merged cells, or they overlap")
        for block, rows in spans:
            self._clear_covered(block, rows)
        # A row that has nothing of its own is the lower half of the row above.
        halves = {row.number for row in self.rows if self.is_blank(row)}
        for block, rows in spans:
            if not rows or rows[0].number != block.top or block.left not in rows[0].cells:
                continue
            self._note_width(block, rows[0])
            if block.left not in self.columns:
                self._merged_notes |= {(row.number, block.left): rows[0].cells[block.left] for row in rows}
                continue
            if self.columns[block.left] in unshared:
                continue
            for row in rows[1:]:
                if row.number not in halves:
                    row.cells[block.left] = rows[0].cells[block.left]
                    self.remarks.add("a merged cell counts in each of its rows:", block)

    def _clear_covered(self, block: Block, rows: list[Row]) -> None:
        """LibreOffice can keep what the cells held before they were merged."""
        covered = [column for column in self.columns if block.left <= column <= block.right]
        for row in rows:
            for column in covered:
                if column in row.cells and (column, row.number) != (block.left, block.top):
                    del row.cells[column]
                    self.remarks.add("values that lie under a merged cell are passed over:", block)

    def _note_width(self, block: Block, row: Row) -> None:
        if not any(block.left < column <= block.right for column in self.columns):
            return
        self.remarks.add("a cell that is merged across columns counts only in the first:", block)
        if len(row.cells) == 1:
            self.headings.add(row.number)

    def note_untitled(self, row: Row) -> None:
        """In CSV, such a cell is most often the rest of one that was split, unless it comes first."""
        delimiter = self.sheet.delimiter
        for column, cell in row.cells.items():
            if column in self.header.cells:
                continue
            if delimiter and column > min(self.header.cells):
                hint = f"put quotes round a cell that holds {delimiter!r}"
                raise InputError(f"{shown(cell.text)} is in a column with no header; {hint}")
            self.remarks.add("columns with no header are passed over:", column_letters(column))

    def note_looks(self, row: Row) -> None:
        """For a row that counts."""
        if row.is_hidden:
            self.remarks.add("rows that are hidden or filtered out count like the others:", row.number)
        for column in self.columns:
            if column in row.cells and row.cells[column].is_struck:
                self.remarks.add("struck-through text counts like any other:", address(column, row.number))
