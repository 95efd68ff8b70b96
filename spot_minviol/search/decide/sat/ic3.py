"""A complete SAT method, for finite and infinite words.

A finite word needs one way to a goal step. An infinite one is built in *rounds*, each of which pays what was
owed at its start. If a round ends with no more obligations than some earlier state had, the word can go on
from there forever. If a round cannot be finished, its start is dead, and the round before looks for another
end (Xia, Cimatti, Griggio and Li, CAV 2024). A dead part of the very first state is a conflict.
"""

from collections.abc import Sequence
from contextlib import suppress

from ....logic.normal import FALSE
from ....model.budget import Budget, OutOfBudget
from ..protocol import Decision, Witness
from .frames import Frames, Link, State
from .obligations import Obligations
from .word_route import route_reading

# A solver serves a later question unless that makes it more than twice as large as a new one would be.
_SOLVERS_KEPT, _SPARE_SPECS = 4, 8
_RECENT_STATES = 256  # that the end of a round is compared with; older ones must be met again exactly
_SHRINKING = 2  # times the work of its proof goes into making a conflict smaller


class Rounds:
    """The word so far. It outlives a budget."""

    def __init__(self, frames: Frames, start: State) -> None:
        self.frames, self.start, self.work = frames, start, 0
        self._states, self._letters, self._starts = [start], list[int](), [0]
        self._step_of = {start: 0}

    def run(self, finite: bool, budget: Budget) -> tuple[list[int], int] | State:
        """A word and the first step of its cycle, or a dead part of the start."""
        while True:
            given = budget.left
            try:
                way = self.frames.way_to_goal(self.frames.owing(self._states[-1]), budget)
            finally:
                self.work += given - budget.left
            if not isinstance(way, Link):
                if len(self._starts) == 1:
                    return way
                self._starts.pop()
                del self._states[self._starts[-1] + 1 :], self._letters[self._starts[-1] :]
                continue
            states, letters = _unwound(way)
            if finite:
                return letters, len(letters)
            if (loop := self._earlier(states[-1])) is not None:
                return self._letters + letters, loop
            self._states += map(self.frames.plain, states)
            self._letters += letters
            self._starts.append(len(self._letters))
            self._step_of[states[-1]] = len(self._letters)

    def _earlier(self, end: State) -> int | None:
        last = len(self._states) - 1
        steps = [*range(last, max(-1, last - _RECENT_STATES), -1), min(self._step_of.get(end, 0), last)]
        return next((step for step in steps if end <= self._states[step]), None)


class IC3:
    def __init__(self, obligations: Obligations) -> None:
        self._obligations = obligations
        self._solvers: list[tuple[set[int], Frames]] = []  # the latest last
        self._unfinished: dict[frozenset[int], Rounds] = {}

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        obligations, key = self._obligations, frozenset(specs)
        parts = {spec: obligations.form.conjuncts(obligations.of_spec(spec, budget)) for spec in specs}
        if impossible := [frozenset([spec]) for spec in specs if FALSE in parts[spec]]:
            return Decision(conflicts=impossible)
        if FALSE in (system := obligations.form.conjuncts(obligations.of_system(False, budget))):
            return Decision(conflicts=[frozenset()])
        frames = self._unfinished[key].frames if key in self._unfinished else self._frames_for(key)
        base = frozenset(map(frames.variable, system))
        own = {spec: frozenset(map(frames.variable, parts[spec])) for spec in specs}
        if key not in self._unfinished:
            self._unfinished = dict(list(self._unfinished.items())[1 - _SOLVERS_KEPT :])
            self._unfinished[key] = Rounds(frames, base.union(*own.values()))
        rounds = self._unfinished[key]
        outcome = rounds.run(obligations.problem.options.finite, budget)
        if isinstance(outcome, tuple):
            route = route_reading(obligations, *outcome, budget)
            assert route is not None
            return Decision(Witness(obligations.problem, obligations.limits, specs, route))
        needed = self._shrunk(frames, base, own, _owners(outcome - base, own), rounds.work, budget)
        return Decision(conflicts=[frozenset(needed)])

    def _frames_for(self, specs: frozenset[int]) -> Frames:
        fitting = [each for each in self._solvers if len(each[0] | specs) <= 2 * len(specs) + _SPARE_SPECS]
        chosen = fitting[-1] if fitting else (set(), Frames(self._obligations))
        others = [each for each in self._solvers if each is not chosen]
        self._solvers = [*others[1 - _SOLVERS_KEPT :], chosen]
        chosen[0].update(specs)
        return chosen[1]

    def _shrunk(
        self, frames: Frames, base: State, own: dict[int, State], needed: list[int], work: int, budget: Budget
    ) -> list[int]:
        """A spec stays unless it is soon proven that the others conflict without it."""
        finite, allowance = self._obligations.problem.options.finite, _SHRINKING * work
        for spec in list(needed):
            if spec in needed and allowance > 0:
                others = {other: own[other] for other in needed if other != spec}
                attempt = Rounds(frames, base.union(*others.values()))
                with suppress(OutOfBudget):
                    if isinstance(dead := attempt.run(finite, Budget(work // 2)), frozenset):
                        needed = _owners(dead - base, others)
                allowance, budget.left = allowance - attempt.work, budget.left - attempt.work
        return needed


def _owners(dead: State, own: dict[int, State]) -> list[int]:
    """Specs whose obligations cover the dead ones."""
    owners = []
    for spec, variables in own.items():
        if not dead.isdisjoint(variables):
            owners.append(spec)
            dead -= variables
    return owners


def _unwound(link: Link) -> tuple[list[State], list[int]]:
    """The state after each step, and its letter."""
    states, letters = [], []
    while link.before is not None:
        states.append(link.state)
        letters.append(link.letter)
        link = link.before
    return states[::-1], letters[::-1]
