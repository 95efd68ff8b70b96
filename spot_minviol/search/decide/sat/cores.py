"""Finds many conflicts in one go, from the unsatisfiable cores of bounded model checking.

Where no short word keeps all the specs, the solver's *core* is a few specs that no short word keeps. A
complete decider, the *referee*, soon settles so few. If they conflict, the least important is set aside and
the search goes on, until the rest have a witness. If they do not, the words were too short.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ....model.budget import Budget, OutOfBudget
from ..protocol import NOT_YET, Conflict, Decider, Decision, Witness
from ..shrinking import minimal
from .bmc import BoundedModelChecking, BoundedWords
from .obligations import Obligations


class Tuning(NamedTuple):
    quick_check: int = 100_000  # work, in which the referee settles most cores just as the solver gives them


TUNING = Tuning()


class Cores:
    name = "unsatisfiable cores"

    def __init__(self, obligations: Obligations, referee: Decider) -> None:
        self._obligations = obligations
        self._referee = referee
        self._bmc = BoundedModelChecking(obligations)
        self._open_core: list[int] | None = None  # yet to be settled by the referee; it outlives a budget

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        remaining = list(specs)
        conflicts: list[Conflict] = []
        with suppress(OutOfBudget):
            while frozenset() not in conflicts:  # the empty conflict says that there is no plan at all
                if self._open_core is not None and set(self._open_core) <= set(remaining):
                    ruling = self._referee.decide(self._open_core, budget)
                    if ruling.is_open:
                        break
                else:
                    attempt = self._bmc.attempt(remaining, budget)
                    self._open_core = attempt.core
                    if attempt.witness is not None:
                        return _with_witness(attempt.witness, conflicts)
                    ruling = self._check_quickly(budget)
                    if ruling.is_open and self._open_core is not None:
                        continue  # the core is minimal now, and the referee gets the whole budget
                self._open_core = None
                if ruling.conflicts:
                    conflicts += ruling.conflicts
                    _set_aside_least_important(remaining, ruling.conflicts)
                elif not conflicts and _keeps_all(ruling.witness, specs):
                    return ruling
                else:
                    self._bmc.lengthen()
        return Decision(conflicts=conflicts)

    def _check_quickly(self, budget: Budget) -> Decision:
        """Gives the referee a little work for the open core. If that is too little, the core is minimised."""
        core = self._open_core
        if core is None:
            return NOT_YET
        given = min(TUNING.quick_check, budget.left)
        allowance = Budget(given)
        ruling = self._referee.decide(core, allowance)
        budget.left -= given - allowance.left
        if ruling.is_open:
            self._open_core = None  # and so it stays, if the budget ends in the next line
            self._open_core = self._minimised(core, budget)
        return ruling

    def _minimised(self, core: list[int], budget: Budget) -> list[int]:
        """In a solver of its own, which the clauses of the other specs do not slow down."""
        words = BoundedWords(self._obligations, self._bmc.words.length, self._bmc.words.relaxed)

        def no_word_fits(specs: list[int]) -> bool:
            fits, _ = words.solve(specs, budget)
            return fits is False

        return minimal(core, no_word_fits)


def _with_witness(witness: Witness, conflicts: list[Conflict]) -> Decision:
    """After a conflict, the witness is only one for the specs that were not set aside."""
    if conflicts:
        return Decision(conflicts=conflicts, near_miss=witness)
    return Decision(witness)


def _keeps_all(witness: Witness | None, specs: Sequence[int]) -> bool:
    return witness is not None and len(witness.kept(specs)) == len(specs)


def _set_aside_least_important(remaining: list[int], conflicts: Sequence[Conflict]) -> None:
    """Takes one spec out of `remaining` for each conflict that is still wholly in it."""
    for conflict in conflicts:
        members = [spec for spec in remaining if spec in conflict]
        if members and len(members) == len(conflict):
            remaining.remove(members[-1])
