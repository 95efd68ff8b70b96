"""Calls to python-sat in slices, between which the limits and Ctrl-C are seen."""

from collections.abc import Sequence
from typing import Any

from ..model.budget import Budget
from ..model.limits import Limits

_PROPAGATIONS_BETWEEN_POLLS = 300_000  # some tens of milliseconds
_WORK_PER_PROPAGATION, _WORK_PER_CONFLICT, _WORK_PER_CALL = 4, 600, 1_000  # as measured


def solve(
    solver: Any, assumptions: Sequence[int], limits: Limits, budget: Budget, conflicts: int | None = None
) -> bool | None:
    """None only after more than `conflicts` conflicts."""
    start = before = solver.accum_stats()
    while True:
        limits.poll()
        budget.spend(0)
        solver.prop_budget(min(_PROPAGATIONS_BETWEEN_POLLS, budget.left // _WORK_PER_PROPAGATION + 1))
        # Expecting an interrupt makes it release the GIL, and leave the handler of Ctrl-C alone.
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        after = solver.accum_stats()
        work = _WORK_PER_CALL + _WORK_PER_PROPAGATION * (after["propagations"] - before["propagations"])
        budget.left -= work + _WORK_PER_CONFLICT * (after["conflicts"] - before["conflicts"])
        if answer is not None or (
            conflicts is not None and after["conflicts"] - start["conflicts"] > conflicts
        ):
            return answer
        before = after
