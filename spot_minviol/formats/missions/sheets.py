"""Missions as spreadsheets save them: one spec a row."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ...base.errors import InputError, located
from ...model.spec import Spec
from ..documents import Document
from . import assumptions, typed_values
from .cells import UNSAVED, Cell, Row, Sheet, address
from .contents import KEYS, Entry
from .headers import FORMULA_KEYS, is_a_note, key_columns
from .tables import Remarks, Table
from .typed_values import is_zero

_AMOUNTS = ("reward", "penalty")
_OPERATOR = r"\b[GFX]+[ (!]|\S [URW] \S|->|\[\]|<>|!\w"
_TOTAL = r"(?i)((grand|sub) ?)?(total|sum):?"


def spec_entries(sheet: Sheet, header: Row, file: str) -> list[Entry]:
    remarks = Remarks()
    with located(file, header.number):
        columns = key_columns(header)
        columns |= assumptions.assume_column(sheet, header, columns, remarks)
        table = Table(sheet, header, columns, remarks, is_a_note)
    table.spread_merged(unshared={"name"})
    specs = _SpecRows(table)
    entries = []
    for row in table.rows:
        with located(file, row.number):
            entry = specs.entry(row)
        if entry:
            entries.append(Entry(row.number, entry, table.notes(row)))
    remarks.warn(file)
    return entries


class _SpecRows:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._remarks = table.remarks
        self._doubtful_marks = ".," if self._point_may_group() else ","
        self._hash_starts_names = self._has_only_specs()
        self._note_specs_above_header()

    def entry(self, row: Row) -> Document:
        """Empty if the row is no spec."""
        table = self._table
        if _starts_with_hash(row):
            if not self._is_named_with_hash(row):
                self._remarks.add("rows that start with '# ' are passed over:", row.number)
                return {}
            self._remarks.add("a whole spec counts although its name starts with '# ', in row", row.number)
        if _first_text(row) == "```" and len(row.cells) == 1:
            raise InputError("remove the ``` lines, which belong to Markdown")
        if self._repeats_header(row):
            return {}
        if self._is_heading_or_total(row):
            self._remarks.add("headings and totals are passed over, in row", row.number)
            return {}
        entry = self._values(row)
        table.note_untitled(row)
        if not entry:
            return {}
        table.note_looks(row)
        has_worth = _must_hold(entry) or any(key in entry for key in _AMOUNTS)
        if "reward" in table.columns.values() and not has_worth:
            self._remarks.add("an empty reward counts as 1, in row", row.number)
        return entry

    def _cells(self, row: Row) -> dict[str, Cell]:
        return {key: row.cells[column] for column, key in self._table.columns.items() if column in row.cells}

    def _typed_amounts(self) -> Iterator[str]:
        for row in self._table.rows:
            for key, cell in self._cells(row).items():
                if key in _AMOUNTS and not cell.is_number:
                    yield cell.text

    def _point_may_group(self) -> bool:
        delimiter = self._table.sheet.delimiter
        if delimiter:
            return delimiter != ","
        return any(map(typed_values.has_decimal_comma, self._typed_amounts()))

    def _has_only_specs(self) -> bool:
        """Release 1.0 had no comments and no other columns, and such a CSV file keeps its meaning."""
        table = self._table
        if not table.sheet.delimiter or table.other_titles or "assume" in table.columns.values():
            return False
        return all(self._is_named_spec(row) for row in table.rows if _starts_with_hash(row))

    def _is_named_with_hash(self, row: Row) -> bool:
        is_numbered = re.match(r"# +\d", _first_text(row))
        return self._hash_starts_names or bool(is_numbered and self._is_named_spec(row))

    def _is_named_spec(self, row: Row) -> bool:
        return self._table.columns.get(min(row.cells)) == "name" and self._is_spec(row)

    def _is_spec(self, row: Row) -> bool:
        try:
            entry = self._values(row)
            if len(FORMULA_KEYS & entry.keys()) != 1:
                return False
            entry.pop("automaton", None)
            Spec(entry.pop("ltl", "true"), **entry)
        except InputError:
            return False
        return True

    def _note_specs_above_header(self) -> None:
        """Sorting a sheet can move its header down."""
        for row in self._table.sheet.rows:
            if row.number >= self._table.header.number:
                return
            formula = self._cells(row).get("ltl")
            if formula and re.search(_OPERATOR, formula.text) and not _first_text(row).startswith("#"):
                self._remarks.add("rows above the header are passed over:", row.number)

    def _repeats_header(self, row: Row) -> bool:
        titles = {column: cell.text.lower() for column, cell in row.cells.items()}
        keys = {column: title for column, title in titles.items() if title in KEYS}
        if keys == {column: key for column, key in self._table.columns.items() if key in KEYS}:
            return True
        if len(set(keys.values())) > 1 and FORMULA_KEYS.intersection(keys.values()):
            # Release 1.0 reads a spec from such a row of CSV, if it can.
            if not (self._table.sheet.delimiter and self._is_spec(row)):
                raise InputError("this is a second header, with other columns; put all specs under one")
            self._remarks.add("what looks like a second header is read as a spec, in row", row.number)
        return False

    def _is_heading_or_total(self, row: Row) -> bool:
        cells = self._cells(row)
        if not cells or FORMULA_KEYS & cells.keys():
            return False
        return row.number in self._table.headings or bool(re.fullmatch(_TOTAL, _first_text(row)))

    def _values(self, row: Row) -> Document:
        entry = {}
        for column, key in self._table.columns.items():
            cell = row.cells.get(column)
            if cell is None or key == "assume":
                continue
            # Whatever a cell shows will do for a name.
            if cell.flaw == UNSAVED or (cell.flaw and key != "name"):
                raise InputError(f"cell {address(column, row.number)} is {cell.flaw}")
            if key == "hard" and cell.text.lower() in assumptions.WORDS:
                entry["assume"] = True
            else:
                entry[key] = self._value(key, cell)
        mark = self._cells(row).get("assume")
        if entry and mark and mark.text.lower() in assumptions.MARKS:
            entry["assume"] = True
        return _without_fillers(entry)

    def _value(self, key: str, cell: Cell) -> Any:
        if key == "hard":
            return typed_values.is_yes(cell.text, key)
        if key == "priority":
            return typed_values.priority(cell.text)
        if key not in _AMOUNTS or cell.is_number:
            return cell.text
        amount = typed_values.amount(cell.text, self._doubtful_marks)
        if typed_values.may_be_thousands(cell.text, ".") and self._point_is_suspect:
            self._remarks.add("the point is read as a decimal point in", cell.text)
        return amount

    @cached_property
    def _point_is_suspect(self) -> bool:
        """A workbook would have made a number of a decimal."""
        is_workbook = not self._table.sheet.delimiter
        return is_workbook or any(map(typed_values.has_decimal_comma, self._typed_amounts()))


def _first_text(row: Row) -> str:
    return row.text(min(row.cells, default=0))


def _starts_with_hash(row: Row) -> bool:
    return _first_text(row).startswith("# ")


def _must_hold(entry: Document) -> bool:
    return bool(entry.get("hard") or entry.get("assume"))


def _without_fillers(entry: Document) -> Document:
    """Sheets are often filled with zeros."""
    for key, instead in (
        ("penalty", "reward"),
        ("reward", "penalty"),
        ("automaton", "ltl"),
        ("ltl", "automaton"),
    ):
        is_unused = not is_zero(entry.get(instead, "0")) or (key == "penalty" and instead in entry)
        if is_zero(entry.get(key, "")) and (is_unused or (_must_hold(entry) and key in _AMOUNTS)):
            del entry[key]
    return entry
