"""Whether a state can reach a *goal step*, by IC3 (Bradley, VMCAI 2011) run backwards from the goal.

A state is a set of obligations. A goal step is the last of a finite word, or a step after which nothing is
owed. A *lemma* at level i is a set of obligations from which no goal step can be taken within i steps; more
obligations only make that harder. A search for the goal either succeeds, or learns a lemma where it is stuck.
Once some level has no lemma of its own, those above it hold at every level: no word at all meets them.

This is the conflict sequence of Li, Rozier, Pu, Zhang and Vardi (AAAI 2019). Lemmas do not depend on the
start, so they serve every later question.
"""

from heapq import heappop, heappush
from itertools import count, filterfalse
from typing import NamedTuple

from pysat.solvers import Minisat22

from ....logic.normal import TRUE
from ....model.budget import Budget
from ... import sat
from .obligations import Obligations
from .transition import Transition

# The variables for "later" of some obligations, and for "still owed" of those among them that are.
State = frozenset[int]
_WORK_PER_CALL, _WORK_PER_CLAUSE, _WORK_PER_VARIABLE, _WORK_PER_LEMMA = 2_000, 100, 4, 4  # as measured


class Link(NamedTuple):
    """A state, and how the search came to it."""

    state: State
    letter: int = 0
    before: "Link | None" = None


