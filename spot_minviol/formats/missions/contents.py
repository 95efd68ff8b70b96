"""What the readers find in a mission file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...model.signals import Signal
from ...model.spec import Spec

KEYS = ("name", "ltl", "automaton", "reward", "hard", "penalty", "priority")


class Entry(NamedTuple):
    """A spec as it is written."""

    line: int | None
    keys: Any
    notes: tuple[tuple[str, str], ...] = ()


class Declarations(NamedTuple):
    signals: tuple[Signal, ...] = ()
    inputs: tuple[str, ...] = ()

    def add_to(self, specs: Sequence[Spec]) -> None:
        for spec in specs:
            if self.signals:
                spec._signals += self.signals
            if self.inputs:
                spec._inputs += self.inputs


class Contents(NamedTuple):
    specs: list[Spec]  # they remember the declarations; a file may also have those alone
    declared: Declarations = Declarations()
    is_fret: bool = False
