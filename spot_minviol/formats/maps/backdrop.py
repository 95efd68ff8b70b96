"""The picture of a ROS map that a report draws its route on."""

import io
from typing import Any

import numpy as np
from PIL import Image

from .occupancy import Occupancy

_LONGEST_SIDE = 1600  # pixels, which keeps a report small
_UNKNOWN, _OCCUPIED, _FREE, _CLOSED = range(4)
_COLOURS = {
    _UNKNOWN: (190, 190, 190),
    _OCCUPIED: (60, 60, 60),
    _FREE: (255, 255, 255),
    _CLOSED: (176, 132, 96),
}


def backdrop(pixels: Occupancy, free_cells: Any, pixels_per_cell: float) -> bytes:
    """A PNG of the part that the cells cover. Free pixels of closed cells have a colour of their own."""
    rows, columns = (round(cells * pixels_per_cell) for cells in free_cells.shape)
    cell_rows = ((np.arange(rows) + 0.5) / pixels_per_cell).astype(int).clip(max=free_cells.shape[0] - 1)
    cell_columns = (
        ((np.arange(columns) + 0.5) / pixels_per_cell).astype(int).clip(max=free_cells.shape[1] - 1)
    )
    kinds = np.full((rows, columns), _UNKNOWN, dtype=np.uint8)
    kinds[pixels.occupied[:rows, :columns]] = _OCCUPIED
    kinds[pixels.free[:rows, :columns]] = _CLOSED
    kinds[free_cells[cell_rows][:, cell_columns]] = _FREE
    image = Image.fromarray(kinds[::-1])
    image.putpalette([channel for kind in sorted(_COLOURS) for channel in _COLOURS[kind]])
    if max(rows, columns) > _LONGEST_SIDE:
        image = image.convert("RGB")  # so that thin walls fade and do not vanish
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE), Image.Resampling.BOX)
    data = io.BytesIO()
    image.save(data, "PNG")
    return data.getvalue()
