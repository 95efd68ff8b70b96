"""MovingAI grid maps (https://movingai.com/benchmarks/formats.html)."""

import re
from typing import NamedTuple

from ...base import caps
from ...base.errors import InputError, shown
from ..files import PathLike, file_name, read_text

FREE = ".GSE"  # E is a delivery point in the League of Robot Runners
WALLS = "#@OTW"
WATER = "W"
_LONGEST_HEADER = 20  # lines


class MapRows(NamedTuple):
    rows: list[str]
    lines: list[int]  # where each row stands in the file
    warnings: list[str]


def read_map(path: PathLike, encoding: str | None) -> MapRows:
    name = file_name(path)
    lines = [line.strip() for line in read_text(path, caps.DOCUMENT_BYTES, encoding).rstrip().split("\n")]
    map_line = next((at + 1 for at, line in enumerate(lines[:_LONGEST_HEADER]) if line.lower() == "map"), 0)
    height, width, warnings = _header(lines[:map_line], name)
    numbers = [number for number, line in enumerate(lines, 1) if line and number > map_line]
    rows = [lines[number - 1] for number in numbers]
    has_further_row = len(rows) > height and set(rows[height]) <= set(FREE + WALLS)
    if len(rows) < height or has_further_row:
        raise InputError(f"the map has {len(rows)} rows, but its height is {height}", name, len(lines))
    if rows and len(rows[0]) != width:
        raise InputError(f"the row has {len(rows[0])} cells, but the width is {width}", name, numbers[0])
    if len(rows) > height:
        place = f"{name}:{numbers[height]}"
        warnings.append(f"{place}: the text after the last row is ignored, from {shown(rows[height])} on.")
    return MapRows(rows[:height], numbers[:height], warnings)


def _header(lines: list[str], name: str) -> tuple[int, int, list[str]]:
    """The height, the width and the warnings."""
    sizes: dict[str, int] = {}
    warnings = []
    for number, line in enumerate(lines, 1):
        if size := re.fullmatch(r"(height|width)\s+([0-9]{1,9})", line.lower()):
            sizes[size[1]] = int(size[2])
        elif not re.fullmatch(r"(type\s+octile|map|#.*)?", line.lower()):
            warnings.append(f"{name}:{number}: the line {shown(line)} is ignored.")
    if len(sizes) < 2:
        raise InputError("a MovingAI map starts with the lines 'type', 'height', 'width' and 'map'", name, 1)
    return sizes["height"], sizes["width"], warnings
