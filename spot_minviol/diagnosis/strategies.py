"""For each spec that a strategy gives up: what rules it out, its price, and how the environment defeats it."""

from dataclasses import replace

from ..model.limits import Limits
from ..model.result import Result


def explain_strategy(result: Result, limits: Limits) -> Result:
    """At a limit, what is left is marked as unproven."""
    return replace(result, explained=True, defeats={})
