"""The methods that find plans for a team without listing its joint states.

    relax   see of each robot only its area, and let it cross an area in no time
    solve   have the engine choose the specs and an order of events, which is a true bound
    check   route the robots between the events, and check the moves on their own systems
    refine  if the robots of one step cannot all get through, forbid that step, and solve again

Three robots and `F(r1_lift & r2_lift & r3_lift)`, with a lift of two cells: the relaxation sends all
three in. No three states are free for them, so that phase is forbidden, and the spec is impossible.

Each method finishes in its first turn, and the planners that it calls count their own work.
"""

from ..model.budget import Budget
from ..search.bounds import Bounds
from ..search.workspace import Workspace
from . import refinement
from .events import Events
from .refinement import Refinement


class AbstractAndRoute:
    name = "region abstraction"

    def __init__(self, workspace: Workspace) -> None:
        self._refinement = workspace.shared(Refinement)

    def obstacle(self, bounds: Bounds) -> str | None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        for _ in range(refinement.TUNING.most_jams):
            relaxed = self._refinement.solve_relaxed()
            # Every word of the team is a word of the relaxation, so the team can do no better than that.
            bounds.raise_least_forgone(relaxed.least_forgone)
            bounds.raise_least_loss(relaxed.least_loss)
            if relaxed.is_infeasible:
                bounds.refute()
            wanted = self._refinement.question.wanted
            if relaxed.route is None or wanted is None:
                return
            events = self._refinement.events_of(relaxed.route, wanted)
            if not self._refinement.learn_a_jam(events):
                _offer_routes(self._refinement, events, wanted, bounds)
                return


class RouteRequiredSpecs:
    """Fewer specs have fewer events, so they may be routed where the best choice could not be."""

    name = "routing for the hard specs alone"

    def __init__(self, workspace: Workspace) -> None:
        self._refinement = workspace.shared(Refinement)

    def obstacle(self, bounds: Bounds) -> str | None:
        wanted = self._refinement.question.wanted
        if bounds.route is not None:
            return "there is a plan already"
        if wanted is None:
            return "the region abstraction gave no plan to route"
        if wanted == bounds.required:
            return "routing has failed for just those specs"
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        if self._refinement.relaxed_conflict(bounds.required) is None:
            events = self._refinement.witnessed_events(bounds.required)
            _offer_routes(self._refinement, events, bounds.required, bounds)


def _offer_routes(team: Refinement, events: Events, wanted: frozenset[int], bounds: Bounds) -> None:
    """Until one keeps all that is wanted."""
    for route, scored in team.routes(events, wanted):
        bounds.offer_scored(route, scored)
        if wanted <= scored.satisfied:
            return
