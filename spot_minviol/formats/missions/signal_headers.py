"""Which row is the header of a table of signals, and what its columns mean."""

import re
from collections.abc import Iterable

from ...base.errors import InputError, shown
from .cells import TITLE_ROWS, Row, Sheet
from .headers import FORMULA_KEYS

COLUMNS = ("signal", "type", "min", "max", "values", "input")
_TITLES = {
    "signal": ("signal", "signals", "signal name"),
    "type": ("type", "data type", "datatype"),
    "min": ("min", "minimum", "min value", "minimum value", "lower bound"),
    "max": ("max", "maximum", "max value", "maximum value", "upper bound"),
    "values": ("values", "allowed values", "possible values"),
    "value": ("value", "constant value"),
    "input": ("input", "inputs", "is input"),
}
_KEYS = {title: key for key, titles in _TITLES.items() for title in titles}
_COMMENTARY = r"(unit|description|comment|note|remark|meaning|text|id|owner|source)s?"


def key_of(title: str) -> str | None:
    return _KEYS.get(_plain(title))


def is_commentary(title: str) -> bool:
    return bool(re.fullmatch(_COMMENTARY, _plain(title)))


def _plain(title: str) -> str:
    """'Input? (yes/no)' is 'input'."""
    return " ".join(re.findall(r"[^\W_]+", re.split(r"[(\[]", title.lower())[0]))


def are_signal_titles(titles: Iterable[str]) -> bool:
    words = {title.lower() for title in titles}
    keys = {key_of(word) for word in words} - {None}
    return "signal" in keys and len(keys) > 1 and words.isdisjoint(FORMULA_KEYS)


def signal_header(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.rows[:TITLE_ROWS] if are_signal_titles(row.words())), None)


def lacks_only_signal(row: Row) -> bool:
    """As a header does that calls its first column 'name' or 'variable'."""
    keys = {key_of(word) for word in row.words()} - {None}
    is_specs = not row.words().isdisjoint(FORMULA_KEYS)
    return not is_specs and "signal" not in keys and len(keys) > 1 and len(row.cells) > len(keys)


def signal_columns(header: Row) -> dict[int, str]:
    from difflib import get_close_matches

    columns: dict[int, str] = {}
    for column, cell in header.cells.items():
        key = key_of(cell.text)
        if key in columns.values():
            raise InputError(f"the column {key!r} is given twice")
        if key:
            columns[column] = key
    lacking = [key for key in COLUMNS if key not in columns.values()]
    for column, cell in header.cells.items():
        meant = get_close_matches(cell.text.lower(), lacking, 1, 0.75)
        if meant and column not in columns:
            raise InputError(f"unknown key {shown(cell.text)} in the header; did you mean {meant[0]!r}?")
    return columns
