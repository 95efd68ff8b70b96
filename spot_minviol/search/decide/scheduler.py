"""Gives each method its own share of a budget, so that none starves another.

The methods take turns on slices that grow, and the one that answered last goes first. So a question costs
a small multiple of what the best method needs. In a run of like questions the others save up a part of their
shares, and now and then try one first, in case they are better at it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ...model.budget import Budget, OutOfBudget
from .protocol import NOT_YET, Decision, Decider

_FIRST_SLICE = 200_000  # 2 ms, in which most questions about a small product are answered
_GROWTH = 2  # gentle, since most methods go on where they stopped
_HEADROOM = 8  # the next question may be this much harder than the last before the others get a turn
_SAVED = 1 / 4  # of its share, so that waiting methods cost the leader little


@dataclass
class _Account:
    method: Decider
    share: float
    enough: int  # savings with which it goes first
    balance: int = 0  # below zero if it overran a slice


class Scheduler:
    def __init__(self, shares: dict[Decider, float], least_slice: int = 0) -> None:
        """The first method goes first. A share is a fraction of each slice."""
        self._slice = self._least = max(_FIRST_SLICE, least_slice)
        self._accounts = [_Account(method, share, self._least) for method, share in shares.items()]

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        for account in self._accounts[1:]:
            if account.balance >= account.enough:
                account.enough *= _GROWTH
                if not (decision := self._turn(account, specs, 0, budget)).is_open:
                    return decision
        near_miss, is_last = None, False
        while not is_last:
            is_last, size = self._slice >= budget.left, min(self._slice, max(0, budget.left))
            for account in self._accounts:
                if not (decision := self._turn(account, specs, size, budget)).is_open:
                    return decision
                near_miss = decision.near_miss or near_miss
            self._slice *= 1 if is_last else _GROWTH
        return Decision(near_miss=near_miss)

    def _turn(self, account: _Account, specs: Sequence[int], size: int, budget: Budget) -> Decision:
        units = int(size * account.share) + account.balance
        decision, spent = _ask(account.method, specs, units)
        budget.left -= spent
        account.balance = min(0, units - spent) if decision.is_open else 0
        if not decision.is_open:
            self._accounts.sort(key=lambda each: each is not account)
            self._slice = max(self._least, int(_HEADROOM * spent / account.share))
            for other in self._accounts[1:]:
                other.balance += int(_SAVED * spent * other.share)
        return decision


def _ask(method: Decider, specs: Sequence[int], units: int) -> tuple[Decision, int]:
    own = Budget(units)
    try:
        decision = method.decide(specs, own) if units > 0 else NOT_YET
    except OutOfBudget:
        decision = NOT_YET
    return decision, units - own.left
