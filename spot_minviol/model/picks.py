"""Choices that the environment makes among edges, written as hidden inputs."""

from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

Cube = tuple[int, int]


class Branch(NamedTuple):
    name: Hashable  # of the place that it leads to
    allowed: tuple[Cube, ...] = ((0, 0),)  # by these values of the other inputs


class Pick(NamedTuple):
    """An uncontrolled member's next place, or the environment's edge in one of Spot's arenas."""

    name: str
    mask: int  # the hidden inputs that spell the number of a branch
    places: Sequence[int]  # for each state of the system, the number of its list of branches
    branches: Sequence[Sequence[Branch]]


class GameHeaders(NamedTuple):
    """Of one of Spot's arenas, as they are written. Only a game reads them."""

    outputs: tuple[str, ...] | None  # numbers of propositions
    players: tuple[str, ...] | None  # of each state: 0 for the environment, and 1 for the robot


def bits_to_pick(branches: int) -> int:
    return max(0, branches - 1).bit_length()


def codes(branches: int, mask: int) -> list[Cube]:
    """A cube for each branch. They are disjoint, and cover every value of the inputs in `mask`."""
    if branches <= 1:
        return [(0, 0)] * branches
    bit = mask & -mask
    without = [(yes, no | bit) for yes, no in codes((branches + 1) // 2, mask ^ bit)]
    return without + [(yes | bit, no) for yes, no in codes(branches // 2, mask ^ bit)]


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name
