"""The spot-minviol command."""

import gc
import io
import os
import sys
import warnings
from argparse import Namespace

from ..api.failures import as_error
from ..base.errors import Error
from ..model.limits import Stop
from .arguments import parse_arguments
from .commands import COMMANDS
from .printer import ERROR, complain, warn

_INTERRUPTED, _BROKEN_PIPE = 130, 141


def run() -> int:
    """For a process of its own. The collector need not visit the modules again, least of all at exit."""
    gc.freeze()
    try:
        return main()
    except Exception as failure:
        # Python's own status for it would be 1, which says that no plan exists.
        complain(as_error(failure, "running the command"))
        return ERROR


def main(argv: list[str] | None = None) -> int:
    arguments = parse_arguments(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        for_people = getattr(arguments, "format", "hoa") == "text"
        sys.stdout.reconfigure(encoding=None if for_people else "utf-8", errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = warn  # type: ignore[assignment]
            return _run_command(arguments)
    except Error as error:
        complain(error)
    except (MemoryError, Stop):
        complain("memory ran out")
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python would try again to flush what could not be written.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return _BROKEN_PIPE
        complain(error.strerror or error)
    return ERROR


def _run_command(arguments: Namespace) -> int:
    command = COMMANDS[arguments.command]
    if not arguments.verbose:
        return command(arguments)
    from .verbose import log_on_stderr

    with log_on_stderr():
        return command(arguments)
