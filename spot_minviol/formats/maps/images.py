"""The image of a ROS map, as shades of grey."""

import io
import re
import struct
import warnings
from typing import Any, NamedTuple

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from ...base import caps
from ...base.errors import InputError

_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF", "GIF", "WEBP")
_SAVE_IT = "save it as PGM, PNG, BMP, JPEG, TIFF, GIF or WebP"
_NOT_AN_IMAGE = {
    rb"\Z": "the file is empty",
    rb"version https://git-lfs": "this is a Git LFS pointer; fetch the image with `git lfs pull`",
    rb"gimp xcf": f"this is GIMP's own format; {_SAVE_IT}",
    rb"%PDF": f"this is a PDF; {_SAVE_IT}",
    rb"(?s)\s*<.*svg": f"this is an SVG drawing; {_SAVE_IT}",
    rb"(\xef\xbb\xbf|\xff\xfe)P": "an editor has put a byte-order mark before the image; save it as ASCII",
}
_COMMENT = rb"#[^\r\n]*"  # in a PGM
_UPRIGHT = 1  # in EXIF
_WHITE_16 = 65535


class Shades(NamedTuple):
    """Row 0 is the top one. Up to Humble, Nav2 averages a pixel's channels; since Jazzy it weighs them."""

    averaged: Any  # from 0 to `white`
    white: int
    weighed: Any  # from 0 to 255
    alpha: Any  # from 0 to 255, or None if all is opaque
    warnings: list[str]


def read_shades(data: bytes) -> Shades:
    too_large = InputError(f"the image has more than {caps.PIXELS:,} pixels, which is the limit")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the limit here is lower than Pillow's
            Image.init()
            image = Image.open(io.BytesIO(data), formats=[name for name in _FORMATS if name in Image.OPEN])
            if image.width * image.height > caps.PIXELS:
                raise too_large
            unused = _surplus(image, data) + _rotation(image) + _further_frames(image)
            shades = _shades(image)
            unused += _blur(image, data, shades)
    except Image.DecompressionBombError:
        raise too_large from None
    except (InputError, MemoryError):
        raise
    except UnidentifiedImageError:
        raise InputError(_what_else(data)) from None
    except Exception:  # Pillow has no error of its own for a damaged file
        raise InputError("the image is damaged or cut short") from None
    return shades._replace(warnings=unused + shades.warnings)


def _what_else(data: bytes) -> str:
    for start, cause in _NOT_AN_IMAGE.items():
        if re.match(start, data[:1000]):
            return cause
    return f"the image is damaged, or in a format that is not read; {_SAVE_IT}"


def _rotation(image: Image.Image) -> list[str]:
    if image.format != "TIFF":  # which loses its tag when it is loaded
        image.load()
    try:
        orientation = image.getexif().get(ExifTags.Base.Orientation, _UPRIGHT)
    except (SyntaxError, ValueError, OSError, struct.error):  # a viewer cannot read a damaged tag either
        return []
    if orientation not in range(2, 9):
        return []
    if image.format == "TIFF":  # which Pillow would turn by itself
        raise InputError("the image has an orientation tag, so it may be turned or mirrored; save it as PNG")
    return ["its EXIF orientation is ignored, as in Nav2, so a viewer shows it turned or mirrored"]


def _further_frames(image: Image.Image) -> list[str]:
    if getattr(image, "is_animated", False):
        return ["it has several frames or pages, and only the first is read"]
    return []


def _blur(image: Image.Image, data: bytes, shades: Shades) -> list[str]:
    is_lossy = image.format in ("JPEG", "MPO") or image.info.get("compression") == "jpeg"
    is_lossy |= image.format == "WEBP" and b"VP8L" not in data
    if is_lossy and shades.weighed.min() != shades.weighed.max():
        return ["its lossy compression may have moved shades across a threshold; a PNG keeps them"]
    return []


def _surplus(image: Any, data: bytes) -> list[str]:
    """A PGM has no end mark, so a wrong header shifts or shears the picture."""
    if image.format != "PPM" or not image.tile:
        return []
    kind = data[:2]
    start = image.tile[0][2]
    values = image.width * image.height * len(image.getbands())
    if kind in (b"P2", b"P3"):
        has_surplus = len(re.sub(_COMMENT, b"", data[start:]).split()) > values
    elif kind in (b"P5", b"P6"):
        brightest = int(re.sub(_COMMENT, b"", data[:start]).split()[-1])
        rest = data[start + values * (2 if brightest > 255 else 1) :]
        if rest and data[start - 1 : start + 1] == b"\r\n":
            return ["its header has Windows line ends, which shift the picture by a pixel, as in Nav2"]
        has_surplus = bool(rest.strip())
    else:
        return []
    if has_surplus:
        return [f"what follows its {image.width} × {image.height} pixels is ignored; check its header"]
    return []


def _shades(image: Image.Image) -> Shades:
    if image.mode == "F" or (image.mode == "I" and image.format == "TIFF"):
        raise InputError("the image has signed, 32-bit or floating-point pixels; save it with 8 or 16 bits")
    if image.mode.startswith("I"):
        return _deep_shades(image)
    if image.mode == "L" and "transparency" not in image.info:
        grey = np.asarray(image)
        return Shades(grey, 255, grey, None, [])
    coloured = image.convert("RGBA")
    pixels = np.asarray(coloured)
    sums = pixels[..., :3].sum(axis=2, dtype=np.uint16)
    alpha = pixels[..., 3] if pixels[..., 3].min() < 255 else None
    return Shades(sums, 3 * 255, np.asarray(coloured.convert("L")), alpha, [])


def _deep_shades(image: Image.Image) -> Shades:
    grey = np.asarray(image).clip(0, _WHITE_16)
    alpha = None
    if "transparency" in image.info:
        alpha = np.where(grey == image.info["transparency"], np.uint8(0), np.uint8(255))
    doubts = []
    if 0 < grey.max() <= 255:
        doubts.append("it has 16 bits a pixel but no value above 255, so all of it is nearly black")
    shallow = np.round(np.arange(_WHITE_16 + 1) / 257).astype(np.uint8)
    return Shades(grey, _WHITE_16, shallow[grey], alpha, doubts)
