"""The planner of a team that is not listed. What its methods leave open goes to the listed team."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from ..base.errors import UnsupportedError
from ..model.budget import UNLIMITED, Budget
from ..model.limits import Limits
from ..model.problem import Problem
from ..product.encoding import Encoding
from ..search.bounds import Bounds
from ..search.decide.memory import Memory
from ..search.decide.protocol import Conflict, Undecided, Witness
from ..search.planner import Planner
from ..worlds.team import can_wait_anywhere
from . import portfolio
from .ahead import ahead_of
from .carrying import NOTHING, Known
from .errands.decider import ErrandDecider
from .errands.jobs import Jobs
from .listing import is_listing_hopeless, may_stutter, on_the_listed_team, without_the_list
from .questions import Question
from .refinement import Refinement
from .setbacks import named


class FleetPlanner(Planner):
    """Every question climbs one ladder: what is known, the fleet's methods, and then the listed team."""

    def __init__(self, problem: Problem, limits: Limits, known: Known = NOTHING) -> None:
        self._ahead = ahead_of(problem)
        super().__init__(self._ahead.problem, limits)  # so the methods see no past
        self.problem = problem
        self._known = known

    def plan_or_list(self, for_alternatives: bool) -> tuple[Planner, Bounds]:
        """The best plan, and the planner that found it: this one, or else that of the listed team."""
        needs_listing = self._what_needs_listing(for_alternatives)
        if needs_listing:
            bounds = Bounds(self.problem, self.weights, self.limits)
        else:
            bounds = self._best_unlisted(frozenset(), False)
        if self._is_final(bounds):
            return self, bounds
        with self.limits.stoppable():
            if self._listed is not None:
                joint_bounds = self._listed.plan()
                if needs_listing or joint_bounds.is_settled:
                    return self._listed, joint_bounds
                self._take_over(joint_bounds, bounds)
                return self, bounds
        if bounds.route is not None or self.limits.stopped_by:
            return self, bounds
        if needs_listing:
            raise UnsupportedError(f"the team is too large to list, which {needs_listing} needs")
        raise UnsupportedError(f"no plan was found. {bounds.warnings[0]}")

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Bounds:
        bounds = self._best_unlisted(insisted, loss_only)
        if not self._is_final(bounds):
            with self.limits.stoppable():
                if self._listed is not None:
                    self._take_over(self._listed.best(insisted, loss_only), bounds)
        return bounds

    def has_no_plan_at_all(self) -> bool:
        if all(map(can_wait_anywhere, self.problem.system.team.members)):
            return False
        with suppress(Undecided):
            return self.conflict_within([]) is not None
        return False

    def conflict_within(self, specs: Iterable[int], work: int = UNLIMITED) -> Conflict | None:
        asked = frozenset(specs)
        broken = asked & self._ahead.violations.keys()
        if broken:
            return frozenset([min(broken)])
        with suppress(Undecided):
            return self._errands.conflict_within(asked)
        with suppress(Undecided):
            return self._refinement.conflict_within(asked)
        if self._listed is None:
            raise Undecided
        return self._listed.conflict_within(asked, work)

    def witness_of(self, specs: Iterable[int]) -> Witness | None:
        asked = frozenset(specs)
        if asked & self._ahead.violations.keys():
            return None
        decision = self._errands.decide(sorted(asked), Budget())
        if decision.conflicts:
            return None
        if decision.witness is not None:
            return Witness(self.problem, self.limits, asked, decision.witness.route)
        bounds = self.best(asked, loss_only=True)
        if bounds.route is not None:
            return Witness(self.problem, self.limits, asked, bounds.route)
        if bounds.is_infeasible:
            return None
        self.limits.poll()
        raise Undecided

    @property
    def encoding(self) -> Encoding:
        """An implicit product has only the states of the plans that were tried, so it cannot be searched."""
        raise Undecided

    @property
    def _refinement(self) -> Refinement:
        return self.workspace.shared(Refinement)

    @cached_property
    def _listed(self) -> Planner | None:
        listed = on_the_listed_team(self.problem, self.limits)
        return None if listed is None else Planner(listed, self.limits)

    @cached_property
    def _errands(self) -> Memory:
        return Memory(self.workspace.shared(ErrandDecider))

    def _is_final(self, bounds: Bounds) -> bool:
        """For the proof of a reward, even a hopeless listing is tried. For that of a cost it is not."""
        if self.limits.stopped_by or bounds.is_settled:
            return True
        return bounds.is_loss_proven and is_listing_hopeless(self.problem.system.team)

    def _best_unlisted(self, insisted: frozenset[int], loss_only: bool) -> Bounds:
        optimize = self.problem.options.optimize and not loss_only
        bounds = Bounds(self.problem, self.weights, self.limits, insisted, optimize)
        self._known.tell(bounds, self.limits)
        if insisted & self._ahead.violations.keys():
            bounds.refute()
        if bounds.is_settled:
            return bounds
        question = Question(insisted, loss_only)
        if self._ahead.problem is self.problem:
            self._run_the_methods(bounds, question)
        else:
            self._search_ahead(bounds, question)
        if not bounds.is_loss_proven and not self.limits.stopped_by:
            bounds.warnings.append(self._why_unproven(bounds, question))
        return bounds

    def _search_ahead(self, bounds: Bounds, question: Question) -> None:
        """There, each plan loses what it does here, less the penalties that the past has run up."""
        penalties = self.weights.penalties
        paid = sum(
            penalties[spec][0] * steps for spec, steps in self._ahead.violations.items() if spec in penalties
        )
        ahead = Bounds(self._ahead.problem, self.weights, self.limits, question.insisted, bounds.optimize)
        so_far = Known.of(bounds)._replace(least_loss=max(0, bounds.least_loss - paid))
        so_far.tell(ahead, self.limits)
        self._run_the_methods(ahead, question)
        Known.of(ahead)._replace(least_loss=ahead.least_loss + paid).tell(bounds, self.limits)
        bounds.warnings += ahead.warnings
        bounds.failures += ahead.failures

    def _run_the_methods(self, bounds: Bounds, question: Question) -> None:
        self.workspace.journal.is_quiet = question.loss_only
        with self.limits.stoppable():
            self._refinement.question = question
            self.workspace.run(portfolio.PLAN_THE_TEAM, bounds)
        self.workspace.journal.sum_up()

    def _take_over(self, joint_bounds: Bounds, bounds: Bounds) -> None:
        """Adds what the listed team's search found, so that a limit loses nothing of either."""
        route = joint_bounds.route
        if route is not None:
            route = without_the_list(route, joint_bounds.problem, self.problem)
        Known.of(joint_bounds)._replace(route=route).tell(bounds, self.limits)
        bounds.warnings[:] = joint_bounds.warnings  # it was not too large to list, after all
        bounds.failures += joint_bounds.failures

    def _what_needs_listing(self, for_alternatives: bool) -> str | None:
        """The option, if any, that the fleet's methods cannot serve."""
        if self.problem.options.algorithm == "ndfs":
            return "ndfs"
        if may_stutter(self.problem):
            return "stutter"
        is_worthless = any(not spec.hard and not spec.reward for spec in self.problem.specs)
        if for_alternatives and is_worthless:  # the fleet's methods would not seek to keep it
            return "alternatives with a spec worth nothing"
        return None

    def _why_unproven(self, bounds: Bounds, question: Question) -> str:
        specs = self.problem.specs
        unkept = bounds.required
        if bounds.score is not None:
            wanted = frozenset(range(len(specs))) if question.wanted is None else question.wanted
            unkept = wanted - bounds.score.satisfied
        # The errands have a bound of their own, so the other specs are the likelier cause.
        errands = {errand.spec for errand in self.workspace.shared(Jobs).errands}
        blamed = [specs[spec].name for spec in sorted(unkept, key=lambda spec: (spec in errands, spec))]
        penalized = [spec.name for spec in specs if spec.penalty]
        if self._refinement.obstacle is not None:
            cause = self._refinement.obstacle
        elif question.setback is not None:
            cause = question.setback.cause(self.problem)
        elif question.gave_way is not None:
            cause = question.gave_way
        else:
            blamed = penalized
            cause = "a penalty counts steps"
        names = named(blamed or penalized) or "any plan"
        return f"The team is too large to list, and without that there is no proof about {names}: {cause}."
