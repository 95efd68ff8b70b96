"""An order of events: the area of each robot in each *phase*."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.team import Row


class Events(NamedTuple):
    rows: list[Row]
    chosen: list[int]  # the values of the propositions that the team lacks
    loop: int

    @property
    def lap(self) -> int:
        """The number of phases that repeat."""
        return len(self.rows) - self.loop

    def steps(self) -> Iterator[tuple[Row, Row]]:
        return zip(self.rows, [*self.rows[1:], *self.rows[self.loop : self.loop + 1]], strict=False)

    def areas_of(self, robot: int) -> list[int]:
        return [row[robot] for row in self.rows]

    def with_areas(self, robot: int, areas: Sequence[int]) -> "Events":
        pairs = zip(self.rows, areas, strict=True)
        rows = [row if row[robot] == area else (*row[:robot], area, *row[robot + 1 :]) for row, area in pairs]
        return self._replace(rows=rows)

    def spliced(self, phase: int, copies: int) -> "Events":
        rows = [*self.rows[:phase], *[self.rows[phase]] * copies, *self.rows[phase + 1 :]]
        chosen = [*self.chosen[:phase], *[self.chosen[phase]] * copies, *self.chosen[phase + 1 :]]
        loop = self.loop + copies - 1 if phase < self.loop else self.loop
        return Events(rows, chosen, loop)

    def unrolled(self) -> "Events":
        """The same word, with one lap in the prefix."""
        rows = [*self.rows, *self.rows[self.loop :]]
        return Events(rows, [*self.chosen, *self.chosen[self.loop :]], len(self.rows))
