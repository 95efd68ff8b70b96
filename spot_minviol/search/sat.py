"""Calls to python-sat in slices, between which the limits and Ctrl-C are seen."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..model.budget import Budget
from ..model.limits import Limits


class Tuning(NamedTuple):
    propagations_per_slice: int = 200_000  # 10 to 80 ms
    # The rest are as measured.
    work_per_call: int = 1_500
    work_per_conflict: int = 1_000
    # Propagation gets dearer as learnt clauses pile up, until the solver starts to forget them.
    least_work_per_propagation: int = 4
    most_work_per_propagation: int = 30
    conflicts_per_extra_unit: int = 200


TUNING = Tuning()
_NO_CONFLICT_LIMIT = 2**30


def solve(
    solver: Any, assumptions: Sequence[int], limits: Limits, budget: Budget, conflicts: int | None = None
) -> bool | None:
    """Whether the assumptions can be satisfied. None only after that many `conflicts` of the solver."""
    before = solver.accum_stats()
    conflicts_at_start = before["conflicts"]
    while True:
        limits.poll()
        budget.spend(TUNING.work_per_call)
        # Each slice makes its assumptions anew, so one that ends before that would never get anywhere.
        solver.prop_budget(TUNING.propagations_per_slice + 2 * solver.nof_vars())
        solver.conf_budget(conflicts or _NO_CONFLICT_LIMIT)
        # Expecting an interrupt makes it release the GIL, and leave the handler of Ctrl-C alone.
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        after = solver.accum_stats()
        budget.left -= _work_between(before, after)
        if answer is not None:
            return answer
        if conflicts is not None and after["conflicts"] - conflicts_at_start >= conflicts:
            return None
        before = after


def _work_between(before: dict[str, int], after: dict[str, int]) -> int:
    """The work of a slice, from the solver's statistics."""
    conflicts = after["conflicts"] - before["conflicts"]
    propagations = after["propagations"] - before["propagations"]
    work_per_propagation = TUNING.least_work_per_propagation
    if conflicts > 1:
        work_per_propagation += after["conflicts"] // TUNING.conflicts_per_extra_unit
    work_per_propagation = min(work_per_propagation, TUNING.most_work_per_propagation)
    return TUNING.work_per_conflict * conflicts + work_per_propagation * propagations
