"""Hands out a batch's jobs and gives their outcomes in order, whatever happens to the others."""

import queue
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from types import FrameType
from typing import Any

from ..base.errors import Error
from ..model.result import Result
from .executors import BorrowedPool
from .workers import Job, LocalPool, Task

_AHEAD = 256  # how far handing out may run ahead of the oldest unfinished job
_LONGEST_PAUSE_MS = 16


def run_jobs(
    jobs: Iterable[Job | Error | None], executor: Any, size: int | None, warn: Callable[[str], None]
) -> Generator[Result | Error, None, None]:
    """A None among `jobs` means that the next has not come yet.

    At Ctrl-C it gives the outcomes up to the last finished one, and then raises KeyboardInterrupt.
    """
    unread: Iterator[Job | Error | None] | None = iter(jobs)
    line: deque[Task | Error] = deque()
    with ExitStack() as stack:
        pressed = stack.enter_context(_ctrl_c_deferred())
        local = stack.enter_context(closing(LocalPool(size)))
        pool = (
            local if executor is None else stack.enter_context(closing(BorrowedPool(executor, local, warn)))
        )
        pause = 1
        with suppress(KeyboardInterrupt):
            while not pressed():
                for each in {local, pool}:
                    each.collect()
                while unread and len(line) < max(_AHEAD, 2 * local.size) and not pressed():
                    try:
                        if (job := next(unread)) is None:
                            break
                    except StopIteration:
                        unread = None
                    else:
                        line.append(entry := job if isinstance(job, Error) else Task(job))
                        if isinstance(entry, Task):
                            pool.submit(entry)
                        pause = 1
                local.start_waiting_tasks()
                if line and (outcome := _outcome(line[0])) is not None:
                    line.popleft()
                    yield outcome
                    pause = 1
                elif line or unread:
                    local.wait(pause)
                    pause = min(2 * pause, _LONGEST_PAUSE_MS)
                elif not pressed():
                    return
        for each in {local, pool}:
            with suppress(KeyboardInterrupt):
                each.collect()
        local.close()
        while line and _outcome(line[-1]) is None:
            line.pop()
        for entry in line:
            yield _outcome(entry) or interrupted()
    raise KeyboardInterrupt


def interrupted() -> Error:
    return Error("interrupted before this problem was finished")


def _outcome(entry: Task | Error) -> Result | Error | None:
    return entry if isinstance(entry, Error) else entry.outcome


def read_ahead(jobs: Iterable[Job | Error]) -> Iterator[Job | Error | None]:
    """For jobs that may block, as a pipe does: a thread reads them, so that results flow meanwhile."""
    arrived: queue.Queue[Job | Error | None] = queue.Queue(_AHEAD // 8)

    def read() -> None:
        try:
            for job in jobs:
                arrived.put(job)
        finally:
            arrived.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        if arrived.empty():
            yield None
        elif (job := arrived.get()) is None:
            return
        else:
            yield job


@contextmanager
def _ctrl_c_deferred() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C is only noted, since it could land while a result is half received or printed."""
    usual, pressed = signal.getsignal(signal.SIGINT), False
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield lambda: False
        return

    def note(number: int, frame: FrameType | None) -> None:
        nonlocal pressed
        try:
            usual(number, frame)
        except KeyboardInterrupt:
            if pressed:
                raise
            pressed = True

    signal.signal(signal.SIGINT, note)
    try:
        yield lambda: pressed
    finally:
        if signal.getsignal(signal.SIGINT) is note:
            signal.signal(signal.SIGINT, usual)
