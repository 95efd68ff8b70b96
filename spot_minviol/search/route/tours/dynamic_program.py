"""Drives native/dynamic_program.hpp, with a beam that widens until it drops nothing.

It wins where rules of order leave few sets of stops open. It prunes by *slack*: what each arc adds, at least,
to a lower bound on all tours. The reduced costs of the linear program are such, once that has been solved.
"""

from math import inf
from typing import NamedTuple

from .... import _core
from ....model.budget import Budget
from ...workspace import Workspace
from .problem import Table, TourProblem
from .touring import Tour


class Tuning(NamedTuple):
    first_width: int = 256
    growth: int = 4
    most_labels: int = 30_000_000  # in all the layers, which then take about a gigabyte


TUNING = Tuning()
_ROUNDING = 1e-12  # of a sum of slacks, as a share of the tour's length


class DynamicProgram:
    def __init__(self, workspace: Workspace, tour: Tour) -> None:
        self._tour = tour
        self._limits = workspace.limits
        self._precision = workspace.problem.precision
        self._width = TUNING.first_width
        self._is_complete = False

    def step(self, budget: Budget) -> bool:
        """One pass. Returns whether a wider one could do more."""
        tour = self._tour
        problem = tour.problem
        if self._is_complete or self._width * len(problem.nodes_of) > TUNING.most_labels:
            return False
        base, slack = self._slack()
        to_beat = tour.to_beat
        worth_finding = self._precision.just_below(to_beat)
        found, bound, self._is_complete, work = _core.best_tour(
            problem,
            problem.joined,
            slack,
            base - _ROUNDING * to_beat,
            worth_finding,
            self._width,
            self._limits.poll,
        )
        budget.left -= work
        self._width *= TUNING.growth
        if found:
            tour.try_out(found)
        tour.note_bound(to_beat if bound >= worth_finding else bound)
        return not self._is_complete

    def _slack(self) -> tuple[float, Table]:
        search = self._tour.branch_and_cut
        if search is not None and search.root is not None:
            return search.root.bound, search.root.slack()
        return _reduced(self._tour.problem)


def _reduced(problem: TourProblem) -> tuple[float, Table]:
    """Each stop is left once and entered once, so the cheapest way to do each can be taken off in advance."""
    table = [list(row) for row in problem.cost]
    base = 0.0
    for _ in ("leaving", "entering"):
        for nodes in problem.nodes_of:
            least = min(min(table[node]) for node in nodes)
            if least == inf:
                continue
            base += least
            for node in nodes:
                table[node] = [cost - least for cost in table[node]]
        table = [list(column) for column in zip(*table, strict=True)]
    return base, table
