"""The planner of a team that is not listed. What its methods leave open goes to the listed team."""

from collections.abc import Iterable

from ..base.errors import UnsupportedError, shown
from ..model.budget import UNLIMITED
from ..product.encoding import Encoding
from ..search.bounds import Bounds
from ..search.decide.protocol import Conflict, Undecided, Witness
from ..search.planner import Planner
from . import portfolio
from .events import counts_steps
from .listing import may_stutter, on_the_listed_team
from .refinement import Question, Refinement

_MOST_NAMED = 3  # specs in a warning


class FleetPlanner(Planner):
    def plan_or_list(self, for_alternatives: bool) -> tuple[Planner, Bounds]:
        """The best plan, and the planner that found it: this one, or else that of the listed team."""
        needs_listing = self._what_needs_listing(for_alternatives)
        bounds = Bounds(self.problem, self.weights, self.limits) if needs_listing else self.best()
        if self.limits.stopped_by or bounds.is_settled:
            return self, bounds
        with self.limits.stoppable():
            listed = on_the_listed_team(self.problem, self.limits)
            if listed is not None:
                joint_planner = Planner(listed, self.limits)
                joint_bounds = joint_planner.plan()
                if self.limits.stopped_by and _rank(bounds) < _rank(joint_bounds):
                    return self, bounds
                return joint_planner, joint_bounds
        if bounds.route is not None or self.limits.stopped_by:
            return self, bounds
        if needs_listing:
            raise UnsupportedError(f"the team is too large to list, which {needs_listing} needs")
        raise UnsupportedError(f"no plan was found. {bounds.warnings[0]}")

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Bounds:
        optimize = self.problem.options.optimize and not loss_only
        bounds = Bounds(self.problem, self.weights, self.limits, insisted, optimize)
        question = Question(insisted, loss_only)
        self.workspace.journal.is_quiet = loss_only
        with self.limits.stoppable():
            self._refinement.question = question
            self.workspace.run(portfolio.PLAN_THE_TEAM, bounds)
        if not bounds.is_loss_proven and not self.limits.stopped_by:
            bounds.warnings.append(self._why_unproven(bounds, question))
        self.workspace.journal.sum_up()
        return bounds

    def has_no_plan_at_all(self) -> bool:
        return self._refinement.relaxed_conflict([]) is not None

    def conflict_within(self, specs: Iterable[int], work: int = UNLIMITED) -> Conflict | None:
        return self._refinement.conflict_within(frozenset(specs))

    def witness_of(self, specs: Iterable[int]) -> Witness | None:
        raise Undecided  # the oracle searches the system itself, which has only some of its states

    @property
    def encoding(self) -> Encoding:
        """An implicit product has only the states of the plans that were tried, so it cannot be searched."""
        raise Undecided

    @property
    def _refinement(self) -> Refinement:
        return self.workspace.shared(Refinement)

    def _what_needs_listing(self, for_alternatives: bool) -> str | None:
        """The option, if any, that the fleet's methods cannot serve."""
        if self.problem.options.algorithm == "ndfs":
            return "ndfs"
        if may_stutter(self.problem):
            return "stutter"
        if for_alternatives:
            return "alternatives"
        return None

    def _why_unproven(self, bounds: Bounds, question: Question) -> str:
        unkept = bounds.required
        if bounds.score is not None and question.wanted is not None:
            unkept = question.wanted - bounds.score.satisfied
        missed = [self.problem.specs[spec] for spec in sorted(unkept)]
        if missed:
            counting = [spec for spec in missed if counts_steps(spec)]
        else:  # only the penalties are open, and those are paid by the step
            counting = [spec for spec in self.problem.specs if spec.penalty]
        blamed = counting or missed
        names = ", ".join(shown(spec.name) for spec in blamed[:_MOST_NAMED]) or "any plan"
        cause = "it counts steps" if counting else "the robots could not be routed past each other"
        return f"The team is too large to list, and without that there is no proof about {names}: {cause}."


def _rank(bounds: Bounds) -> tuple[bool, bool, int, float]:
    """Less is better: a proof counts first, then having a plan, its loss, and its cost."""
    cost = bounds.route.cost(bounds.problem).total if bounds.route else 0
    return not bounds.is_loss_proven, bounds.route is None, bounds.loss or 0, cost
