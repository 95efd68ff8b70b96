"""Remembers a decider's witnesses and conflicts, so that no question is worked out twice."""

from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ...model.budget import UNLIMITED, Budget, OutOfBudget
from .protocol import Conflict, Decider, Decision, Undecided, Witness

_WITNESSES_KEPT = 200  # the latest; each may be a long lasso


class Memory:
    def __init__(self, decider: Decider, conflicts: Iterable[Conflict] = ()) -> None:
        self._asked = decider
        self.conflicts: dict[Conflict, None] = dict.fromkeys(conflicts)  # as an ordered set
        self.witnesses: deque[Witness] = deque(maxlen=_WITNESSES_KEPT)

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        decision = self._asked.decide(specs, budget)
        self.conflicts |= dict.fromkeys(decision.conflicts)
        if decision.witness is not None:  # it may have been found for only some of them
            decision.witness.specs |= frozenset(specs)
        for witness in (decision.witness, decision.near_miss):
            if witness is not None:
                self.witnesses.append(witness)
        return decision

    def conflict_within(self, specs: Iterable[int], work: int = UNLIMITED) -> Conflict | None:
        """None if the specs can all hold. The conflict need not be minimal."""
        return self.conflict_in_budget(specs, Budget(work))

    def conflict_in_budget(self, specs: Iterable[int], budget: Budget) -> Conflict | None:
        asked = frozenset(specs)
        known = [conflict for conflict in self.conflicts if conflict <= asked]
        if known:
            return min(known, key=len)
        if any(asked <= witness.specs for witness in self.witnesses):
            return None
        with suppress(OutOfBudget):
            decision = self.decide(sorted(asked), budget)
            if not decision.is_open:
                return min(decision.conflicts, key=len, default=None)
        raise Undecided
