"""State names: the user's own objects, and the text that stands for them in files."""

from array import array
from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol


class Names(Protocol):
    def __getitem__(self, state: int, /) -> Hashable: ...


def name_text(name: Hashable) -> str:
    """'dock' for 'dock', '3,4' for (3, 4), and '(3,4),dock' for ((3, 4), 'dock')."""
    if isinstance(name, frozenset):  # whose own order changes from one process to the next
        return "{" + ",".join(sorted(map(name_text, name))) + "}"
    if not isinstance(name, tuple) or type(name).__str__ is not tuple.__str__:
        return str(name)
    return ",".join(f"({name_text(part)})" if isinstance(part, tuple) else name_text(part) for part in name)


@dataclass(frozen=True)
class Cells:
    """The states of a grid are its free cells, named (x, y)."""

    width: int
    height: int
    places: "array[int]"  # y * width + x of each state, ascending

    def __getitem__(self, state: int) -> tuple[int, int]:
        y, x = divmod(self.places[state], self.width)
        return x, y

    def state_at(self, x: int, y: int) -> int | None:
        state = bisect_left(self.places, y * self.width + x)
        return state if state < len(self.places) and self[state] == (x, y) else None


@dataclass(frozen=True)
class Formation:
    """The states of a team are named by tuples of its robots' state names."""

    robots: tuple[str, ...]
    names: tuple[Names, ...]
    rows: "array[int]"  # the robots' states, for one team state after another

    def members(self, state: int) -> "array[int]":
        return self.rows[state * len(self.robots) : (state + 1) * len(self.robots)]

    def __getitem__(self, state: int) -> tuple[Hashable, ...]:
        return tuple(names[own] for names, own in zip(self.names, self.members(state), strict=True))
