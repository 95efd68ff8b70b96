"""The progress display. It appears only on a terminal or in a notebook, and only for long work."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..model.amounts import number_text
from ..model.errors import InputError
from ..model.limits import Limits, Progress

Listener = Callable[[Progress], None]
_APPEARS_AFTER, _REFRESHES_EVERY = 0.5, 0.1


class Display:
    def __init__(self) -> None:
        self._live: Any = None
        self._next = _APPEARS_AFTER

    def show(self, progress: Progress) -> None:
        if progress.seconds < self._next:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        self._next = progress.seconds + _REFRESHES_EVERY
        if self._live is None:
            # It has no thread of its own, since translations fork.
            console = Console(stderr=True)
            self._live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
            self._live.start()
        line = Text(f"{progress.seconds:5.1f} s  ", "dim", no_wrap=True, overflow="ellipsis")
        line.append(progress.stage, "bold")
        if progress.bound is not None:
            reward = "no plan yet" if progress.reward is None else f"reward {number_text(progress.reward)}"
            line.append(f"  {reward}, bound {number_text(progress.bound)}", "cyan")
        self._live.update(line, refresh=True)

    def close(self) -> None:
        if self._live:
            self._live.stop()


@contextmanager
def watched(
    timeout: float | None, max_memory: int | str | None, progress: Listener | bool
) -> Iterator[Limits]:
    if not callable(progress) and progress not in (True, False, None):
        raise InputError("progress must be true, false or a function")
    display = Display()
    visible = progress is True and ("ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()))
    try:
        yield Limits(
            timeout, max_memory, progress if callable(progress) else display.show if visible else None
        )
    finally:
        display.close()
