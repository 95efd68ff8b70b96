"""Which pixels of a ROS map are free and which occupied, by the rules of Nav2's map server.

The rules changed between Humble and Jazzy. A pixel is free if both say so, and occupied if either does.
"""

from typing import Any, NamedTuple

import numpy as np

from ...base import caps
from ...base.errors import located
from ..files import file_name, read_bytes
from .images import Shades, read_shades
from .ros_settings import MapSettings, read_settings

# As in an OccupancyGrid, which has percentages between free and occupied.
_FREE = 0
_OCCUPIED = 100
_UNKNOWN = -1
_UNEXPLORED = 205  # the grey that map_saver writes for unknown


class Occupancy(NamedTuple):
    """Row 0 is the lowest. A pixel that is neither free nor occupied is unknown, or partly occupied."""

    free: Any
    occupied: Any
    settings: MapSettings
    warnings: list[str]


def read_occupancy(path: str, encoding: str | None, is_mask: bool = False) -> Occupancy:
    settings, doubts = read_settings(path, encoding)
    occupancy = occupancy_of(settings, is_mask)
    return occupancy._replace(warnings=_about(path, doubts) + occupancy.warnings)


def occupancy_of(settings: MapSettings, is_mask: bool) -> Occupancy:
    with located(settings.image):
        shades = read_shades(read_bytes(settings.image, caps.DOCUMENT_BYTES))
    humble = _humble_values(shades.white, settings)[shades.averaged]
    jazzy = _jazzy_values(settings)[shades.weighed]
    free = jazzy == _FREE
    if settings.free_thresh != 0:  # at 0 Humble may have no free pixel, so the map is meant for Jazzy
        free &= humble == _FREE
    occupied = (humble == _OCCUPIED) | (jazzy == _OCCUPIED)
    free &= ~occupied
    doubts = shades.warnings + _disagreement(humble, jazzy, shades, settings)
    if shades.alpha is not None:
        doubts += _apply_alpha(shades.alpha, free, occupied, settings.mode)
    if settings.mode == "trinary" and not settings.negate and not is_mask:
        doubts += _unexplored(shades, free, settings)
    return Occupancy(free[::-1], occupied[::-1], settings, _about(settings.image, doubts))


def pixels_text(marked: Any) -> str:
    count = np.count_nonzero(marked)
    return "1 pixel" if count == 1 else f"{count:,} pixels"


def _about(path: str, doubts: list[str]) -> list[str]:
    return [f"{file_name(path)}: {doubt}" + ("" if doubt.endswith("?") else ".") for doubt in doubts]


def _humble_values(white: int, settings: MapSettings) -> Any:
    """The value of each shade. Humble compares strictly, in double precision."""
    shades = np.arange(white + 1) / white
    if settings.mode == "raw":
        return _raw_values(np.round(255 * shades))
    chance = shades if settings.negate else 1 - shades
    values = _between_thresholds(chance, settings)
    values[chance < settings.free_thresh] = _FREE
    values[chance > settings.occupied_thresh] = _OCCUPIED
    return values


def _jazzy_values(settings: MapSettings) -> Any:
    """The value of each shade. Jazzy includes the thresholds, in single precision."""
    if settings.mode == "raw":
        return _raw_values(np.arange(256))
    shades = np.arange(256, dtype=np.float32) / np.float32(255)
    chance = shades if settings.negate else np.float32(1) - shades
    values = _between_thresholds(chance, settings)
    values[chance >= np.float32(settings.occupied_thresh)] = _OCCUPIED
    values[chance <= np.float32(settings.free_thresh)] = _FREE
    return values


def _raw_values(shades: Any) -> Any:
    return np.where(shades <= _OCCUPIED, shades, _UNKNOWN).astype(np.int8)


def _between_thresholds(chance: Any, settings: MapSettings) -> Any:
    span = settings.occupied_thresh - settings.free_thresh
    if settings.mode == "trinary" or span < 1e-9:
        return np.full(len(chance), _UNKNOWN, dtype=np.int8)
    percent = np.round((chance - settings.free_thresh) / span * 100)
    return percent.clip(_FREE, _OCCUPIED).astype(np.int8)


def _disagreement(humble: Any, jazzy: Any, shades: Shades, settings: MapSettings) -> list[str]:
    differs = ((humble == _FREE) != (jazzy == _FREE)) | ((humble == _OCCUPIED) != (jazzy == _OCCUPIED))
    if not differs.any():
        return []
    channels = shades.white // 255
    has_colour = channels == 3 and (shades.averaged[differs] != 3 * shades.weighed[differs].astype(int)).any()
    cause = "colours" if has_colour else "shades at the thresholds"
    reading = "the more occupied reading counts"
    if settings.free_thresh == 0:
        reading = "what Jazzy takes for free is free, and what either takes for occupied is occupied"
    return [f"Nav2 Humble and Jazzy read {cause} differently, here in {pixels_text(differs)}; {reading}"]


def _apply_alpha(alpha: Any, free: Any, occupied: Any, mode: str) -> list[str]:
    """Takes the transparent pixels out of `free` and `occupied`, and returns the warnings."""
    see_through = alpha < 255
    if mode == "raw":
        return ["transparency is ignored in raw mode, as in Nav2"]
    free &= ~see_through
    if mode == "scale":  # where it is the way to say unknown
        occupied &= ~see_through
        return []
    occupied &= alpha > 0
    if not see_through.any():
        return []
    return [
        f"Nav2 Humble and Jazzy read transparency (alpha) differently, here in {pixels_text(see_through)}; "
        "no such pixel counts as free"
    ]


def _unexplored(shades: Shades, free: Any, settings: MapSettings) -> list[str]:
    opened = free & (shades.weighed == _UNEXPLORED)
    if not opened.any():
        return []
    return [
        f"grey {_UNEXPLORED}, which map_saver writes for unknown, is free by free_thresh "
        f"{settings.free_thresh:g}, here in {pixels_text(opened)}; 0.196 keeps the robot out of it"
    ]
