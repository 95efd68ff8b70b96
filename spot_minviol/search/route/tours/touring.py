"""The cheapest route for one set of specs, as a tour of the places that they demand.

    relax   keep only the landmarks, and travel between places by a table of distances
    solve   by local search for a plan, and by branch and cut for a bound
    check   drive the tour on the system, and evaluate the specs on it
    refine  cut that tour off. If it broke a spec, its length stays behind as a cap on the bound

For `F a & F b & F c` on the row `a . . s b . c`, the tour `s a b c` is 9 long. The linear program shows that
none is shorter, so it is proven as soon as it has passed the check.
"""

from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING

from ....checking.truth import satisfies
from ...abstraction.landmarks import landmarks_of
from ...bounds import Bounds
from ...workspace import Workspace
from .jobs import Cycle, Path

if TYPE_CHECKING:
    from .branch_and_cut import BranchAndCut

FEWEST_STOPS = 8  # below that the product is searched in less time than the solver takes to load
_KICKS_PER_STOP, _KICKS_TO_SHORTEN = 100, 10
_FEW_PLACES, _EDGES_PER_ROUND = 30, 5_000  # in a region; that are searched in the time of a round
_MOST_MISFITS = 30  # tours that break a spec. After so many, the landmarks evidently miss a rule


class Tour:
    def __init__(self, workspace: Workspace, incumbent: Bounds, specs: frozenset[int]) -> None:
        closure = workspace.closure
        self._closure, self._specs, self._incumbent, self._limits = closure, specs, incumbent, closure.limits
        self._has_guessed = False
        self._precision = closure.problem.precision
        landmarks = landmarks_of(closure.projections(specs), closure.problem.options.finite, self._limits)
        self._stops = len(landmarks.recurrent) or len(landmarks.visits) - 1
        self._job: Path | Cycle | None = None
        # Driving a tour searches the system once a stop. Through large regions, it searches nearly all of it.
        groups = [*landmarks.recurrent, *landmarks.visits[1:]]
        is_sparse = sum(map(closure.count, groups)) <= _FEW_PLACES * len(groups)
        self._rounds_per_try = (
            0 if is_sparse else len(groups) * len(closure.problem.system.targets) // _EDGES_PER_ROUND
        )
        if (
            (is_sparse or incumbent.optimize)
            and len(landmarks.recurrent) + len(landmarks.visits) > FEWEST_STOPS
            and (self._stops > 2 or not landmarks.recurrent)
        ):
            self._job = (Cycle if landmarks.recurrent else Path)(closure, landmarks, not incumbent.optimize)
        self._search: BranchAndCut | None = None
        self._best = self._misfit = inf  # the least length of the tours that held, and of those that did not
        self._misfits, self.has_route = 0, False

    @property
    def applies(self) -> bool:
        return self._job is not None

    @property
    def bound(self) -> float:
        """On the cost of every plan that keeps the specs."""
        if self._job is None or self._search is None:
            return 0
        return self._job.least_cost(min(self._search.bound, self._best, self._misfit))

    @property
    def is_done(self) -> bool:
        if (
            self._job is None
            or self._misfits > _MOST_MISFITS
            or self._precision.meets(self.bound, self._incumbent.incumbent.travel)
        ):
            return True
        return self._search is not None and self._search.is_done

    def guess(self) -> None:
        if self._has_guessed:
            return
        self._has_guessed = True
        kicks = _KICKS_PER_STOP if self._incumbent.optimize else _KICKS_TO_SHORTEN
        if self._job and (order := self._job.good_order(kicks * self._stops)):
            self._try(order, inf)

    def advance(self, rounds: int, on_progress: Callable[[], None]) -> None:
        from .highs import SolverFailure, solver_thread

        try:
            with solver_thread():
                self._branch_and_cut(rounds, on_progress)
        except SolverFailure as failure:
            self._misfits = _MOST_MISFITS + 1  # the bound so far stands
            self._incumbent.failures.append(f"The solver HiGHS failed on the tour's bound: {failure}.")

    def _branch_and_cut(self, rounds: int, on_progress: Callable[[], None]) -> None:
        from .branch_and_cut import BranchAndCut

        while (rounds := rounds - 1) >= 0:
            if self._job is None or self.is_done:
                return
            if self._search is None:
                if not (arcs := self._job.arcs()).costs:
                    self._job = None
                    return
                self._search = BranchAndCut(arcs, self._precision, self._limits)
            self._search.to_beat = self._best
            bound, order = self._search.bound, self._search.step()
            if order:
                self._try(order, bound)
                rounds -= self._rounds_per_try
            on_progress()

    def _try(self, order: list[int], bound: float) -> None:
        """`bound` is a length that no plan in this order undercuts, if the order is being cut off."""
        assert self._job is not None
        problem, (routes, least), held = self._closure.problem, self._job.drive(order), inf
        for route in routes:
            word = route.word(problem)
            if all(satisfies(word, problem.specs[spec], self._limits) for spec in self._specs):
                self._incumbent.offer(route)
                held, self.has_route = min(held, route.cost(problem).total), True
        if held < inf and least and (isinstance(self._job, Path) or self._precision.meets(least, held)):
            self._best = min(self._best, least)
        elif bound < inf and least < self._best:
            self._misfit, self._misfits = min(self._misfit, max(least, bound)), self._misfits + 1
