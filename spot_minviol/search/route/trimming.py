"""Cuts out the detours of a lasso, from a place back to itself, that no spec misses."""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple, TypeVar

from ...model.budget import Budget, OutOfBudget
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Move, Route
from .judging import Judge

T = TypeVar("T")


class Tuning(NamedTuple):
    work: int = 8_000_000  # under a tenth of a second
    work_per_step: int = 30


TUNING = Tuning()


def without_detours(
    steps: list[T], loop: int, place: Callable[[T], int], holds: Callable[[list[T], int, Budget], bool]
) -> tuple[list[T], int]:
    """The steps and the start of the cycle, which is past the end for a finite plan."""
    budget = Budget(TUNING.work)
    with suppress(OutOfBudget):
        for first in reversed(range(len(steps))):
            budget.spend(TUNING.work_per_step * len(steps))
            last = _next_return(steps, loop, first, place)
            if last is None or (first, last) == (loop, len(steps)):  # the cycle itself is no detour
                continue
            fewer = steps[:first] + steps[last:]
            new_loop = loop - (last - first) if first < loop else loop
            if holds(fewer, new_loop, budget):
                steps = fewer
                loop = new_loop
    return steps, loop


def _next_return(steps: list[T], loop: int, first: int, place: Callable[[T], int]) -> int | None:
    """The next step at the same place, within the prefix or within the cycle."""
    home = place(steps[first])
    end = loop if first < loop else len(steps)
    for step in range(first + 1, min(end + 1, len(steps))):
        if place(steps[step]) == home:
            return step
    closes_the_cycle = first >= loop and place(steps[loop]) == home
    return len(steps) if closes_the_cycle else None


def trimmed(problem: Problem, route: Route, specs: Collection[int], limits: Limits) -> Route:
    """By the truth of the specs on its word, so that none needs an automaton."""
    judge = Judge(problem, specs, limits)

    def holds(moves: list[Move], loop: int, budget: Budget) -> bool:
        return judge.accepts(Route(moves[:loop], moves[loop:]), budget)

    steps = route.prefix + route.cycle
    moves, loop = without_detours(steps, len(route.prefix), lambda move: move.state, holds)
    return Route(moves[:loop], moves[loop:])
