"""The sheets of a workbook that declare signals. One that only documents the mission must do no harm."""

import re
from warnings import warn

from ...base.errors import InputError, shown
from ...model.spec import Spec
from .cells import TITLE_ROWS, Row, Sheet
from .contents import Declarations
from .signal_headers import key_of, lacks_only_signal, signal_header
from .signal_rows import declarations_in


def workbook_declarations(
    sheets: list[Sheet], of_specs: Sheet | None, specs: list[Spec], file: str
) -> Declarations:
    tables = []
    for sheet in sheets:
        header = signal_header(sheet)
        if header is None:
            if sheet is not of_specs and any(map(lacks_only_signal, sheet.rows[:TITLE_ROWS])):
                _warn_unread(file, sheet, "it has no column 'signal'")
        elif sheet is of_specs:
            _warn_unread(file, sheet, "it has the specs; give the signals a sheet of their own")
        elif sheet.is_hidden:
            _warn_unread(file, sheet, "it is hidden")
        else:
            tables.append((sheet, header))
    needed = [
        table for table in tables if not specs or _is_compared(*table, specs) or _is_valid(*table, file)
    ]
    return declarations_in(needed, file)


def _is_compared(sheet: Sheet, header: Row, specs: list[Spec]) -> bool:
    """Whether a comparison reads one of its names, so that a mistake in it must stop the work."""
    column = next(column for column, cell in header.cells.items() if key_of(cell.text) == "signal")
    compared = {word for spec in specs for text in spec._comparisons for word in re.findall(r"[\w.]+", text)}
    return any(row.text(column) in compared for row in sheet.rows)


def _is_valid(sheet: Sheet, header: Row, file: str) -> bool:
    try:
        declarations_in([(sheet, header)], file, is_trial=True)
    except InputError as error:
        cause = error.cause.removeprefix(f"sheet {shown(sheet.title)}: ")
        _warn_unread(file, sheet, f"of row {error.line}: {cause}")
        return False
    return True


def _warn_unread(file: str, sheet: Sheet, reason: str) -> None:
    warn(f"{file}: no signals are read from the sheet {shown(sheet.title)}, because {reason}", stacklevel=6)
