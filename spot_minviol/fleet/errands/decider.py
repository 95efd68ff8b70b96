"""Whether some specs hold together: yes if their errands are routed, no if they cannot be assigned."""

from collections.abc import Sequence

from ...checking.scoring import score
from ...model.budget import Budget
from ...search.decide.protocol import NOT_YET, Decision, Witness
from ...search.workspace import Workspace
from .dispatcher import Dispatcher
from .jobs import Jobs
from .methods import why_no_errands, why_not_dispatched
from .relaxation import Relaxation


class ErrandDecider:
    name = "errands by distance"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """An open decision is final."""
        workspace = self._workspace
        if why_no_errands(workspace) is not None:
            return NOT_YET
        asked = frozenset(specs)
        relaxation = Relaxation(workspace.shared(Jobs), asked, asked, workspace.limits)
        rules = frozenset(rule.spec for rule in relaxation.rules)
        if relaxation.impossible:
            return Decision(conflicts=[rules | {spec} for spec in sorted(relaxation.impossible)])
        route = None if why_not_dispatched(workspace) else Dispatcher(workspace, {}, asked, False).route()
        if route is not None and asked <= score(workspace.problem, route, workspace.limits).satisfied:
            return Decision(Witness(workspace.problem, workspace.limits, asked, route))
        if relaxation.least_forgone({}) is None:
            return Decision(conflicts=[rules.union(each.errand.spec for each in relaxation.landmarks)])
        return NOT_YET
