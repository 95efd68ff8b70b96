"""What the methods share. It outlives a call, so that later questions about the same problem are quick."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from ..model.budget import Budget
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.weights import Weights
from .bounds import Bounds
from .decide.explicit.emptiness import Emptiness
from .decide.oracle import Oracle
from .journal import Journal
from .portfolio import Row, Stage
from .schedule import Entrant, Method, Scheduler

if TYPE_CHECKING:
    from .abstraction.closure import MetricClosure
    from .clocks.product import ClockedProduct

T = TypeVar("T")


class Workspace:
    def __init__(self, problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = ()) -> None:
        self.problem = problem
        self.limits = limits
        self.weights = Weights(problem)
        self.journal = Journal(limits)
        self.oracle = Oracle(problem, limits, self.journal, conflicts)
        self._shared: dict[Hashable, Any] = {}

    @property
    def closure(self) -> "MetricClosure":
        """The system as places and the distances between them."""
        return self.oracle.closure

    @property
    def clocked(self) -> "ClockedProduct":
        """The product in which bounds are clocks."""
        return self.oracle.clocked

    def product(self) -> Emptiness:
        """Of the system with the specs that have automata so far. Timed specs are in it without
        their times.
        """
        return self.oracle.explicit.emptiness(Budget())

    def whole_product(self) -> Emptiness:
        """With every spec, however long that takes to translate."""
        stage = self.limits.stage
        self.limits.stage = "translating"
        self.oracle.explicit.translations.make_all()
        self.limits.stage = stage
        return self.product()

    def shared(self, make: Callable[..., T], *arguments: Hashable) -> T:
        """`make(workspace, *arguments)`, made once for all the methods that ask for it."""
        key = (make, *arguments)
        if key not in self._shared:
            self._shared[key] = make(self, *arguments)
        made: T = self._shared[key]
        return made

    def run(self, stage: Stage, bounds: Bounds, budget: Budget | None = None) -> bool:
        """Lets the stage's methods take turns on the bounds. False if only the budget has ended that."""
        if stage.is_done(bounds):
            return True
        self.journal.note_stage(stage.title)
        entrants = [Entrant(_Deferred(row, self), row.share, row.ends_the_stage) for row in stage.rows]
        pace = stage.pace
        budget = budget or Budget()
        if stage.effort is not None:
            budget = Budget(stage.effort(self.journal))
            pace = pace._replace(first_slice=budget.left)
        return Scheduler(entrants, pace, self.journal).run(bounds, stage.is_done, budget)


class _Deferred:
    """The method of a row, which is not even imported if those above it finish the stage."""

    def __init__(self, row: Row, workspace: Workspace) -> None:
        self._row = row
        self._workspace = workspace

    @cached_property
    def _method(self) -> Method[Bounds]:
        module, _, name = self._row.method.partition(":")
        make = getattr(import_module(f"..{self._row.folder}.{module}", __package__), name)
        method: Method[Bounds] = make(self._workspace)
        return method

    @cached_property
    def name(self) -> str:
        return self._method.name

    def obstacle(self, bounds: Bounds) -> str | None:
        return self._method.obstacle(bounds)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        self._method.advance(bounds, budget)
