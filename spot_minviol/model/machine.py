"""A strategy as plain data: Mealy machines that read the inputs, and set the rest."""

from typing import NamedTuple


class Transition(NamedTuple):
    """Masks are over the problem's propositions. A state has one guard for each input."""

    yes: int  # the inputs that must hold
    no: int  # and those that must not
    true: int  # the machine's outputs that hold at this step
    edge: int  # of the system. NONE if no edge is allowed, which only a broken assumption can cause
    target: int


class Machine(NamedTuple):
    """It starts in state 0.

    A strategy has one or more, which run side by side and share no output. The first drives the system, and
    its outputs include the system's labels. The others have no place and take no edge: those are all 0.
    """

    outputs: int
    places: list[int]  # the state of the system in each of its own
    transitions: list[list[Transition]]
