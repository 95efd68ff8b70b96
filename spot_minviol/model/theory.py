"""What the comparisons of a mission mean. The search takes each for a proposition, an *atom*."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..logic.terms import Comparison, Reading
from .signals import NAMED, Signal, Value, shown_value

Row = tuple[Value, ...]  # the values at one step, in the order of the signals


@dataclass(frozen=True, eq=False)
class Theory:
    signals: tuple[Signal, ...]  # the numbers and named values; constants are folded into the atoms
    atoms: dict[str, Comparison]  # by the name of the proposition
    codes: dict[str, int]  # the number that stands for each named value in the atoms, from 0

    @cached_property
    def columns(self) -> dict[str, int]:
        """The place of each signal in a row."""
        return {signal.name: column for column, signal in enumerate(self.signals)}

    @cached_property
    def depth(self) -> int:
        """How many steps back the atoms look."""
        return max((each.back for atom in self.atoms.values() for each in atom.readings), default=0)

    @cached_property
    def is_relational(self) -> bool:
        """Whether it takes a solver: two signals meet in one comparison, or one reads an earlier step."""
        return self.depth > 0 or any(len(atom.readings) > 1 for atom in self.atoms.values())

    def number(self, value: Value) -> Fraction:
        """A name that no spec has gets a code of its own, below 0."""
        if not isinstance(value, str):
            return value
        if value in self.codes:
            return Fraction(self.codes[value])
        return Fraction(-int.from_bytes(b"\1" + value.encode(errors="surrogatepass")))

    def true_at(self, rows: Sequence[Row], step: int) -> frozenset[str]:
        """The atoms that hold at one of the steps of a run."""

        def read(reading: Reading) -> Fraction:
            return self.number(rows[max(0, step - reading.back)][self.columns[reading.signal]])

        return frozenset(name for name, atom in self.atoms.items() if atom.holds(read))

    def shown(self, row: Row) -> dict[str, Any]:
        return {signal.name: shown_value(value) for signal, value in zip(self.signals, row, strict=True)}

    def row_of(self, values: Mapping[str, Any]) -> Row:
        """The inverse of `shown`."""
        return tuple(
            values[signal.name] if signal.kind == NAMED else Fraction(str(values[signal.name]))
            for signal in self.signals
        )
