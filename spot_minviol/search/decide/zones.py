"""Two deciders for specs with clocks: the zone search, which is complete, and the mission
without its times.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...logic.patterns import THROUGHOUT
from ...model.budget import UNLIMITED, Budget, OutOfBudget
from ...model.limits import Limits
from ..clocks.product import CHEAPEST, GREEDY, LATEST, ClockedProduct, Found, Question
from ..witness import Witness
from .protocol import NOT_YET, Decider, Decision
from .shrinking import minimal


class Tuning(NamedTuple):
    few_specs: int = 6  # for more, the search is greedy, since the shortest plan would be too dear to find
    shrinking: int = 4  # times the work of its proof may go into dropping one spec from a conflict
    short_search: int = 200_000


TUNING = Tuning()


class Zones:
    name = "zone graph"

    def __init__(self, product: ClockedProduct, limits: Limits) -> None:
        self._product = product
        self._limits = limits

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        problem = self._product.problem
        if not problem.needs_clocks and self._product.clocked.isdisjoint(specs):
            return NOT_YET  # the explicit product is better at those
        question = _question_about(specs)
        question, found = self._search(question, budget)
        if found.route is not None:
            witness = Witness(problem, self._limits, specs, found.route)
            witness.is_shortest = problem.options.finite and question.order == CHEAPEST
            return Decision(witness)
        if not found.is_complete:
            raise OutOfBudget
        most = TUNING.shrinking * found.work + TUNING.short_search

        def still_conflict(fewer: list[int]) -> bool:
            # Fewer specs may make a larger graph. A spec stays if that makes the proof much dearer.
            answer = self._product.search(_question_about(fewer)._replace(order=GREEDY), Budget(most))
            budget.left -= answer.work
            return answer.is_complete and answer.route is None

        return Decision(conflicts=[frozenset(minimal(list(specs), still_conflict))])

    def _search(self, question: Question, budget: Budget) -> tuple[Question, Found]:
        """Before a window opens, no time is better than another. So there may be very many, and then the
        search that hurries through them gets a share.
        """
        specs = self._product.problem.specs
        patterns = [
            each for spec in question.required & self._product.clocked for each in specs[spec]._patterns or ()
        ]
        if not any(each.low or each.kind == THROUGHOUT for each in patterns):
            return question, self._product.search(question, budget)
        is_unlimited = budget.left > UNLIMITED // 2
        work = TUNING.short_search if is_unlimited else budget.left // 2
        while True:
            for asked in (question, question._replace(order=LATEST)):
                found = self._product.search(asked, Budget(max(work, TUNING.short_search)))
                budget.left -= found.work
                if found.is_complete:
                    return asked, found
            if not is_unlimited:
                return question, found
            work *= 4


class WithoutTimes:
    """What conflicts without its times conflicts with them. And a plan without times may fit into them."""

    name = "untimed relaxation"

    def __init__(self, product: ClockedProduct, untimed: Decider, limits: Limits) -> None:
        self._product = product
        self._untimed = untimed
        self._limits = limits
        self._in_vain: set[frozenset[int]] = set()  # questions whose plan did not fit

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        if frozenset(specs) in self._in_vain:
            return NOT_YET
        decision = self._untimed.decide(specs, budget)
        if decision.witness is None:
            return Decision(conflicts=decision.conflicts)
        route = self._product.schedule(decision.witness.route, specs)
        if route is None:
            self._in_vain.add(frozenset(specs))
            return NOT_YET
        return Decision(Witness(self._product.problem, self._limits, specs, route))


def _question_about(specs: Sequence[int]) -> Question:
    return Question(frozenset(specs), order=GREEDY if len(specs) > TUNING.few_specs else CHEAPEST)
