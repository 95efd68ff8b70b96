"""Missions as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any
from warnings import warn

from ...base import caps
from ...base.errors import InputError, located, shown
from ..documents import Document

KEYS = ("name", "ltl", "automaton", "reward", "hard", "penalty", "priority")
_YES, _NO = ("yes", "y", "true", "t", "1", "x"), ("no", "n", "false", "f", "0")
_SYNONYMS = {
    "formula": "ltl",
    "weight": "reward",
    "points": "reward",
    "worth": "reward",
    "prio": "priority",
    "mandatory": "hard",
    "required": "hard",
}
_TITLE_ROWS = 50  # that may stand above the header
_Row = tuple[int, list[str]]


def read_csv(text: str, file: str) -> Iterator[tuple[int, Document]]:
    """The line and the keys of each spec."""
    csv.field_size_limit(max(csv.field_size_limit(), caps.FORMULA_CHARACTERS))
    delimiter, header_line = _find_header(text)
    return _entries(_rows(text.split("\n", header_line - 1)[-1], delimiter, header_line), delimiter, file)


def read_workbook(data: bytes, file: str) -> Iterator[tuple[int, Document]]:
    """From the first sheet that has a header."""
    from .workbooks import sheets_in

    sheets = sheets_in(data)
    for wanted in ({"ltl", "automaton"}, set(KEYS)):
        found = {
            title: rows[at:]
            for title, rows in sheets.items()
            for at in reversed(range(min(len(rows), _TITLE_ROWS)))
            if wanted & {cell.lower() for cell in rows[at][1]}
        }
        if found:
            first, *others = found
            if others:
                warn(
                    f"{file}: only the sheet {shown(first)} is read, not {_some(map(shown, others))}",
                    stacklevel=4,
                )
            return _entries(iter(found[first]), ",", file)
    raise InputError(f"no sheet has a header row; the columns are {', '.join(KEYS)}")


def _entries(rows: Iterator[_Row], delimiter: str, file: str) -> Iterator[tuple[int, Document]]:
    header_line, titles = next(rows)
    header, comments, unpaid = [cell.lower() for cell in titles], [], []
    with located(file, header_line):
        _require_columns(header)
    if others := [title for title in titles if title and title.lower() not in KEYS]:
        warn(f"{file}: columns that are passed over: {_some(map(shown, others))}", stacklevel=5)
    for line, cells in rows:
        if next(filter(None, cells), "").startswith("# "):
            comments.append(line)
        elif [cell.lower() for cell in cells] != header:
            with located(file, line):
                entry = _entry(header, cells, delimiter)
            if entry:
                unpaid += [line] * (
                    "reward" in header and not (entry.get("hard") or {"reward", "penalty"} & entry.keys())
                )
                yield line, entry
    if comments:
        warn(f"{file}: rows that start with '# ' are passed over: {_some(map(str, comments))}", stacklevel=5)
    if unpaid:
        warn(f"{file}: an empty reward counts as 1, in row {_some(map(str, unpaid))}", stacklevel=5)


def _some(texts: Iterable[str]) -> str:
    found = list(texts)
    return ", ".join(found[:10]) + f" and {len(found) - 10} more" * (len(found) > 10)


def _require_columns(header: list[str]) -> None:
    """A column of notes is no mistake, but one that was meant to count is."""
    from difflib import get_close_matches

    lacking = [key for key in KEYS if key not in header and key != "name"]
    for title in filter(None, header):
        if title in KEYS and header.count(title) > 1:
            raise InputError(f"the column {title!r} is given twice")
        words = [_SYNONYMS.get(word, word) for word in re.findall("[a-z]+", title)]
        meant = get_close_matches(title, KEYS, 1, 0.75) or [key for key in lacking if key in words]
        if title not in KEYS and meant:
            raise InputError(f"unknown key {shown(title)} in the header; did you mean {shown(meant[0])}?")


def _entry(header: list[str], cells: list[str], delimiter: str) -> Document:
    entry = {}
    for key, cell in zip_longest(header, cells, fillvalue=""):
        if cell and not key:
            hint = f"; put quotes round a cell that holds {delimiter!r}"
            raise InputError(f"{shown(cell)} is in a column with no header{hint}")
        if cell and key in KEYS:
            entry[key] = _value(key, cell, delimiter)
    # Sheets are often filled with zeros.
    for key, instead in (
        ("penalty", "reward"),
        ("reward", "penalty"),
        ("automaton", "ltl"),
        ("ltl", "automaton"),
    ):
        is_unused = not _is_zero(entry.get(instead, "0")) or (key == "penalty" and instead in entry)
        if _is_zero(entry.get(key, "")) and (
            is_unused or (entry.get("hard") and key in ("reward", "penalty"))
        ):
            del entry[key]
    return entry


def _is_zero(cell: str) -> bool:
    return bool(re.fullmatch(r"0+(\.0*)?", cell))


def _find_header(text: str) -> tuple[str, int]:
    """A title may stand above it. A misspelt header is still found, so that it can be corrected."""
    lines = text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS]
    for wanted in ({"ltl", "automaton"}, set(KEYS)):
        for number, line in enumerate(lines, 1):
            for delimiter in sorted(",;\t|", key=line.count, reverse=True):
                if wanted & {cell.strip().strip('"').strip().lower() for cell in line.split(delimiter)}:
                    return delimiter, number
    raise InputError(f"no header row was found; the columns are {', '.join(KEYS)}", line=1)


def _rows(text: str, delimiter: str, first_line: int) -> Iterator[_Row]:
    # Blanks after a closing quote are harmless, but would upset the strict reader.
    gap = re.escape(delimiter)
    text = re.sub(rf'(?m)((?<![^{gap}\n]) *+"(?:[^"]++|"")*+")(?:[ \xa0]+(?={gap}|$))?', r"\1", text)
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
