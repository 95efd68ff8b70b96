"""Finds the specs and the signals of a CSV file or a workbook."""

from collections.abc import Callable
from warnings import warn

from ...base.errors import InputError, shown
from ...model.spec import Spec
from .cells import Sheet, some
from .contents import Contents, Entry
from .csv_files import sheet_in
from .headers import FORMULA_KEYS, find_mission, may_hold_specs, mentions_keys
from .sheets import spec_entries

SpecMaker = Callable[[list[Entry]], list[Spec]]


def read_csv(text: str, file: str, specs_of: SpecMaker) -> Contents:
    sheet, header = sheet_in(text)
    if header.words().isdisjoint(FORMULA_KEYS):
        from .signal_headers import are_signal_titles, lacks_only_signal
        from .signal_rows import declarations_in

        if are_signal_titles(header.words()):
            return Contents([], declarations_in([(sheet, header)], file))
        if lacks_only_signal(header):
            cause = "specs need a column 'ltl', and signals a column 'signal' for their names"
            raise InputError(cause, line=header.number)
    return Contents(specs_of(spec_entries(sheet, header, file)))


def read_workbook(data: bytes, file: str, specs_of: SpecMaker) -> Contents:
    from .signal_headers import signal_header
    from .signal_sheets import workbook_declarations
    from .workbooks import sheets_in

    sheets = sheets_in(data)
    rest = [sheet for sheet in sheets if may_hold_specs(sheet) or not signal_header(sheet)]
    if len(rest) < len(sheets) and not any(map(mentions_keys, rest)):
        if unread := [_called(sheet) for sheet in rest if sheet.rows]:
            warn(f"{file}: no specs are read from {some(unread)}, for want of a column 'ltl'", stacklevel=5)
        return Contents([], workbook_declarations(sheets, None, [], file))
    sheet, header = find_mission(rest)
    others = [_called(other) for other in sheets if other is not sheet and may_hold_specs(other)]
    if others:
        warn(f"{file}: only the sheet {_called(sheet)} is read, not {some(others)}", stacklevel=5)
    elif sheet.is_hidden:
        warn(f"{file}: the sheet that is read, {shown(sheet.title)}, is hidden", stacklevel=5)
    specs = specs_of(spec_entries(sheet, header, file))
    if not specs:
        raise InputError("the mission has no specs")
    return Contents(specs, workbook_declarations(sheets, sheet, specs, file))


def _called(sheet: Sheet) -> str:
    return f"{shown(sheet.title)} (hidden)" if sheet.is_hidden else shown(sheet.title)
