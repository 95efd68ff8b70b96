"""What --verbose prints: the package's log, on standard error. Only that flag imports this file."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..formats.controls import printable


class _BareMessage(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return printable(record.getMessage())


@contextmanager
def log_on_stderr() -> Iterator[None]:
    """Local workers are forked inside the block, so they inherit the handler."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_BareMessage())
    logger = logging.getLogger("spot_minviol")
    usual_level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(usual_level)
        logger.removeHandler(handler)
