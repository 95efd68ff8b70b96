"""Grids with walls and named regions."""

import re
from array import array
from typing import TYPE_CHECKING, Any

from ... import _core
from ...base import caps
from ...base.errors import InputError, shown
from ...model import durations
from ...model.amounts import whole
from ...model.names import Cells
from ...model.system import NONE, TransitionSystem
from ...worlds.labelling import Labelling
from ...worlds.timing import with_time
from ..documents import Document, listed, table
from ..files import PathLike, beside, file_name
from ..kinds import IMAGE, YAML
from .movingai import FREE, WALLS, WATER, read_map

if TYPE_CHECKING:
    from .ros import RosGrid

_IN_METRES = ("cell", "radius")
_Box = tuple[int, int, int, int]


def read_grid(settings: Any, path: PathLike, encoding: str | None) -> TransitionSystem:
    """`path` is the file that the settings came from."""
    table(
        settings,
        "[grid]",
        ("map", "rows", "start", "moves", "wait", "speed", "regions", *_IN_METRES),
        required=("start",),
    )
    if ("map" in settings) == ("rows" in settings):
        raise InputError("a grid needs either map or rows")
    moves = settings.get("moves", 4)
    if moves not in (4, 8):
        raise InputError(f"moves must be 4 or 8, not {shown(moves)}")
    wait = durations.wait_cost(settings.get("wait", 0))
    speed = durations.speed(settings["speed"]) if "speed" in settings else None
    regions = table(settings.get("regions", {}), "regions")
    starts = _places(settings["start"], "start")
    if not starts:
        raise InputError("start is a cell [x, y], or a list of cells")
    ground = _ground(settings, starts, path, encoding)
    labelling = Labelling()
    cells = ground.paint(regions, labelling)
    columns, places = _core.build_grid(
        cells, ground.width, moves == 8, -1 if wait is None else wait, ground.size
    )
    names = ground.names(places)
    initial = list(dict.fromkeys(ground.start(start, names) for start in starts))
    warnings = tuple(dict.fromkeys(ground.warnings))
    system = TransitionSystem(*columns, *labelling.finish(regions), initial, names, warnings=warnings)
    return system if speed is None else with_time(system, speed)


def _ground(
    settings: Document, starts: list[list[Any]], path: PathLike, encoding: str | None
) -> "_Rows | RosGrid":
    from .grid_files import map_kind

    kind = map_kind(beside(path, settings["map"])) if "map" in settings else None
    if kind is YAML:
        from .ros import RosGrid

        return RosGrid(settings, path, encoding)
    if kind is IMAGE:
        raise InputError("map names an image; name the ROS map's YAML file, which says how to read it")
    if "map" in settings:
        map_path = beside(path, settings["map"])
        rows, lines, warnings = read_map(map_path, encoding)
        _require_rectangle(rows, file_name(map_path), lines)
    else:
        rows, warnings = _written_rows(settings["rows"])
        _require_rectangle(rows, None, None)
    if given := [key for key in _IN_METRES if key in settings]:
        raise InputError(f"{given[0]} is in metres, so it needs a ROS map")
    return _Rows(rows, starts[0], warnings)


def _written_rows(given: Any) -> tuple[list[Any], list[str]]:
    """The rows, and warnings about them."""
    if not isinstance(given, str):
        return listed(given, "rows"), []
    rows = given.split()
    lines = [line for line in given.splitlines() if line.strip()]
    if 1 < len(lines) < len(rows):
        return rows, [f"A blank in `rows` starts a new row, so its {len(lines)} lines are {len(rows)} rows."]
    return rows, []


class _Rows:
    """Water and land cannot be reached from each other, so the one that the robot starts on is the floor."""

    def __init__(self, rows: list[str], start: list[Any], warnings: list[str]) -> None:
        x, y, _, _ = _box(start, rows, "start")
        self._rows = rows
        self._free = WATER if rows[y][x] == WATER else FREE
        self.width = len(rows[0])
        self.size = 1.0
        self.warnings = warnings

    def names(self, places: "array[int]") -> Cells:
        return Cells(self.width, len(self._rows), places)

    def paint(self, regions: Document, labelling: Labelling) -> "array[int]":
        return _paint(self._rows, self._free, regions, labelling)

    def start(self, place: list[Any], names: Cells) -> int:
        if len(place) != 2:
            raise InputError(f"start is a cell [x, y], not {shown(place)}")
        x, y, _, _ = _box(place, self._rows, "start")
        if (state := names.state_at(x, y)) is None:
            if self._rows[y][x] in FREE + WATER:
                raise InputError("the starts must be all on land or all in water")
            raise InputError(f"the start [{x}, {y}] is inside a wall")
        return state


def _require_rectangle(rows: list[Any], file: str | None, lines: list[int] | None) -> None:
    if not rows or not all(isinstance(row, str) and row for row in rows):
        raise InputError("a grid needs rows of text such as '..#.'", file)
    if len(rows) * len(rows[0]) > caps.STATES // 2:
        raise InputError(f"the grid has more than {caps.STATES // 2} cells, which is the limit", file)
    for y, row in enumerate(rows):
        line = lines[y] if lines else None
        if len(row) != len(rows[0]):
            raise InputError(f"row {y} has {len(row)} cells, but row 0 has {len(rows[0])}", file, line)
        if odd := re.search(f"[^{FREE}{WALLS}]", row):
            raise InputError(
                f"row {y} holds {odd[0]!r}; free cells are {FREE} and walls are {WALLS}", file, line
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


def _paint(rows: list[str], free: str, regions: dict[str, Any], labelling: Labelling) -> "array[int]":
    """The label of each cell, or NONE for a wall."""
    width, true = len(rows[0]), {labelling.number(()): frozenset[str]()}
    kinds = dict.fromkeys(FREE + WALLS, NONE) | dict.fromkeys(free, 0)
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
