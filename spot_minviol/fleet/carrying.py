"""What is known of a team's problem from elsewhere: an earlier plan, or a search of another form of it."""

from typing import NamedTuple

from ..checking.scoring import score
from ..model.limits import Limits
from ..model.route import Route
from ..search.bounds import Bounds


class Known(NamedTuple):
    """A route of the implicit product, which need not keep the hard specs, and bounds that are proven."""

    route: Route | None = None
    least_forgone: int = 0
    least_loss: int = 0
    least_cost: float = 0.0  # of the plans that lose no more than the route
    is_infeasible: bool = False

    @classmethod
    def of(cls, bounds: Bounds) -> "Known":
        return cls(
            bounds.route, bounds.least_forgone, bounds.least_loss, bounds.least_cost, bounds.is_infeasible
        )

    def tell(self, bounds: Bounds, limits: Limits) -> None:
        """The route is scored anew, by the specs and the past of the bounds' own problem."""
        if self.is_infeasible:
            bounds.refute()
        bounds.raise_least_forgone(self.least_forgone)
        bounds.raise_least_loss(self.least_loss)
        if self.route is None:
            return
        with limits.stoppable():  # a search that was stopped may still hand in its best
            scored = score(bounds.problem, self.route, limits.overtime())
            if bounds.required <= scored.satisfied:
                bounds.offer_scored(self.route, scored)
                bounds.raise_least_cost(self.least_cost)


NOTHING = Known()
