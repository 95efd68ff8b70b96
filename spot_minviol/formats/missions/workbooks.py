"""The cells of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from typing import Any

from ...base import caps
from ...base.errors import InputError

Row = tuple[int, list[str]]
_UNCALCULATED = rb'<c r="([A-Z0-9]{1,12})"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
_MOST_ROWS, _MOST_CELLS = 1 << 20, 1 << 24  # Excel's own limit; and what is read in a few seconds


def sheets_in(data: bytes) -> dict[str, list[Row]]:
    """Formulas give the values that the workbook was saved with."""
    import openpyxl

    try:
        _screen(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"this is no .xlsx workbook, or a damaged one: {str(error)[:100]}") from None


def _screen(data: bytes) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = [part for part in archive.infolist() if not part.filename.startswith("xl/media/")]
    if sum(part.file_size for part in archive.infolist()) > caps.WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to more than {caps.WORKBOOK_BYTES >> 20} MiB, which is the limit"
        )
    for text in (archive.read(part).replace(b"\0", b"") for part in parts):
        if b"<!DOCTYPE" in text:
            raise InputError("the workbook declares XML entities, which are not read")
        if cell := re.search(_UNCALCULATED, text):
            raise InputError(
                f"cell {cell[1].decode()} is a formula with no saved value; open and save the workbook"
            )


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # which some writers get wrong
    rows, cells = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS or (cells := cells + len(values)) > _MOST_CELLS:
            raise InputError(f"a sheet has more than {_MOST_ROWS:,} rows or {_MOST_CELLS:,} cells, the limit")
        if any(value is not None for value in values):
            rows.append((number, [_text(value) for value in values]))
    return rows


def _text(value: object) -> str:
    """Excel keeps 15 digits, so 0.1 + 0.2 is the 0.3 that it shows."""
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value).strip()
