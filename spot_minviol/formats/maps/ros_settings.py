"""The YAML file of a ROS map, in the spellings that Nav2 takes."""

import os
import re
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from ...base import caps
from ...base.errors import InputError, located, require_choice, shown, suggestion
from ...model.names import Frame
from ..documents import Document, listed, parse_document, real, table
from ..files import beside, file_name, read_text
from ..kinds import YAML

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_KEYS = (*_REQUIRED, "mode")
_YES = ("1", "true", "yes", "y", "on")
_NO = ("0", "false", "no", "n", "off")
_NUMBER = r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?"
_OPENCV_HEADER = "%YAML:1.0"  # which is no YAML
_NO_YAW = 1e-6  # radians: a millimetre in a kilometre


class MapSettings(NamedTuple):
    image: str
    frame: Frame
    mode: str
    negate: bool
    free_thresh: float
    occupied_thresh: float


def read_settings(path: str, encoding: str | None) -> tuple[MapSettings, list[str]]:
    """The settings, and warnings about them."""
    with located(file_name(path)):
        given = _read_table(path, encoding)
        mode = str(given.get("mode", "trinary")).lower()
        if given.get("mode", "") is None:
            raise InputError("mode has no value; leave it out for 'trinary'")
        require_choice("mode", mode, ("trinary", "scale", "raw"))
        settings = MapSettings(
            image=_image_path(path, given["image"]),
            frame=_frame(given["origin"], given["resolution"]),
            mode=mode,
            negate=_negate(given["negate"]),
            free_thresh=_number(given["free_thresh"], "free_thresh"),
            occupied_thresh=_number(given["occupied_thresh"], "occupied_thresh"),
        )
    unknown = [key for key in given if key not in _KEYS]
    doubts = [_ignored(unknown)] if unknown else []
    return settings, doubts + _doubts(settings)


def _read_table(path: str, encoding: str | None) -> Document:
    text = read_text(path, caps.DOCUMENT_BYTES, encoding)
    given = table(parse_document(text.removeprefix(_OPENCV_HEADER), YAML), "a ROS map")
    unknown = [key for key in given if key not in _KEYS]
    for key in _REQUIRED:
        if key not in given:
            misspelt = [each for each in unknown if suggestion(each, [key])]
            instead = f", but has {shown(misspelt[0])}" if misspelt else ""
            raise InputError(f"a ROS map needs the key {key!r}{instead}")
    return given


def _image_path(path: str, name: Any) -> str:
    if not isinstance(name, str) or not name:
        raise InputError(f"image must be a file name, not {shown(name)}")
    image = beside(path, name)
    if name.startswith("~/") and not os.path.exists(image):
        image = os.path.expanduser(name)
    if os.path.exists(image):
        return image
    # It may have had this path on the robot, or this name on Windows, where case does not count.
    with suppress(OSError):
        for neighbour in sorted(os.listdir(os.path.dirname(path) or os.curdir)):
            if neighbour.lower() == os.path.basename(image).lower():
                raise InputError(
                    f"there is no image {shown(name)}; did you mean {shown(neighbour)}, beside this file?"
                )
    return image


def _frame(origin: Any, resolution: Any) -> Frame:
    pose = listed(origin, "origin")
    if len(pose) != 3:
        raise InputError(f"origin must be [x, y, yaw], not {shown(pose)}")
    x, y, yaw = (
        _number(part, f"origin's {name}") for part, name in zip(pose, ("x", "y", "yaw"), strict=True)
    )
    size = _number(resolution, "resolution")
    if size < 1e-6:
        raise InputError(f"resolution must be at least a micrometre, not {size:g} m")
    return Frame(x, y, yaw, size)


def _number(value: Any, what: str) -> float:
    if isinstance(value, str) and re.fullmatch(_NUMBER, value.strip()):
        value = Decimal(value)
    elif isinstance(value, str) and re.fullmatch(r"-?[0-9]+,[0-9]+", value):
        raise InputError(f"{what} is {shown(value)}; write a decimal point, not a comma")
    return real(value, what)


def _negate(value: Any) -> bool:
    if value in (0, 1):
        return bool(value)
    if str(value).lower() not in _YES + _NO:
        raise InputError(f"negate must be 0 or 1, not {shown(value)}")
    return str(value).lower() in _YES


def _ignored(keys: list[str]) -> str:
    if len(keys) == 1:
        return f"the key {shown(keys[0])} is ignored{suggestion(keys[0], _KEYS)}"
    more = f" and {len(keys) - 10} more" if len(keys) > 10 else ""
    return f"the keys {', '.join(map(shown, keys[:10]))}{more} are ignored"


def _doubts(settings: MapSettings) -> list[str]:
    doubts = []
    if abs(settings.frame.yaw) > _NO_YAW:
        doubts.append(
            f"it is turned by the yaw of its origin, {settings.frame.yaw:g} rad, as in RViz; "
            "Nav2's costmaps ignore the yaw, and so put the same pixels elsewhere"
        )
    if settings.mode == "raw":
        if settings.negate:
            doubts.append("negate is ignored in raw mode, as in Nav2")
        return doubts
    thresholds = {"free_thresh": settings.free_thresh, "occupied_thresh": settings.occupied_thresh}
    for key, threshold in thresholds.items():
        if not 0 <= threshold <= 1:
            doubts.append(f"{key} is {threshold:g}, but a pixel's occupancy lies between 0 and 1")
    if settings.free_thresh > settings.occupied_thresh:
        doubts.append("free_thresh is above occupied_thresh, and what lies between them counts as occupied")
    return doubts
