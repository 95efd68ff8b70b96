"""IC3 for LTL: decides by SAT whether specs hold together, on finite and infinite words. It is complete.

A finite word needs one path to a goal transition, which `frames.py` finds. An infinite one is built in
*rounds*, each of which pays what was owed at its start. If a round ends with no more obligations than some
earlier state had, the word can go on from there forever. If a round cannot be finished, its start is dead,
and the round before looks for another end (Xia, Cimatti, Griggio and Li, CAV 2024). A dead part of the very
first state is a conflict.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ....logic.normal import FALSE
from ....model.budget import Budget, OutOfBudget
from ..protocol import Decision, Witness
from .frames import Frames, Path, State
from .obligations import Obligations
from .word_route import route_reading


class Tuning(NamedTuple):
    solvers_kept: int = 4  # and as many searches, since questions come back with larger budgets
    # A solver serves a later question unless it would then hold more than twice its specs, and this many.
    spare_specs: int = 8
    recent_states: int = 256  # that the end of a round is compared with; older ones must be met again exactly
    shrinking_effort: int = 2  # times the work of its proof goes into making a conflict smaller


TUNING = Tuning()


class _Word(NamedTuple):
    letters: list[int]
    loop: int  # where the cycle starts; for a finite word, its length


class _Solver(NamedTuple):
    frames: Frames
    specs: set[int]  # all that it has been asked about


class Rounds:
    """The search for a word from one state. It outlives a budget."""

    def __init__(self, frames: Frames, start: State) -> None:
        self.frames = frames
        self.work = 0
        self._letters: list[int] = []
        self._states = [start]  # before each letter, and after the last
        self._round_starts = [0]
        self._position_of = {start: 0}  # of the states in which a round has started

    def run(self, finite: bool, budget: Budget) -> _Word | State:
        """A word, or a dead part of the start."""
        while True:
            outcome = self._next_round(budget)
            if not isinstance(outcome, Path):
                if len(self._round_starts) == 1:
                    return outcome
                self._undo_round()
                continue
            states, letters = _states_and_letters(outcome)
            if finite:
                return _Word(letters, len(letters))
            loop = self._position_that_covers(states[-1])
            if loop is not None:
                return _Word(self._letters + letters, loop)
            self._add_round(states, letters)

    def _next_round(self, budget: Budget) -> Path | State:
        given = budget.left
        try:
            return self.frames.path_to_goal(self.frames.with_debts(self._states[-1]), budget)
        finally:
            self.work += given - budget.left

    def _add_round(self, states: list[State], letters: list[int]) -> None:
        self._states += map(self.frames.without_debts, states)
        self._letters += letters
        self._round_starts.append(len(self._letters))
        self._position_of[states[-1]] = len(self._letters)

    def _undo_round(self) -> None:
        self._round_starts.pop()
        start = self._round_starts[-1]
        del self._states[start + 1 :]
        del self._letters[start:]

    def _position_that_covers(self, end: State) -> int | None:
        """An earlier position that had all these obligations, so the letters since then may be repeated."""
        last = len(self._states) - 1
        oldest = max(0, last + 1 - TUNING.recent_states)
        for position in range(last, oldest - 1, -1):
            if end <= self._states[position]:
                return position
        position = min(self._position_of.get(end, 0), last)  # its round may have been undone
        return position if end <= self._states[position] else None


class IC3:
    name = "IC3"

    def __init__(self, obligations: Obligations) -> None:
        self._obligations = obligations
        self._finite = obligations.problem.options.finite
        self._solvers: list[_Solver] = []  # the latest last
        self._searches: dict[frozenset[int], Rounds] = {}  # by their specs, the latest last

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        obligations = self._obligations
        conjuncts = {spec: obligations.form.conjuncts(obligations.of_spec(spec, budget)) for spec in specs}
        impossible = [frozenset([spec]) for spec in specs if FALSE in conjuncts[spec]]
        if impossible:
            return Decision(conflicts=impossible)
        system_conjuncts = obligations.form.conjuncts(obligations.of_system(relaxed=False, budget=budget))
        if FALSE in system_conjuncts:
            return Decision(conflicts=[frozenset()])

        question = frozenset(specs)
        rounds = self._searches.get(question)
        frames = self._frames_for(question) if rounds is None else rounds.frames
        system = frozenset(map(frames.variable, system_conjuncts))
        variables = {spec: frozenset(map(frames.variable, conjuncts[spec])) for spec in specs}
        if rounds is None:
            rounds = Rounds(frames, system.union(*variables.values()))
            self._remember(question, rounds)

        outcome = rounds.run(self._finite, budget)
        if isinstance(outcome, _Word):
            route = route_reading(obligations, outcome.letters, outcome.loop, budget)
            assert route is not None  # the system was among the obligations
            return Decision(Witness(obligations.problem, obligations.limits, specs, route))
        # No word meets the dead obligations, so no plan keeps specs that bring them all in.
        conflict = _owners(outcome - system, variables)
        conflict = self._shrunk(conflict, rounds, system, variables, budget)
        return Decision(conflicts=[frozenset(conflict)])

    def _remember(self, question: frozenset[int], rounds: Rounds) -> None:
        self._searches[question] = rounds
        if len(self._searches) > TUNING.solvers_kept:
            oldest = next(iter(self._searches))
            del self._searches[oldest]

    def _frames_for(self, specs: frozenset[int]) -> Frames:
        """The latest frames that are not too large for these specs, since their lemmas may help."""
        most_specs = 2 * len(specs) + TUNING.spare_specs
        fitting = [solver for solver in self._solvers if len(solver.specs | specs) <= most_specs]
        chosen = fitting[-1] if fitting else _Solver(Frames(self._obligations), set())
        chosen.specs.update(specs)
        others = [solver for solver in self._solvers if solver is not chosen]
        self._solvers = [*others, chosen][-TUNING.solvers_kept :]
        return chosen.frames

    def _shrunk(
        self, conflict: list[int], proof: Rounds, system: State, variables: dict[int, State], budget: Budget
    ) -> list[int]:
        """A spec stays unless it is soon proven that the others conflict without it."""
        allowance = TUNING.shrinking_effort * proof.work
        for spec in list(conflict):
            if spec not in conflict or allowance <= 0:
                continue
            others = {other: variables[other] for other in conflict if other != spec}
            attempt = Rounds(proof.frames, system.union(*others.values()))
            with suppress(OutOfBudget):
                outcome = attempt.run(self._finite, Budget(proof.work // 2))
                if not isinstance(outcome, _Word):
                    conflict = _owners(outcome - system, others)
            allowance -= attempt.work
            budget.left -= attempt.work
        return conflict


def _owners(dead: State, variables_of: dict[int, State]) -> list[int]:
    """Specs whose obligations cover the dead ones."""
    owners = []
    for spec, variables in variables_of.items():
        if not dead.isdisjoint(variables):
            owners.append(spec)
            dead -= variables
    return owners


def _states_and_letters(path: Path) -> tuple[list[State], list[int]]:
    """The state after each transition, and its letter."""
    states = []
    letters = []
    while path.before is not None:
        states.append(path.state)
        letters.append(path.letter)
        path = path.before
    return states[::-1], letters[::-1]
