"""The richest set of places within a travel budget, by branch and cut (Fischetti, Salazar-González and Toth,
INFORMS J. Computing 1998).

With no windows, time hardly tells one order from another, so dynamic programming has little to prune by. Here
the goals are the stops of a tour, which may leave some out at their price.
"""

from math import gcd, inf
from typing import TYPE_CHECKING, NamedTuple

from .... import _core
from ....model.budget import Budget, OutOfBudget
from ...abstraction.course import Course, stops_before
from ...abstraction.orienteering import Entry, Itinerary, itinerary_of
from ...bounds import Bounds
from ...choose.deadlines import Case, cases_of, follow, specs_of
from ...workspace import Workspace
from .problem import TourProblem, is_symmetric

if TYPE_CHECKING:
    from .branch_and_cut import BranchAndCut


class Tuning(NamedTuple):
    fewest_goals: int = 12  # dynamic programming is done with fewer before the solver has loaded
    most_nodes: int = 300
    rounds_per_node: int = 10  # of the first local search. Each later one has more
    most_growth: int = 8  # of those rounds
    work_to_start: int = 20_000  # a local search
    search_share: float = 1 / 4  # of the work goes to local search, since a richer tour prunes more


TUNING = Tuning()
_MOST_WORTH = 10**9  # beyond that, a linear program cannot tell one unit from none


class PrizeTour:
    """A course as a tour, whose last arc is the way to the end of the route."""

    def __init__(self, course: Course, goals: list[int], ending: list[float], allowance: float) -> None:
        self.course = course
        self._visits = [(goal, stop) for goal in goals for stop in course.stops_of[goal]]  # from node 1
        stops = [0, *(stop for _, stop in self._visits)]
        nodes_of: dict[int | None, list[int]] = {None: [0]}
        for node, (goal, _) in enumerate(self._visits, 1):
            nodes_of.setdefault(goal, []).append(node)
        table = [[ending[tail], *(course.times[tail][head] for head in stops[1:])] for tail in stops]
        self.problem = TourProblem(
            table,
            list(nodes_of.values()),
            is_reversible=is_symmetric(table, 1),
            prizes=[0, *(course.worth[goal] for goal in goals)],
            budget=allowance,
        )
        self.best: list[int] | None = None
        self.forgone = sum(self.problem.prizes) + 1  # by the best tour; at first, more than by any

    def consider(self, tour: list[int]) -> None:
        problem = self.problem
        length = sum(problem.cost[tail][head] for tail, head in zip(tour, [*tour[1:], 0], strict=True))
        forgone = sum(problem.prizes) - sum(problem.prizes[problem.stop_of[node]] for node in tour)
        if length <= problem.budget and forgone < self.forgone:
            self.best = tour
            self.forgone = forgone

    def itinerary(self, end: int | None) -> Itinerary:
        assert self.best is not None
        itinerary = itinerary_of(self.course, [self._visits[node - 1] for node in self.best[1:]])
        return itinerary if end is None else itinerary._replace(end=self.course.goals[end].places)


