"""The planner of a mission with signals."""

from collections.abc import Iterable

from ..automata.translation import require_automata
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route
from ..product.encoding import Encoding
from ..search.bounds import Bounds
from ..search.decide.memory import Memory
from ..search.decide.protocol import Conflict, Undecided, Witness
from ..search.planner import Planner
from . import portfolio
from .oracle import oracle_with_values

_WHY_UNPROVEN = (
    "With prev, only plans whose values repeat are sought, and only up to a length, so this result is not "
    "proven. A range for each number, or a deadline for each goal, may settle it."
)
_WHY_PENALTIES_UNPROVEN = "With prev, it could not be proven that no plan has fewer penalties."


class SignalPlanner(Planner):
    def __init__(
        self, problem: Problem, limits: Limits, conflicts: Iterable[Conflict] = (), known: Route | None = None
    ) -> None:
        """The `known` route has true values, as what is left of an earlier plan does."""
        super().__init__(problem, limits, conflicts)
        self._known = known

    def plan(self) -> Bounds:
        return self.best()

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Bounds:
        problem = self.problem
        assert problem.theory is not None
        bounds = Bounds(
            problem, self.weights, self.limits, insisted, problem.options.optimize and not loss_only
        )
        self.workspace.journal.is_quiet = loss_only
        with self.limits.stoppable():
            self.limits.stage = "pricing" if loss_only else "searching"
            require_automata(problem.specs, problem.options.finite, self.limits)
            if problem.theory.is_relational and problem.options.algorithm != "ndfs":
                self._choose_with_values(bounds, loss_only)
            self.workspace.run(portfolio.RELAX_FOR_THE_LOSS if loss_only else portfolio.RELAX, bounds)
            if problem.theory.is_relational and not loss_only:
                self.workspace.run(portfolio.ROUND, bounds)
        with self.limits.stoppable():
            bounds.spell_out()
        if problem.theory.depth and not bounds.is_loss_proven and not self.limits.stopped_by:
            bounds.warnings.append(_WHY_PENALTIES_UNPROVEN if bounds.is_choice_proven else _WHY_UNPROVEN)
        self.workspace.journal.sum_up()
        return bounds

    def _choose_with_values(self, bounds: Bounds, loss_only: bool) -> None:
        self._recall_a_witness(bounds)
        if self._known is not None:
            bounds.offer_witness(Witness(self.problem, self.limits, (), self._known))
        self.workspace.run(portfolio.CHOOSE, bounds)
        self.workspace.run(portfolio.CHOOSE_WITHOUT_PROOF, bounds)
        if not loss_only:
            self.limits.stage = "shortening"
            self.workspace.run(portfolio.SHORTEN, bounds)

    def has_no_plan_at_all(self) -> bool:
        """Signals can always take some values, so only the system matters."""
        return self.workspace.oracle.conflict_within([]) is not None

    @property
    def oracle(self) -> Memory:
        return self.workspace.shared(oracle_with_values)

    @property
    def encoding(self) -> Encoding:
        """The routes of a product have no values."""
        raise Undecided
