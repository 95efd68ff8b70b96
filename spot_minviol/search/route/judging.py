"""Whether a changed route still keeps some specs. It goes by the route's word, so none needs an automaton."""

from collections.abc import Collection
from typing import NamedTuple

from ...checking.truth import satisfies
from ...checking.walks import is_fair
from ...model.budget import Budget
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Route


class Tuning(NamedTuple):
    work_per_step: int = 30  # and again for each proposition that is true there
    work_per_character: int = 20  # of a spec that is evaluated


TUNING = Tuning()


class Judge:
    def __init__(self, problem: Problem, specs: Collection[int], limits: Limits) -> None:
        self._problem = problem
        self._limits = limits
        self._suspects = sorted(specs)

    def accepts(self, route: Route, budget: Budget) -> bool:
        moves = route.prefix + route.cycle
        budget.spend(TUNING.work_per_step * sum(1 + move.true.bit_count() for move in moves))
        word = route.word(self._problem)
        for position, index in enumerate(self._suspects):
            spec = self._problem.specs[index]
            self._limits.poll()
            budget.spend(TUNING.work_per_character * len(spec.ltl or spec.hoa or ""))
            if not satisfies(word, spec, self._limits):
                self._suspects.insert(0, self._suspects.pop(position))  # it is likely to break the next too
                return False
        return is_fair(self._problem, route)
