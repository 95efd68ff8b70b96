"""Regions that are painted in an image, such as Nav2's keep-out masks."""

from typing import Any

import numpy as np

from ...base import caps
from ...base.errors import InputError
from ...model.names import Frame
from ..files import file_name
from .grid_files import is_image
from .occupancy import Occupancy, occupancy_of, pixels_text, read_occupancy


def read_mask(path: str, encoding: str | None, floor: Occupancy) -> Occupancy:
    """A bare image is read with the settings of the map, and lies where that does."""
    if not is_image(path):
        return read_occupancy(path, encoding, is_mask=True)
    mask = occupancy_of(floor.settings._replace(image=path), is_mask=True)
    if mask.free.shape != floor.free.shape:
        sizes = ["{1} × {0}".format(*each.free.shape) for each in (floor, mask)]
        raise InputError(
            f"a mask without a YAML file must have the size of the map's image, {sizes[0]}, not {sizes[1]}",
            path,
        )
    if floor.settings.negate or floor.settings.mode == "raw":
        setting = "raw mode" if floor.settings.mode == "raw" else "negate"
        mask.warnings.append(
            f"{file_name(path)}: it is read with the map's {setting}, so black marks nothing."
        )
    return mask


def marked_cells(mask: Occupancy, frame: Frame, free_cells: Any) -> Any:
    """Whether each cell is free and holds a marked pixel; or, if pixels are larger, has its centre in one."""
    covered = np.zeros(free_cells.shape, dtype=bool)
    if mask.settings.frame.size <= frame.size:
        rows, columns, inside = _moved(np.nonzero(mask.occupied), mask.settings.frame, frame, covered.shape)
        covered[rows[inside], columns[inside]] = True
    else:
        own = np.nonzero(free_cells)
        rows, columns, inside = _moved(own, frame, mask.settings.frame, mask.free.shape)
        covered[own[0][inside], own[1][inside]] = mask.occupied[rows[inside], columns[inside]]
    return covered & free_cells


def unused_parts(mask: Occupancy, floor: Occupancy, marks_a_cell: bool) -> list[str]:
    """What is painted in the mask and is not in the region. Each clause has the mask as its subject."""
    clauses = [] if marks_a_cell else ["marks no cell"]
    undecided = ~(mask.free | mask.occupied)
    if undecided.any():
        clauses.append(
            f"leaves out {pixels_text(undecided)} of a shade between the thresholds, or transparent"
        )
    _, _, inside = _moved(
        np.nonzero(mask.occupied), mask.settings.frame, floor.settings.frame, floor.free.shape
    )
    if not inside.all():
        clauses.append(f"marks {pixels_text(~inside)} outside the map; check its origin and resolution")
    elif not marks_a_cell and inside.any():
        clauses.append("lies only where the robot cannot be")
    elif not marks_a_cell and not undecided.any():
        clauses.append("has no occupied pixel")
    return clauses


def _moved(cells: Any, source: Frame, target: Frame, shape: Any) -> tuple[Any, Any, Any]:
    """Where the centres of these cells lie in another frame, and whether that is within its shape."""
    rows, columns = cells
    across, up = target.to_cells(*source.to_metres(columns + 0.5, rows + 0.5))
    rows, columns = (np.floor(np.clip(each, -1, caps.PIXELS)).astype(np.int64) for each in (up, across))
    return rows, columns, (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
