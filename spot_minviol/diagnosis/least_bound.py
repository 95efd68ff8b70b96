"""How much time a missed deadline would need, beside the specs that a plan keeps."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from ..base import caps
from ..fleet.dispatch import planner_for
from ..logic.deadlines import only_deadline, with_deadline
from ..logic.printing import spelling, text_of
from ..logic.trees import Window
from ..logic.units import LONGEST_BOUND
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.spec import Spec
from ..model.timing import seconds

# The time that some plan takes, if any keeps within what is allowed.
Needed = Callable[[int | None], int | None]


def has_one_deadline(spec: Spec) -> bool:
    return spec._tree is not None and only_deadline(spec._tree) is not None


def least_bound(problem: Problem, spec: int, kept: frozenset[int], limits: Limits) -> float | None:
    """In steps, or in seconds if the spec has a unit. None if no bound is enough."""
    tree = problem.specs[spec]._tree
    place = only_deadline(tree) if tree else None
    assert tree is not None and place is not None
    window = tree[place].window
    assert window is not None
    others = tuple(problem.specs[index] for index in sorted(kept))
    longest = LONGEST_BOUND if window.is_timed else caps.BOUND

    def needed(allowed: int | None) -> int | None:
        eased_spec = Spec(text_of(with_deadline(tree, place, allowed), -1, spelling))
        eased = replace(problem, specs=(*others, eased_spec))
        witness = planner_for(eased, limits).witness_of(range(len(eased.specs)))
        if witness is None:
            return None
        word = witness.route.word(eased)
        return bisect_left(
            range(longest + 1), True, window.low, key=lambda n: word.models(with_deadline(tree, place, n))
        )

    if window.is_timed:
        time = _least_time(needed, window)
        return None if time is None else seconds(time)
    return _least_steps(needed, window)


def _least_time(needed: Needed, window: Window) -> int | None:
    """A plan that is found is often the fastest, so every other question asks for one millisecond less."""
    high = needed(LONGEST_BOUND)
    if high is None:
        return None
    low = window.low
    is_bisecting = False
    while low < high:
        allowed = (low + high) // 2 if is_bisecting else high - 1
        found = needed(allowed)
        if found is None:
            low = allowed + 1
        else:
            high = found
        is_bisecting = not is_bisecting
    return high


def _least_steps(needed: Needed, window: Window) -> int | None:
    """A bisection, in which each plan that is found lowers the upper end."""
    high = needed(None)
    if high is None:
        return None
    low = window.low
    while low < high:
        # A first plan may wander, and a long counter is dear, so the search climbs from below.
        middle = min((low + high) // 2, 2 * max(low, window.high or 1))
        found = needed(middle)
        if found is None:
            low = middle + 1  # a plan within a shorter time would be within this one too
        else:
            high = found
    return high if high <= caps.BOUND else None
