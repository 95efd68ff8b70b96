"""Conditions as tuples of cubes, any one of which may hold."""

from collections.abc import Iterable

from ..base import caps
from ..base.errors import InputError
from .system import Cube

Cubes = tuple[Cube, ...]
ALWAYS: Cubes = ((0, 0),)
NEVER: Cubes = ()
_MOST_COMPARED = 200  # cubes, each with every other


def both(first: Cubes, second: Cubes) -> Cubes:
    require_few(len(first) * len(second))
    return either((yes | y, no | n) for yes, no in first for y, n in second if not (yes & n or no & y))


def either(cubes: Iterable[Cube]) -> Cubes:
    """Without those that another one covers."""
    distinct = tuple(dict.fromkeys(cubes))
    require_few(len(distinct))
    if not 1 < len(distinct) <= _MOST_COMPARED:
        return distinct
    return tuple(
        cube for cube in distinct if not any(other != cube and _covers(other, cube) for other in distinct)
    )


def without(kept: Cubes, removed: Cubes) -> Cubes:
    for cube in removed:
        kept = either(part for each in kept for part in _outside(each, cube))
    return kept


def mentioned(cubes: Iterable[Cube]) -> int:
    mask = 0
    for yes, no in cubes:
        mask |= yes | no
    return mask


def _covers(wide: Cube, narrow: Cube) -> bool:
    return not (wide[0] & ~narrow[0] or wide[1] & ~narrow[1])


def _outside(cube: Cube, removed: Cube) -> list[Cube]:
    yes, no = cube
    if yes & removed[1] or no & removed[0]:
        return [cube]
    parts = []
    undecided = (removed[0] | removed[1]) & ~(yes | no)
    while undecided:
        bit = undecided & -undecided
        undecided ^= bit
        if removed[0] & bit:
            parts.append((yes, no | bit))
        else:
            parts.append((yes | bit, no))
    return parts


def require_few(cubes: int) -> None:
    if cubes > caps.LABEL_CUBES:
        raise InputError(
            f"the inputs split one step into more than {caps.LABEL_CUBES:,} cases, which is the limit; "
            "let fewer of them matter in one place"
        )
