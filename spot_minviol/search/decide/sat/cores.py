"""Finds many conflicts in one go: the unrolling names suspects, and a referee tries them.

Where no short word keeps all the specs, the solver's *core* is a few specs that no short word keeps. A
complete method soon settles so few. If they conflict, the least important is set aside and the search goes
on, until the rest have a witness. If they do not, the words were too short.
"""

from collections.abc import Sequence
from contextlib import suppress

from ....model.budget import Budget, OutOfBudget
from ..protocol import Conflict, Decision, Decider
from ..shrinking import minimal
from .bmc import BoundedModelChecking, Unrolling
from .obligations import Obligations

_FIRST_HEARING = 100_000  # work, in which the referee settles most cores just as the solver gives them


class Cores:
    def __init__(self, obligations: Obligations, referee: Decider) -> None:
        self._obligations, self._referee, self._unrolling = (
            obligations,
            referee,
            BoundedModelChecking(obligations),
        )
        self._suspects: list[int] | None = None  # a core on which the referee has yet to rule

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        remaining, conflicts = list(specs), list[Conflict]()
        with suppress(OutOfBudget):
            while frozenset() not in conflicts:
                if self._suspects is None or not set(self._suspects) <= set(remaining):
                    witness, self._suspects = self._unrolling.attempt(remaining, budget)
                    if witness:
                        return (
                            Decision(conflicts=conflicts, near_miss=witness)
                            if conflicts
                            else Decision(witness)
                        )
                    ruling = self._first_hearing(budget)
                else:
                    ruling = self._referee.decide(self._suspects, budget)
                    if ruling.is_open:
                        break
                if ruling.is_open and self._suspects is not None:
                    continue
                self._suspects = None
                if not ruling.conflicts:
                    if ruling.witness and not conflicts and len(ruling.witness.kept(specs)) == len(specs):
                        return ruling
                    self._unrolling.lengthen()
                conflicts += ruling.conflicts
                for conflict in ruling.conflicts:
                    if conflict and len(members := [s for s in remaining if s in conflict]) == len(conflict):
                        remaining.remove(members[-1])
        return Decision(conflicts=conflicts)

    def _first_hearing(self, budget: Budget) -> Decision:
        """If that does not settle it, the suspects are cut down to those that the unrolling needs."""
        if (core := self._suspects) is None:
            return Decision()
        brief = Budget(min(_FIRST_HEARING, budget.left))
        given, ruling = brief.left, self._referee.decide(core, brief)
        budget.left -= given - brief.left
        if ruling.is_open:
            self._suspects, whole = None, self._unrolling.unrolled
            alone = Unrolling(self._obligations, whole.length, whole.relaxed)
            self._suspects = minimal(core, lambda fewer: alone.solve(fewer, budget)[0] is False)
        return ruling
