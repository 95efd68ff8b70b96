"""Jobs, and the local processes that run them. A job that fails, or kills its worker, fails alone."""

import os
import pickle
from collections import deque
from dataclasses import dataclass

from ..base.children import Child, Died, ForkRefused, wait_for
from ..base.errors import Error
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Result
from .failures import as_error
from .solving import Extras, solve


@dataclass(frozen=True)
class Job:
    problem: Problem
    timeout: float | None
    max_memory: int | str | None
    extras: Extras


@dataclass(eq=False)
class Task:
    """A job's place in a batch. It is finished once it has an outcome."""

    job: Job
    outcome: Result | Error | None = None
    killed_a_worker: bool = False


def work(job: Job) -> Result | Error:
    try:
        return solve(job.problem, Limits(job.timeout, job.max_memory), job.extras)
    except Exception as failure:
        return as_error(failure, "planning")


class LocalPool:
    """It needs no thread and no multiprocessing, which Python denies to pools' workers and late threads."""

    def __init__(self, size: int | None) -> None:
        self.size = size or os.cpu_count() or 1
        self._waiting: deque[Task] = deque()
        self._idle: list[Child] = []
        self._busy: dict[Child, Task] = {}

    def submit(self, task: Task) -> None:
        self._waiting.append(task)

    def collect(self) -> None:
        for worker, task in list(self._busy.items()):
            try:
                if (answer := worker.answer()) is None:
                    continue
                task.outcome = _unpacked(answer)
                self._idle.append(worker)
            except Died:
                worker.close()
                if task.killed_a_worker:
                    task.outcome = Error("the worker died twice on this problem, perhaps for lack of memory")
                else:
                    task.killed_a_worker = True
                    self._waiting.appendleft(task)
            del self._busy[worker]

    def start_waiting_tasks(self) -> None:
        while self._waiting and len(self._busy) < self.size:
            try:
                worker = self._free_worker()
            except ForkRefused:
                if not self._busy:
                    task = self._waiting.popleft()
                    task.outcome = work(task.job)
                return
            task = self._waiting.popleft()
            self._busy[worker] = task
            try:
                worker.ask(pickle.dumps(task.job))
            except Exception as failure:
                task.outcome = as_error(failure, "sending the problem to a worker")
                self._idle.append(worker)
                del self._busy[worker]

    def wait(self, milliseconds: int) -> None:
        wait_for(self._busy, milliseconds)

    def close(self) -> None:
        """Unfinished jobs are abandoned."""
        for worker in (*self._idle, *self._busy):
            worker.close()

    def _free_worker(self) -> Child:
        while self._idle:
            if not (worker := self._idle.pop()).has_ended():
                return worker
            worker.close()
        return Child(_respond)


def _respond(question: bytes) -> bytes:
    try:
        return pickle.dumps(work(pickle.loads(question)))
    except Exception as failure:
        return pickle.dumps(as_error(failure, "passing the problem between processes"))


def _unpacked(answer: bytearray) -> Result | Error:
    try:
        outcome: Result | Error = pickle.loads(answer)
    except Exception as failure:
        outcome = as_error(failure, "receiving the plan from a worker")
    return outcome
