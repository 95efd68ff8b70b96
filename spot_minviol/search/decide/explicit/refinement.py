"""Counterexample-guided abstraction refinement (Clarke, Grumberg, Jha, Lu and Veith, CAV 2000).

The abstraction is the product with only some of the parts, at first with none of the specs'. It accepts all
that the whole product does, so if it is empty, its parts are a conflict. If its lasso is rejected by other
parts, the smallest of those is added. There are only so many parts, so this always ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

from .... import _core
from ....model.budget import Budget, OutOfBudget
from ..protocol import Decision
from .emptiness import SHORT_SEARCH, Emptiness, is_empty
from .witness import ProductWitness


class Tuning(NamedTuple):
    most_screened_states: int = 64  # each costs a short search


TUNING = Tuning()


class AbstractionRefinement:
    name = "abstraction refinement"

    def __init__(self, emptiness: Emptiness) -> None:
        self._emptiness = emptiness
        self._encoding = emptiness.encoding
        self._screened: set[tuple[int, tuple[int, ...]]] = set()

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        emptiness = self._emptiness
        encoding = self._encoding
        parts = encoding.parts(specs)
        stateless = tuple(part for part in parts if self._states(part) == 1)
        abstraction = list(encoding.hidden)
        near_miss = None
        try:
            while True:
                answer = emptiness.explore(abstraction, budget)
                lasso = answer.lasso
                if not lasso:
                    needed = emptiness.shrink(abstraction, answer.work, budget)
                    return Decision(conflicts=[emptiness.conflict(needed)])
                accepting, work = _core.accepting(emptiness.space, lasso, parts, encoding.limits.poll)
                if len(accepting) == len(parts):
                    return Decision(ProductWitness(encoding, specs, lasso))
                near_miss = ProductWitness(encoding, (), lasso)
                budget.spend(work)
                rejecting = sorted(set(parts).difference(accepting))
                smallest = min(rejecting, key=self._states)
                abstraction.append(smallest)
                if stateless and 1 < self._states(smallest) <= TUNING.most_screened_states:
                    self._screen(smallest, stateless, budget)
        except OutOfBudget:
            return Decision(near_miss=near_miss)

    def _states(self, part: int) -> int:
        return self._encoding.tables[part].states

    def _screen(self, part: int, stateless: tuple[int, ...], budget: Budget) -> None:
        """Learns as nogoods the states of a part that the parts with one state rule out.

        An automaton may guess "never p again" beside `GF p`. Such guesses multiply in a product.
        """
        if (part, stateless) in self._screened:
            return
        for state in range(self._states(part)):
            states = {part: state} | dict.fromkeys(stateless, 0)
            answer = self._emptiness.explore(
                list(states), budget, states=list(states.values()), most=SHORT_SEARCH
            )
            if is_empty(answer) and answer.states:
                self._emptiness.learn(states, answer.work, budget)
        self._screened.add((part, stateless))
