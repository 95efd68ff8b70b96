"""Grids with walls and named regions."""

import re
from array import array
from typing import Any

from ... import _core
from ...base import caps
from ...base.errors import InputError, shown
from ...model.amounts import cost, whole
from ...model.names import Cells
from ...model.system import NONE, TransitionSystem
from ...worlds.labelling import Labelling
from ..documents import listed, table
from ..files import PathLike, beside, file_name
from .movingai import read_map

_FREE, _WALLS = ".GS", "#@OTW"
_Box = tuple[int, int, int, int]


def read_grid(settings: Any, path: PathLike, encoding: str | None) -> TransitionSystem:
    """`path` is the file that the settings came from."""
    table(settings, "[grid]", ("map", "rows", "start", "moves", "wait", "regions"), required=("start",))
    if ("map" in settings) == ("rows" in settings):
        raise InputError("a grid needs either map or rows")
    if "map" in settings:
        map_path = beside(path, settings["map"])
        rows, line = read_map(map_path, encoding)
        _require_rectangle(rows, file_name(map_path), line)
    else:
        rows = (
            settings["rows"].split()
            if isinstance(settings["rows"], str)
            else listed(settings["rows"], "rows")
        )
        _require_rectangle(rows, None, None)
    moves, wait = settings.get("moves", 4), settings.get("wait", 0)
    if moves not in (4, 8):
        raise InputError(f"moves must be 4 or 8, not {shown(moves)}")
    waiting = -1 if wait is False else cost(wait, "wait, if not false,")
    regions = table(settings.get("regions", {}), "regions")
    labelling = Labelling()
    cells = _paint(rows, regions, labelling)
    columns, places = _core.build_grid(cells, len(rows[0]), moves == 8, waiting)
    names = Cells(len(rows[0]), len(rows), places)
    initial = []
    for start in _places(settings["start"], "start"):
        if len(start) != 2:
            raise InputError(f"start is a cell [x, y], not {shown(start)}")
        x, y, _, _ = _box(start, rows, "start")
        if (state := names.state_at(x, y)) is None:
            raise InputError(f"the start [{x}, {y}] is inside a wall")
        initial.append(state)
    if not initial:
        raise InputError("start is a cell [x, y], or a list of cells")
    return TransitionSystem(*columns, *labelling.finish(regions), list(dict.fromkeys(initial)), names)


def _require_rectangle(rows: list[Any], file: str | None, first_line: int | None) -> None:
    if not rows or not all(isinstance(row, str) and row for row in rows):
        raise InputError("a grid needs rows of text such as '..#.'", file)
    if len(rows) * len(rows[0]) > caps.STATES // 2:
        raise InputError(f"the grid has more than {caps.STATES // 2} cells, which is the limit", file)
    for y, row in enumerate(rows):
        line = first_line and first_line + y
        if len(row) != len(rows[0]):
            raise InputError(f"row {y} has {len(row)} cells, but row 0 has {len(rows[0])}", file, line)
        if odd := re.search(f"[^{_FREE}{_WALLS}]", row):
            raise InputError(
                f"row {y} holds {odd[0]!r}; free cells are {_FREE} and walls are {_WALLS}", file, line
            )


def _places(value: Any, what: str) -> list[list[Any]]:
    """A list of places, or a single one."""
    items = listed(value, what)
    return (
        [items]
        if items and not isinstance(items[0], list | tuple)
        else [listed(item, what) for item in items]
    )


def _box(place: list[Any], rows: list[str], what: str) -> _Box:
    if len(place) not in (2, 4):
        raise InputError(f"{what} holds {shown(place)}, which is neither [x, y] nor [x0, y0, x1, y1]")
    numbers = [whole(number, f"a coordinate of {what}") for number in place]
    xs, ys = numbers[::2], numbers[1::2]
    if min(numbers) < 0 or max(xs) >= len(rows[0]) or max(ys) >= len(rows):
        raise InputError(
            f"{what}: {numbers} is outside the grid, which is {len(rows[0])} wide and {len(rows)} high"
        )
    return min(xs), min(ys), max(xs), max(ys)


def _paint(rows: list[str], regions: dict[str, Any], labelling: Labelling) -> "array[int]":
    """The label of each cell, or NONE for a wall."""
    width, true = len(rows[0]), {labelling.number(()): frozenset[str]()}
    kinds = dict.fromkeys(_FREE, 0) | dict.fromkeys(_WALLS, NONE)
    cells = array("I", map(kinds.__getitem__, "".join(rows)))
    for name, places in regions.items():
        what, relabel = f"region {shown(name)}", {NONE: NONE}
        for place in _places(places, what):
            left, top, right, bottom = _box(place, rows, what)
            labels = set()
            for y in range(top, bottom + 1):
                span = slice(y * width + left, y * width + right + 1)
                labels |= set(cells[span])
                for old in sorted(labels - relabel.keys()):
                    relabel[old] = labelling.number(true[old] | {name})
                    true[relabel[old]] = true[old] | {name}
                cells[span] = array("I", map(relabel.__getitem__, cells[span]))
            if labels == {NONE}:
                raise InputError(f"{what}: {place} is inside a wall")
    return cells
