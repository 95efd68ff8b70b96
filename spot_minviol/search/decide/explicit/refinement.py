"""Grows a product from nothing, by the smallest part that the last witness missed. It always ends."""

from collections.abc import Sequence

from .... import _core
from ....model.budget import Budget, OutOfBudget
from ..protocol import Decision
from .emptiness import SHORT_SEARCH, Emptiness, is_empty
from .witness import ProductWitness

_MOST_SCREENED_STATES = 64  # each costs a short search


class AbstractionRefinement:
    def __init__(self, emptiness: Emptiness) -> None:
        self._emptiness, self._encoding = emptiness, emptiness.encoding
        self._screened: set[tuple[int, tuple[int, ...]]] = set()

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        emptiness, encoding, tables = self._emptiness, self._encoding, self._encoding.tables
        parts, chosen, near_miss = encoding.parts(specs), list(encoding.hidden), None
        stateless = tuple(part for part in parts if tables[part].states == 1)
        try:
            while lasso := (answer := emptiness.explore(chosen, budget)).lasso:
                accepting, work = _core.accepting(emptiness.space, lasso, parts, encoding.limits.poll)
                if len(accepting) == len(parts):
                    return Decision(ProductWitness(encoding, specs, lasso))
                near_miss = ProductWitness(encoding, (), lasso)
                budget.spend(work)
                missed = sorted(set(parts).difference(accepting))
                chosen.append(min(missed, key=lambda part: tables[part].states))
                if stateless and 1 < tables[chosen[-1]].states <= _MOST_SCREENED_STATES:
                    self._screen(chosen[-1], stateless, budget)
            return Decision(conflicts=[emptiness.conflict(emptiness.shrink(chosen, answer.work, budget))])
        except OutOfBudget:
            return Decision(near_miss=near_miss)

    def _screen(self, part: int, stateless: tuple[int, ...], budget: Budget) -> None:
        """An automaton may guess "never p again" beside `GF p`. Such guesses multiply in a product."""
        if (part, stateless) in self._screened:
            return
        for state in range(self._encoding.tables[part].states):
            states = {part: state} | dict.fromkeys(stateless, 0)
            answer = self._emptiness.explore([*states], budget, states=[*states.values()], most=SHORT_SEARCH)
            if is_empty(answer) and answer.states:
                self._emptiness.learn(states, answer.work, budget)
        self._screened.add((part, stateless))
