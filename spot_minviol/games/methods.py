"""The methods that choose which specs to guarantee. They are the planner's, with another question."""

from ..search.choose.any_plan import AnyPlan
from ..search.choose.hitting_sets import ImplicitHittingSets
from ..search.decide.memory import Memory
from ..search.portfolio import Row, Stage
from ..search.workspace import Workspace
from .oracle import Games

GUARANTEE_THE_HARD = Stage(
    "guaranteeing the hard specs",
    lambda bounds: bounds.is_infeasible or bounds.has_choice,
    (Row("methods:any_strategy", folder="games"),),
)

CHOOSE = Stage(
    "choosing the specs to guarantee",
    lambda bounds: bounds.is_choice_proven,
    (Row("methods:hitting_sets", folder="games"),),
)


def oracle_of_games(workspace: Workspace) -> Memory:
    return Memory(workspace.shared(Games), workspace.oracle.conflicts)


def any_strategy(workspace: Workspace) -> AnyPlan:
    return AnyPlan(workspace, workspace.shared(oracle_of_games))


def hitting_sets(workspace: Workspace) -> ImplicitHittingSets:
    return ImplicitHittingSets(workspace, workspace.shared(oracle_of_games))
