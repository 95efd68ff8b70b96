"""Calls to python-sat in slices, between which the limits and Ctrl-C are seen."""

from collections.abc import Sequence
from typing import Any

from ..model.budget import Budget
from ..model.limits import Limits

_PROPAGATIONS_BETWEEN_POLLS = 200_000  # 10 to 80 ms
# As measured. Propagation gets dearer as learnt clauses pile up, until the solver starts to forget them.
_WORK_PER_CALL, _WORK_PER_CONFLICT = 1_500, 1_000
_LEAST_WORK_PER_PROPAGATION, _MOST_WORK_PER_PROPAGATION, _CONFLICTS_PER_UNIT = 4, 30, 200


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
        solver.conf_budget(conflicts or 2**30)
        # Expecting an interrupt makes it release the GIL, and leave the handler of Ctrl-C alone.
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        after = solver.accum_stats()
        learnt = after["conflicts"] - before["conflicts"]
        clutter = after["conflicts"] // _CONFLICTS_PER_UNIT if learnt > 1 else 0
        each = min(_LEAST_WORK_PER_PROPAGATION + clutter, _MOST_WORK_PER_PROPAGATION)
        budget.left -= _WORK_PER_CONFLICT * learnt + each * (after["propagations"] - before["propagations"])
        if answer is not None or (
            conflicts is not None and after["conflicts"] - start["conflicts"] >= conflicts
        ):
            return answer
        before = after
