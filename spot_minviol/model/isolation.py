"""Runs a call into Spot in a child process: Spot holds the GIL, ignores Ctrl-C and may abort."""

import os
import select
import signal
import sys
import warnings
from collections.abc import Callable
from typing import NoReturn, TypeVar, cast

from .errors import Error, InputError, UnsupportedError
from .limits import Limits, Stop

T = TypeVar("T")
_PR_SET_PDEATHSIG = 1


def isolated(call: Callable[[], T], what: str, limits: Limits) -> T:
    """The picklable result of call(). `what` completes 'Spot could not …'."""
    import pickle

    reader, writer = os.pipe()
    with warnings.catch_warnings():
        # The child takes no lock that another thread could hold.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        _serve(call, what, writer)
    os.close(writer)
    try:
        data = _collect(reader, child, limits)
    finally:
        os.close(reader)
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    try:
        result = pickle.loads(data)
    except (EOFError, pickle.UnpicklingError):
        raise InputError(f"Spot could not {what}: it crashed or ran out of memory") from None
    if isinstance(result, Exception):
        raise result
    return cast(T, result)


def _collect(reader: int, child: int, limits: Limits) -> bytearray:
    """A worker forked meanwhile holds the pipe open too, so the child's exit also ends the reading."""
    data, waiter, has_exited = bytearray(), select.poll(), False
    waiter.register(reader, select.POLLIN)
    while True:
        limits.poll(process=child)
        if waiter.poll(20):
            if not (chunk := os.read(reader, 1 << 20)):
                return data
            data += chunk
        elif has_exited:
            return data
        else:
            has_exited = os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None


def _serve(call: Callable[[], object], what: str, writer: int) -> NoReturn:
    import pickle

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        if sys.platform == "linux":
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        try:
            result = call()
        except Error as error:
            result = error
        except Exception as error:
            out_of_memory = isinstance(error, MemoryError) or "bad_alloc" in str(error)
            cause = " ".join(str(error).split())
            result = (
                Stop("max_memory") if out_of_memory else UnsupportedError(f"Spot could not {what}: {cause}")
            )
        with open(writer, "wb") as pipe:
            pickle.dump(result, pipe)
    finally:
        os._exit(0)
