"""Bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999): every word of up to n letters at once.

It finds witnesses among hundreds of open propositions, where a product state has too many successors to
list. Each spec is one assumption, so where no word fits, the solver names the specs that it needed: an
*unsatisfiable core*. That only holds for this length.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pysat.solvers import Glucose4

from ....model.budget import Budget
from ... import sat
from ..protocol import Decision, Witness
from .obligations import Obligations
from .unrolling import Unrolling


class Tuning(NamedTuple):
    first_length: int = 4  # short words are cheap to try, and doubling soon reaches the long ones
    # To prove that 30 tasks do not fit into 16 letters takes forever, while 32 letters are soon filled.
    conflicts_per_position: int = 200
    # The rest are as measured.
    work_per_position: int = 90
    work_per_assumption: int = 10
    seconds_per_new_clause: float = 5e-7


TUNING = Tuning()


class Attempt(NamedTuple):
    """With neither, the solver gave up at this length."""

    witness: Witness | None = None
    core: list[int] | None = None


class BoundedModelChecking:
    """Doubles the length until there is a witness. It never proves a conflict."""

    name = "bounded model checking"

    def __init__(self, obligations: Obligations) -> None:
        self._obligations = obligations
        self._specs: Sequence[int] = ()
        self.words = BoundedWords(obligations, TUNING.first_length, relaxed=True)

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        if specs != self._specs:
            self.words = BoundedWords(self._obligations, TUNING.first_length, self.words.relaxed)
            self._specs = specs
        while True:
            witness = self.attempt(specs, budget).witness
            if witness is not None:
                return Decision(witness)
            budget.spend(TUNING.work_per_position * self.words.length)
            self.lengthen()

    def attempt(self, specs: Sequence[int], budget: Budget) -> Attempt:
        """At the present length. The system's states come in once a word has turned out to need them."""
        while True:
            fits, core = self.words.solve(specs, budget)
            if fits is None:
                return Attempt()
            if not fits:
                return Attempt(core=core)
            witness = self.words.witness(specs, budget)
            if witness is not None:
                return Attempt(witness)
            self.words = BoundedWords(self._obligations, self.words.length, relaxed=False)

    def lengthen(self) -> None:
        self.words = BoundedWords(self._obligations, 2 * self.words.length, self.words.relaxed)


class BoundedWords:
    """The words of one length as a SAT problem."""

    def __init__(self, obligations: Obligations, length: int, relaxed: bool) -> None:
        self.length = length
        self.relaxed = relaxed
        self._obligations = obligations
        self._solver = Glucose4()
        self._unrolling = Unrolling(obligations, length, relaxed, self._solver.add_clause)
        self._seen = 0  # how many of the transition's clauses the solver had at its last call

    def solve(self, specs: Sequence[int], budget: Budget) -> tuple[bool | None, list[int]]:
        """Whether a word fits; if none does, the specs that rule them all out, in their order."""
        limits = self._obligations.limits
        assumptions = self._unrolling.assumptions(specs, budget)

        # The solver's first look at new clauses cannot be stopped.
        new_clauses = (self._unrolling.copied - self._seen) * self.length
        self._seen = self._unrolling.copied
        limits.expect(TUNING.seconds_per_new_clause * new_clauses)

        budget.spend(TUNING.work_per_assumption * len(specs))
        most_conflicts = TUNING.conflicts_per_position * self.length
        fits = sat.solve(self._solver, assumptions, limits, budget, most_conflicts)
        if fits is not False:
            return fits, []
        return False, self._unrolling.blamed(specs, set(self._solver.get_core() or ()))

    def witness(self, specs: Sequence[int], budget: Budget) -> Witness | None:
        """For the word that has just been found. None if only the system's relaxation can read it."""
        route = self._unrolling.route(self._solver.get_model(), budget)
        if route is None:
            return None
        return Witness(self._obligations.problem, self._obligations.limits, specs, route)
