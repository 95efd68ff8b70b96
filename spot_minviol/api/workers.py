"""Runs jobs in other processes, in order. A job that fails, or kills its worker, fails alone."""

import multiprocessing
import os
import queue
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from ..model.errors import Error
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Result
from .solving import Extras, solve

_AHEAD = 256  # how far reading may run ahead of the oldest unfinished job


@dataclass(frozen=True)
class Job:
    problem: Problem
    timeout: float | None
    max_memory: int | str | None
    extras: Extras


def work(job: Job) -> Result | Error:
    try:
        return solve(job.problem, Limits(job.timeout, job.max_memory), job.extras)
    except Error as error:
        return error


class LocalPool:
    """One process for each thread. A shared process pool would fail all its jobs when one worker dies."""

    def __init__(self, size: int | None) -> None:
        self._threads = ThreadPoolExecutor(size or os.cpu_count())
        self._own, self._forking = threading.local(), threading.Lock()
        self._pools: list[ProcessPoolExecutor] = []
        self._closed = False

    def submit(self, job: Job) -> Callable[[], Result | Error]:
        return self._threads.submit(self._run, job).result

    def _run(self, job: Job) -> Result | Error:
        for _ in range(2):
            try:
                # A process forked while another starts would hold its pipes open, and hide its death.
                with self._forking, warnings.catch_warnings():
                    warnings.simplefilter("ignore", DeprecationWarning)
                    future = self._pool().submit(work, job)
                return future.result()
            except BrokenExecutor:
                self._own.pool = None
        return Error("the worker died twice on this problem, perhaps for lack of memory")

    def _pool(self) -> ProcessPoolExecutor:
        if self._closed:
            raise BrokenExecutor
        if getattr(self._own, "pool", None) is None:
            # Forking needs no `if __name__ == "__main__"` in the caller's script, and imports nothing again.
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
            self._own.pool = ProcessPoolExecutor(1, context, _leave_interrupts_to_the_parent)
            self._pools.append(self._own.pool)
        pool: ProcessPoolExecutor = self._own.pool
        return pool

    def close(self) -> None:
        """Unfinished jobs are abandoned."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._forking:
            self._closed = True
            for pool in self._pools:
                for process in list((pool._processes or {}).values()):
                    process.kill()
                pool.shutdown()


def _leave_interrupts_to_the_parent() -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)


def run_jobs(
    jobs: Iterable[Job | Error], executor: Any, size: int | None
) -> Generator[Result | Error, None, None]:
    """`jobs` may block, as a pipe does: a thread reads it, so that results flow meanwhile."""
    pending: queue.Queue[Callable[[], Result | Error] | BaseException | None] = queue.Queue(_AHEAD)
    with closing(LocalPool(size)) as local:

        def feed() -> None:
            try:
                for job in jobs:
                    pending.put(job if isinstance(job, Error) else _submit(job, executor, local))
            except BaseException as error:
                pending.put(error)
            pending.put(None)

        threading.Thread(target=feed, daemon=True).start()
        while (item := pending.get()) is not None:
            if isinstance(item, Error):
                yield item
            elif isinstance(item, BaseException):
                raise item
            else:
                try:
                    yield item()
                except Exception as error:
                    yield Error(f"the worker failed: {type(error).__name__}: {error}")


def _submit(job: Job, executor: Any, local: LocalPool) -> Callable[[], Result | Error]:
    """If the caller's pool breaks, its jobs move to the local one."""
    if executor is None:
        return local.submit(job)
    try:
        # Dask would otherwise hash each problem, to share the results of equal ones.
        future = executor.submit(work, job, **({"pure": False} if hasattr(executor, "scheduler") else {}))
    except BrokenExecutor:
        return local.submit(job)

    def result() -> Result | Error:
        try:
            outcome: Result | Error = future.result()
        except BrokenExecutor:
            outcome = local.submit(job)()
        return outcome

    return result
