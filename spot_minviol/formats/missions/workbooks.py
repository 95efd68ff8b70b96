"""The cells of an .xlsx workbook."""

import io
import warnings
import zipfile
from typing import Any

import openpyxl

from ...base import caps
from ...base.errors import InputError
from .cells import UNSAVED, Cell, Row, Sheet
from .sheet_xml import LAST_ROW, Layout, awaits_calculation, layout_of, struck_strings

_MOST_CELLS = 1 << 24  # what is read in a few seconds
_STRICT = b"purl.oclc.org/ooxml/spreadsheetml"


def sheets_in(data: bytes) -> list[Sheet]:
    """Formulas give the values that the workbook was saved with."""
    try:
        _screen(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            return _sheets(data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"this is no .xlsx workbook, or a damaged one: {str(error)[:100]}") from None


def _screen(data: bytes) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > caps.WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to more than {caps.WORKBOOK_BYTES >> 20} MiB, which is the limit"
        )
    for part in archive.infolist():
        if part.filename.startswith("xl/media/"):
            continue
        text = archive.read(part).replace(b"\0", b"")
        if b"<!DOCTYPE" in text:
            raise InputError("the workbook declares XML entities, which are not read")
        if part.filename == "xl/workbook.xml" and _STRICT in text:
            raise InputError("this is a Strict Open XML workbook; save it as an ordinary Excel workbook")
        if part.filename in ("content.xml", "xl/workbook.bin"):
            raise InputError("this is a workbook in another format; save it as .xlsx or CSV")


def _sheets(data: bytes) -> list[Sheet]:
    reader = openpyxl.reader.excel.ExcelReader(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    reader.read()
    archive = reader.archive
    zero_is_unsaved = awaits_calculation(archive.open(reader.parser.workbook_part_name))
    strings = reader.package.find(openpyxl.xml.constants.SHARED_STRINGS)
    struck = struck_strings(archive.open(strings.PartName[1:])) if strings else set()
    entries = {entry.name: (entry.state, link.target) for entry, link in reader.parser.find_sheets()}
    sheets = []
    for worksheet in reader.wb.worksheets:
        state, path = entries[worksheet.title]
        layout = layout_of(archive.open(path), zero_is_unsaved, struck)
        sheet = Sheet(
            _rows(worksheet, layout),
            worksheet.title,
            is_hidden=state in ("hidden", "veryHidden"),
            hidden_columns=layout.hidden_columns,
            merged=layout.merged,
        )
        sheets.append(sheet)
    return sheets


def _rows(worksheet: Any, layout: Layout) -> list[Row]:
    worksheet.reset_dimensions()  # which some writers get wrong
    rows = []
    count = 0
    for number, saved in enumerate(worksheet.iter_rows(), 1):
        count += len(saved)
        if number > LAST_ROW or count > _MOST_CELLS:
            raise InputError(f"a sheet has more than {LAST_ROW:,} rows or {_MOST_CELLS:,} cells, the limit")
        cells = {}
        for column, each in enumerate(saved, 1):
            if (number, column) in layout.unsaved:
                cells[column] = Cell("=", flaw=UNSAVED)
            elif each.value is not None and (text := _text(each.value)):
                is_struck = _is_struck(each) or (number, column) in layout.partly_struck
                cells[column] = Cell(text, each.data_type == "n", is_struck, _flaw(each.data_type, text))
        if cells:
            rows.append(Row(number, cells, number in layout.hidden_rows))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel keeps 15 digits, so 0.1 + 0.2 is the 0.3 that it shows
    return str(value).replace("_x000D_", "").strip()  # the first half of a Windows line end


def _is_struck(cell: Any) -> bool:
    try:
        return bool(cell.font.strike)
    except IndexError:  # some writers leave the styles out
        return False


def _flaw(data_type: str, text: str) -> str:
    if data_type == "e":
        return f"the error value {text[:20]!r}"
    if data_type == "d":
        return f"a date or a time, {text.removesuffix(' 00:00:00')}; format it as a number and type it again"
    return ""
