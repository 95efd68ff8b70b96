"""Checks a strategy against the problem itself, with nothing of the solver."""

from collections.abc import Sequence

from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem


def require_sound(problem: Problem, machines: Sequence[Machine], kept: frozenset[int], limits: Limits) -> None:
    """Raises unless the machines answer every input, move legally, and guarantee the `kept` specs."""
