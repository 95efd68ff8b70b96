"""The methods that work on tours: local search for a plan, and two exact searches for a proof."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ....model.budget import Budget, OutOfBudget
from ...bounds import Bounds
from ...workspace import Workspace

if TYPE_CHECKING:
    from .touring import Tour


class Tuning(NamedTuple):
    worth_a_tour: int = 80  # steps. Without optimize, little is to be gained on a shorter plan
    most_pairs_to_shorten: int = 20_000_000  # specs × edges, for a table of distances in a tenth of a second
    most_tours: int = 32  # sets of specs of equal worth, each of which is searched apart


TUNING = Tuning()


class TourLocalSearch:
    name = "tour local search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.optimize:
            self._workspace.whole_product()  # landmarks show only in automata
        elif bounds.route is not None and bounds.incumbent.travel <= TUNING.worth_a_tour:
            return "the plan is short already"
        elif len(bounds.choice.kept) * len(bounds.problem.system.targets) > TUNING.most_pairs_to_shorten:
            return "the system is too large for a quick table of distances"
        return _tour_of(self._workspace, bounds, bounds.choice.kept).obstacle()

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        tour = _tour_of(self._workspace, bounds, bounds.choice.kept)
        tour.search_locally()
        budget.left -= tour.work


class _TourProof:
    """Each plan that is worth as much as the incumbent keeps one of a few sets of specs. Each set has a tour,
    and the least of their bounds holds for all.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not being optimized"
        if not bounds.is_loss_proven:
            return "the penalties are not yet proven least"
        self._workspace.whole_product()  # landmarks show only in automata
        return _tour_of(self._workspace, bounds, bounds.choice.kept).obstacle_to_a_proof()

    def _share_out(self, bounds: Bounds, budget: Budget, search: Callable[["Tour", Budget], bool]) -> None:
        """`search` takes one step on a tour, and says whether it could take another."""
        tours = self._workspace.shared(_tours_of_equal_worth, bounds)
        waiting = [tour for tour in tours if tour.obstacle_to_a_proof() is None]
        while True:
            waiting = [tour for tour in waiting if not tour.is_exhausted]
            if not waiting:
                return
            if budget.left <= 0:
                raise OutOfBudget
            tour = min(waiting, key=lambda each: each.bound)  # it holds back the others
            work = tour.work
            if not search(tour, budget):
                waiting.remove(tour)
            budget.left -= tour.work - work
            bounds.raise_least_cost(min(each.bound for each in tours))


class TourBranchAndCut(_TourProof):
    name = "tour branch and cut"

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from .highs import SolverFailure, solver_thread

        try:
            with solver_thread():
                self._share_out(bounds, budget, self._step)
        except SolverFailure as failure:  # the bound so far stands
            bounds.failures.append(f"The solver HiGHS failed on the tour's bound: {failure}.")

    def _step(self, tour: "Tour", budget: Budget) -> bool:
        from .branch_and_cut import BranchAndCut

        if tour.branch_and_cut is None:
            tour.branch_and_cut = BranchAndCut(
                tour.problem, self._workspace.problem.precision, self._workspace.limits
            )
        search = tour.branch_and_cut
        if search.is_done(tour.to_beat):
            return False
        bound = search.bound
        found = search.step(tour.to_beat, budget)
        if found is not None:
            tour.note_cut_off(found, bound)
        return True


class TourDynamicProgramming(_TourProof):
    name = "tour dynamic programming"

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from .dynamic_program import DynamicProgram

        def step(tour: "Tour", budget: Budget) -> bool:
            return self._workspace.shared(DynamicProgram, tour).step(budget)

        self._share_out(bounds, budget, step)


def _tour_of(workspace: Workspace, bounds: Bounds, specs: frozenset[int]) -> "Tour":
    from .touring import Tour

    return workspace.shared(Tour, bounds, specs)


def _tours_of_equal_worth(workspace: Workspace, bounds: Bounds) -> list["Tour"]:
    from ...choose.ties import ways_to_lose

    tours = [
        _tour_of(workspace, bounds, way) for way in ways_to_lose(workspace.oracle, bounds, TUNING.most_tours)
    ]
    own = _tour_of(workspace, bounds, bounds.choice.kept)
    for tour in tours:
        if tour is not own and tour.obstacle() is None:
            tour.search_locally()
    return tours
