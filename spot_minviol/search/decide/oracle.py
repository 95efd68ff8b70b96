"""Answers "can these specs hold together?" for one problem, by the deciders that suit it."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ...model.budget import Budget
from ...model.limits import Limits
from ...model.problem import Problem
from ..clocks.selection import clocked_specs
from ..journal import Journal
from . import portfolio
from .explicit.method import Explicit
from .memory import Memory
from .panel import Panel
from .protocol import Conflict, Decider, Decision

if TYPE_CHECKING:
    from ..abstraction.closure import MetricClosure
    from ..clocks.product import ClockedProduct
    from .deadlines import Deadlines


class Oracle(Memory):
    def __init__(
        self, problem: Problem, limits: Limits, journal: Journal, conflicts: Iterable[Conflict] = ()
    ) -> None:
        self._problem = problem
        self._limits = limits
        self._journal = journal
        self._is_open = portfolio.has_open_labels(problem)
        self._sat_deciders: dict[str, Decider] = {}
        self.explicit = Explicit(problem.untimed, limits, not self._is_open, journal)
        self.clocked_specs = clocked_specs(problem)
        if problem.needs_clocks:
            deciders = portfolio.TIMED_DECIDERS
        elif self.clocked_specs:
            deciders = portfolio.COUNTING_DECIDERS
        else:
            deciders = portfolio.DECIDERS
        super().__init__(self._panel_of(deciders), conflicts)

    @cached_property
    def closure(self) -> "MetricClosure":
        from ..abstraction.closure import MetricClosure

        return MetricClosure(self._problem.untimed, self.explicit.translations.tables, self._limits)

    @cached_property
    def deadlines(self) -> "Deadlines":
        from .deadlines import Deadlines

        return Deadlines(
            self._problem,
            self.closure,
            lambda rest: Explicit(rest, self._limits, True),
            lambda route, specs: self.clocked.schedule(route, specs),
        )

    @cached_property
    def clocked(self) -> "ClockedProduct":
        from ..clocks.product import ClockedProduct

        return ClockedProduct(self._problem, self.clocked_specs, self._limits)

    @cached_property
    def _with_clocks(self) -> dict[str, Decider]:
        from .zones import WithoutTimes, Zones

        untimed = self._panel_of(portfolio.UNTIMED_DECIDERS)
        deciders: list[Decider] = [
            Zones(self.clocked, self._limits),
            WithoutTimes(self.clocked, untimed, self._limits),
        ]
        return {decider.name: decider for decider in deciders}

    def _panel_of(self, table: dict[str, portfolio.Shares]) -> Panel:
        shares: dict[Decider, float] = {}
        for name, row in table.items():
            share = portfolio.share_for(self._problem, self._is_open, row)
            if share:
                shares[_Deferred(name, self._decider)] = share
        edges = 0 if self._is_open else len(self._problem.system.targets)
        return Panel(shares, self._journal, portfolio.TUNING.work_per_edge * edges)

    def _decider(self, name: str, budget: Budget) -> Decider:
        if name == self.explicit.name:
            return self.explicit
        if name == "deadline orders":
            return self.deadlines
        if name in ("zone graph", "untimed relaxation"):
            return self._with_clocks[name]
        if not self._sat_deciders:
            budget.pay(portfolio.TUNING.work_to_import)
            self._sat_deciders = {decider.name: decider for decider in self._by_sat()}
        return self._sat_deciders[name]

    def _by_sat(self) -> list[Decider]:
        from .sat.bmc import BoundedModelChecking
        from .sat.cores import Cores
        from .sat.ic3 import IC3
        from .sat.obligations import Obligations

        obligations = Obligations(self._problem.untimed, self._limits)
        referee = self._panel_of(portfolio.REFEREES)
        return [Cores(obligations, referee), BoundedModelChecking(obligations), IC3(obligations)]


class _Deferred:
    """A decider that is not even imported until a budget can pay for that."""

    def __init__(self, name: str, load: Callable[[str, Budget], Decider]) -> None:
        self.name = name
        self._load = load

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        return self._load(self.name, budget).decide(specs, budget)
