"""Which kind of map a grid names. What a file holds counts for more than its extension."""

import os
import re

from ...base import caps
from ..files import marked_encoding, read_bytes, suffix
from ..kinds import IMAGE, MOVINGAI, YAML, Kind, binary_kind, by_suffix

_MORE_IMAGES = (".pnm", ".tif", ".tiff", ".gif", ".webp")
_HEAD = 1 << 14


def map_kind(path: str) -> Kind:
    """MOVINGAI, YAML for a ROS map, or IMAGE."""
    head = _head(path)
    text = "\n".join(head.decode(marked_encoding(head) or "utf-8", errors="replace").splitlines())
    if re.search(r"(?im)^[ \t]*height[ \t]+[0-9]+[ \t]*$", text):
        return MOVINGAI
    if by_suffix(path) is IMAGE or suffix(path) in _MORE_IMAGES or binary_kind(path, head) is IMAGE:
        return IMAGE
    if by_suffix(path) is YAML or re.search(r"(?m)^image *:", text):
        return YAML
    return MOVINGAI


def is_image(path: str) -> bool:
    return map_kind(path) is IMAGE


def _head(path: str) -> bytes:
    if not os.path.isfile(path):  # a pipe can be read only once
        return b""
    return read_bytes(path, caps.DOCUMENT_BYTES)[:_HEAD]
