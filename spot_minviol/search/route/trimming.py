"""Cuts out the detours of a lasso, from a place back to itself, that no spec misses."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import TypeVar

from ...checking.truth import satisfies
from ...checking.walks import is_fair
from ...model.budget import Budget, OutOfBudget
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Move, Route

T = TypeVar("T")
_TRIMMING_WORK = 8_000_000  # under a tenth of a second
_WORK_PER_STEP, _WORK_PER_CHARACTER = 30, 20


def without_detours(
    steps: list[T], loop: int, place: Callable[[T], int], holds: Callable[[list[T], int, Budget], bool]
) -> tuple[list[T], int]:
    """The steps and the start of the cycle, which is past the end for a finite plan."""
    budget = Budget(_TRIMMING_WORK)
    with suppress(OutOfBudget):
        for first in reversed(range(len(steps))):
            budget.spend(_WORK_PER_STEP * len(steps))
            home, end = place(steps[first]), loop if first < loop else len(steps)
            arrivals = (at for at in range(first + 1, end + 1) if at < len(steps) or loop < len(steps))
            last = next(
                (at for at in arrivals if place(steps[at if at < len(steps) else loop]) == home), None
            )
            if last is not None and (first, last) != (loop, len(steps)):
                shorter = steps[:first] + steps[last:], loop - (last - first) * (first < loop)
                steps, loop = shorter if holds(*shorter, budget) else (steps, loop)
    return steps, loop


def trimmed(problem: Problem, route: Route, specs: Collection[int], limits: Limits) -> Route:
    """By the truth of the specs on its word, so that none needs an automaton."""
    suspects = sorted(specs)

    def holds(moves: Sequence[Move], loop: int, budget: Budget) -> bool:
        shorter = Route(list(moves[:loop]), list(moves[loop:]))
        budget.spend(_WORK_PER_STEP * sum(move.true.bit_count() for move in moves))
        word = shorter.word(problem)
        for place, index in enumerate(suspects):
            limits.poll()
            budget.spend(
                _WORK_PER_CHARACTER * len(problem.specs[index].ltl or problem.specs[index].hoa or "")
            )
            if not satisfies(word, problem.specs[index], limits):
                suspects.insert(0, suspects.pop(place))  # it is likely to break the next cut too
                return False
        return is_fair(problem, shorter)

    moves, loop = without_detours(
        route.prefix + route.cycle, len(route.prefix), lambda move: move.state, holds
    )
    return Route(moves[:loop], moves[loop:])
