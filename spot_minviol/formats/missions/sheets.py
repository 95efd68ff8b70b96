"""Missions as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from ...base import caps
from ...base.errors import InputError, shown
from ..documents import Document, unknown_key

KEYS = ("name", "ltl", "automaton", "reward", "hard", "penalty", "priority")
_YES, _NO = ("yes", "y", "true", "t", "1", "x"), ("no", "n", "false", "f", "0")
_Row = tuple[int, list[str]]


def read_rows(text: str) -> Iterator[tuple[int, Document]]:
    """The line and the keys of each spec."""
    csv.field_size_limit(max(csv.field_size_limit(), caps.FORMULA_CHARACTERS))
    delimiter, header_line = _find_header(text)
    rows = _rows(text.split("\n", header_line - 1)[-1], delimiter, header_line)
    header = [cell.lower() for cell in next(rows)[1]]
    for key in filter(None, header):
        if key not in KEYS:
            raise InputError(unknown_key(key, "the header", KEYS), line=header_line)
        if header.count(key) > 1:
            raise InputError(f"the column {key!r} is given twice", line=header_line)
    for line, cells in rows:
        if not any(cells) or [cell.lower() for cell in cells] == header:
            continue
        entry = {}
        for column, cell in enumerate(cells):
            key = header[column] if column < len(header) else ""
            if cell and not key:
                hint = f"; put quotes round a cell that holds {delimiter!r}"
                raise InputError(f"{shown(cell)} is in a column with no header{hint}", line=line)
            if cell:
                try:
                    entry[key] = _value(key, cell, delimiter)
                except InputError as error:
                    raise InputError(error.cause, line=line) from None
        yield line, entry


def _find_header(text: str) -> tuple[str, int]:
    """A title may stand above it. A misspelt header is still found, so that it can be corrected."""
    lines = text.split("\n", 50)[:50]
    for wanted in ({"ltl", "automaton"}, set(KEYS)):
        for number, line in enumerate(lines, 1):
            for delimiter in sorted(",;\t|", key=line.count, reverse=True):
                if wanted & {cell.strip().strip('"').strip().lower() for cell in line.split(delimiter)}:
                    return delimiter, number
    raise InputError(f"no header row was found; the columns are {', '.join(KEYS)}", line=1)


def _rows(text: str, delimiter: str, first_line: int) -> Iterator[_Row]:
    # Blanks after a closing quote are harmless, but would upset the strict reader.
    text = re.sub(rf'(?m)(?<=")[ \xa0]+(?={re.escape(delimiter)}|$)', "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"bad CSV: {error}; a quote inside a cell is doubled", line=line) from None


def _value(key: str, cell: str, delimiter: str) -> Any:
    if key == "hard":
        if cell.lower() not in _YES + _NO:
            raise InputError(f"hard must be yes or no, not {shown(cell)}")
        return cell.lower() in _YES
    if key == "priority":
        number = re.fullmatch(r"([-+]?[0-9]{1,18})(?:[.,]00?)?", cell.replace("−", "-"))
        return int(number[1]) if number else cell
    return _number(cell, delimiter) if key in ("reward", "penalty") else cell


def _number(cell: str, delimiter: str) -> str:
    """With a decimal point and no grouping."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}" if delimiter == "," else r"[1-9]\d{0,2}[.,]\d{3}", cell):
        whole, part = re.split("[.,]", cell)
        raise InputError(f"{cell} is ambiguous: write {whole}{part}, or {cell}0 for a decimal")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([., '\xa0\u202f])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d+)?", cell)
    if grouped and (grouped[2] != "." or grouped[3] or grouped[1].count(".") > 1):
        cell = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return cell.replace(",", ".") if re.fullmatch(r"-?\d*,\d+([eE][-+]?\d+)?", cell) else cell
