"""A cheap lasso that always heads for the nearest progress. It stands in until an exact search ends."""

from math import prod
from typing import NamedTuple

from ...model.budget import Budget
from ..bounds import Bounds
from ..workspace import Workspace
from .lassos import offer_lasso
from .shortener import Shortener


class Tuning(NamedTuple):
    one_goal: int = 4  # states of the automata's product: two, and a mark that is seen or not


TUNING = Tuning()


class GreedyLasso:
    name = "greedy lasso"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if not bounds.optimize:
            return "the cost is not being optimized"
        if self._workspace.journal.has_found("tour local search"):
            return "a tour has done better"
        tables = self._workspace.whole_product().encoding.tables
        if prod(table.states << table.sets for table in tables) <= TUNING.one_goal:
            return "for a single goal, the exact search is as quick"
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        product = self._workspace.whole_product()
        shortener = Shortener(product, bounds.choice.kept)
        lasso = shortener.greedy(product.encoding.whole, False)
        if lasso is not None:
            offer_lasso(bounds, product.encoding, shortener.joined_early(lasso), bounds.choice.forgone)
        budget.left -= shortener.work
