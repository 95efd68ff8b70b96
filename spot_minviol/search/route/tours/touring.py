"""The tours for one set of specs: what the methods have tried, and what they have proven."""

from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from ....checking.truth import satisfies
from ....checking.walks import is_fair, is_walk
from ....model.route import Route
from ...bounds import Bounds
from ...workspace import Workspace
from .patrol import Patrol
from .problem import Driven, TourProblem, is_symmetric
from .trip import Trip

if TYPE_CHECKING:
    from .branch_and_cut import BranchAndCut

FEWEST_STOPS = 8  # below that the product is searched in less time than the solver takes to load


class Tuning(NamedTuple):
    most_nodes: int = 400  # beyond that, a node stands for several places of its stop
    # Each node costs a search of the system. That many edges take half a second; without optimize, a tenth.
    edges_for_the_table: int = 50_000_000
    edges_to_shorten: int = 10_000_000
    few_places: int = 30  # in a stop. Driving through larger ones searches nearly all of the system each time
    kicks_per_stop: int = 50
    kicks_to_shorten: int = 10
    work_on_rules: int = 20_000_000  # kicks × rules of order, since each move is checked against them all
    most_misfits: int = 30  # tours whose plans cost more than their bound. Then the landmarks miss a rule


TUNING = Tuning()


class Tour:
    def __init__(self, workspace: Workspace, bounds: Bounds, specs: frozenset[int]) -> None:
        self._workspace = workspace
        self._bounds = bounds
        self._specs = specs
        self._landmarks = workspace.closure.landmarks(specs)
        self._groups = [*self._landmarks.recurrent, *self._landmarks.visits[1:]]
        self.branch_and_cut: BranchAndCut | None = None
        self._least_of_the_tried = inf  # a bound on the plans of the tours that branch and cut has cut off
        self._least_by_programming = 0.0
        self._misfits = 0
        self._tried: dict[tuple[int, ...], float] = {}
        self.local_searches = 0
        self.work = 0

    def obstacle(self) -> str | None:
        if len(self._groups) < FEWEST_STOPS:
            return f"the specs demand fewer than {FEWEST_STOPS} places, for which the product is quicker"
        if len(self._landmarks.visits) == 1 and len(self._landmarks.recurrent) < 2:
            return "there is nothing to put in order"
        if not self._bounds.optimize and not self._has_small_stops:
            return "the places are large regions, and the cost is not being optimized"
        return None

    def obstacle_to_a_proof(self) -> str | None:
        if len(self._landmarks.recurrent) == 2:
            return "the patrol has too few places to bound the cost of the one-off visits"
        return self.obstacle()

    @cached_property
    def job(self) -> Trip | Patrol:
        kind = Patrol if len(self._landmarks.recurrent) > 1 else Trip
        return kind(self._workspace.closure, self._landmarks, not self._bounds.optimize, self._most_nodes)

    @cached_property
    def problem(self) -> TourProblem:
        """Of which every plan is a solution that costs no more."""
        if isinstance(self.job, Patrol):
            self.job.count_the_prefix()
        return self.job.problem

    # Plans

    def search_locally(self) -> None:
        """Each search has another seed, and more kicks than the last."""
        problem = self.job.problem
        kicks = TUNING.kicks_per_stop if self._bounds.optimize else TUNING.kicks_to_shorten
        self.local_searches += 1
        kicks *= self.local_searches * len(problem.nodes_of)
        kicks = min(kicks, TUNING.work_on_rules // (1 + len(problem.earlier) + len(problem.outside)))
        tour, work = problem.good_tour(kicks, self._workspace.limits, seed=self.local_searches)
        self.work += work
        if tour:
            self.try_out(tour)

    def try_out(self, tour: list[int]) -> float:
        """Offers the plans of a tour. Returns a cost that no plan with this tour undercuts."""
        if tuple(tour) not in self._tried:
            driven = self.job.drive(tour)
            self.work += self._work_to_drive
            for each in self._with_errands(tour) or [driven]:
                self._offer(each)
            self._tried[tuple(tour)] = driven.least
        return self._tried[tuple(tour)]

    def _with_errands(self, tour: list[int]) -> list[Driven]:
        if not isinstance(self.job, Patrol) or len(self._landmarks.visits) == 1:
            return []
        from .errands import Errands

        closure = self._workspace.closure
        errands = Errands(closure, self._landmarks, self.job, not self._bounds.optimize, self._most_nodes)
        drives = errands.drives(tour)
        self.work += errands.work + len(drives) * self._work_to_drive
        self._misfits = TUNING.most_misfits  # their order does not hang on the patrol's, so once is enough
        return drives

    def _offer(self, driven: Driven) -> None:
        if driven.route is not None and self._keeps_the_specs(driven.route):
            self._bounds.offer(driven.route)
        elif driven.lead_in:
            from .repair import offer_repaired

            self.work += offer_repaired(self._workspace, self._bounds, self._specs, driven)

    def _keeps_the_specs(self, route: Route) -> bool:
        problem = self._bounds.problem
        if not (is_walk(problem, route) and is_fair(problem, route)):
            return False  # by its letters, or by the system's acceptance
        word = route.word(problem)
        return all(satisfies(word, problem.specs[spec], self._workspace.limits) for spec in self._specs)

    # Bounds

    @property
    def to_beat(self) -> float:
        """No tour of this length or more matters."""
        weight = 1 if self._bounds.problem.options.finite else self._bounds.problem.options.cycle_weight
        scale = min(1, weight) if isinstance(self.job, Trip) else 1
        return self._bounds.incumbent.travel / scale

    @property
    def bound(self) -> float:
        """On the cost of every plan that keeps the specs."""
        length = self._least_by_programming
        if self.branch_and_cut is not None:
            length = max(length, min(self.branch_and_cut.bound, self._least_of_the_tried))
        if length == 0:
            return 0
        return self.job.least_cost(min(length, self.to_beat))

    @property
    def is_exhausted(self) -> bool:
        """Its bound can rise no further."""
        meets = self._bounds.problem.precision.meets
        return self._misfits > TUNING.most_misfits or meets(self.bound, self._bounds.incumbent.travel)

    def note_cut_off(self, tour: list[int], bound: float) -> None:
        """Branch and cut leaves this tour out from now on, so what its plans may cost caps the bound."""
        least = self.try_out(tour)
        if isinstance(self.job, Trip) and is_symmetric(self.problem.cost, 0):
            # The reverse is cut off with it, and may be cheaper to drive where a node has several places.
            least = min(least, self.try_out([tour[0], *reversed(tour[1:])]))
        least = max(bound, least)
        self._least_of_the_tried = min(self._least_of_the_tried, least)
        if not self._bounds.problem.precision.meets(least, self.to_beat):
            self._misfits += 1

    def note_bound(self, length: float) -> None:
        """No tour at all is shorter."""
        self._least_by_programming = max(self._least_by_programming, length)

    @cached_property
    def _has_small_stops(self) -> bool:
        places = sum(self._workspace.closure.labels.count(group) for group in self._groups)
        return places <= TUNING.few_places * len(self._groups)

    @property
    def _work_to_drive(self) -> int:
        searches = 4 if self._has_small_stops else len(self._groups)
        return 10 * searches * len(self._bounds.problem.system.targets) + 100_000

    @property
    def _most_nodes(self) -> int:
        edges = TUNING.edges_for_the_table if self._bounds.optimize else TUNING.edges_to_shorten
        return min(TUNING.most_nodes, edges // (1 + len(self._bounds.problem.system.targets)))
