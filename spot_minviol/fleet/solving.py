"""The engine at work on the relaxation, with the distances that it has learnt for as long as they help."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ..model.budget import UNLIMITED
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.spec import Spec
from ..search import portfolio
from ..search.bounds import Bounds
from ..search.decide.protocol import Conflict, Undecided
from .clauses import Clause, counts_steps
from .effort import Allowance, GivesWay, MeteredPlanner
from .events import Events
from .lemmas import Lemmas
from .relaxation import Relaxation


class Tuning(NamedTuple):
    relaxation_share: float = 0.8  # of the time that is left; routing needs the rest
    work_with_distances: int = 2_000_000_000  # for one solution, which their counters can make very hard


TUNING = Tuning()


class Solver:
    def __init__(
        self, problem: Problem, relaxation: Relaxation, limits: Limits, allowance: Allowance
    ) -> None:
        self._problem = problem
        self._relaxation = relaxation
        self._limits = limits
        self._allowance = allowance
        self._lemmas = Lemmas(relaxation)
        self._rules_before_distances: int | None = None
        self._may_learn_distances = True
        self.planner = self._new_planner(())

    def choose(self, insisted: frozenset[int], dropped: frozenset[int]) -> Bounds:
        """If distances make that too hard, they are forgotten. What they have proven stays true."""
        planner = self.planner
        prices = {spec: price for spec, price in planner.weights.prices.items() if spec not in dropped}
        relaxed = Bounds(planner.problem, planner.weights, planner.limits, insisted, prices=prices)
        is_in_budget = planner.workspace.run_within(portfolio.CHOOSE, relaxed, self.work)
        if not is_in_budget and self._rules_before_distances is not None:
            self._relaxation.forget_since(self._rules_before_distances)
            self._rules_before_distances = None
            self._may_learn_distances = False
            self.planner = self._new_planner(())
            if dropped:
                return self.choose(insisted, dropped)
        return relaxed

    def learn_distances(
        self, events: Events, missed: list[Clause], wanted: list[Clause], specs: frozenset[int]
    ) -> bool:
        """Whether the events are too fast for the clauses that were missed, which are those of `specs`."""
        rules = self._relaxation.rule_count
        if not self._may_learn_distances:
            return False
        try:
            if not self._lemmas.learn_distances(events, missed, wanted):
                return False
        except GivesWay:  # a lemma is too long to write down
            self._relaxation.forget_since(rules)
            return False
        is_summed_up = self._lemmas.sum_up(self._out_of_reach(specs), rules)
        if not is_summed_up and self._rules_before_distances is None:
            self._rules_before_distances = rules
        return True

    def _out_of_reach(self, specs: frozenset[int]) -> list[Spec]:
        """One of the specs that the relaxation now rules out by itself, if that is soon seen."""
        planner = self._new_planner(())
        rules = range(len(self._problem.specs), len(planner.problem.specs))
        for spec in sorted(specs):
            if not counts_steps(self._problem.specs[spec]):
                continue
            with suppress(Undecided):
                if planner.conflict_within([spec, *rules], TUNING.work_with_distances // 16) is not None:
                    return [self._problem.specs[spec]]
        return []

    def take_in_new_rules(self) -> None:
        """One more rule leaves every conflict a conflict, but a witness may break it."""
        self.planner = self._new_planner(self.planner.oracle.conflicts)

    @property
    def has_distances(self) -> bool:
        return self._rules_before_distances is not None

    @property
    def work(self) -> int:
        return UNLIMITED if self._rules_before_distances is None else TUNING.work_with_distances

    def _new_planner(self, conflicts: Iterable[Conflict]) -> MeteredPlanner:
        limits = self._limits.share(TUNING.relaxation_share)
        return MeteredPlanner(self._relaxation.problem(), limits, conflicts, self._allowance)

    def team_rules(self) -> range:
        """Their numbers in the relaxed problem, where they follow the mission's specs."""
        return range(len(self._problem.specs), len(self.planner.problem.specs))
