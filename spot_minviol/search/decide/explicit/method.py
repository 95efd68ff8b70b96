"""Decides on the explicit product of the system with the specs' automata (Vardi and Wolper, LICS 1986).

Three deciders share the product: the depth-first emptiness check, the sieve, and abstraction refinement.

A spec that has no automaton yet is left out, which can hide a conflict but never make one up. If the witness
breaks such a spec, it is translated after all, as far as the budget goes.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ....automata.on_demand import Translations
from ....model.budget import Budget
from ....model.limits import Limits
from ....model.problem import Problem
from ....product.encoding import Encoding
from ...journal import Journal
from ..protocol import NOT_YET, Decider, Decision
from .depth_first import DepthFirstCheck
from .emptiness import LARGE_SPACE, Emptiness
from .refinement import AbstractionRefinement
from .sieve import Sieve


class Tuning(NamedTuple):
    # What it takes to build the space.
    work_per_edge: int = 10
    work_per_part: int = 1_000
    work_per_transition: int = 100
    # Where the automata are sure to be needed, their translation gets work for free: 20 ms before the first
    # search and a third of a second before the next, plus what it would cost to build the space ten times.
    allowances: tuple[int, ...] = (2_000_000, 30_000_000)
    allowance_per_edge: int = 100


TUNING = Tuning()


class Explicit:
    name = "explicit product"

    def __init__(
        self, problem: Problem, limits: Limits, is_expected: bool, journal: Journal | None = None
    ) -> None:
        """`is_expected` says that no other method is likely to do the job, so setting up is not charged."""
        self._problem = problem
        self._limits = limits
        self._is_expected = is_expected
        self._journal = journal or Journal(limits)
        self.translations = Translations(problem, limits)
        self._emptiness: Emptiness | None = None
        self._deciders: list[Decider] = []
        self._allowances = list(TUNING.allowances) if is_expected else []

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        while True:
            in_product = self.emptiness(budget).encoding.parts_of
            translated = [spec for spec in specs if spec in in_product]
            decision = self._first_decision(translated, budget)
            witness = decision.witness
            if witness is None or len(translated) == len(specs):
                return decision
            witness.specs = frozenset(witness.kept(specs))
            broken = [spec for spec in specs if spec not in witness.specs]
            if not broken:
                return decision
            self.translations.make_some(broken, budget)
            if len(self.translations.tables) == len(in_product):  # none of them could be afforded
                return Decision(near_miss=witness)

    def emptiness(self, budget: Budget) -> Emptiness:
        """For the specs that are translated so far, the quick ones at least."""
        edges = len(self._problem.system.targets)
        if self._emptiness is None:
            self.translations.make_the_quick(Budget() if self._is_expected else budget)
        if self._allowances:
            allowance = Budget(self._allowances.pop(0) + TUNING.allowance_per_edge * edges)
            self.translations.make_some(range(len(self._problem.specs)), allowance)
            budget = Budget()  # the space is not charged either
        tables = self.translations.tables
        if self._emptiness is None or len(self._emptiness.encoding.parts_of) < len(tables):
            budget.pay(self._work_to_build())
            self._emptiness = Emptiness(Encoding(self._problem, tables, self._limits))
            self._deciders = _deciders_for(self._emptiness)
        return self._emptiness

    def _work_to_build(self) -> int:
        work = TUNING.work_per_edge * len(self._problem.system.targets)
        for parts in self.translations.tables.values():
            for table in parts:
                work += TUNING.work_per_part + TUNING.work_per_transition * len(table.edges)
        return work

    def _first_decision(self, specs: Sequence[int], budget: Budget) -> Decision:
        """That of the first decider that has one. Otherwise the last one's, which may have a near miss."""
        decision = NOT_YET
        for decider in self._deciders:
            with self._journal.turn(decider.name, budget) as findings:
                decision = decider.decide(specs, budget)
                findings += decision.findings()
            if not decision.is_open:
                break
        return decision


def _deciders_for(emptiness: Emptiness) -> list[Decider]:
    """In a large space even a small product is dear, so the sieve is asked before an impasse is studied."""
    sieve = Sieve(emptiness)
    refinement = AbstractionRefinement(emptiness)
    if emptiness.space.edges >= LARGE_SPACE:
        return [DepthFirstCheck(emptiness, shortcut=sieve), refinement]
    return [DepthFirstCheck(emptiness, shortcut=None), sieve, refinement]
