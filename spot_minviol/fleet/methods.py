"""Region abstraction finds plans for a team without listing its joint states.

    relax   see of each robot only its area, and let it cross an area in no time
    solve   have the engine choose the specs and an order of events, which is a true bound
    check   time the events, route the robots between them, and check the moves on their own systems
    refine  forbid a step that has no room, or a trip that is faster than its robot, and solve again

Three robots and `F(r1_lift & r2_lift & r3_lift)`, with a lift of two cells: the relaxation sends all
three in. No three states are free for them, so that phase is forbidden, and the spec is impossible.

It finishes in its first turn, within the allowance of work that effort.py gives it.
"""

from ..model.budget import Budget
from ..search.bounds import Bounds
from ..search.workspace import Workspace
from . import refinement
from .concessions import Concessions
from .effort import GivesWay
from .refinement import Refinement
from .setbacks import Setback


class AbstractAndRoute:
    name = "region abstraction"

    def __init__(self, workspace: Workspace) -> None:
        self._refinement = workspace.shared(Refinement)

    def obstacle(self, bounds: Bounds) -> str | None:
        if _has_the_best_worth(bounds):
            return "only the cost is open"
        return self._refinement.obstacle

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        self._refinement.begin(bounds)
        try:
            self._refine(bounds)
        except GivesWay as reason:
            self._refinement.question.gave_way = str(reason)

    def _refine(self, bounds: Bounds) -> None:
        setback = Setback(frozenset(), frozenset())
        for _ in range(refinement.TUNING.most_lessons):
            proposal = self._refinement.solve(bounds)
            if proposal is None or _has_the_best_worth(bounds):
                return
            outcome = self._refinement.drive(proposal, bounds.offer_scored)
            if outcome.setback is not None:
                setback = outcome.setback
                break
            if not outcome.has_learnt:
                return
        self._refinement.question.setback = setback
        if proposal is not None and not _has_the_best_worth(bounds):
            Concessions(self._refinement, bounds).make(proposal.specs, setback)


def _has_the_best_worth(bounds: Bounds) -> bool:
    return bounds.route is not None and bounds.is_loss_proven
