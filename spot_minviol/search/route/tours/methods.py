"""The two methods that work on tours: local search for a plan, and branch and cut for a proof."""

from dataclasses import dataclass

from ....model.budget import Budget, OutOfBudget
from ...bounds import Bounds
from ...choose.ties import ways_to_lose
from ...workspace import Workspace


@dataclass(frozen=True)
class Tuning:
    worth_a_tour: int = 80  # steps. Without optimize, little is to be gained on a shorter plan
    most_pairs_to_shorten: int = 20_000_000  # specs × edges, for a table of distances in a tenth of a second
    most_tours: int = 32  # ways to lose, each of which is searched apart
    work_per_round: int = 500_000


TUNING = Tuning()


class TourLocalSearch:
    name = "tour local search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        pairs = len(bounds.choice.kept) * len(bounds.problem.system.targets)
        if not bounds.optimize and bounds.incumbent.travel <= TUNING.worth_a_tour:
            return "the plan is short already"
        if not bounds.optimize and pairs > TUNING.most_pairs_to_shorten:
            return "the system is too large for a quick table of distances"
        return _obstacle(self._workspace, bounds)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from .touring import Tour

        self._workspace.shared(Tour, bounds, bounds.choice.kept).guess()


class TourBranchAndCut:
    name = "tour branch and cut"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not being optimized"
        if not bounds.is_loss_proven:
            return "the penalties are not yet proven least"
        return _obstacle(self._workspace, bounds)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from .touring import Tour

        ways = self._workspace.shared(_ways, bounds)
        tours = [self._workspace.shared(Tour, bounds, way) for way in ways]
        rounds = min(budget.left // TUNING.work_per_round, 10**9)
        for tour in tours:
            tour.guess()
            tour.advance(rounds, lambda: bounds.raise_least_cost(min(each.bound for each in tours)))
        if not all(tour.is_done for tour in tours):
            budget.left = 0
            raise OutOfBudget


def _ways(workspace: Workspace, bounds: Bounds) -> list[frozenset[int]]:
    return ways_to_lose(workspace.oracle, bounds, TUNING.most_tours)


def _obstacle(workspace: Workspace, bounds: Bounds) -> str | None:
    from .touring import Tour

    if workspace.closure.obstacle:
        return workspace.closure.obstacle
    if not workspace.shared(Tour, bounds, bounds.choice.kept).applies:
        return "the specs demand fewer than eight places, for which the product is quicker"
    return None
