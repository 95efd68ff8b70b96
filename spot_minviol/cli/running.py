"""Runs one command, and turns whatever goes wrong into a message and an exit status."""

import io
import os
import sys
import warnings
from argparse import Namespace

from ..base.errors import Error
from ..model.limits import Stop
from .arguments import parse_arguments
from .commands import COMMANDS
from .printer import ERROR, complain, warn

_INTERRUPTED, _BROKEN_PIPE = 130, 141


def run_command_line(argv: list[str] | None) -> int:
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
