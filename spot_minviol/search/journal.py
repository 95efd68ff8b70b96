"""Counts what each method does, and tells the `spot_minviol` logger. `--verbose` prints that."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

from ..model.budget import Budget
from ..model.limits import Limits

_INFO, _DEBUG = 20, 10  # as in logging


class Tally:
    def __init__(self) -> None:
        self.turns = 0
        self.work = 0
        self.seconds = 0.0
        self.findings: list[str] = []


class Journal:
    def __init__(self, limits: Limits) -> None:
        self.is_quiet = False  # a question that only serves an explanation is told at level DEBUG
        self._limits = limits
        self._tallies: dict[str, Tally] = {}
        self._obstacles: set[tuple[str, str]] = set()

    def work_of(self, method: str) -> int:
        """Since the last summary."""
        return self._tallies.get(method, Tally()).work

    def note_stage(self, title: str) -> None:
        self._tell(title)

    def note_obstacle(self, method: str, obstacle: str) -> None:
        if (method, obstacle) not in self._obstacles:
            self._obstacles.add((method, obstacle))
            self._tell(f"  {method} does not apply: {obstacle}")

    @contextmanager
    def turn(self, method: str, budget: Budget, aloud: bool = False) -> Iterator[list[str]]:
        """Counts the block as the method's turn, even if a limit cuts it short. It adds its findings to the
        list.

        Findings that come by the thousand are not told `aloud`, but only counted.
        """
        findings: list[str] = []
        given = budget.left
        started = perf_counter()
        try:
            yield findings
        finally:
            tally = self._tallies.setdefault(method, Tally())
            tally.turns += 1
            tally.work += given - budget.left
            tally.seconds += perf_counter() - started
            tally.findings += findings
            if aloud and findings:
                self._tell(f"  {method} {', and '.join(findings)}")

    def sum_up(self) -> None:
        """A line for each method that has had a turn. Then the counts start afresh."""
        if self._tallies:
            self._tell(f"{'method':34}{'turns':>7}{'work':>15}{'seconds':>9}{'results':>9}")
        for method, tally in self._tallies.items():
            line = f"{method:34}{tally.turns:7}{tally.work:15,}{tally.seconds:9.3f}{len(tally.findings):9}"
            self._tell(line, method=method, findings=tally.findings)
        self._tallies = {}
        self._obstacles = set()

    def _tell(self, text: str, **details: Any) -> None:
        # Until someone has imported logging, no one listens. Importing it here would slow every start.
        logging = sys.modules.get("logging")
        if logging is not None:
            level = _DEBUG if self.is_quiet else _INFO
            logging.getLogger("spot_minviol").log(
                level, "%7.2f s  %s", self._limits.seconds, text, extra=details
            )