class Frames:
    def __init__(self, obligations: Obligations) -> None:
        self._obligations, self._step, self._solver = obligations, Transition(obligations), Minisat22()
        self._finite = obligations.problem.options.finite
        self._goal = self._step.last if self._finite else self._step.fresh()
        self._formula: dict[int, int] = {}  # of each variable of a state
        self._owed: dict[int, int] = {}  # from the variable for "later" to that for "still owed"
        self._plain: dict[int, int] = {}  # and back
        self._now: dict[int, int] = {}  # the assumption that stands for each variable of a state
        self._lasting: set[int] = set()  # variables of formulas `G …`
        # The solver should reach the goal if it can, and take on no obligation that it need not.
        self._phases = [self._goal]
        self._switches: list[int] = []  # each turns on the lemmas of its level and above
        # For each level: its lemmas, each with a successor that keeps it from rising, if one is known.
        self._lemmas: list[dict[State, State | None]] = []
        self.dead: list[State] = []  # no word meets these

    def variable(self, formula: int) -> int:
        return self._step.later(formula)

    def owing(self, state: State) -> State:
        """The same state, which now owes all that it must not put off forever."""
        self._catch_up()
        return state.union([self._owed[variable] for variable in state if variable in self._owed])

    def plain(self, state: State) -> State:
        return frozenset([self._plain.get(variable, variable) for variable in state])

    def way_to_goal(self, start: State, budget: Budget) -> Link | State:
        """A path that ends with a goal step, or else a dead part of the start."""
        while (dead := next((lemma for lemma in self.dead if lemma <= start), None)) is None:
            budget.spend(_WORK_PER_LEMMA * len(self.dead))
            depth = self._first_open_level(start, 0, budget)
            if path := self._search(start, depth, budget):
                return path
            self._raise_lemmas(depth, budget)
        return dead

    def _search(self, start: State, depth: int, budget: Budget) -> Link | None:
        """The state that may be nearest to the goal comes first, and of those the newest."""
        order = count(0, -1)
        waiting = [(depth, next(order), Link(start))]
        while waiting:
            level, _, link = heappop(waiting)
            if (open_level := self._first_open_level(link.state, level, budget)) == level:
                if (core := self._core(link.state, level, budget)) is None:
                    successor, letter, is_goal = self._model(budget)
                    if is_goal:
                        return Link(successor, letter, link)
                    heappush(waiting, (level - 1, next(order), Link(successor, letter, link)))
                else:
                    open_level = 1 + self._learn(core, level, depth, budget)
            if open_level <= depth:
                heappush(waiting, (open_level, next(order), link))
        return None

    def _first_open_level(self, state: State, lowest: int, budget: Budget) -> int:
        for level in reversed(range(lowest, len(self._lemmas))):
            budget.spend(_WORK_PER_LEMMA * (1 + len(self._lemmas[level])))
            if any(map(state.issuperset, self._lemmas[level])):
                return level + 1
        return lowest

    def _learn(self, core: State, level: int, depth: int, budget: Budget) -> int:
        """Adds the core as a lemma, made as small and as high as it will go. Returns its level."""
        for variable in sorted(core - self._lasting, reverse=True):
            if variable in core and (smaller := self._core(core - {variable}, level, budget)) is not None:
                core = smaller
        self._add(core, level, budget)
        while level < depth and (smaller := self._core(core, level + 1, budget)) is not None:
            core, level = smaller, level + 1
            self._add(core, level, budget)
        return level

    def _add(self, lemma: State, level: int, budget: Budget) -> None:
        self._solver.add_clause([-self._switch(level), self._goal, *[-variable for variable in lemma]])
        self._forget_weaker(lemma, self._lemmas[: level + 1], budget)
        self._lemmas[level][lemma] = None

    def _forget_weaker(self, lemma: State, levels: list[dict[State, State | None]], budget: Budget) -> None:
        for lemmas in levels:
            budget.left -= 3 * _WORK_PER_LEMMA * (1 + len(lemmas))
            for other in list(filter(lemma.issubset, lemmas)):
                del lemmas[other]
            for other, obstacle in lemmas.items():
                if obstacle is not None and lemma <= obstacle:
                    lemmas[other] = None

    def _raise_lemmas(self, depth: int, budget: Budget) -> None:
        for level in range(depth + 1):
            lemmas = self._lemmas[level]
            for lemma in list(lemmas):
                if lemma in lemmas and lemmas[lemma] is None:
                    if (core := self._core(lemma, level + 1, budget)) is None:
                        lemmas[lemma] = self._model(budget)[0]
                    else:
                        self._add(core, level + 1, budget)
            if not lemmas:
                return self._bury([lemma for above in self._lemmas[level:] for lemma in above], budget)
        return None

    def _bury(self, lemmas: list[State], budget: Budget) -> None:
        """What can never be paid could not be met if it were not owed either."""
        for lemma in sorted(map(self.plain, lemmas), key=len):
            budget.left -= _WORK_PER_LEMMA * len(self.dead)
            if not any(map(lemma.issuperset, self.dead)):
                self.dead.append(lemma)
                self._solver.add_clause([-variable for variable in lemma] or [self._goal])
            self._forget_weaker(lemma, self._lemmas, budget)

    def _core(self, state: State, level: int, budget: Budget) -> State | None:
        """None if a step from the state is a goal step, or leads past the lemmas of the level below."""
        variables = sorted(state)
        variables.sort(key=self._lasting.__contains__, reverse=True)
        for variable in filterfalse(self._now.__contains__, variables):
            self._define(variable, budget)
        budget.left -= _WORK_PER_CLAUSE * len(self._step.clauses)
        self._catch_up()
        budget.left -= _WORK_PER_CALL + _WORK_PER_VARIABLE * (5 * len(state) + self._step.variables // 2)
        assumptions = [
            self._switch(level - 1) if level else self._goal,
            *map(self._now.__getitem__, variables),
        ]
        self._solver.set_phases(self._phases)
        if sat.solve(self._solver, assumptions, self._obligations.limits, budget):
            return None
        core = set(self._solver.get_core() or ())
        return frozenset([variable for variable in variables if self._now[variable] in core])

    def _model(self, budget: Budget) -> tuple[State, int, bool]:
        """The successor, the letter, and whether the step is a goal step."""
        model = self._solver.get_model()
        model += [0] * (self._step.variables - len(model))
        budget.left -= _WORK_PER_VARIABLE * len(model)
        successor = frozenset(self._formula.keys() & model)
        is_goal = model[self._goal - 1] > 0 if self._finite else successor.isdisjoint(self._plain)
        return successor, self._step.letter(model), is_goal

    def _switch(self, level: int) -> int:
        while len(self._switches) <= level:
            self._switches.append(self._step.fresh())
            self._lemmas.append({})
            if len(self._switches) > 1:
                self._solver.add_clause([-self._switches[-2], self._switches[-1]])
        return self._switches[level]

    def _define(self, variable: int, budget: Budget) -> None:
        step, formula = self._step, self._formula[variable]
        now = step.now(formula, budget)
        if variable in self._plain and (awaited := step.awaited(formula)) is not None:
            arrival, owes = step.now(awaited, budget), step.fresh()
            step.clauses += [[-owes, now], [-owes, arrival, variable]]
            now = owes
        self._now[variable] = now

    def _catch_up(self) -> None:
        """Takes in what the step has newly postponed, and its new clauses."""
        step, form = self._step, self._obligations.form
        if not step.clauses and not step.postponed:
            return
        for formula, later in step.postponed:
            self._formula[later] = formula
            if form.may_wait_forever(formula ^ 1) and form.gates[formula >> 1].operands[0] == TRUE:
                self._lasting.add(later)
            if step.awaited(formula) is not None:
                self._owed[later] = owed = step.fresh()
                self._plain[owed], self._formula[owed] = later, formula
                step.clauses += [[-owed, later], [-owed, -self._goal]]
        self._solver.append_formula(step.clauses)
        step.postponed.clear()
        step.clauses.clear()
        self._phases += range(-len(self._phases) - 2, -step.variables - 1, -1)
