"""Warnings about assumptions that make a guarantee worth less than it sounds."""

from collections.abc import Sequence

from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem


def warnings_about(problem: Problem, machines: Sequence[Machine], limits: Limits) -> list[str]:
    return []
