"""A planner for the problems that the fleet's methods pose. Its log is told at level DEBUG."""

from collections.abc import Iterable

from ..model.limits import Limits
from ..model.problem import Problem
from ..search.bounds import Bounds
from ..search.planner import Planner
from ..search.portfolio import Stage
from ..search.workspace import Workspace


class _QuietWorkspace(Workspace):
    def run(self, stage: Stage, bounds: Bounds) -> None:
        self.journal.is_quiet = True  # the planner sets it anew for each question
        super().run(stage, bounds)


def quiet_planner(problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = ()) -> Planner:
    planner = Planner(problem, limits)
    planner.workspace = _QuietWorkspace(problem, limits, conflicts)
    planner.workspace.journal.is_quiet = True
    return planner
