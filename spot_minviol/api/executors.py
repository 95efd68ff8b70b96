"""The caller's pool or Dask client. What it fails to run is run on local processes."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .failures import one_line
from .workers import LocalPool, Task, work


class BorrowedPool:
    """An executor does not say whose fault a failure is. A local worker runs one job at a time, so it can."""

    def __init__(self, executor: Any, local: LocalPool, warn: Callable[[str], None]) -> None:
        self._executor, self._local, self._warn = executor, local, warn
        self._futures: dict[Task, Any] = {}
        self._warned = False

    def submit(self, task: Task) -> None:
        # Dask would otherwise hash each problem, to share the results of equal ones.
        settings = {"pure": False} if hasattr(self._executor, "scheduler") else {}
        try:
            self._futures[task] = self._executor.submit(work, task.job, **settings)
        except Exception as failure:
            self._take_back(task, failure)

    def collect(self) -> None:
        """In any order: a result left on a cluster would be lost with it."""
        for task, future in list(self._futures.items()):
            try:
                if hasattr(future, "done") and not future.done():
                    continue
                task.outcome = future.result()
            except KeyboardInterrupt:
                del self._futures[task]
                raise
            except BaseException as failure:  # asyncio's CancelledError is no Exception
                self._take_back(task, failure)
            del self._futures[task]

    def close(self) -> None:
        for future in self._futures.values():
            with suppress(Exception):
                future.cancel()

    def _take_back(self, task: Task, failure: BaseException) -> None:
        if not self._warned:
            self._warned = True
            self._warn(f"planning locally what the workers could not finish ({one_line(failure)})")
        self._local.submit(task)
