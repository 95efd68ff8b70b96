"""Calls to python-sat in slices, between which the limits and Ctrl-C are seen."""

from collections.abc import Sequence
from typing import Any

from ..model.budget import Budget
from ..model.limits import Limits

_PROPAGATIONS_BETWEEN_POLLS, _CONFLICTS_BETWEEN_POLLS = 1_000_000, 1_000  # some tens of milliseconds
# As measured. A conflict gets dearer as learnt clauses pile up, until the solver starts to forget them.
_WORK_PER_CALL, _WORK_PER_PROPAGATION = 1_500, 4
_LEAST_WORK_PER_CONFLICT, _MOST_WORK_PER_CONFLICT = 600, 6_000


def solve(
    solver: Any, assumptions: Sequence[int], limits: Limits, budget: Budget, conflicts: int | None = None
) -> bool | None:
    """None only after that many `conflicts`."""
    start = before = solver.accum_stats()
    while True:
        limits.poll()
        budget.spend(_WORK_PER_CALL)
        # Each slice makes its assumptions anew, so one that ends before that would never get anywhere.
        solver.prop_budget(_PROPAGATIONS_BETWEEN_POLLS + 2 * solver.nof_vars())
        solver.conf_budget(_CONFLICTS_BETWEEN_POLLS)
        # Expecting an interrupt makes it release the GIL, and leave the handler of Ctrl-C alone.
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        after = solver.accum_stats()
        each_conflict = min(_LEAST_WORK_PER_CONFLICT + after["conflicts"], _MOST_WORK_PER_CONFLICT)
        budget.left -= each_conflict * (after["conflicts"] - before["conflicts"])
        budget.left -= _WORK_PER_PROPAGATION * (after["propagations"] - before["propagations"])
        if answer is not None or (
            conflicts is not None and after["conflicts"] - start["conflicts"] >= conflicts
        ):
            return answer
        before = after
