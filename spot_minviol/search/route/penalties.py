"""Bounds the penalties by counting each broken rule as if it were broken for one step only.

That makes them rewards, which have conflicts and hitting sets. A plan pays for one step at least, so it loses
no less than the best choice forgoes at those prices.
"""

from ...model.budget import Budget
from .. import portfolio
from ..bounds import Bounds
from ..workspace import Workspace
from .shortening import offer_shortened


class PenaltiesAsRewards:
    name = "penalties as rewards"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        relaxed = bounds.at_least_prices()
        self._workspace.run(portfolio.CHOOSE, relaxed)
        bounds.raise_least_loss(relaxed.least_forgone)
        if not bounds.is_loss_proven:
            offer_shortened(self._workspace, bounds, relaxed.choice.witness, relaxed.choice.kept, None)
