"""Runs a call into Spot in a child process: Spot holds the GIL, ignores Ctrl-C and may abort."""

import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ..base.errors import Error, InputError, UnsupportedError
from ..model.limits import Limits, Stop

if TYPE_CHECKING:
    from ..base.children import Child

T = TypeVar("T")
_LOOK_EVERY_MS = 10


def isolated(call: Callable[[], T], what: str, limits: Limits) -> T:
    """The picklable result of call(). `what` completes 'Spot could not …'."""
    import pickle

    from ..base.children import Child, Died, ForkRefused

    def respond(_question: bytes) -> bytes:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        return pickle.dumps(_outcome(call, what))

    limits.poll()
    try:
        child = Child(respond)
    except ForkRefused:
        outcome = _outcome(call, what)
    else:
        try:
            outcome = pickle.loads(_answer_within(limits, child))
        except Died:
            raise InputError(f"Spot could not {what}: it crashed or ran out of memory") from None
        finally:
            child.close()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _answer_within(limits: Limits, child: "Child") -> bytearray:
    from ..base.children import wait_for

    child.ask()
    next_look = time.monotonic() + _LOOK_EVERY_MS / 1000
    while (answer := child.answer()) is None:
        if (now := time.monotonic()) < next_look:
            limits.poll()
        else:
            spent = time.thread_time()
            held = child.own_bytes()
            # Measuring takes longer as the child grows, and holds it up.
            next_look = now + max(_LOOK_EVERY_MS / 1000, 10 * (time.thread_time() - spent))
            limits.poll(held)
        wait_for([child], _LOOK_EVERY_MS)
    return answer


def _outcome(call: Callable[[], T], what: str) -> T | Exception:
    try:
        return call()
    except (Error, Stop) as error:
        return error
    except Exception as error:
        if isinstance(error, MemoryError) or "bad_alloc" in str(error):
            return Stop("max_memory")
        return UnsupportedError(f"Spot could not {what}: {' '.join(str(error).split())}")
