"""Makes python-sat treat Ctrl-C as Python does."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def interruptible() -> Iterator[None]:
    import pysolvers

    try:
        yield
    except pysolvers.error:
        # It jumps out of its own handler, which stays installed with the signal blocked.
        signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        raise KeyboardInterrupt from None
