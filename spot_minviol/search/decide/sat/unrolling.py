"""The words of one length as clauses: a copy of the transition's for each position.

Variable v of the transition becomes v × length + i at position i.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from ....model.budget import Budget
from ....model.route import Route
from .obligations import Obligations
from .transition import YES, Transition
from .word_route import route_reading


class Tuning(NamedTuple):
    # The clauses that close the cycle share a variable, so their cost grows with the length squared.
    # At this length, that comes to one more clause at each position.
    long_word: int = 16
    # The rest are as measured.
    work_per_clause: int = 90
    work_per_variable: int = 3


TUNING = Tuning()


class Unrolling:
    def __init__(
        self,
        obligations: Obligations,
        length: int,
        relaxed: bool,
        add_clause: Callable[[Sequence[int]], object],
        may_stay_open: bool = False,
    ) -> None:
        """`relaxed` puts the system's relaxation, which has no states, in place of the system.

        With `may_stay_open` the word ends or repeats only if `closed` is assumed. Otherwise it is the start
        of any longer word, so that a core is a true conflict.
        """
        self.length = length
        self.relaxed = relaxed
        self.copied = 0  # how many of the transition's clauses have been added
        self._obligations = obligations
        self._add = add_clause
        self._may_stay_open = may_stay_open
        self._finite = obligations.problem.options.finite
        self._transition = Transition(obligations, length, may_stay_open)
        self._selectors: dict[int, int] = {}  # for each spec, the assumption that it holds at the start
        self._linked = 0  # how many of the transition's postponed formulas are tied to the next position
        self.in_cycle = self._at_each_position(self._transition.fresh())
        if self._finite:
            self.closed = self._at_each_position(self._transition.last)[-1]
        else:
            self.closed = self.in_cycle[-1]
            for i in range(length - 1):  # a lasso that has entered its cycle stays in it
                add_clause([-self.in_cycle[i], self.in_cycle[i + 1]])
        if not may_stay_open:
            add_clause([self.closed])

    @property
    def variables(self) -> int:
        return (self._transition.variables + 1) * self.length

    def assumptions(self, specs: Sequence[int], budget: Budget) -> list[int]:
        """That the system reads the word, and that each spec holds. It adds the clauses that those need."""
        obligations = self._obligations
        system = self._at_start(obligations.of_system(self.relaxed, budget), budget)
        for spec in specs:
            if spec not in self._selectors:
                self._selectors[spec] = self._at_start(obligations.of_spec(spec, budget), budget)
        self._link_postponed(budget)
        self._copy_clauses(budget)
        return [system] + [self._selectors[spec] for spec in specs]

    def blamed(self, specs: Sequence[int], core: set[int]) -> list[int]:
        """The specs of a core, in their order. Two that say the same share a selector, and one is enough."""
        selectors = self._selectors
        spec_of_selector = {selectors[spec]: spec for spec in specs if selectors[spec] in core}
        return list(spec_of_selector.values())

    def proposition(self, name: str) -> range:
        """Its variable at each position."""
        atom = self._obligations.form.atom(name)
        return self._at_each_position(self._transition.now(atom, Budget()))

    def loop(self, model: list[int]) -> int:
        """Where the cycle starts. For a finite word, that is its length."""
        if self._finite:
            return 1 + _first_true(self._at_each_position(self._transition.last), model)
        return _first_true(self.in_cycle, model)

    def route(self, model: list[int], budget: Budget) -> Route | None:
        """That reads the word of a model. None if only the system's relaxation can."""
        model += [0] * (self.variables - len(model))  # those in no clause
        budget.left -= TUNING.work_per_variable * len(model)
        loop = self.loop(model)
        size = loop if self._finite else self.length
        letters = [self._transition.letter(model, self.length, position) for position in range(size)]
        return route_reading(self._obligations, letters, loop, budget)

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
        add = self._add
        in_cycle = self.in_cycle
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
        unless_open = [-self.closed] if self._may_stay_open else []
        add([not_later[-1], *unless_open, *arrives])
        for i, literal in enumerate(self._at_each_position(arrival)):
            add([-arrives[i], in_cycle[i]])
            add([-arrives[i], literal])

    def _copy_clauses(self, budget: Budget) -> None:
        """Hands the transition's new clauses to the solver, once for each position."""
        add = self._add
        clauses = self._transition.clauses
        while self.copied < len(clauses):
            budget.pay(TUNING.work_per_clause * self.length)
            self._obligations.limits.poll()
            columns = map(self._at_each_position, clauses[self.copied])
            for copy in zip(*columns, strict=True):
                add(copy)
            self.copied += 1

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
