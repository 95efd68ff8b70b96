"""Whether a sheet's column 'assume' marks assumptions. It may also be a column of notes."""

from . import typed_values
from .cells import Row, Sheet
from .headers import FORMULA_KEYS
from .tables import Remarks

WORDS = ("assume", "assumed", "assumption")  # which may also stand in the column 'hard'
MARKS = (*typed_values.YES, *WORDS)


def assume_column(sheet: Sheet, header: Row, columns: dict[int, str], remarks: Remarks) -> dict[int, str]:
    """To add to the columns, or empty."""
    found = [column for column, cell in header.cells.items() if cell.text.lower() == "assume"]
    if not found:
        return {}
    remark = "no spec is an assumption: the column 'assume' is read as notes, because"
    if len(found) > 1:
        remarks.add(remark, "it is given twice")
        return {}
    for row in sheet.rows:
        if row.number > header.number and (doubt := _doubt(row, found[0], columns)):
            remarks.add(remark, f"row {row.number} {doubt}")
            return {}
    return {found[0]: "assume"}


def _doubt(row: Row, column: int, columns: dict[int, str]) -> str | None:
    word = row.text(column).lower()
    texts = {key: row.text(at) for at, key in columns.items() if row.text(at)}
    is_spec = not FORMULA_KEYS.isdisjoint(texts) and not row.text(min(row.cells)).startswith("# ")
    if not is_spec or word in ("", *typed_values.NO) or texts.get("ltl", "").lower() == "ltl":
        return None
    if word not in MARKS:
        return "has neither yes nor no there"
    if any(not typed_values.is_zero(texts.get(key, "0")) for key in ("reward", "penalty")):
        return "has a reward or a penalty, which an assumption cannot have"
    return None
