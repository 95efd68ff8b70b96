"""A solver's long call, run so that the limits and Ctrl-C hold."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")
_SECONDS_BETWEEN_POLLS = 0.01


def interruptible(call: Callable[[], T], poll: Callable[[], None], interrupt: Callable[[], None]) -> T:
    """If `poll` raises, the call is interrupted first. Its thread ends with it, since translations fork."""
    with ThreadPoolExecutor(1, "spot_minviol") as thread:
        answer = thread.submit(call)
        try:
            while wait([answer], _SECONDS_BETWEEN_POLLS).not_done:
                poll()
        finally:
            while not answer.done():
                interrupt()
                wait([answer], _SECONDS_BETWEEN_POLLS)
    return answer.result()
