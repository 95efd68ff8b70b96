"""MovingAI grid maps (https://movingai.com/benchmarks/formats.html)."""

import re

from ...base import caps
from ...base.errors import InputError
from ..files import PathLike, file_name, read_text


def read_map(path: PathLike, encoding: str | None) -> tuple[list[str], int]:
    """The rows, and the line of the first."""
    name = file_name(path)
    lines = [line.strip() for line in read_text(path, caps.DOCUMENT_BYTES, encoding).rstrip().split("\n")]
    first = next((at + 1 for at, line in enumerate(lines[:20]) if line.lower() == "map"), 0)
    sizes = dict(
        re.findall(r"^(height|width)\s+([0-9]{1,9})$", "\n".join(lines[:first]).lower(), re.MULTILINE)
    )
    if len(sizes) < 2:
        raise InputError("a MovingAI map starts with the lines 'type', 'height', 'width' and 'map'", name, 1)
    rows = [line for line in lines[first:] if line]
    if len(rows) != int(sizes["height"]):
        raise InputError(
            f"the map has {len(rows)} rows, but its height is {sizes['height']}", name, len(lines)
        )
    if rows and len(rows[0]) != int(sizes["width"]):
        raise InputError(
            f"the row has {len(rows[0])} cells, but the width is {sizes['width']}", name, first + 1
        )
    return rows, first + 1
