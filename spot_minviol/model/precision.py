"""How exactly costs compare.

Whole and decimal costs are all multiples of a *grain*, so two plans cost the same or differ by a grain at
least. While the rounding of floats stays below half of that, comparisons are exact. Other costs, such as √2,
need a tolerance.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import ceil, gcd, inf
from typing import NamedTuple

TOLERANCE = 1e-9  # as the manual states it. It covers the slack below, and the core's at each step
_SLACK = 1e-10  # sums of floats vary with their order by far less than this share
_MOST_PLACES = 15  # of a decimal that a float holds
_MOST_WHOLE = 2**51  # floats add whole numbers exactly up to 2⁵³
_MOST_GRAINS = 10**12  # in a sum of decimals, which then has four digits to spare for rounding
_MOST_STEPS = 10**8  # times a usual step: beyond that, the slack could hide a hundredth of one
_CHUNK = 1 << 16  # costs, after which an odd one can end the scan


class Precision(NamedTuple):
    grain: Fraction | None  # None if some cost is no short decimal

    @classmethod
    def of(cls, columns: Iterable[Sequence[float]], cycle_weight: float) -> "Precision":
        """For plans whose edges have these costs. An empty column stands for costs of 1."""
        grain = _grain_of(column or [1.0] for column in columns)
        weight = _grain_of([[1.0, cycle_weight]])
        return cls(None if grain is None or weight is None else grain * weight)

    def is_exact(self, cost: float) -> bool:
        if self.grain is None:
            return False
        if self.grain.denominator == 1 and cost <= _MOST_WHOLE:
            return True
        return cost <= _MOST_GRAINS * float(self.grain)

    def meets(self, bound: float, cost: float) -> bool:
        """Whether a search may stop: nothing that costs at least `bound` is cheaper than `cost`."""
        if self.grain is not None and self.is_exact(cost):
            return cost < bound + float(self.grain) / 2
        return is_about_at_most(cost, bound)

    def just_below(self, cost: float) -> float:
        """A plan must cost less than this to be cheaper than `cost`."""
        if self.grain is not None and self.is_exact(cost):
            return cost - float(self.grain) / 2
        return cost / (1 + _SLACK / 2)

    def can_prove(self, cost: float, usual_step: float) -> bool:
        """False where the tolerance would be a cost that matters."""
        return self.is_exact(cost) or cost <= _MOST_STEPS * usual_step

    def true_bound(self, bound: float) -> float:
        """A search's bound, with its rounding allowed for."""
        if self.grain is not None and self.is_exact(bound):
            return float(ceil(Fraction(bound) / self.grain - Fraction(1, 2)) * self.grain)
        return bound * (1 - TOLERANCE)

    def rounded(self, cost: float) -> float:
        """A sum of floats as the decimal that it stands for, so that 0.1 + 0.2 is 0.3."""
        if self.grain is not None and self.is_exact(cost):
            return float(round(Fraction(cost) / self.grain) * self.grain)
        return cost


def is_about_at_most(cost: float, bound: float) -> bool:
    return bound == inf or cost <= bound * (1 + _SLACK)


def _grain_of(columns: Iterable[Sequence[float]]) -> Fraction | None:
    """The greatest decimal of which each number is a multiple."""
    scale = 1
    divisor = 0
    for column in columns:
        for first in range(0, len(column), _CHUNK):
            for number in set(column[first : first + _CHUNK]):
                while round(number * scale) / scale != number:
                    if scale == 10**_MOST_PLACES:
                        return None
                    scale *= 10
                    divisor *= 10
                divisor = gcd(divisor, round(number * scale))
    return Fraction(divisor or 1, scale)
