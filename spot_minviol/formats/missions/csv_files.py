"""The cells of a CSV file."""

import csv
import io
import re
from collections.abc import Iterator

from ...base import caps
from ...base.errors import InputError
from .cells import TITLE_ROWS, Cell, Row, Sheet
from .contents import KEYS
from .headers import FORMULA_KEYS


def sheet_in(text: str) -> tuple[Sheet, Row]:
    """The sheet and its header."""
    csv.field_size_limit(max(csv.field_size_limit(), caps.FORMULA_CHARACTERS))
    delimiter, header_line = _find_header(text)
    *titles, body = text.split("\n", header_line - 1)
    # A title need not be well-formed CSV.
    above = [_row(number, line.replace('"', "").split(delimiter)) for number, line in enumerate(titles, 1)]
    table = list(_rows(body, delimiter, header_line))
    return Sheet([row for row in above + table if row.cells], delimiter=delimiter), table[0]


def _find_header(text: str) -> tuple[str, int]:
    """A title may stand above it. A misspelt header is still found, so that it can be corrected."""
    lines = text.split("\n", TITLE_ROWS)[:TITLE_ROWS]
    for fits in (FORMULA_KEYS.intersection, _are_signal_titles, set(KEYS).intersection):
        for number, line in enumerate(lines, 1):
            for delimiter in sorted(",;\t|", key=line.count, reverse=True):
                if fits({cell.strip().strip('"').strip().lower() for cell in line.split(delimiter)}):
                    return delimiter, number
    from .signal_headers import COLUMNS

    columns = f"{', '.join(KEYS)}; or, for signals, {', '.join(COLUMNS)}"
    raise InputError(f"no header row was found; the columns are {columns}", line=1)


def _are_signal_titles(titles: set[str]) -> bool:
    from .signal_headers import are_signal_titles

    return are_signal_titles(titles)


def _rows(text: str, delimiter: str, first_line: int) -> Iterator[Row]:
    # Blanks after a closing quote are harmless, but would upset the strict reader.
    gap = re.escape(delimiter)
    text = re.sub(rf'(?m)((?<![^{gap}\n]) *+"(?:[^"]++|"")*+")(?:[ \xa0]+(?={gap}|$))?', r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for texts in reader:
            yield _row(line, texts)
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"bad CSV: {error}; a quote inside a cell is doubled", line=line) from None


def _row(number: int, texts: list[str]) -> Row:
    return Row(number, {column: Cell(text.strip()) for column, text in enumerate(texts, 1) if text.strip()})
