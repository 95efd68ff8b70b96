"""A cycle of edges that take no time is no plan, so a system that has one must be searched with care."""

from bisect import bisect_right
from graphlib import CycleError, TopologicalSorter
from itertools import compress, count, islice
from operator import not_

from .system import TransitionSystem

_MOST_EDGES = 200_000  # that take no time. With more, to look costs more than to assume a cycle


def has_a_timeless_cycle(system: TransitionSystem) -> bool:
    """It may also say so where there is none."""
    if system.timing is None or 0 not in system.timing.durations:
        return False
    edges = list(islice(compress(count(), map(not_, system.timing.durations)), _MOST_EDGES + 1))
    if len(edges) > _MOST_EDGES:
        return True
    order: TopologicalSorter[int] = TopologicalSorter()
    for edge in edges:
        order.add(system.targets[edge], bisect_right(system.offsets, edge) - 1)
    try:
        order.prepare()
    except CycleError:
        return True
    return False
