"""The paper's nested depth-first search, as the one method of `--algorithm ndfs`. layered/ has the search."""

from ...checking.scoring import score
from ...layered.planner import plan_in_layers
from ...model.budget import Budget
from ...model.limits import Stop
from ..bounds import Bounds
from ..workspace import Workspace


class NestedDfs:
    name = "nested depth-first search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        problem, limits = self._workspace.problem, self._workspace.limits
        found = plan_in_layers(problem, limits)
        budget.left -= found.work
        if found.route is not None:
            bounds.offer(found.route, found.forgone)
        if not found.is_complete:
            raise Stop(limits.stopped_by)  # nothing but a limit ends that search early
        if found.route is None:
            bounds.refute()
            return
        bounds.raise_least_forgone(found.forgone)
        # A depth-first path wanders. The specs are settled, and another witness of them is easier to shorten.
        kept = score(problem, found.route, limits).satisfied
        witness = self._workspace.oracle.decide(sorted(kept), Budget()).witness
        assert witness is not None
        bounds.offer_witness(witness)
