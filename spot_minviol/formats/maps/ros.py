"""A ROS occupancy map as a grid. Starts, regions and costs are in metres of the map's frame."""

from array import array
from math import ceil, floor, sqrt
from statistics import fmean
from typing import Any

import numpy as np

from ...base import caps
from ...base.errors import InputError, shown
from ...model.names import Cells
from ...model.system import NONE
from ...worlds.labelling import Labelling
from ..documents import Document, listed, real
from ..files import PathLike, beside
from .backdrop import backdrop
from .masks import marked_cells, read_mask, unused_parts
from .occupancy import read_occupancy

_SLACK = 1e-9  # 0.15 / 0.05 is not quite 3 in floats
_WIDEST_RADIUS = 200  # pixels; the work grows with it


class RosGrid:
    """A cell is free if all of it is free, and farther than the radius from any pixel that is not."""

    def __init__(self, settings: Document, path: PathLike, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        self._map = pixels = read_occupancy(beside(path, settings["map"]), encoding)
        self.warnings = list(pixels.warnings)
        resolution = pixels.settings.frame.size
        self.size = real(settings.get("cell", resolution), "cell")
        ratio, reach = self.size / resolution, real(settings.get("radius", 0), "radius") / resolution
        if not 1 - _SLACK <= ratio <= min(pixels.free.shape) + _SLACK:
            raise InputError(f"cell must lie between the map's resolution, {resolution:g} m, and its size")
        if not 0 <= reach <= _WIDEST_RADIUS:
            raise InputError(f"radius must lie between 0 and {_WIDEST_RADIUS * resolution:g} m, the limit")
        self.height, self.width = (floor(side / ratio + _SLACK) for side in pixels.free.shape)
        if self.height * self.width > caps.STATES // 2:
            raise InputError(
                f"the grid has more than {caps.STATES // 2} cells, the limit; make `cell` larger"
            )
        self._free = ~_coarse(_widened(~pixels.free, reach), ratio, self.height, self.width)
        image = backdrop(pixels, self._free, ratio)
        self._frame = pixels.settings.frame._replace(size=self.size, image=image)

    def names(self, places: "array[int]") -> Cells:
        return Cells(self.width, self.height, places, self._frame)

    def paint(self, regions: Document, labelling: Labelling) -> "array[int]":
        """The label of each cell, from the top row, or NONE for a wall."""
        true = {labelling.number(()): frozenset[str]()}
        cells = np.where(self._free, np.uint32(0), np.uint32(NONE))
        for name, given in regions.items():
            what = f"region {shown(name)}"
            items = [given] if isinstance(given, str) else listed(given, what)
            for place in [items] if items and not isinstance(items[0], list | tuple | str) else items:
                if isinstance(place, str):
                    rows, columns = self._masked(place, what)
                else:
                    rows, columns = self._covered(place, what)
                    if not self._free[rows, columns].any():
                        raise self._refusal(f"{what}: {_text(place)} {self._why_closed(place)}")
                old = cells[rows, columns]
                for label in sorted(set(old.tolist()) - {NONE}):
                    new = labelling.number(true[label] | {name})
                    true[new] = true[label] | {name}
                    cells[rows[old == label], columns[old == label]] = new
        return array("I", cells[::-1].tobytes())

    def start(self, place: list[Any], names: Cells) -> int:
        if len(place) != 2:
            raise InputError(f"start is a point [x, y], with no heading, not {shown(place)}")
        (row,), (column,) = self._covered(place, "start")
        if (state := names.state_at(int(column), self.height - 1 - int(row))) is None:
            raise self._refusal(f"the start {_text(place)} {self._why_closed(place)}")
        return state

    def _why_closed(self, place: Any) -> str:
        """Judged by the pixel at a point, or in the middle of a rectangle."""
        x, y = (fmean(map(float, ends)) for ends in (place[::2], place[1::2]))
        column, row = (floor(each + _SLACK) for each in self._map.settings.frame.to_cells(x, y))
        rows, columns = self._map.free.shape
        if not (0 <= row < rows and 0 <= column < columns):
            return "covers no free cell"
        if self._map.free[row, column]:
            return "is too near a wall, or a place where the map is unknown, for this `cell` and `radius`"
        cause = "is on a wall" if self._map.occupied[row, column] else "is where the map is unknown"
        if not self._map.free.any():
            return f"{cause}; no pixel is free, so check the map's mode, negate and free_thresh"
        return cause

    def _refusal(self, cause: str) -> InputError:
        """With the warnings about the map, which may explain it and would be lost."""
        return InputError(". ".join([cause, *(warning.rstrip(".") for warning in self._map.warnings)]))

    def _covered(self, place: Any, what: str) -> tuple[Any, Any]:
        """The cells whose centres lie in a rectangle; or else the one that holds its middle, or a point."""
        numbers = [real(number, f"a coordinate of {what}") for number in listed(place, what)]
        if len(numbers) not in (2, 4):
            raise InputError(f"{what} holds {_text(place)}, which is neither [x, y] nor [x0, y0, x1, y1]")
        xs, ys, frame = sorted(numbers[::2]), sorted(numbers[1::2]), self._frame
        for ends in (xs, ys) if numbers[2:] else ():  # or a thin strip would fall between the centres
            spare = max(0, self.size - (ends[1] - ends[0])) / 2
            ends[:] = ends[0] - spare, ends[1] + spare
        across, up = zip(*(frame.to_cells(x, y) for x in xs for y in ys), strict=True)
        spans = (
            np.arange(min(max(0, floor(min(ends))), size), max(0, min(size, ceil(max(ends)))))
            for ends, size in ((up, self.height), (across, self.width))
        )
        rows, columns = (each.ravel() for each in np.meshgrid(*spans, indexing="ij"))
        x, y = frame.to_metres(columns + 0.5, rows + 0.5)
        inside = (
            (xs[0] - _SLACK <= x) & (x <= xs[-1] + _SLACK) & (ys[0] - _SLACK <= y) & (y <= ys[-1] + _SLACK)
        )
        if inside.any():
            return rows[inside], columns[inside]
        column, row = (floor(sum(ends) / len(ends) + _SLACK) for ends in (across, up))
        if not (0 <= row < self.height and 0 <= column < self.width):
            corners = (_text(frame.to_metres(*corner)) for corner in ((0, 0), (self.width, self.height)))
            raise self._refusal(
                f"{what}: {_text(place)} is outside the map, which goes from {' to '.join(corners)} m"
            )
        return np.array([row]), np.array([column])

    def _masked(self, name: str, what: str) -> tuple[Any, Any]:
        mask = read_mask(beside(self._path, name), self._encoding, self._map)
        covered = marked_cells(mask, self._frame, self._free)
        self.warnings += mask.warnings
        if clauses := unused_parts(mask, self._map, covered.any()):
            self.warnings.append(f"The mask {shown(name)} of {what} {'. It '.join(clauses)}.")
        rows, columns = np.nonzero(covered)
        return rows, columns


def _text(place: Any) -> str:
    return "[" + ", ".join(f"{float(number):.10g}" for number in place) + "]"


def _widened(walls: Any, reach: float) -> Any:
    """A disc is a stack of rows, which grow wider towards its middle."""
    result, wide, width = walls.copy(), walls.copy(), 0
    for rise in range(min(floor(reach + _SLACK), len(walls) - 1), -1, -1):
        while width < floor(sqrt(max(0, reach**2 - rise**2)) + _SLACK):
            width += 1
            wide[:, width:] |= walls[:, :-width]
            wide[:, :-width] |= walls[:, width:]
        result[rise:] |= wide[: len(walls) - rise]
        result[: len(walls) - rise] |= wide[rise:]
    return result


def _coarse(walls: Any, ratio: float, height: int, width: int) -> Any:
    """Whether each cell touches a wall."""
    for size in (height, width):
        edges = np.arange(size + 1) * ratio
        first = np.floor(edges[:-1] + _SLACK).astype(int)
        last = np.minimum(np.ceil(edges[1:] - _SLACK).astype(int), len(walls)) - 1
        walls = (np.logical_or.reduceat(walls[: last[-1] + 1], first) | walls[last]).T
    return walls
