"""The methods for a team's errands: two find plans, and two bound them."""

from ...checking.scoring import score
from ...model.budget import Budget
from ...search.bounds import Bounds
from ...search.choose.hitting import HittingSets
from ...search.workspace import Workspace
from .dispatcher import Dispatcher
from .floors import Floor
from .jobs import Jobs
from .relaxation import Relaxation

_RETRIES = 4


def why_no_errands(workspace: Workspace) -> str | None:
    return None if workspace.shared(Jobs).errands else "no spec is a job that one robot can finish"


def why_not_dispatched(workspace: Workspace) -> str | None:
    if not workspace.problem.system.team.synchronous:
        return "the robots take turns"
    obstacle = why_no_errands(workspace)
    jobs = workspace.shared(Jobs)
    if obstacle is None and not all(map(Floor.can_wait, jobs.floors, jobs.starts)):
        return "a robot cannot wait"
    return obstacle


class AssignAndRoute:
    name = "errands by distance"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.is_loss_proven and not bounds.optimize:
            return "there is a best plan already"
        return why_not_dispatched(self._workspace)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        """A plan that is soon done comes first. It leaves the most time to spare, so it is the surest."""
        for by_cost in [False, True] if bounds.optimize else [False]:
            _offer_a_route(self._workspace, bounds, by_cost, seed=0)


class AssignAnew:
    """Robots that crowd at one station may lose an errand which another schedule, as good on paper, keeps."""

    name = "errands assigned anew"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.is_loss_proven:
            return "the reward is proven"
        kept = bounds.score.satisfied if bounds.score else frozenset()
        jobs = self._workspace.shared(Jobs)
        wanted = {errand.spec for errand in jobs.errands}
        wanted |= {rule.spec for rule in jobs.rules if rule.can_be_finished}
        if wanted <= kept:
            return "no errand was lost"
        return why_not_dispatched(self._workspace)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        for seed in range(1, _RETRIES + 1):
            _offer_a_route(self._workspace, bounds, by_cost=seed % 2 == 1, seed=seed)
            if bounds.is_loss_proven:
                return


class RewardByAssignment:
    name = "assignment bound on the reward"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        return "the reward is proven" if bounds.is_loss_proven else why_no_errands(self._workspace)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        workspace = self._workspace
        workspace.limits.stage = "bounding the reward"
        specs = bounds.specs
        relaxation = Relaxation(workspace.shared(Jobs), specs, bounds.required, workspace.limits)
        forgone = relaxation.least_forgone(bounds.prices)
        if forgone is None:
            bounds.refute()
            return
        bounds.raise_least_forgone(forgone)
        if not bounds.is_loss_proven:
            self._weigh_rules_against_errands(bounds, relaxation)

    def _weigh_rules_against_errands(self, bounds: Bounds, relaxation: Relaxation) -> None:
        """A rule conflicts with each errand whose every way it bars. Each plan gives up one of the two."""
        jobs = self._workspace.shared(Jobs)
        limits = self._workspace.limits
        specs = bounds.specs
        barring = {rule.spec for rule in jobs.rules if rule.is_exact and rule.avoided}
        conflicts = [frozenset([spec]) for spec in relaxation.impossible]
        for rule in sorted(barring & bounds.prices.keys()):
            barred = Relaxation(jobs, specs, bounds.required | {rule}, limits).impossible
            conflicts += [frozenset([rule, spec]) - bounds.required for spec in barred]
        dropped = HittingSets(bounds.prices, limits).cheapest(conflicts, Budget())
        bounds.raise_least_forgone(sum(bounds.prices[spec] for spec in dropped))


class CostByAssignment:
    name = "assignment bound on the cost"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        options = bounds.problem.options
        if not bounds.optimize:
            return "the cost is not to be optimized"
        if bounds.route is None:
            return "there is no plan yet"
        if not options.finite and options.cycle_weight < 1:
            return "a cycle counts for less than its cost"
        return why_no_errands(self._workspace)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        workspace = self._workspace
        workspace.limits.stage = "bounding the cost"
        loss = bounds.incumbent.loss
        # A plan that loses no more than the incumbent keeps each spec whose price alone is more than that.
        least = bounds.weights.least_prices
        prices = {spec: least.get(spec, 0) for spec in bounds.prices if least.get(spec, 0) <= loss}
        specs = bounds.specs
        relaxation = Relaxation(workspace.shared(Jobs), specs, specs - prices.keys(), workspace.limits)
        bounds.raise_least_cost(relaxation.least_cost(prices, loss))


def _offer_a_route(workspace: Workspace, bounds: Bounds, by_cost: bool, seed: int) -> None:
    route = Dispatcher(workspace, _worth(bounds), bounds.required, by_cost, seed).route()
    if route is not None:
        scored = score(bounds.problem, route, workspace.limits.overtime())
        bounds.offer_scored(route, scored)


def _worth(bounds: Bounds) -> dict[int, int]:
    """A spec with a penalty is worth one step of it. One that is worth nothing only breaks ties."""
    least = bounds.weights.least_prices
    return {spec: max(price, least.get(spec, 0)) for spec, price in bounds.prices.items()}
