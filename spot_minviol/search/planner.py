"""The stages of planning, in order: the best set of specs, a short route, then penalties and cost."""

from collections.abc import Iterable

from ..automata.translation import require_automata
from ..base.errors import shown
from ..checking.verdict import conclude
from ..model.budget import UNLIMITED, Budget
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Result
from ..product.encoding import Encoding
from . import portfolio
from .bounds import Bounds
from .decide.memory import Memory
from .witness import Witness
from .workspace import Workspace

_MOST_NAMED = 3  # slow specs in a warning


class Planner:
    def __init__(
        self,
        problem: Problem,
        limits: Limits,
        conflicts: Iterable[frozenset[int]] = (),
        is_quiet: bool = False,
    ) -> None:
        """A planner that only serves another is quiet: its log is told at level DEBUG."""
        self._is_quiet = is_quiet
        self.problem = problem
        self.limits = limits
        self.workspace = Workspace(problem, limits, conflicts)
        self.weights = self.workspace.weights
        self._least_forgone = 0  # with nothing insisted on, which bounds every later question too

    def plan(self) -> Bounds:
        """The best plan, by the algorithm that the options name."""
        if self.problem.options.algorithm == "ndfs":
            return self._search(portfolio.CHOOSE_BY_NESTED_DFS, frozenset(), False)
        return self.best()

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Bounds:
        """The best plan that also keeps the `insisted` specs. With `loss_only`, its route may be any."""
        choosing = portfolio.CHOOSE_IN_TIME if self.problem.needs_clocks else portfolio.CHOOSE
        return self._search(choosing, insisted, loss_only)

    def _search(self, choosing: portfolio.Stage, insisted: frozenset[int], loss_only: bool) -> Bounds:
        """At a limit it returns what it has, and `limits.stopped_by` says why."""
        optimize = self.problem.options.optimize and not loss_only
        bounds = Bounds(self.problem, self.weights, self.limits, insisted, optimize)
        self.workspace.journal.is_quiet = self._is_quiet or loss_only
        with self.limits.stoppable():
            self.limits.stage = "pricing" if loss_only else "searching"
            bounds.raise_least_forgone(self._least_forgone)
            require_automata(self.problem.specs, self.problem.options.finite, self.limits)
            self._recall_a_witness(bounds)
            self.workspace.run(choosing, bounds)
            if not bounds.is_infeasible and not (loss_only and bounds.is_loss_proven):
                find = self._find_the_timed_route if self.problem.needs_clocks else self._find_the_route
                find(bounds)
        with self.limits.stoppable():
            bounds.spell_out()
        if not insisted:
            self._least_forgone = bounds.least_forgone
        if self.limits.stopped_by:
            bounds.warnings += self._slow_specs()
        self.workspace.journal.sum_up()
        return bounds

    def _recall_a_witness(self, bounds: Bounds) -> None:
        """An earlier question may have left a good one."""
        known = [each for each in self.oracle.witnesses if bounds.required <= each.specs]
        if known:
            bounds.offer_witness(
                max(known, key=lambda each: sum(bounds.prices.get(s, 0) for s in each.specs))
            )

    def _find_the_route(self, bounds: Bounds) -> None:
        self.limits.stage = "shortening"
        self.workspace.run(portfolio.SHORTEN, bounds)
        self.workspace.run(portfolio.COUNT_PENALTIES, bounds)
        self.limits.stage = "lowering the cost" if bounds.is_loss_proven else "lowering the penalties"
        self.workspace.run(portfolio.OPTIMIZE, bounds)
        self.limits.stage = "proving the cost" if bounds.is_loss_proven else "proving the penalties"
        self.workspace.run(portfolio.PROVE, bounds)

    def _find_the_timed_route(self, bounds: Bounds) -> None:
        self.limits.stage = "shortening"
        self.workspace.run(portfolio.SHORTEN_IN_TIME, bounds)
        self.limits.stage = "lowering the cost" if bounds.is_loss_proven else "lowering the penalties"
        self.workspace.run(portfolio.OPTIMIZE_IN_TIME, bounds)

    def result(self, bounds: Bounds) -> Result:
        """Checked by code that uses nothing of the search."""
        system_alone = False
        if bounds.is_infeasible:
            with self.limits.stoppable():
                system_alone = self.has_no_plan_at_all()
        conflicts = tuple(self.oracle.conflicts)
        return conclude(self.problem, bounds, self.limits, conflicts, system_alone)

    def has_no_plan_at_all(self) -> bool:
        """Even with no spec."""
        return self.conflict_within([]) is not None

    def conflict_within(self, specs: Iterable[int], work: int = UNLIMITED) -> frozenset[int] | None:
        """None if the specs can all hold. The conflict need not be minimal. Past `work`, it is Undecided."""
        return self.oracle.conflict_within(specs, work)

    def witness_of(self, specs: Iterable[int]) -> Witness | None:
        """None if the specs cannot all hold."""
        return self.oracle.decide(list(specs), Budget()).witness

    @property
    def oracle(self) -> Memory:
        return self.workspace.oracle

    @property
    def encoding(self) -> Encoding:
        """Of the specs that have automata so far."""
        return self.workspace.product().encoding

    def _slow_specs(self) -> list[str]:
        put_off = self.workspace.oracle.explicit.translations.put_off
        slow = sorted((spec for spec in put_off if put_off[spec]), key=put_off.__getitem__, reverse=True)
        if not slow:
            return []
        names = ", ".join(shown(self.problem.specs[spec].name) for spec in slow[:_MOST_NAMED])
        if len(slow) > _MOST_NAMED:
            names += f" and {len(slow) - _MOST_NAMED} more"
        return [f"The limit came before an automaton could be made of {names}."]
