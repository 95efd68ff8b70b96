"""Translates the specs of a mission as they are needed, and only as far as a budget goes.

`G(a -> X[24] b)` needs sixteen million states. It is put off, while the other specs are planned for.
"""

from collections.abc import Iterable

from ..model.budget import Budget
from ..model.limits import Limits
from ..model.problem import Problem
from .shapes import Shape, shapes_of
from .tables import Table
from .translation import WORK_PER_PROCESS, tables_of, translate

_WORK_PER_SPEC, _WORK_PER_CHARACTER = 4_000, 50  # to parse it, split it and look up its shapes


class Translations:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        self._problem, self._limits = problem, limits
        self.tables: dict[int, list[Table]] = {}
        self.put_off: dict[int, int] = {}  # the work that was not enough for each spec
        self._made: dict[object, Table] = {}
        self._glimpsed = 0

    def make_the_quick(self, budget: Budget) -> None:
        """Goes on where it last ran out of budget."""
        while (spec := self._glimpsed) < len(self._problem.specs):
            budget.pay(_WORK_PER_SPEC + _WORK_PER_CHARACTER * len(self._problem.specs[spec].ltl or ""))
            self._make(spec, 0)
            self._glimpsed += 1

    def make_some(self, specs: Iterable[int], budget: Budget) -> None:
        """Each gets an equal share of what is left, so that no hopeless one takes it all."""
        waiting = [spec for spec in specs if spec not in self.tables]
        for place, spec in enumerate(waiting):
            share = max(budget.left // (len(waiting) - place), min(budget.left, 2 * WORK_PER_PROCESS))
            if share > 2 * self.put_off.get(spec, 0):
                budget.left -= self._make(spec, share)

    def make_all(self) -> None:
        for index, spec in enumerate(self._problem.specs):
            if index not in self.tables:
                self.put_off[index] = max(1, self.put_off.get(index, 0))
                self.tables[index] = tables_of(spec, self._problem.options.finite, self._limits)
                del self.put_off[index]

    def _make(self, index: int, work: int) -> int:
        """The work that it took. What an earlier mission left in a cache is charged all the same."""
        spec, finite, left = self._problem.specs[index], self._problem.options.finite, work
        self.put_off[index] = work
        shapes: list[Shape] = shapes_of(spec, finite)
        for shape in shapes:
            if shape.key not in self._made:
                if (made := translate(shape, self._limits, left)) is None:
                    return work
                self._made[shape.key], left = made.table, left - made.work
        self.tables[index] = [shape.named(self._made[shape.key]) for shape in shapes]
        del self.put_off[index]
        return work - left
