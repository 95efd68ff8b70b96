"""Spot-style % escapes."""

import re
from collections.abc import Callable

from ..base.errors import InputError
from ..formats.controls import without_controls
from ..formats.results.trace import step_text, timed_step_text
from ..model.amounts import number_text
from ..model.result import Result


def _trace(result: Result) -> str:
    if not result.route:
        return ""
    steps = result.route.steps(result.problem)
    names = [step_text(step) for step in steps]
    has_long_waits = any(move.wait > 1 for move in result.route.prefix + result.route.cycle)
    if result.problem.timed or has_long_waits:
        names = [timed_step_text(step) for step in steps]
    loop = len(result.route.prefix)
    return "; ".join(names[:loop] + [f"cycle{{{'; '.join(names[loop:])}}}"] * bool(names[loop:]))


ESCAPES: dict[str, tuple[str, Callable[[Result], object]]] = {
    "s": ("status", lambda r: r.status),
    "r": ("reward", lambda r: r.score and number_text(r.score.reward)),
    "b": ("bound", lambda r: None if r.bound is None else number_text(r.bound)),
    "c": ("total cost", lambda r: r.route and number_text(r.route.cost(r.problem).total)),
    "k": ("number of kept specs", lambda r: r.score and len(r.names(True))),
    "K": ("their names", lambda r: ",".join(r.names(True))),
    "v": ("number of violated specs", lambda r: r.score and len(r.names(False))),
    "V": ("their names", lambda r: ",".join(r.names(False))),
    "p": ("steps in the prefix", lambda r: r.route and len(r.route.prefix)),
    "l": ("steps in the cycle", lambda r: r.route and len(r.route.cycle)),
    "w": ("the plan, as --trace takes it", _trace),
    "F": ("file name", lambda r: None),
    "M": ("name of the system", lambda r: r.problem.system.title),
    "S": (
        "states of the system",
        lambda r: None if r.problem.system.is_implicit else r.problem.system.states,
    ),
    "t": ("seconds spent", lambda r: f"{r.seconds:.3f}"),
    "%": ("a percent sign", lambda r: "%"),
}
OF_ROUTES = "cplw"  # which a strategy lacks


def require_valid(pattern: str, for_a_strategy: bool = False) -> None:
    for letter in re.findall("(?s)%(.?)", pattern):
        if letter not in ESCAPES:
            raise InputError(f"unknown escape %{letter} in --stats; they are %{' %'.join(ESCAPES)}")
        if for_a_strategy and letter in OF_ROUTES:
            raise InputError(f"%{letter} in --stats is about a plan's route, and a strategy has none")


def to_stats(result: Result, pattern: str, file: str) -> str:
    def value(escape: re.Match[str]) -> str:
        found = file if escape[1] == "F" else ESCAPES[escape[1]][1](result)
        return "" if found is None else without_controls(str(found))

    return re.sub("%(.)", value, pattern)
