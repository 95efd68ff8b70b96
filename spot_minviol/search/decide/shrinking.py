"""Drops from a set whatever it can do without."""

from collections.abc import Callable


def minimal(items: list[int], suffices: Callable[[list[int]], bool]) -> list[int]:
    """A sublist that still suffices and from which no item can go. Large blocks are tried first."""
    size = len(items)
    while size:
        size = size // 2 if size > 3 else 1
        at = 0
        while at < len(items):
            if suffices(fewer := items[:at] + items[at + size :]):
                items = fewer
            else:
                at += size
        if size == 1:
            break
    return items
