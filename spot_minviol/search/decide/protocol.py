"""The question that every method of this folder answers: can these specs hold together?"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ...model.budget import Budget
from ..witness import Witness as Witness

Conflict = frozenset[int]


class Decision(NamedTuple):
    """Yes with a witness, no with conflicts, or with neither: not yet."""

    witness: Witness | None = None
    conflicts: Sequence[Conflict] = ()  # sets of the specs that cannot hold together; small, if not minimal
    near_miss: Witness | None = None  # a plan for some of the specs, which may come with "no" or "not yet"

    @property
    def is_open(self) -> bool:
        return self.witness is None and not self.conflicts

    def findings(self) -> list[str]:
        if self.is_open:
            return []
        return ["found a witness" if self.witness else "found a conflict"]


NOT_YET = Decision()


class Decider(Protocol):
    name: str

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """The specs come in order of importance. Raising OutOfBudget is another way to say "not yet".

        A method keeps what it has learnt, since it may be asked again with a larger budget. If no budget
        would do, it raises Undecided.
        """


class Undecided(Exception):
    """No method can say whether some specs hold together, however long it runs."""
