"""Drops from a set whatever it can do without, such as the specs that a conflict does not need.

It deletes blocks of halving size, as delta debugging does (Zeller and Hildebrandt, TSE 2002).
"""

from collections.abc import Callable


def minimal(items: list[int], suffices: Callable[[list[int]], bool]) -> list[int]:
    """A sublist that still suffices and from which no item can go. Large blocks are tried first."""
    size = len(items)
    while size > 3:
        size //= 2
        items = _without_spare_blocks(items, size, suffices)
    return _without_spare_blocks(items, 1, suffices)


def _without_spare_blocks(items: list[int], size: int, suffices: Callable[[list[int]], bool]) -> list[int]:
    at = 0
    while at < len(items):
        fewer = items[:at] + items[at + size :]
        if suffices(fewer):
            items = fewer
        else:
            at += size
    return items
