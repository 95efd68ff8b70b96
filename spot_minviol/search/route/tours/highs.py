"""Runs HiGHS so that it does not disturb the caller's own use of it.

HiGHS keeps one scheduler for each thread that calls it, and refuses a run that asks for another number of
workers than the first did. So ours are made on a thread of their own.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import highspy

from ....model.limits import Limits

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # the coefficients are small whole numbers already
    "simplex_dual_edge_weight_strategy": 1,  # Devex, whose weights cost nothing to start again after a cut
    "simplex_iteration_limit": 500,  # short runs, so that limits can stop it
}
_ANY_SCHEDULER = 0  # as the number of threads
_thread: ContextVar[ThreadPoolExecutor] = ContextVar("thread")


class SolverFailure(Exception):
    """HiGHS gave neither a solution nor a proof that there is none."""


@contextmanager
def solver_thread() -> Iterator[None]:
    """Programs are solved only inside this block. The thread ends with it, since translations fork."""
    with ThreadPoolExecutor(1, "spot_minviol") as thread:
        token = _thread.set(thread)
        try:
            yield
        finally:
            _thread.reset(token)


def new_solver() -> Any:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    return solver


def solve(solver: Any, limits: Limits) -> tuple[bool, int]:
    """Whether the program has a solution, and the pivots. After a failure it tries once more,
    from scratch.
    """
    pivots = 0
    statuses = highspy.HighsModelStatus
    for _ in range(2):
        status = statuses.kIterationLimit
        while status == statuses.kIterationLimit:
            limits.poll()
            _run(solver)
            status = solver.getModelStatus()
            pivots += max(0, solver.getInfoValue("simplex_iteration_count")[1])
        if status in (statuses.kOptimal, statuses.kInfeasible):
            return status == statuses.kOptimal, pivots
        solver.clearSolver()
    raise SolverFailure(f"its status is {solver.modelStatusToString(status)!r}")


def _run(solver: Any) -> None:
    try:
        running = _thread.get().submit(solver.run)
    except RuntimeError:  # no thread can start once the interpreter is shutting down
        solver.setOptionValue("threads", _ANY_SCHEDULER)
        solver.run()
    else:
        running.result()
