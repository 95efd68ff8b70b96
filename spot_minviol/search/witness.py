"""A plan as evidence that some specs can hold together."""

from collections.abc import Iterable
from functools import cached_property

from ..checking.truth import satisfies
from ..logic.words import Word
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route


class Witness:
    """A plan that is known to keep `specs`. It may keep others too."""

    is_shortest = False  # no plan that keeps as much has fewer steps

    def __init__(self, problem: Problem, limits: Limits, specs: Iterable[int], route: Route) -> None:
        self._problem = problem
        self._limits = limits
        self._route = route
        self.specs = frozenset(specs)

    @property
    def route(self) -> Route:
        return self._route

    def kept(self, specs: Iterable[int]) -> set[int]:
        return {spec for spec in specs if spec in self.specs or self._satisfies(spec)}

    def _satisfies(self, spec: int) -> bool:
        self._limits.poll()
        return satisfies(self._word, self._problem.specs[spec], self._limits)

    @cached_property
    def _word(self) -> Word:
        return self.route.word(self._problem)
