"""The methods that choose which specs to guarantee. They are the planner's, with another question."""

from ..model.budget import Budget
from ..search.bounds import Bounds
from ..search.choose.any_plan import AnyPlan
from ..search.choose.hitting_sets import ImplicitHittingSets
from ..search.decide.memory import Memory
from ..search.portfolio import Row, Stage
from ..search.workspace import Workspace
from .oracle import Games

GUARANTEE_THE_HARD = Stage(
    "guaranteeing the hard specs",
    lambda bounds: bounds.is_infeasible or bounds.has_choice,
    (Row("methods:AnyStrategy", folder="games"),),
)

CHOOSE = Stage(
    "choosing the specs to guarantee",
    lambda bounds: bounds.is_choice_proven,
    (Row("methods:HittingSetsOfGames", folder="games"),),
)


def oracle_of_games(workspace: Workspace) -> Memory:
    return Memory(workspace.shared(Games), workspace.oracle.conflicts)


class AnyStrategy(AnyPlan):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._oracle = workspace.shared(oracle_of_games)


class HittingSetsOfGames(ImplicitHittingSets):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._oracle = workspace.shared(oracle_of_games)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        self._workspace.shared(Games).on_the_way = bounds.offer_witness
        super().advance(bounds, budget)
