"""Which sheet and row hold a mission's header, and what its columns mean."""

import re

from ...base.errors import InputError, shown
from .cells import TITLE_ROWS, UNSAVED, Row, Sheet, address
from .contents import KEYS

FORMULA_KEYS = {"ltl", "automaton"}
_SYNONYMS = {
    "formula": "ltl",
    "weight": "reward",
    "points": "reward",
    "worth": "reward",
    "prio": "priority",
    "mandatory": "hard",
    "required": "hard",
}
_NOTES = r"(req(uirement)?\W?)?(id|text|title)|requirement|description|rationale|comments?|source|owner"


def is_a_note(title: str) -> bool:
    """Whether a column is plainly for people, so that no one expects it to count."""
    return bool(re.fullmatch(_NOTES, title.strip().lower()))


def find_mission(sheets: list[Sheet]) -> tuple[Sheet, Row]:
    """The first header, on a visible sheet if there is one. A misspelt header is found too."""
    visible_first = sorted(sheets, key=lambda sheet: sheet.is_hidden)
    visible = [sheet for sheet in sheets if not sheet.is_hidden]
    # A misspelt header in sight must not send the reader to a hidden sheet.
    searches = ((visible, _is_header), (visible, _is_like_header), (visible_first, _is_header))
    for candidates, fits in searches:
        for sheet in candidates:
            for index, row in enumerate(sheet.rows[:TITLE_ROWS]):
                if fits(row) and not _lists_keys_downwards(sheet, index):
                    return sheet, row
    for sheet in visible_first:
        for index, row in enumerate(sheet.rows[:TITLE_ROWS]):
            if row.words().isdisjoint(KEYS):
                continue
            if len(row.cells) > 1 and _lists_keys_downwards(sheet, index):
                cause = f"on the sheet {shown(sheet.title)} the keys run down a column; put them in one row"
                raise InputError(cause, line=row.number)
            return sheet, row
    raise InputError(f"no sheet has a header row; the columns are {', '.join(KEYS)}")


def may_hold_specs(sheet: Sheet) -> bool:
    return any(_is_header(row) or _is_like_header(row) for row in sheet.rows[:TITLE_ROWS])


def mentions_keys(sheet: Sheet) -> bool:
    return any(not row.words().isdisjoint(KEYS) for row in sheet.rows[:TITLE_ROWS])


def _is_header(row: Row) -> bool:
    return bool(row.words() & FORMULA_KEYS)


def _is_like_header(row: Row) -> bool:
    meant = {_SYNONYMS.get(word, word) for word in row.words()}
    return "ltl" in meant and len(meant.intersection(KEYS)) > 1


def _lists_keys_downwards(sheet: Sheet, index: int) -> bool:
    """As a legend does, which explains one key a row."""
    row = sheet.rows[index]
    columns = [column for column, cell in row.cells.items() if cell.text.lower() in KEYS]
    if len(columns) != 1:
        return False
    nearby = {other.text(columns[0]).lower() for other in sheet.rows[max(index - 1, 0) : index + 2]}
    return len(nearby.intersection(KEYS)) > 1


def key_columns(header: Row) -> dict[int, str]:
    """The key of each column that has one. A column of notes is no mistake, but one meant to count is."""
    from difflib import get_close_matches

    lacking = [key for key in KEYS if key not in header.words() and key != "name"]
    columns: dict[int, str] = {}
    for column, cell in header.cells.items():
        title = cell.text.lower()
        if cell.flaw == UNSAVED:
            raise InputError(f"cell {address(column, header.number)} is {UNSAVED}")
        if title in columns.values():
            raise InputError(f"the column {title!r} is given twice")
        if title in KEYS:
            columns[column] = title
            continue
        words = [_SYNONYMS.get(word, word) for word in re.findall("[a-z]+", title)]
        meant = get_close_matches(title, KEYS, 1, 0.75) or [key for key in lacking if key in words]
        if meant:
            raise InputError(f"unknown key {shown(title)} in the header; did you mean {shown(meant[0])}?")
    return columns
