"""The explicit method: dive, sieve and grow, on the specs that have automata.

A spec without one is left out, which can hide a conflict but never make one up. If the witness breaks such a
spec, it is translated after all, as far as the budget goes.
"""

from collections.abc import Sequence

from ....automata.on_demand import Translations
from ....model.budget import Budget
from ....model.limits import Limits
from ....model.problem import Problem
from ....product.encoding import Encoding
from ..protocol import Decision, Decider
from .depth_first import DepthFirstCheck
from .emptiness import LARGE_SPACE, Emptiness
from .refinement import AbstractionRefinement
from .sieve import Sieve

_WORK_PER_EDGE, _WORK_PER_PART, _WORK_PER_TRANSITION = 10, 1_000, 100  # to build the space
# Where the automata are sure to be needed, they get this much at once: what it would cost to build the space
# a few more times, plus 20 ms before the first search and a third of a second before the next.
_ALLOWANCES, _ALLOWANCE_PER_EDGE = (2_000_000, 30_000_000), 10 * _WORK_PER_EDGE


class Explicit:
    def __init__(self, problem: Problem, limits: Limits, is_expected: bool) -> None:
        """`is_expected` says that no other method is likely to do the job, so setting up is not charged."""
        self._problem, self._limits, self._is_expected = problem, limits, is_expected
        self.translations = Translations(problem, limits)
        self._emptiness: Emptiness | None = None
        self._steps: list[Decider] = []
        self._allowances = list(_ALLOWANCES) if is_expected else []

    def emptiness(self, budget: Budget) -> Emptiness:
        """For the specs that are translated so far, the quick ones at least."""
        edges = len(self._problem.system.targets)
        if self._emptiness is None:
            self.translations.make_the_quick(Budget() if self._is_expected else budget)
        if self._allowances:
            allowance = Budget(self._allowances.pop(0) + _ALLOWANCE_PER_EDGE * edges)
            self.translations.make_some(range(len(self._problem.specs)), allowance)
            budget = Budget()
        tables = self.translations.tables
        if self._emptiness is None or len(self._emptiness.encoding.parts_of) < len(tables):
            sizes = [len(table.edges) for parts in tables.values() for table in parts]
            budget.pay(
                _WORK_PER_EDGE * edges + _WORK_PER_PART * len(sizes) + _WORK_PER_TRANSITION * sum(sizes)
            )
            self._emptiness = emptiness = Emptiness(Encoding(self._problem, tables, self._limits))
            sieve, growing = Sieve(emptiness), AbstractionRefinement(emptiness)
            if emptiness.space.edges >= LARGE_SPACE:
                self._steps = [DepthFirstCheck(emptiness, sieve), growing]
            else:
                self._steps = [DepthFirstCheck(emptiness, None), sieve, growing]
        return self._emptiness

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        while True:
            known = self.emptiness(budget).encoding.parts_of
            translated = [spec for spec in specs if spec in known]
            for step in self._steps:
                if not (decision := step.decide(translated, budget)).is_open:
                    break
            if decision.witness is None or len(translated) == len(specs):
                return decision
            witness = decision.witness
            witness.specs = frozenset(witness.kept(specs))
            if not (broken := [spec for spec in specs if spec not in witness.specs]):
                return decision
            self.translations.make_some(broken, budget)
            if len(self.translations.tables) == len(known):
                return Decision(near_miss=witness)
