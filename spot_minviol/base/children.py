"""Forked processes that answer questions, leave Ctrl-C to their parent, and die with it."""

import gc
import os
import select
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import NoReturn

_PR_SET_PDEATHSIG = 1
_HEADER = 8  # bytes that give the length of a message


class ForkRefused(Exception):
    """The system is short of processes, files or memory, or this is Python 3.12 after its main thread."""


class Died(Exception):
    """The child ended without an answer."""


class Child:
    """No method blocks on the child. On Linux it lives no longer than the thread that made it."""

    def __init__(self, respond: Callable[[bytes], bytes]) -> None:
        self._pipes: list[int] = []
        self._unsent, self._received, self._ended = memoryview(b""), bytearray(), True
        try:
            self._fork(respond)
        except (OSError, RuntimeError) as error:
            self.close()
            raise ForkRefused from error
        except KeyboardInterrupt:
            self.close()
            raise
        # The child's end of the other pipe stays open here, so that asking a dead child raises no SIGPIPE.
        os.close(self._pipes.pop())
        os.set_blocking(self._questions, False)
        os.set_blocking(self._answers, False)

    def _fork(self, respond: Callable[[bytes], bytes]) -> None:
        self._pipes += os.pipe()
        self._pipes += os.pipe()
        questions, self._questions, self._answers, answers = self._pipes
        parent, die_with = os.getpid(), _way_to_die_with_the_parent()
        # The child keeps it blocked. Ignoring it would not do: python-sat installs a handler of its own.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with warnings.catch_warnings():
                # The child takes no lock that another thread could hold.
                warnings.simplefilter("ignore", DeprecationWarning)
                self._pid, self._ended = os.fork(), False
            if not self._pid:
                _serve(respond, questions, answers, lambda: die_with(parent))
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def ask(self, question: bytes = b"") -> None:
        self._unsent = memoryview(len(question).to_bytes(_HEADER) + question)
        self._send()

    def answer(self) -> bytearray | None:
        """None until all of it has come."""
        # A process forked meanwhile may hold the pipe open, so its end of file is not enough to go by.
        ended = self.has_ended()
        self._send()
        with suppress(BlockingIOError):
            while chunk := os.read(self._answers, 1 << 16):
                self._received += chunk
            ended = True
        if len(self._received) >= _HEADER + int.from_bytes(self._received[:_HEADER]):
            answer, self._received = self._received, bytearray()
            del answer[:_HEADER]
            return answer
        if ended:
            raise Died
        return None

    def has_ended(self) -> bool:
        try:
            self._ended = self._ended or os.waitpid(self._pid, os.WNOHANG)[0] != 0
        except ChildProcessError:  # SIGCHLD is ignored, or its handler was first
            self._ended = True
        return self._ended

    def own_bytes(self) -> int:
        """The memory that it does not share with its parent; 0 where the system does not say."""
        for table in ("smaps_rollup", "smaps"):
            with suppress(OSError), open(f"/proc/{self._pid}/{table}", "rb") as lines:
                return 1024 * sum(
                    int(line.split()[1]) for line in lines if line.startswith(b"Private_Dirty:")
                )
        return 0

    def close(self) -> None:
        while self._pipes:
            os.close(self._pipes.pop())
        if not self.has_ended():
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self._pid, signal.SIGKILL)
                os.waitpid(self._pid, 0)
            self._ended = True

    def _send(self) -> None:
        with suppress(BlockingIOError):
            while self._unsent:
                self._unsent = self._unsent[os.write(self._questions, self._unsent) :] or memoryview(b"")


def wait_for(children: Iterable[Child], milliseconds: int) -> None:
    """Returns sooner if it is worth calling answer() on one of them."""
    waiter = select.poll()
    for child in children:
        waiter.register(child._answers, select.POLLIN)
        if child._unsent:
            waiter.register(child._questions, select.POLLOUT)
    waiter.poll(milliseconds)


def _serve(
    respond: Callable[[bytes], bytes], questions: int, answers: int, die_with_parent: Callable[[], None]
) -> NoReturn:
    try:
        # Collecting the parent's objects would copy their pages, and run their finalizers twice.
        gc.freeze()
        die_with_parent()
        with open(questions, "rb") as reader, open(answers, "wb") as writer:
            while header := reader.read(_HEADER):
                answer = respond(reader.read(int.from_bytes(header)))
                writer.writelines((len(answer).to_bytes(_HEADER), answer))
                writer.flush()
                del answer
    finally:
        os._exit(0)


@cache
def _way_to_die_with_the_parent() -> Callable[[int], None]:
    """Prepared before the fork, so that no child has to import anything for it."""
    try:
        import ctypes

        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
    except (ImportError, OSError, AttributeError):
        prctl = None

    def die_with(parent: int) -> None:
        if prctl is None or prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)):
            from _thread import start_new_thread

            start_new_thread(_exit_after, (parent,))
        elif os.getppid() != parent:
            os._exit(0)

    return die_with


def _exit_after(parent: int) -> NoReturn:
    """Second best: it cannot act while Spot holds the GIL."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(0)