class PrizeBranchAndCut:
    name = "orienteering by branch and cut"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._entry: Entry | None = None
        self._tour: PrizeTour | None = None
        self._end: int | None = None  # the goal at which the route ends
        self._exact: BranchAndCut | None = None
        self._searches = 0
        self._credit = 0.0  # the work that local search may do

    def obstacle(self, bounds: Bounds) -> str | None:
        if len(specs_of(bounds)) < TUNING.fewest_goals:
            return "there are few places to choose from"
        if self._entry is not None and self._tour is None:
            return "the places do not share one travel budget"
        return self._workspace.oracle.deadlines.orienteering.obstacle(specs_of(bounds))

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        cases = cases_of(self._workspace, bounds, budget, most_zones=0)
        if not cases:
            raise OutOfBudget  # a spec that has no automaton yet may have a goal
        if cases[0].entry != self._entry:
            self._pose(cases[0].entry, budget)
        if self._tour is None:
            return
        from .highs import SolverFailure, solver_thread

        try:
            with solver_thread():
                self._solve(self._tour, bounds, cases[0], budget)
        except SolverFailure as failure:  # the bound so far stands
            bounds.failures.append(f"The solver HiGHS failed on the bound of the rewards: {failure}.")

    def _pose(self, entry: Entry, budget: Budget) -> None:
        self._tour = None
        self._exact = None
        self._searches = 0
        self._credit = 0.0
        if not any(goal.opens for goal in entry.goals):
            course = self._workspace.oracle.deadlines.orienteering.course(entry, budget)
            self._end = _end_of(course)
            self._tour = _tour_of(course, self._end)
        self._entry = entry

    def _solve(self, tour: PrizeTour, bounds: Bounds, case: Case, budget: Budget) -> None:
        from .branch_and_cut import BranchAndCut

        workspace = self._workspace
        if self._exact is None:
            self._exact = BranchAndCut(tour.problem, workspace.problem.precision, workspace.limits)
        unit = gcd(*case.entry.prices)
        while not bounds.is_choice_proven:
            before = tour.best
            left = budget.left
            if self._searches and self._exact.is_done(tour.forgone):
                return
            if self._credit >= 0:
                self._search_locally(tour, budget)
            else:
                found = self._exact.step(tour.forgone, budget)
                self._credit += TUNING.search_share * (left - budget.left)
                if found is not None:
                    tour.consider(found)
            if tour.best is not before:
                follow(workspace, bounds, case, tour.itinerary(self._end), Budget(max(left, 0)))
            if tour.best is None and self._exact.is_done(tour.forgone):
                bounds.refute()
            else:
                bounds.raise_least_forgone(int(min(self._exact.bound, tour.forgone)) * unit)
            if budget.left <= 0:
                raise OutOfBudget

    def _search_locally(self, tour: PrizeTour, budget: Budget) -> None:
        problem = tour.problem
        self._searches += 1
        rounds = TUNING.rounds_per_node * len(problem.cost) * min(self._searches, TUNING.most_growth)
        poll = self._workspace.limits.poll
        nodes, work = _core.rich_tour(problem, problem.is_reversible, rounds, self._searches, poll)
        if nodes:
            tour.consider(nodes)
        work += TUNING.work_to_start + len(problem.cost) ** 2
        budget.left -= work
        self._credit -= work


def _end_of(course: Course) -> int | None:
    """The required goal with a deadline that most stops have to come before, if any has to."""
    counts = {
        goal: len(stops_before(course.goals[goal], course.stops_of[goal], course.times))
        for goal in course.required
        if course.due[goal] < inf and course.stops_of[goal]
    }
    end = max(counts, key=counts.__getitem__, default=None)
    return end if end is not None and 2 * counts[end] >= len(course.times) else None


def _tour_of(course: Course, end: int | None) -> PrizeTour | None:
    """None if a deadline of its own binds some goal. One that the budget does not bind is left out."""
    stops = range(len(course.times))
    if end is None:
        goals = [goal for goal, due in enumerate(course.due) if due < inf]
        allowance = max((course.due[goal] for goal in goals), default=inf)
        ending = [0.0] * len(stops)
    else:
        before = set(stops_before(course.goals[end], course.stops_of[end], course.times))
        goals = [goal for goal, own in enumerate(course.stops_of) if goal != end and before.issuperset(own)]
        allowance = course.due[end]
        ending = [min(course.times[stop][last] for last in course.stops_of[end]) for stop in stops]
    goals = [goal for goal in goals if course.stops_of[goal]]
    visits = [(goal, stop) for goal in goals for stop in course.stops_of[goal]]
    if any(course.due[goal] < allowance - ending[stop] for goal, stop in visits):
        return None
    if len(goals) < TUNING.fewest_goals or len(visits) > TUNING.most_nodes:
        return None
    if sum(course.worth) > _MOST_WORTH or ending[0] > allowance:
        return None
    return PrizeTour(course, goals, ending, allowance)
