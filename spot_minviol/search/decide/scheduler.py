"""Gives each method its own share of a budget, so that none starves another.

The methods take turns on slices that grow, and the one that answered last goes first. So a question costs
a small multiple of what the best method needs, and a run of like questions costs little more than that.
"""

from collections.abc import Sequence

from ...model.budget import Budget, OutOfBudget
from .protocol import NOT_YET, Decision, Method

_FIRST_SLICE = 200_000  # 2 ms, in which most questions about a small product are answered
_GROWTH = 3  # a method that has to start again wastes half as much as its last slice
_HEADROOM = 8  # the next question may be this much harder than the last before the others get a turn


class Scheduler:
    def __init__(self, shares: dict[Method, float]) -> None:
        """The first method goes first. A share is a fraction of each slice."""
        self._shares, self._order = shares, list(shares)
        self._slice = _FIRST_SLICE

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        near_miss, is_last = None, False
        while not is_last:
            is_last, size = self._slice >= budget.left, min(self._slice, budget.left)
            for method in self._order:
                decision, spent = _turn(method, specs, int(size * self._shares[method]))
                budget.left -= spent
                if not decision.is_open:
                    self._order.sort(key=lambda each: each is not method)
                    self._slice = max(_FIRST_SLICE, int(_HEADROOM * spent / self._shares[method]))
                    return decision
                near_miss = decision.near_miss or near_miss
            self._slice *= 1 if is_last else _GROWTH
        return Decision(near_miss=near_miss)


def _turn(method: Method, specs: Sequence[int], units: int) -> tuple[Decision, int]:
    own = Budget(units)
    try:
        decision = method.decide(specs, own) if units > 0 else NOT_YET
    except OutOfBudget:
        decision = NOT_YET
    return decision, units - own.left
