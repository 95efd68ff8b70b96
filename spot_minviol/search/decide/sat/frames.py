"""Whether a state can reach a *goal transition*, by IC3 (Bradley, VMCAI 2011) run backwards from the goal.

A state is a set of obligations. A goal transition is the last of a finite word, or one after which nothing is
owed. A *lemma* in frame i is a set of obligations from which no goal transition can be taken within i
transitions; more obligations only make that harder. A search for the goal either succeeds, or learns a lemma
where it is stuck. Once some frame has no lemma of its own, it equals the next. By induction, the lemmas above
it then hold in every frame. They are *dead*: no word at all meets them.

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


class Tuning(NamedTuple):
    """All are as measured."""

    work_per_call: int = 2_000
    work_per_clause: int = 100
    work_per_variable: int = 4
    work_per_lemma: int = 4


TUNING = Tuning()

# The variables for "later" of some obligations, and for "still owed" of those among them that are.
State = frozenset[int]
# Lemmas, each with a successor that keeps it out of the next frame, if one is known.
Frame = dict[State, State | None]


class Path(NamedTuple):
    """A state, and how the search came to it."""

    state: State
    letter: int = 0
    before: "Path | None" = None


class Frames:
    def __init__(self, obligations: Obligations) -> None:
        self._obligations = obligations
        self._transition = Transition(obligations)
        self._solver = Minisat22()
        self._finite = obligations.problem.options.finite
        self._goal = self._transition.last if self._finite else self._transition.fresh()
        self._formula: dict[int, int] = {}  # of each variable of a state
        self._owed_of: dict[int, int] = {}  # from the variable for "later" to that for "still owed"
        self._later_of: dict[int, int] = {}  # and back
        self._assumption: dict[int, int] = {}  # that stands for each variable of a state
        self._invariants: set[int] = set()  # variables of formulas `G …`
        # The solver should reach the goal if it can, and take on no obligation that it need not.
        self._phases = [self._goal]
        self._frames: list[Frame] = []
        self._activations: list[int] = []  # each turns on the lemmas of its frame and of those above
        self._dead: list[State] = []

    def variable(self, formula: int) -> int:
        return self._transition.later(formula)

    def with_debts(self, state: State) -> State:
        """The same state, which now owes all that it must not put off forever."""
        self._catch_up()
        debts = [self._owed_of[variable] for variable in state if variable in self._owed_of]
        return state.union(debts)

    def without_debts(self, state: State) -> State:
        return frozenset([self._later_of.get(variable, variable) for variable in state])

    def path_to_goal(self, start: State, budget: Budget) -> Path | State:
        """A path that ends with a goal transition, or else a dead part of the start."""
        while True:
            for lemma in self._dead:
                if lemma <= start:
                    return lemma
            budget.spend(TUNING.work_per_lemma * len(self._dead))
            depth = self._first_open_level(start, 0, budget)
            path = self._search(start, depth, budget)
            if path is not None:
                return path
            self._propagate(depth, budget)

    def _search(self, start: State, depth: int, budget: Budget) -> Path | None:
        """Finds a path, or learns lemmas until one blocks the start in frame `depth`.

        The state that may be nearest to the goal comes first, and of those the newest.
        """
        newest_first = count(0, -1)
        waiting = [(depth, next(newest_first), Path(start))]
        while waiting:
            level, _, path = heappop(waiting)
            open_level = self._first_open_level(path.state, level, budget)
            if open_level == level:
                core = self._blocked_part(path.state, level, budget)
                if core is None:
                    successor, letter, is_goal = self._found_transition(budget)
                    longer = Path(successor, letter, path)
                    if is_goal:
                        return longer
                    heappush(waiting, (level - 1, next(newest_first), longer))
                else:
                    open_level = 1 + self._learn(core, level, depth, budget)
            if open_level <= depth:
                heappush(waiting, (open_level, next(newest_first), path))
        return None

    def _first_open_level(self, state: State, lowest: int, budget: Budget) -> int:
        """The first frame, from `lowest` on, in which no known lemma blocks the state."""
        for level in reversed(range(lowest, len(self._frames))):
            frame = self._frames[level]
            budget.spend(TUNING.work_per_lemma * (1 + len(frame)))
            if any(map(state.issuperset, frame)):
                return level + 1
        return lowest

    def _learn(self, core: State, level: int, depth: int, budget: Budget) -> int:
        """Adds the core as a lemma, made as small and as high as it will go. Returns its level."""
        lemma = self._generalised(core, level, budget)
        self._add(lemma, level, budget)
        while level < depth:
            higher = self._blocked_part(lemma, level + 1, budget)
            if higher is None:
                break
            lemma = higher
            level += 1
            self._add(lemma, level, budget)
        return level

    def _generalised(self, core: State, level: int, budget: Budget) -> State:
        """Drops what the core can do without. An invariant stays in every successor, so it is not tried."""
        for variable in sorted(core - self._invariants, reverse=True):
            if variable in core:
                smaller = self._blocked_part(core - {variable}, level, budget)
                if smaller is not None:
                    core = smaller
        return core

    def _add(self, lemma: State, level: int, budget: Budget) -> None:
        """With its frame on, a transition is a goal transition or leads to a state without the lemma."""
        avoided = [-variable for variable in lemma]
        self._solver.add_clause([-self._activation(level), self._goal, *avoided])
        _forget_subsumed(lemma, self._frames[: level + 1], budget)
        self._frames[level][lemma] = None

    def _propagate(self, depth: int, budget: Budget) -> None:
        """Moves each lemma that holds in the next frame up to it, until a frame is left empty."""
        for level in range(depth + 1):
            frame = self._frames[level]
            for lemma in list(frame):
                if lemma not in frame or frame[lemma] is not None:
                    continue  # subsumed meanwhile, or known to stay
                core = self._blocked_part(lemma, level + 1, budget)
                if core is None:
                    successor, _, _ = self._found_transition(budget)
                    frame[lemma] = successor
                else:
                    self._add(core, level + 1, budget)
            if not frame:
                inductive = [lemma for above in self._frames[level:] for lemma in above]
                self._mark_dead(inductive, budget)
                return

    def _mark_dead(self, lemmas: list[State], budget: Budget) -> None:
        """What can never be paid could not be met if it were not owed either, so the debts are dropped."""
        for lemma in sorted(map(self.without_debts, lemmas), key=len):
            budget.left -= TUNING.work_per_lemma * len(self._dead)
            if not any(map(lemma.issuperset, self._dead)):
                self._dead.append(lemma)
                avoided = [-variable for variable in lemma]
                self._solver.add_clause(avoided or [self._goal])
            _forget_subsumed(lemma, self._frames, budget)

    def _blocked_part(self, state: State, level: int, budget: Budget) -> State | None:
        """A part of the state that is a lemma in this frame: the solver's unsatisfiable core.

        None if a transition from the state is a goal transition, or avoids the lemmas of the frame below.
        """
        variables = sorted(state)
        variables.sort(key=self._invariants.__contains__, reverse=True)  # cores favour the first assumptions
        for variable in filterfalse(self._assumption.__contains__, variables):
            self._define(variable, budget)
        budget.left -= TUNING.work_per_clause * len(self._transition.clauses)
        self._catch_up()
        variables_touched = 5 * len(state) + self._transition.variables // 2
        budget.left -= TUNING.work_per_call + TUNING.work_per_variable * variables_touched

        target = self._activation(level - 1) if level else self._goal
        assumptions = [target, *map(self._assumption.__getitem__, variables)]
        self._solver.set_phases(self._phases)
        if sat.solve(self._solver, assumptions, self._obligations.limits, budget):
            return None
        core = set(self._solver.get_core() or ())
        return frozenset([variable for variable in variables if self._assumption[variable] in core])

    def _found_transition(self, budget: Budget) -> tuple[State, int, bool]:
        """From the solver's model: the successor, the letter, and whether it is a goal transition."""
        model = self._solver.get_model()
        model += [0] * (self._transition.variables - len(model))  # those in no clause
        budget.left -= TUNING.work_per_variable * len(model)
        successor = frozenset(self._formula.keys() & model)
        is_goal = model[self._goal - 1] > 0 if self._finite else successor.isdisjoint(self._later_of)
        return successor, self._transition.letter(model), is_goal

    def _activation(self, level: int) -> int:
        """The literal that turns a frame on. Frames are made as they are asked for."""
        while len(self._activations) <= level:
            activation = self._transition.fresh()
            if self._activations:
                self._solver.add_clause([-self._activations[-1], activation])
            self._activations.append(activation)
            self._frames.append({})
        return self._activations[level]

    def _define(self, variable: int, budget: Budget) -> None:
        """Makes the assumption that a transition starts from a state with this variable."""
        transition = self._transition
        formula = self._formula[variable]
        holds = transition.now(formula, budget)
        awaited = transition.awaited(formula) if variable in self._later_of else None
        if awaited is None:
            self._assumption[variable] = holds
            return
        # A debt is paid now, or it is still owed afterwards.
        paid = transition.now(awaited, budget)
        owes = transition.fresh()
        transition.clauses.append([-owes, holds])
        transition.clauses.append([-owes, paid, variable])
        self._assumption[variable] = owes

    def _catch_up(self) -> None:
        """Takes in what the transition has newly postponed, and its new clauses."""
        transition = self._transition
        if not transition.clauses and not transition.postponed:
            return
        for formula, later in transition.postponed:
            self._add_state_variable(formula, later)
        self._solver.append_formula(transition.clauses)
        transition.postponed.clear()
        transition.clauses.clear()
        first_new = self._goal + len(self._phases)  # the phases start at the goal, one for each variable
        self._phases += range(-first_new, -transition.variables - 1, -1)

    def _add_state_variable(self, formula: int, later: int) -> None:
        transition = self._transition
        form = self._obligations.form
        self._formula[later] = formula
        # `G a` is written `!(true U !a)`.
        if form.may_wait_forever(formula ^ 1) and form.gates[formula >> 1].operands[0] == TRUE:
            self._invariants.add(later)
        if transition.awaited(formula) is not None:
            owed = transition.fresh()
            self._owed_of[later] = owed
            self._later_of[owed] = later
            self._formula[owed] = formula
            transition.clauses.append([-owed, later])
            transition.clauses.append([-owed, -self._goal])


def _forget_subsumed(lemma: State, frames: list[Frame], budget: Budget) -> None:
    """Drops the lemmas that contain this one, and the noted successors that it now blocks."""
    for frame in frames:
        budget.left -= 3 * TUNING.work_per_lemma * (1 + len(frame))
        for weaker in list(filter(lemma.issubset, frame)):
            del frame[weaker]
        for other, successor in frame.items():
            if successor is not None and lemma <= successor:
                frame[other] = None
