"""The pixels of a ROS map, by the rules of Nav2's map server."""

import io
import warnings
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from ...base import caps
from ...base.errors import InputError, located, require_choice, shown
from ...model.names import Frame
from ..documents import Document, listed, parse_document, real, table
from ..files import beside, file_name, read_bytes, read_text
from ..kinds import YAML

_KEYS = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_BACKDROP = 1600  # pixels on its longer side, which keeps a report small


class Occupancy(NamedTuple):
    """Row 0 is the lowest. A pixel that is neither free nor occupied is unknown, or partly occupied."""

    free: Any
    occupied: Any
    frame: Frame
    settings: Document


def read_occupancy(path: str, encoding: str | None) -> Occupancy:
    with located(file_name(path)):
        document = parse_document(read_text(path, caps.DOCUMENT_BYTES, encoding), YAML)
        settings = table(document, "a ROS map", required=_KEYS)
        return occupancy_of(beside(path, settings["image"]), settings)


def occupancy_of(image: str, settings: Document) -> Occupancy:
    origin = [real(number, "origin") for number in listed(settings["origin"], "origin")]
    size, free, occupied = (
        real(settings[key], key) for key in ("resolution", "free_thresh", "occupied_thresh")
    )
    require_choice("mode", mode := str(settings.get("mode", "trinary")).lower(), ("trinary", "scale", "raw"))
    if len(origin) != 3 or size < 1e-6:
        raise InputError("origin must be [x, y, yaw], and resolution at least a micrometre")
    if settings["negate"] not in (0, 1):
        raise InputError(f"negate must be 0 or 1, not {shown(settings['negate'])}")
    with located(image):
        sums, white, opaque = _shades(read_bytes(image, caps.DOCUMENT_BYTES))
    shades = np.arange(white + 1) / white
    if mode == "raw":
        percent, opaque = np.round(255 * shades), True
        is_free, is_occupied = percent == 0, percent == 100
    else:
        chance = shades if settings["negate"] else 1 - shades
        is_free, is_occupied = (chance < free) & (chance <= occupied), chance > occupied
    frame = Frame(origin[0], origin[1], origin[2], size)
    return Occupancy((is_free[sums] & opaque)[::-1], (is_occupied[sums] & opaque)[::-1], frame, settings)


def _shades(data: bytes) -> tuple[Any, int, Any]:
    """The sum of each pixel's channels, that sum for white, and whether it is opaque."""
    too_large = InputError(f"the image has more than {caps.PIXELS:,} pixels, which is the limit")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the limit here is lower than Pillow's
            image: Image.Image = Image.open(io.BytesIO(data), formats=("PPM", "PNG", "BMP"))
            if image.width * image.height > caps.PIXELS:
                raise too_large
            if image.mode.startswith("I"):
                return np.asarray(image).clip(0, 65535), 65535, True
            if image.mode == "L" and "transparency" not in image.info:
                return np.asarray(image), 255, True
            pixels = np.asarray(image.convert("RGBA"))
            return pixels[..., :3].sum(axis=2, dtype=np.uint16), 3 * 255, pixels[..., 3] == 255
    except Image.DecompressionBombError:
        raise too_large from None
    except (InputError, MemoryError):
        raise
    except Exception:  # Pillow has no error of its own for a damaged file
        raise InputError("this is no PGM, PNG or BMP image, or a damaged one") from None


def backdrop(occupancy: Occupancy, rows: int, columns: int) -> bytes:
    """A PNG of the lowest rows and the first columns."""
    shades = np.where(
        occupancy.free, np.uint8(255), np.where(occupancy.occupied, np.uint8(60), np.uint8(190))
    )
    image, data = Image.fromarray(shades[:rows, :columns][::-1]), io.BytesIO()
    image.thumbnail((_BACKDROP, _BACKDROP), Image.Resampling.BOX)
    image.save(data, "PNG")
    return data.getvalue()
