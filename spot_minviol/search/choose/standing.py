"""The best plan so far, and the least loss that is still possible."""

from collections.abc import Callable
from dataclasses import dataclass

from ..decide.protocol import Witness


@dataclass
class Standing:
    required: frozenset[int]
    prices: dict[int, int]  # of the other specs
    on_change: Callable[["Standing"], None]
    witness: Witness | None = None
    kept: frozenset[int] = frozenset()
    loss: int | None = None
    floor: int = 0
    infeasible: bool = False

    @property
    def proven(self) -> bool:
        return self.infeasible or self.loss == self.floor

    def offer(self, witness: Witness) -> frozenset[int]:
        """Returns what the witness keeps. It counts only if that includes all that is required."""
        kept = frozenset(witness.kept(self.required | self.prices.keys()))
        witness.specs |= kept
        loss = sum(price for spec, price in self.prices.items() if spec not in kept)
        if self.required <= kept and (self.loss is None or loss < self.loss):
            self.witness, self.kept, self.loss = witness, kept, loss
            self.on_change(self)
        return kept

    def raise_floor(self, floor: int) -> None:
        self.floor = max(self.floor, floor)
        self.on_change(self)
