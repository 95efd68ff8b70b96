"""The methods for a mission with signals."""

from contextlib import suppress
from typing import NamedTuple

from ..checking.scoring import score
from ..model.budget import Budget, OutOfBudget
from ..search.bounds import Bounds
from ..search.choose.any_plan import AnyPlan
from ..search.choose.hitting_sets import ImplicitHittingSets
from ..search.decide.protocol import NOT_YET, Undecided, Witness
from ..search.workspace import Workspace
from .oracle import oracle_with_values
from .relaxation import Relaxation


class Tuning(NamedTuple):
    work_to_shorten: int = 100_000_000  # about a second


TUNING = Tuning()


def hitting_sets(workspace: Workspace) -> ImplicitHittingSets:
    return ImplicitHittingSets(workspace, workspace.shared(oracle_with_values))


def any_plan(workspace: Workspace) -> AnyPlan:
    return AnyPlan(workspace, workspace.shared(oracle_with_values))


class GreedyChoice:
    """Where some question has no answer, it still finds a good set of specs. It proves nothing."""

    name = "specs one by one"

    def __init__(self, workspace: Workspace) -> None:
        self._has_passed_over = False
        self._oracle = workspace.shared(oracle_with_values)

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        """It passes over a spec whose question takes too long, and starts again in its next turn."""
        self._has_passed_over = False
        self._choose(bounds, budget)
        if self._has_passed_over:
            raise OutOfBudget

    def _choose(self, bounds: Bounds, budget: Budget) -> None:
        """What a witness keeps by chance is chosen only when its turn comes."""
        chosen = bounds.required
        kept = self._kept_with(bounds, chosen, budget)
        if kept is None:
            return
        for spec in sorted(bounds.prices, key=lambda spec: -bounds.prices[spec]):
            if spec not in kept:
                kept = self._kept_with(bounds, chosen | {spec}, budget) or kept
            if spec in kept:
                chosen |= {spec}

    def _kept_with(self, bounds: Bounds, specs: frozenset[int], budget: Budget) -> frozenset[int] | None:
        given = budget.left // 2
        own = Budget(given)
        try:
            decision = self._oracle.decide(sorted(specs), own)
        except Undecided:
            return None
        except OutOfBudget:
            decision = NOT_YET
        finally:
            budget.left -= given - own.left
        if decision.witness is not None:
            return bounds.offer_witness(decision.witness)
        if decision.is_open:
            self._has_passed_over = True
            budget.spend(1)
        elif specs == bounds.required:
            bounds.refute()
        return None


class ShortestRun:
    """Bisects on the length, since a run that fits in n steps fits in more."""

    name = "shortest run by Z3"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        return None if bounds.problem.free else "there is a system"

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from .bmc import BoundedRuns

        bounds.spell_out()
        kept = sorted(bounds.choice.kept)
        allowance = Budget(TUNING.work_to_shorten)
        low, high = 1, _steps(bounds.choice.witness)
        with suppress(OutOfBudget):
            while low < high:
                middle = (low + high) // 2
                runs = self._workspace.shared(BoundedRuns).runs(middle, allowance)
                fits, _ = runs.solve(kept, allowance, is_closed=True)
                witness = runs.witness(kept, allowance) if fits else None
                if witness is None:
                    low = middle + 1
                else:
                    bounds.offer(witness.route)
                    high = min(middle, _steps(witness))
        budget.left -= TUNING.work_to_shorten - allowance.left


def _steps(witness: Witness) -> int:
    route = witness.route.folded()
    return len(route.prefix) + len(route.cycle)


class RoundValues:
    name = "round values"

    def __init__(self, workspace: Workspace) -> None:
        self._relaxation = workspace.shared(Relaxation)
        self._limits = workspace.limits

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        bounds.spell_out()
        route = self._relaxation.with_values(bounds.incumbent.route, Budget(), rounds=True)
        if route is not None:
            bounds.prefer(route, bounds.score or score(bounds.problem, route, self._limits))


class RelaxedPlan:
    """Plans the relaxation with the whole engine, and refines it until its plan has values."""

    name = "relax and refine"
    loss_only = False

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._relaxation = workspace.shared(Relaxation)

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        insisted = bounds.required - bounds.problem.hard
        if self._offer(bounds, insisted, is_a_bound=True) or not bounds.has_choice:
            return
        # The relaxation keeps more than values allow. It may still know a short way to keep what they do.
        self._offer(bounds, bounds.choice.kept, is_a_bound=False)

    def _offer(self, bounds: Bounds, insisted: frozenset[int], is_a_bound: bool) -> bool:
        """Whether nothing more is to be had from the relaxation."""
        limits = self._workspace.limits
        while True:
            relaxed = self._best(insisted)
            if is_a_bound:
                self._take_the_bounds(bounds, relaxed)
            if relaxed.route is None:
                return True
            route = self._relaxation.with_values(relaxed.route, Budget())
            if route is not None:
                bounds.offer(route)
                if is_a_bound and bounds.loss == relaxed.loss:
                    bounds.raise_least_cost(relaxed.least_cost)
                bounds.warnings += relaxed.warnings
                bounds.failures += relaxed.failures
                return True
            if limits.stopped_by:
                return True
            if not self._relaxation.refine(relaxed.route, Budget()):
                return False

    def _best(self, insisted: frozenset[int]) -> Bounds:
        planner = self._relaxation.planner
        relaxed = planner.best(insisted, self.loss_only) if insisted or self.loss_only else planner.plan()
        oracle = self._workspace.shared(oracle_with_values)
        oracle.conflicts |= dict.fromkeys(map(self._relaxation.own, planner.oracle.conflicts))
        return relaxed

    def _take_the_bounds(self, bounds: Bounds, relaxed: Bounds) -> None:
        """Each plan with values is one of the relaxation, and the axioms have no price."""
        if relaxed.is_infeasible:
            bounds.refute()
        bounds.raise_least_forgone(relaxed.least_forgone)
        bounds.raise_least_loss(relaxed.least_loss)


class RelaxedLoss(RelaxedPlan):
    loss_only = True
