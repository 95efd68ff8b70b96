"""Signals as spreadsheets declare them: one a row."""

import re
from typing import Any

from ...base.errors import InputError, located, shown
from ...model.signal_tables import is_number, kind_named, signal_of
from ...model.signals import BOOL, CONSTANT, INT, REAL, Signal
from . import typed_values
from .cells import Cell, Row, Sheet, address
from .contents import Declarations
from .signal_headers import are_signal_titles, is_commentary, signal_columns
from .tables import Remarks, Table

_NOTHING = ("-", "–", "—", "n/a")
_TRUTH_VALUES = ({"true", "false"}, {"0", "1"})


def declarations_in(tables: list[tuple[Sheet, Row]], file: str, is_trial: bool = False) -> Declarations:
    """From sheets and their headers. A trial gives no warnings."""
    rows = _SignalRows()
    for sheet, header in tables:
        remarks = Remarks()
        subject = f"sheet {shown(sheet.title)}" if sheet.title else None
        with located(file, header.number, subject):
            table = Table(sheet, header, signal_columns(header), remarks, is_commentary)
            table.spread_merged(unshared={"signal"})
        for row in table.rows:
            with located(file, row.number, subject):
                rows.read(table, row)
        if not is_trial:
            remarks.warn(f"{file}: {subject}" if subject else file)
    return Declarations(tuple(rows.signals), tuple(rows.inputs))


class _SignalRows:
    def __init__(self) -> None:
        self.signals: list[Signal] = []
        self.inputs: list[str] = []
        self._first_rows: dict[str, int] = {}

    def read(self, table: Table, row: Row) -> None:
        if row.text(min(row.cells, default=0)).startswith("#") or row.number in table.headings:
            table.remarks.add("comments and headings are passed over, in row", row.number)
            return
        if self._repeats_header(table, row):
            return
        table.note_untitled(row)
        cells = _cells(table, row)
        is_input = "input" in cells and _is_input(cells.pop("input").text)
        if not cells and not is_input:
            return
        if "signal" not in cells:
            raise InputError("this row declares a signal, but has no name for it")
        name = cells.pop("signal").text
        if name in self._first_rows:
            cause = f"the signal {shown(name)} is declared twice, first in row {self._first_rows[name]}"
            raise InputError(cause)
        self._first_rows[name] = row.number
        table.note_looks(row)
        if is_input:
            self.inputs.append(name)
        if cells:
            self.signals.append(signal_of(name, _declaration(table, cells, is_input)))
        elif not is_input:
            table.remarks.add("a name with no type, range or values declares nothing:", shown(name))

    @staticmethod
    def _repeats_header(table: Table, row: Row) -> bool:
        if not are_signal_titles(row.words()):
            return False
        if signal_columns(row) == table.columns:
            return True
        name = next(row.text(column) for column, key in table.columns.items() if key == "signal")
        if name.lower() == "signal":
            raise InputError("this is a second header, with other columns; put all signals under one")
        return False


def _cells(table: Table, row: Row) -> dict[str, Cell]:
    cells = {}
    for column, key in table.columns.items():
        cell = row.cells.get(column)
        if cell is None or cell.text.lower() in _NOTHING:
            continue
        if cell.flaw:
            raise InputError(f"cell {address(column, row.number)} is {cell.flaw}")
        cells[key] = cell
    return cells


def _is_input(text: str) -> bool:
    if text.lower() in ("input", "in", "output", "out"):
        return text.lower().startswith("in")
    return typed_values.is_yes(text, "input")


def _declaration(table: Table, cells: dict[str, Cell], is_input: bool) -> Any:
    """As a mission in TOML has it."""
    kind = kind_named(cells["type"].text) if "type" in cells else None
    ends = [_number(table, cells[key]) if key in cells else None for key in ("min", "max")]
    has_range = ends != [None, None]
    if "value" in cells and "values" in cells:
        raise InputError("fill only one of value and values")
    listing = cells.get("values") or cells.get("value")
    values = _values(table, listing, kind, "value" in cells) if listing else []
    if kind == CONSTANT and not values and ends[0] and ends[1] in (None, ends[0]):
        values, has_range = [ends[0]], False
    is_one_number = len(values) == 1 and is_number(values[0])
    if is_one_number and kind in (None, REAL, INT) and not has_range and not is_input:
        if kind == INT and not re.fullmatch(r"[-+]?\d+(\.0*)?", values[0]):
            raise InputError(f"{shown(values[0])} is no whole number, but the type is int")
        return values[0]
    if is_one_number and "value" in cells and kind != CONSTANT:
        raise InputError("a value makes a constant, which has no range and is no input; leave one out")
    if kind == CONSTANT and is_one_number and not has_range:
        return values[0]
    words = {value.lower() for value in values}
    if words == _TRUTH_VALUES[0] and kind is None:
        kind = BOOL
    if kind == BOOL and ends in ([None, None], ["0", "1"]) and (not words or words in _TRUTH_VALUES):
        return {"type": BOOL}
    return {"type": kind, "range": ends, "values": values or None}


def _values(table: Table, cell: Cell, kind: str | None, is_singular: bool) -> list[str]:
    if cell.is_number:
        return [cell.text]
    text = re.sub(r"(?s)^[\[{(](.*)[]})]$", r"\1", cell.text).strip()
    if re.search(r"[;|]", text):
        parts = re.split(r"[;|\n]", text)
    elif (kind == CONSTANT or is_singular) and re.fullmatch(r"[-+−]?[\d.,]+", text):
        parts = [text]
    else:
        _require_plain_commas(text, kind)
        parts = re.split(r"[,\n]", text)
    words = [part.strip().strip("\"'“”‘’") for part in parts if part.strip()]
    for word in words:
        if "," in word and not is_number(_number(table, Cell(word))):
            raise InputError(f"the values {shown(text)} are split in two ways; use commas or semicolons")
    return [_number(table, Cell(word)) for word in words]


def _require_plain_commas(text: str, kind: str | None) -> None:
    if kind in (INT, BOOL) or not re.fullmatch(r"[-+−\d.,\s]+", text):
        return
    tight = len(re.findall(r"\d,\d", text))
    if tight and (text.count(",") == 1 or re.search(r",\s|\n", text)):
        raise InputError(
            f"{shown(text)} is ambiguous: split values with semicolons, or write a decimal with a point"
        )


def _number(table: Table, cell: Cell) -> str:
    """With a decimal point and no grouping. Text that is no number stays as it is."""
    typed = re.fullmatch(r"([-+−–]?) ?([\d.,∞].*|inf)", cell.text)
    if cell.is_number or not typed:
        return cell.text
    sign = "" if typed[1] in ("", "+") else "-"
    delimiter = table.sheet.delimiter
    if not delimiter and typed_values.may_be_thousands(typed[2], "."):
        table.remarks.add("the point is read as a decimal point in", cell.text)
    return sign + typed_values.amount(typed[2], "," if delimiter in ("", ",") else ".,")
