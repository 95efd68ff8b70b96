"""What the steps of abstraction refinement pass to each other."""

from dataclasses import dataclass
from typing import NamedTuple

from ..model.route import Route
from .setbacks import Setback


@dataclass
class Question:
    """What the methods need to know of the current question, beside its bounds."""

    insisted: frozenset[int] = frozenset()
    loss_only: bool = False
    wanted: frozenset[int] | None = None  # the specs that the relaxation's plan keeps, if it has one
    setback: Setback | None = None  # why that plan could not be driven
    gave_way: str | None = None  # why region abstraction left it open, if it did


class Proposal(NamedTuple):
    """A plan of the relaxation."""

    route: Route
    specs: frozenset[int]  # those of the mission that it is meant to keep


class Outcome(NamedTuple):
    has_learnt: bool = False  # the relaxation now rules the proposal out
    setback: Setback | None = None  # if it was not driven, and nothing was learnt
