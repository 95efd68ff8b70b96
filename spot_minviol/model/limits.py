"""Time and memory limits, and the progress reports that ride on their checks."""

import os
import re
import resource
import sys
import time
from _thread import get_ident
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple

from ..base.errors import Error, InputError, shown
from .amounts import Exact, cost

_PAGE = resource.getpagesize()
_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}
_LOOK_EVERY = 0.01
_OVERTIME_SECONDS, _OVERTIME_BYTES = 0.2, 2**26


class _Standing(NamedTuple):
    stage: str
    seconds: float
    reward: Exact | None
    bound: Exact | None


class Progress(_Standing):
    """What a `progress` function is told: the best reward so far, and the most that is still possible."""

    # With optimize: the least cost so far, and the least that is possible. The tuple unpacks into four.
    cost: float | None = None
    cost_bound: float | None = None


class Stop(Exception):
    """A limit was reached. Its argument is 'timeout' or 'max_memory'."""


class NotBuilt(Error):
    """A limit was reached before a system was complete. The arguments are the message and the limit."""

    def __str__(self) -> str:
        return str(self.args[0])

    @property
    def stopped_by(self) -> str:
        return str(self.args[1])


def byte_count(size: object) -> int:
    match = re.fullmatch(r"(\d{1,18}(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", str(size).strip().lower())
    if not match:
        raise InputError(f"max_memory must be a size such as '500M' or '2G', not {shown(size)}")
    return int(float(match[1]) * _UNITS[match[2]])


def resident_bytes() -> int:
    try:
        with open("/proc/self/statm", "rb") as figures:
            return int(figures.read().split()[1]) * _PAGE
    except (OSError, IndexError):
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


class Limits:
    """Memory counts from what the process held at the start. By default it may take most of the machine's."""

    def __init__(
        self,
        timeout: float | None = None,
        max_memory: int | str | None = None,
        listener: Callable[[Progress], None] | None = None,
    ) -> None:
        self._start(timeout, max_memory)
        self._for_building: tuple[float | None, int | str | None] | None = None
        self._has_built = False
        self._listener, self._thread = listener, get_ident()
        self.stage = self._reported_stage = "reading"
        self.reward: Exact | None = None
        self.bound: Exact | None = None
        self.cost: tuple[float, float] | None = None  # and its bound
        self.stopped_by: str | None = None

    def _start(self, timeout: float | None, max_memory: int | str | None) -> None:
        self._started = self._next_look = time.monotonic()
        self._timeout = float("inf") if timeout is None else cost(timeout, "timeout")
        machine = os.sysconf("SC_PHYS_PAGES") * _PAGE
        growth = machine * 3 // 4 if max_memory is None else byte_count(max_memory)
        self._ceiling = resident_bytes() + growth

    def defer(self, timeout: float | None, max_memory: int | str | None) -> None:
        """Sets limits that start only once a world or a team is built. Reading a file does not count."""
        Limits(timeout, max_memory)  # a wrong one is refused now
        self._for_building = timeout, max_memory

    def begin_building(self, stage: str) -> None:
        self.stage = stage
        if self._for_building and not self._has_built:
            self._start(*self._for_building)
        self._has_built = True

    @property
    def building_seconds(self) -> float:
        """What has been used of a deferred timeout."""
        return self.seconds if self._has_built else 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def poll(self, coming_bytes: int = 0) -> None:
        now = time.monotonic()
        if now - self._started >= self._timeout:
            raise Stop("timeout")
        if now >= self._next_look or coming_bytes:
            self._next_look = now + _LOOK_EVERY
            if resident_bytes() + coming_bytes > self._ceiling:
                raise Stop("max_memory")
            self.report()
        elif self._listener and self.stage != self._reported_stage:  # so that a fast machine skips none
            self.report()

    def expect(self, seconds: float) -> None:
        """Before work that cannot be stopped. It is not begun if it would run well past the timeout."""
        if self.seconds + seconds > self._timeout + _OVERTIME_SECONDS:
            raise Stop("timeout")

    def overtime(self) -> "Limits":
        """A little more, to check the plan that a stopped search has left."""
        extended = copy(self)
        extended._timeout += _OVERTIME_SECONDS
        extended._listener = None
        if self.stopped_by == "interrupt":
            extended._timeout = min(self.seconds + _OVERTIME_SECONDS, extended._timeout)
        extended._ceiling = max(self._ceiling, resident_bytes() + _OVERTIME_BYTES)
        return extended

    def share(self, fraction: float) -> "Limits":
        """With only that much of the time that is left."""
        part = copy(self)
        part._timeout = self.seconds + fraction * (self._timeout - self.seconds)
        return part

    def for_a_side_task(self, fraction: float, seconds: float) -> "Limits":
        """With that much of the time that is left, and at most that many seconds."""
        part = self.share(fraction)
        part._timeout = min(part._timeout, self.seconds + seconds)
        part.stopped_by = None
        return part

    @property
    def has_a_timeout(self) -> bool:
        return self._timeout < float("inf")

    @contextmanager
    def holding_back(self, fraction: float) -> Iterator[None]:
        """In the block, that much of the time that is left is not to be had."""
        whole = self._timeout
        self._timeout = self.share(1 - fraction)._timeout
        try:
            yield
        finally:
            self._timeout = whole

    @contextmanager
    def winding_up(self) -> Iterator[None]:
        """Overtime for the block. After Ctrl-C it may take a while, since a second one stops it too."""
        timeout, ceiling = self._timeout, self._ceiling
        self._timeout += _OVERTIME_SECONDS
        if self.stopped_by == "max_memory":
            self._ceiling = resident_bytes() + _OVERTIME_BYTES
        try:
            yield
        finally:
            self._timeout, self._ceiling = timeout, ceiling

    def silence(self) -> None:
        self._listener = None

    def report(self) -> None:
        if self._listener and get_ident() == self._thread:
            self._reported_stage = self.stage
            progress = Progress(self.stage, self.seconds, self.reward, self.bound)
            progress.cost, progress.cost_bound = self.cost or (None, None)
            self._listener(progress)

    @contextmanager
    def fatal(self, activity: str) -> Iterator[None]:
        """For work that has no partial result."""
        try:
            yield
        except (Stop, MemoryError) as stop:
            if stop.args == ("timeout",):
                raise NotBuilt(f"the timeout was reached while {activity}", "timeout") from None
            raise NotBuilt(f"memory ran out, or reached max_memory, while {activity}", "max_memory") from None

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """Leaves the block quietly at a limit or Ctrl-C, and notes which it was."""
        try:
            yield
        except Stop as stop:
            self.stopped_by = "interrupt" if self.stopped_by == "interrupt" else stop.args[0]
        except MemoryError:
            self.stopped_by = "max_memory"
        except KeyboardInterrupt:
            self.stopped_by = "interrupt"
