"""Tells the layouts apart: those with time windows by their suffix, and any other is TSPLIB's."""

from pathlib import Path

from . import tsplib, windows
from .instance import Instance

READERS = {".tsptw": windows.read_tsptw, ".optw": windows.read_optw}


def read(path: Path) -> Instance:
    """Raises OtherKindError for a file that is not covered, and ValueError for a damaged one."""
    return READERS.get(path.suffix, tsplib.read)(path)
