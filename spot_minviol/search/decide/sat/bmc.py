"""Bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999): every word of up to n letters at once.

It finds witnesses among hundreds of open propositions, where a product state has too many successors to
list. Each spec is one assumption, so where no word fits, the solver names the specs that it needed: an
*unsatisfiable core*. That only holds for this length.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from pysat.solvers import Glucose4

from ....model.budget import Budget
from ... import sat
from ..protocol import Decision, Witness
from .obligations import Obligations
from .transition import YES, Transition
from .word_route import route_reading


class Tuning(NamedTuple):
    first_length: int = 4  # short words are cheap to try, and doubling soon reaches the long ones
    # To prove that 30 tasks do not fit into 16 letters takes forever, while 32 letters are soon filled.
    conflicts_per_position: int = 200
    # The clauses that close the cycle share a variable, so their cost grows with the length squared.
    # At this length, that comes to one more clause at each position.
    long_word: int = 16
    # The rest are as measured.
    work_per_clause: int = 90
    work_per_assumption: int = 10
    work_per_variable: int = 3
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
            budget.spend(TUNING.work_per_clause * self.words.length)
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
    """The words of one length as a SAT problem: a copy of the transition's clauses for each position.

    Variable v of the transition becomes v × length + i at position i.
    """

    def __init__(self, obligations: Obligations, length: int, relaxed: bool) -> None:
        """`relaxed` puts the system's relaxation, which has no states, in place of the system."""
        self.length = length
        self.relaxed = relaxed
        self._obligations = obligations
        self._finite = obligations.problem.options.finite
        self._transition = Transition(obligations, length)
        self._solver = Glucose4()
        self._selectors: dict[int, int] = {}  # for each spec, the assumption that it holds at the start
        self._linked = 0  # how many of the transition's postponed formulas are tied to the next position
        self._copied = 0  # how many of its clauses the solver has been given
        self._seen = 0  # and how many of those it had at its last call
        self._in_cycle = self._at_each_position(self._transition.fresh())
        self._require_an_end()

    def solve(self, specs: Sequence[int], budget: Budget) -> tuple[bool | None, list[int]]:
        """Whether a word fits; if none does, the specs that rule them all out, in their order."""
        obligations = self._obligations
        selectors = self._selectors
        system = self._at_start(obligations.of_system(self.relaxed, budget), budget)
        for spec in specs:
            if spec not in selectors:
                selectors[spec] = self._at_start(obligations.of_spec(spec, budget), budget)
        self._link_postponed(budget)
        self._copy_clauses(budget)

        # The solver's first look at new clauses cannot be stopped.
        new_clauses = (self._copied - self._seen) * self.length
        self._seen = self._copied
        obligations.limits.expect(TUNING.seconds_per_new_clause * new_clauses)

        budget.spend(TUNING.work_per_assumption * len(specs))
        assumptions = [system] + [selectors[spec] for spec in specs]
        most_conflicts = TUNING.conflicts_per_position * self.length
        fits = sat.solve(self._solver, assumptions, obligations.limits, budget, most_conflicts)
        if fits is not False:
            return fits, []
        core = set(self._solver.get_core() or ())
        # Two specs that say the same have the same selector, and one of them is enough.
        spec_of_selector = {selectors[spec]: spec for spec in specs if selectors[spec] in core}
        return False, list(spec_of_selector.values())

    def witness(self, specs: Sequence[int], budget: Budget) -> Witness | None:
        """For the word that has just been found. None if only the system's relaxation can read it."""
        transition = self._transition
        model = self._solver.get_model()
        model += [0] * ((transition.variables + 1) * self.length - len(model))  # those in no clause
        budget.left -= TUNING.work_per_variable * len(model)
        if self._finite:
            size = 1 + _first_true(self._at_each_position(transition.last), model)
            loop = size
        else:
            size = self.length
            loop = _first_true(self._in_cycle, model)
        letters = [transition.letter(model, self.length, position) for position in range(size)]
        route = route_reading(self._obligations, letters, loop, budget)
        if route is None:
            return None
        return Witness(self._obligations.problem, self._obligations.limits, specs, route)

    def _require_an_end(self) -> None:
        """A finite word has ended by the last position. A lasso has entered its cycle, and stays in it."""
        if self._finite:
            self._solver.add_clause([self._at_each_position(self._transition.last)[-1]])
            return
        in_cycle = self._in_cycle
        self._solver.append_formula([[-in_cycle[i], in_cycle[i + 1]] for i in range(self.length - 1)])
        self._solver.add_clause([in_cycle[-1]])

    def _link_postponed(self, budget: Budget) -> None:
        """Ties each postponed formula to the next position. To define one may postpone others."""
        transition = self._transition
        while self._linked < len(transition.postponed):
            formula, later = transition.postponed[self._linked]
            awaited = transition.awaited(formula)
            now = transition.now(formula, budget) if self._is_in_reach(formula) else -YES
            arrival = None if awaited is None else transition.now(awaited, budget)
            clauses_per_position = 2 if arrival is None else 4
            clauses_per_position += self.length // TUNING.long_word
            budget.pay(TUNING.work_per_clause * self.length * clauses_per_position)
            self._link(later, now, arrival)
            self._linked += 1

    def _link(self, later: int, now: int, arrival: int | None) -> None:
        """`later` at one position implies `now` at the next."""
        add = self._solver.add_clause
        in_cycle = self._in_cycle
        not_later = self._at_each_position(-later)
        holds = self._at_each_position(now)
        self._obligations.limits.poll()
        for clause in zip(not_later, holds[1:], strict=False):
            add(clause)
        if self._finite:
            return
        # After the last position comes the first one that is in the cycle.
        add([not_later[-1], -in_cycle[0], holds[0]])
        for i in range(1, self.length):
            add([not_later[-1], -in_cycle[i], in_cycle[i - 1], holds[i]])
        if arrival is None:
            return
        # What is still awaited at the last position must happen in the cycle, or it never does.
        arrives = self._at_each_position(self._transition.fresh())
        add([not_later[-1], *arrives])
        for i, literal in enumerate(self._at_each_position(arrival)):
            add([-arrives[i], in_cycle[i]])
            add([-arrives[i], literal])

    def _copy_clauses(self, budget: Budget) -> None:
        """Hands the transition's new clauses to the solver, once for each position."""
        add = self._solver.add_clause
        clauses = self._transition.clauses
        while self._copied < len(clauses):
            budget.pay(TUNING.work_per_clause * self.length)
            self._obligations.limits.poll()
            columns = map(self._at_each_position, clauses[self._copied])
            for copy in zip(*columns, strict=True):
                add(copy)
            self._copied += 1

    def _at_start(self, formula: int, budget: Budget) -> int:
        """The literal that obliges a formula to hold at the first position."""
        return self._transition.now(formula, budget) * self.length

    def _at_each_position(self, literal: int) -> range:
        first = literal * self.length
        if literal > 0:
            return range(first, first + self.length)
        return range(first, first - self.length, -1)

    def _is_in_reach(self, formula: int) -> bool:
        """False for a state of the system that is too far from the start for a word of this length."""
        place = self._transition.place(formula)
        return place is None or place.state in self._states_in_reach

    @cached_property
    def _states_in_reach(self) -> set[int]:
        system = self._obligations.problem.system
        reached = set(system.initial)
        frontier = set(system.initial)
        for _ in range(1, self.length):
            self._obligations.limits.poll()
            successors = {system.targets[edge] for state in frontier for edge in system.edges(state)}
            frontier = successors - reached
            reached |= frontier
        return reached


def _first_true(variables: range, model: list[int]) -> int:
    return next(position for position, variable in enumerate(variables) if model[variable - 1] > 0)
