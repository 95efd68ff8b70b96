"""State names: the user's own objects, and the text that stands for them in files."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from math import cos, floor, sin
from typing import Any, NamedTuple, Protocol


class Names(Protocol):
    def __getitem__(self, state: int, /) -> Hashable: ...


def name_text(name: Hashable) -> str:
    """'dock' for 'dock', '3,4' for (3, 4), and '(3,4),dock' for ((3, 4), 'dock')."""
    if isinstance(name, frozenset):  # whose own order changes from one process to the next
        return "{" + ",".join(sorted(map(name_text, name))) + "}"
    if not isinstance(name, tuple) or type(name).__str__ is not tuple.__str__:
        return str(name)
    return ",".join(f"({name_text(part)})" if isinstance(part, tuple) else name_text(part) for part in name)


class Frame(NamedTuple):
    """Where a grid lies in the world: its lower left corner, its rotation, and a cell's side in metres."""

    x: float
    y: float
    yaw: float
    size: float
    image: bytes = b""  # a PNG of the map under it

    def to_metres(self, across: Any, up: Any) -> tuple[Any, Any]:
        c, s = self.size * cos(self.yaw), self.size * sin(self.yaw)
        return self.x + c * across - s * up, self.y + s * across + c * up

    def to_cells(self, x: Any, y: Any) -> tuple[Any, Any]:
        c, s = cos(self.yaw) / self.size, sin(self.yaw) / self.size
        return c * (x - self.x) + s * (y - self.y), c * (y - self.y) - s * (x - self.x)


@dataclass(frozen=True)
class Cells:
    """The states of a grid are its free cells, named (x, y). With a frame, that is their centre in metres."""

    width: int
    height: int
    places: "array[int]"  # y * width + x of each state, ascending
    frame: Frame | None = None

    def __getitem__(self, state: int) -> tuple[float, float]:
        x, y = self.cell(state)
        if self.frame is None:
            return x, y
        east, north = self.frame.to_metres(x + 0.5, self.height - y - 0.5)
        return round(east, 9) + 0.0, round(north, 9) + 0.0

    def cell(self, state: int) -> tuple[int, int]:
        y, x = divmod(self.places[state], self.width)
        return x, y

    def state_at(self, x: int, y: int) -> int | None:
        state = bisect_left(self.places, y * self.width + x)
        return state if state < len(self.places) and self.cell(state) == (x, y) else None

    def find(self, text: str) -> int | None:
        number = r"\d{1,9}" if self.frame is None else r"[-+]?\d{1,12}(?:\.\d*)?(?:e-\d+)?"
        if not (place := re.fullmatch(rf"\(? *({number}) *, *({number}) *\)?", text)):
            return None
        if self.frame is None:
            return self.state_at(int(place[1]), int(place[2]))
        across, up = self.frame.to_cells(float(place[1]), float(place[2]))
        return self.state_at(floor(across), self.height - 1 - floor(up))


@dataclass(frozen=True)
class Formation:
    """The states of a team are named by tuples of its robots' state names."""

    robots: tuple[str, ...]
    names: tuple[Names, ...]
    rows: "array[int]"  # the robots' states, for one team state after another

    def members(self, state: int) -> "array[int]":
        return self.rows[state * len(self.robots) : (state + 1) * len(self.robots)]

    def state_of(self, row: Sequence[int]) -> int | None:
        wanted = array("I", row).tobytes()
        found = re.compile(re.escape(wanted)).search
        rows = memoryview(self.rows).cast("B")
        match = found(rows)
        while match and match.start() % len(wanted):
            match = found(rows, match.start() + 1)
        return match.start() // len(wanted) if match else None

    def __getitem__(self, state: int) -> tuple[Hashable, ...]:
        return tuple(names[own] for names, own in zip(self.names, self.members(state), strict=True))


@dataclass(frozen=True)
class EdgeNames(Sequence[str | None]):
    """Of edges that stand for those of another system, or for actions."""

    names: list[str | None]
    origins: "array[int]"

    def __len__(self) -> int:
        return len(self.origins)

    def __getitem__(self, edge: Any) -> Any:
        return (
            [self.names[at] for at in self.origins[edge]]
            if isinstance(edge, slice)
            else self.names[self.origins[edge]]
        )


def values_text(values: Mapping[str, object]) -> str:
    return ", ".join(
        f"{name}={str(value).lower() if isinstance(value, bool) else value}" for name, value in values.items()
    )
