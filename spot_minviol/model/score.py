"""What a route earns and pays."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .amounts import Exact, from_fraction
from .violations import Violations


class Tier(NamedTuple):
    """The account of one priority."""

    earned: Fraction
    lost: Fraction
    prefix_penalty: Fraction
    cycle_penalty: Fraction


@dataclass(frozen=True)
class Score:
    """The specs that a plan keeps, and what it is worth."""

    satisfied: frozenset[int]
    violations: dict[int, Violations]
    tiers: dict[int, Tier]  # from the highest priority

    @property
    def reward(self) -> Exact:
        return total(tier.earned for tier in self.tiers.values())

    @property
    def penalty(self) -> tuple[Exact, Exact]:
        """In the prefix, and in each pass of the cycle."""
        tiers = self.tiers.values()
        return total(tier.prefix_penalty for tier in tiers), total(tier.cycle_penalty for tier in tiers)

    @property
    def rank(self) -> list[tuple[Fraction, Fraction]]:
        """Lower is better."""
        return [(tier.cycle_penalty, tier.lost + tier.prefix_penalty) for tier in self.tiers.values()]


def total(amounts: Iterable[Exact | Fraction]) -> Exact:
    return from_fraction(sum((Fraction(amount) for amount in amounts), Fraction()))
