"""What openpyxl leaves out when it streams a sheet. Its other mode makes an object of each merged cell."""

from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from openpyxl import utils

from ...base.errors import InputError
from .cells import Block

_TRUE = ("1", "true")
_LAST_COLUMN, LAST_ROW = 1 << 14, 1 << 20  # Excel's own limits


@dataclass
class Layout:
    """A cell's place is its row and its column."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[Block] = field(default_factory=list)
    unsaved: set[tuple[int, int]] = field(default_factory=set)
    partly_struck: set[tuple[int, int]] = field(default_factory=set)


def awaits_calculation(workbook: IO[bytes]) -> bool:
    """A program that cannot calculate asks for it, and may save 0 as the value of each formula."""
    return any(element.get("fullCalcOnLoad") in _TRUE for _, element in iterparse(workbook))


def struck_strings(strings: IO[bytes]) -> set[str]:
    """The numbers of the shared strings that are struck through, in whole or in part."""
    struck = set()
    items = (element for _, element in iterparse(strings) if _name(element) == "si")
    for number, item in enumerate(items):
        if _has_strike(item):
            struck.add(str(number))
        item.clear()
    return struck


def layout_of(sheet: IO[bytes], zero_is_unsaved: bool, struck: set[str]) -> Layout:
    layout = Layout()
    row = 0
    for _, element in iterparse(sheet):
        name = _name(element)
        if name == "col" and _is_hidden(element, "width"):
            layout.hidden_columns.append(range(int(element.attrib["min"]), int(element.attrib["max"]) + 1))
        elif name == "mergeCell":
            left, top, right, bottom = utils.range_boundaries(element.attrib["ref"])
            layout.merged.append(Block(left or 1, top or 1, right or _LAST_COLUMN, bottom or LAST_ROW))
        elif name == "row":
            previous = row
            row = int(float(element.get("r", row + 1)))
            if row <= previous and len(element):
                raise _out_of_order(row)
            if _is_hidden(element, "ht"):
                layout.hidden_rows.add(row)
            for column, cell in _cells(element, row):
                if _is_unsaved(cell, zero_is_unsaved):
                    layout.unsaved.add((row, column))
                if _has_strike(cell) or (struck and cell.get("t") == "s" and cell.findtext("{*}v") in struck):
                    layout.partly_struck.add((row, column))
            element.clear()
    return layout


def _cells(row: Element, number: int) -> list[tuple[int, Element]]:
    """Each with its column."""
    cells = []
    column = 0
    for cell in row:
        column = utils.coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
        cells.append((column, cell))
    if any(other > column for other, _ in cells):
        raise _out_of_order(number)
    return cells


def _out_of_order(row: int) -> InputError:
    """openpyxl would drop such cells without a word."""
    return InputError(f"the workbook is damaged: the cells of row {row} are saved out of order")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size, 1)) == 0


def _has_strike(element: Element) -> bool:
    return any(_name(part) == "strike" and part.get("val", "1") in _TRUE for part in element.iter())


def _is_unsaved(cell: Element, zero_is_unsaved: bool) -> bool:
    parts = {_name(part): part.text or "" for part in cell}
    if "f" not in parts or "is" in parts:
        return False
    if "v" not in parts:
        return True
    if parts["v"] == "":
        return cell.get("t") != "str"  # else the formula gave empty text
    return zero_is_unsaved and parts["v"] in ("0", "0.0") and cell.get("t", "n") == "n"
