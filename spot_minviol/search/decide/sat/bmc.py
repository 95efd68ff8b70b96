"""Bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999): every word of up to n steps at once.

It finds witnesses among hundreds of open propositions, where a product state has too many successors to
list. Each spec is one assumption, so where no word fits, the solver names the specs that it needed. That
only holds for this length.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pysat.solvers import Glucose4

from ....model.budget import Budget
from ... import sat
from ..protocol import Decision, Witness
from .obligations import Obligations
from .transition import YES, Transition
from .word_route import route_reading

FIRST_LENGTH = 4
# To prove that 30 tasks do not fit into 16 steps takes forever, while 32 steps are soon filled.
_CONFLICTS_PER_STEP = 200
_WORK_PER_CLAUSE, _WORK_PER_ASSUMPTION, _WORK_PER_VARIABLE = 90, 10, 3  # as measured
_LONG = 16  # the clauses that close the cycle share a variable, so their cost grows with the length squared
_SECONDS_PER_NEW_CLAUSE = 5e-7


class Attempt(NamedTuple):
    """With neither, the solver gave up at this length."""

    witness: Witness | None = None
    core: list[int] | None = None


class Unrolling:
    """Variable v of a step becomes v × length + i at step i."""

    def __init__(self, obligations: Obligations, length: int, relaxed: bool) -> None:
        self._obligations, self.length, self.relaxed = obligations, length, relaxed
        self._step, self._solver = Transition(obligations, length), Glucose4()
        self._selectors: dict[int, int] = {}
        self._linked = self._copied = self._seen = 0
        self._nearness: dict[int, int] | None = None
        self._in_cycle = in_cycle = self._step.fresh() * length
        if obligations.problem.options.finite:
            self._solver.add_clause([self._step.last * length + length - 1])
        else:
            self._solver.append_formula([[-in_cycle - i, in_cycle + i + 1] for i in range(length - 1)])
            self._solver.add_clause([in_cycle + length - 1])

    def solve(self, specs: Sequence[int], budget: Budget) -> tuple[bool | None, list[int]]:
        """Whether a word fits; if none does, the specs that rule them all out, in their order."""
        obligations, selectors = self._obligations, self._selectors
        system = self._step.now(obligations.of_system(self.relaxed, budget), budget) * self.length
        for spec in specs:
            if spec not in selectors:
                selectors[spec] = self._step.now(obligations.of_spec(spec, budget), budget) * self.length
        self._complete(budget)
        # The solver's first look at new clauses cannot be stopped.
        unseen, self._seen = (self._copied - self._seen) * self.length, self._copied
        obligations.limits.expect(_SECONDS_PER_NEW_CLAUSE * unseen)
        budget.spend(_WORK_PER_ASSUMPTION * len(specs))
        assumptions = [system, *map(selectors.__getitem__, specs)]
        patience = _CONFLICTS_PER_STEP * self.length
        if (fits := sat.solve(self._solver, assumptions, obligations.limits, budget, patience)) is not False:
            return fits, []
        core = set(self._solver.get_core() or ())
        # Of two specs that say the same, one is enough.
        return False, list({selectors[spec]: spec for spec in specs if selectors[spec] in core}.values())

    def witness(self, specs: Sequence[int], budget: Budget) -> Witness | None:
        """For the word that has just been found. None if only the system's relaxation can read it."""
        model, length, step = self._solver.get_model(), self.length, self._step
        model += [0] * ((step.variables + 1) * length - len(model))
        budget.left -= _WORK_PER_VARIABLE * len(model)
        if self._obligations.problem.options.finite:
            size = loop = 1 + next(i for i in range(length) if model[step.last * length + i - 1] > 0)
        else:
            size, loop = length, next(i for i in range(length) if model[self._in_cycle + i - 1] > 0)
        route = route_reading(
            self._obligations, [step.letter(model, length, i) for i in range(size)], loop, budget
        )
        return route and Witness(self._obligations.problem, self._obligations.limits, specs, route)

    def _complete(self, budget: Budget) -> None:
        """Ties what each step postpones to the next one, and hands all new clauses to the solver."""
        step, length, add = self._step, self.length, self._solver.add_clause
        while self._linked < len(step.postponed):
            formula, later = step.postponed[self._linked]
            awaited = step.awaited(formula)
            now = step.now(formula, budget) if self._is_in_reach(formula) else -YES
            arrival = None if awaited is None else step.now(awaited, budget)
            budget.pay(_WORK_PER_CLAUSE * length * ((2 if arrival is None else 4) + length // _LONG))
            self._link(self._at_each_step(-later), self._at_each_step(now), arrival)
            self._linked += 1
        while self._copied < len(step.clauses):
            budget.pay(_WORK_PER_CLAUSE * length)
            self._obligations.limits.poll()
            for clause in zip(*map(self._at_each_step, step.clauses[self._copied]), strict=True):
                add(clause)
            self._copied += 1

    def _link(self, not_later: range, now: range, arrival: int | None) -> None:
        length, add, in_cycle = self.length, self._solver.add_clause, self._in_cycle
        self._obligations.limits.poll()
        for clause in zip(not_later, now[1:], strict=False):
            add(clause)
        if self._obligations.problem.options.finite:
            return
        # After the last step comes the first of the cycle, and what is awaited must happen in the cycle.
        add([not_later[-1], -in_cycle, now[0]])
        for i in range(1, length):
            add([not_later[-1], -in_cycle - i, in_cycle + i - 1, now[i]])
        if arrival is not None:
            arrives = self._at_each_step(self._step.fresh())
            add([not_later[-1], *arrives])
            for i, literal in enumerate(self._at_each_step(arrival)):
                add([-arrives[i], in_cycle + i])
                add([-arrives[i], literal])

    def _at_each_step(self, literal: int) -> range:
        first = literal * self.length
        return range(first, first + self.length) if literal > 0 else range(first, first - self.length, -1)

    def _is_in_reach(self, formula: int) -> bool:
        """Only the states near the start are spelt out."""
        if (place := self._step.place(formula)) is None:
            return True
        if self._nearness is None:
            system = self._obligations.problem.system
            self._nearness, ring = dict.fromkeys(system.initial, 0), system.initial
            for depth in range(1, self.length):
                self._obligations.limits.poll()
                beyond = {system.targets[edge] for state in ring for edge in system.edges(state)}
                ring = [state for state in beyond if self._nearness.setdefault(state, depth) == depth]
        return place.state in self._nearness


class BoundedModelChecking:
    """Doubles the length until there is a witness. It never proves a conflict."""

    def __init__(self, obligations: Obligations) -> None:
        self._obligations = obligations
        self._specs: Sequence[int] = ()
        self.unrolled = Unrolling(obligations, FIRST_LENGTH, True)

    def attempt(self, specs: Sequence[int], budget: Budget) -> Attempt:
        """At the present length. The system's states come in once a word has turned out to need them."""
        while True:
            fits, core = self.unrolled.solve(specs, budget)
            if not fits:
                return Attempt(core=None if fits is None else core)
            if witness := self.unrolled.witness(specs, budget):
                return Attempt(witness)
            self.unrolled = Unrolling(self._obligations, self.unrolled.length, False)

    def lengthen(self) -> None:
        self.unrolled = Unrolling(self._obligations, 2 * self.unrolled.length, self.unrolled.relaxed)

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        if specs != self._specs:
            self._specs, self.unrolled = (
                specs,
                Unrolling(self._obligations, FIRST_LENGTH, self.unrolled.relaxed),
            )
        while (witness := self.attempt(specs, budget).witness) is None:
            budget.spend(_WORK_PER_CLAUSE * self.unrolled.length)
            self.lengthen()
        return Decision(witness)
