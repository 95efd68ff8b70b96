"""The progress display. It appears only on a terminal or in a notebook, and only for long work."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..base.errors import InputError
from ..model.amounts import number_text
from ..model.limits import Limits, Progress

Listener = Callable[[Progress], None]
_APPEARS_AFTER, _REFRESHES_EVERY = 0.5, 0.1


class Display:
    def __init__(self) -> None:
        self._line = _NotebookLine() if _in_notebook() else _TerminalLine()
        self._next = _APPEARS_AFTER

    def show(self, progress: Progress) -> None:
        if progress.seconds < self._next:
            return
        self._next = progress.seconds + _REFRESHES_EVERY
        figures = ""
        if progress.bound is not None:
            reward = "no plan yet" if progress.reward is None else f"reward {number_text(progress.reward)}"
            figures = f"  {reward}, bound {number_text(progress.bound)}"
        if progress.cost is not None:
            figures += f"; cost {progress.cost:.10g}, at least {progress.cost_bound:.10g}"
        self._line.draw(f"{progress.seconds:5.1f} s  ", progress.stage, figures)

    def close(self) -> None:
        self._line.erase()


class _TerminalLine:
    def __init__(self) -> None:
        self._live: Any = None

    def draw(self, clock: str, stage: str, figures: str) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            # It has no thread of its own, since translations fork.
            console = Console(stderr=True, force_jupyter=False)
            self._live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
            self._live.start()
        line = Text(clock, "dim", no_wrap=True, overflow="ellipsis")
        line.append(stage, "bold")
        line.append(figures, "cyan")
        self._live.update(line, refresh=True)

    def erase(self) -> None:
        if self._live:
            self._live.stop()


class _NotebookLine:
    """Rich needs ipywidgets there, but every front end obeys a carriage return."""

    def __init__(self) -> None:
        self._width = 0

    def draw(self, clock: str, stage: str, figures: str) -> None:
        text = (clock + stage + figures).ljust(self._width)
        self._width = len(text)
        print(f"\r{text}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)


def _in_notebook() -> bool:
    current_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return current_shell is not None and hasattr(current_shell(), "kernel")


@contextmanager
def watched(
    timeout: float | None, max_memory: int | str | None, progress: Listener | bool
) -> Iterator[Limits]:
    if not callable(progress) and progress not in (True, False, None):
        raise InputError("progress must be true, false or a function")
    display = Display()
    visible = progress is True and (_in_notebook() or (sys.stderr and sys.stderr.isatty()))
    try:
        yield Limits(
            timeout, max_memory, progress if callable(progress) else display.show if visible else None
        )
    finally:
        display.close()
