"""The question that every method of this folder answers: can these specs hold together?"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

from ...checking.truth import satisfies
from ...logic.words import Word
from ...model.budget import Budget
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Route

Conflict = frozenset[int]


class Witness:
    """A plan that is known to keep `specs`. It may keep others too."""

    def __init__(self, problem: Problem, limits: Limits, specs: Iterable[int], route: Route) -> None:
        self._problem, self._limits, self.specs, self._route = problem, limits, frozenset(specs), route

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


class Decision(NamedTuple):
    """Yes with a witness, no with conflicts, or with neither: not yet."""

    witness: Witness | None = None
    conflicts: Sequence[Conflict] = ()  # sets of the specs that cannot hold together; small, if not minimal
    near_miss: Witness | None = None  # a plan for some of the specs, which may come with "no" or "not yet"

    @property
    def is_open(self) -> bool:
        return self.witness is None and not self.conflicts


NOT_YET = Decision()


class Decider(Protocol):
    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """The specs come in order of importance. Raising OutOfBudget is another way to say "not yet".

        A method keeps what it has learnt, since it may be asked again with a larger budget.
        """


class Undecided(Exception):
    """No method can say whether some specs hold together, however long it runs."""
