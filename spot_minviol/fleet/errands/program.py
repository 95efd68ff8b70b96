"""A mixed-integer program, of which only the lower bound is wanted. HiGHS works on a thread of its own."""

from collections.abc import Mapping
from math import inf
from threading import Event
from typing import Any, NamedTuple

from ...base.threads import interruptible
from ...model.limits import Limits, Stop


class Tuning(NamedTuple):
    most_nodes: int = 300  # of branch and bound. The root does most
    share_of_time: float = 0.9  # of what a timeout leaves, so that the bound so far can still be used


TUNING = Tuning()
_OPTIONS = {"output_flag": False, "threads": 1, "mip_heuristic_effort": 0.0, "mip_rel_gap": 0.0}


class Program:
    def __init__(self) -> None:
        self._columns: list[tuple[float, float, bool]] = []  # low, high, and whether it is whole
        self._rows: list[tuple[float, float, Mapping[int, float]]] = []

    def binary(self) -> int:
        self._columns.append((0, 1, True))
        return len(self._columns) - 1

    def number(self, low: float, high: float) -> int:
        self._columns.append((low, high, False))
        return len(self._columns) - 1

    def at_most(self, factors: Mapping[int, float], total: float) -> None:
        self._rows.append((-inf, total, factors))

    def exactly(self, factors: Mapping[int, float], total: float) -> None:
        self._rows.append((total, total, factors))

    def lower_bound(self, objective: Mapping[int, float], limits: Limits) -> float:
        """Infinite if there is no solution, and 0 if HiGHS fails. The objective is never negative."""
        import highspy

        solver = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (_OPTIONS | {"mip_max_nodes": TUNING.most_nodes}).items():
            solver.setOptionValue(option, value)
        for column, (low, high, is_whole) in enumerate(self._columns):
            solver.addCol(objective.get(column, 0), low, high, 0, [], [])
            if is_whole:
                solver.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        for low, high, factors in self._rows:
            solver.addRow(low, high, len(factors), list(factors), list(factors.values()))
        _run(solver, limits)
        statuses = highspy.HighsModelStatus
        status = solver.getModelStatus()
        if status == statuses.kInfeasible:
            return inf
        is_sound = status in (statuses.kOptimal, statuses.kSolutionLimit, statuses.kInterrupt)
        bound: float = solver.getInfo().mip_dual_bound
        return bound if is_sound and 0 < bound < inf else 0


def _run(solver: Any, limits: Limits) -> None:
    must_stop = Event()
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(must_stop.is_set()))
    try:
        interruptible(solver.run, limits.share(TUNING.share_of_time).poll, must_stop.set)
    except Stop as stop:
        limits.stopped_by = stop.args[0]
