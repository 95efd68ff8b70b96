"""What it costs to go from stop to stop, when a route may pass through other places, as a plan may."""

import math
from collections.abc import Iterable
from itertools import pairwise

from .instance import Instance


def costs_to(instance: Instance, goal: int, places: Iterable[int]) -> dict[int, float]:
    """From each of `places`, through these alone. It is Dijkstra's algorithm for a dense graph."""
    pending = {place: instance.costs.get((place, goal), math.inf) for place in places if place != goal}
    settled = {}
    while pending:
        nearest = min(pending, key=pending.__getitem__)
        settled[nearest] = pending.pop(nearest)
        for place, known in pending.items():
            detour = instance.costs.get((place, nearest), math.inf) + settled[nearest]
            if detour < known:
                pending[place] = detour
    return settled


def cheapest_legs(instance: Instance) -> dict[tuple[int, int], int]:
    """With precedences these may be too low, since a leg may cross a place that is not open yet."""
    legs = {}
    for goal in range(instance.size):
        crossable = [place for place in range(instance.size) if (goal, place) not in instance.precedences]
        for start, cost in costs_to(instance, goal, crossable).items():
            if cost < math.inf:
                legs[start, goal] = int(cost)
    return legs


def timed_legs(instance: Instance) -> dict[tuple[int, int], int]:
    """A timed trip ends when it is back at place 0, so no leg crosses that."""
    legs = {}
    for goal in range(instance.size):
        costs = costs_to(instance, goal, range(1, instance.size))
        if goal != 0:
            onward = {**costs, goal: 0}
            costs[0] = min(instance.costs[0, first] + rest for first, rest in onward.items())
        legs |= {(start, goal): int(cost) for start, cost in costs.items()}
    return legs


def cost_in_order(instance: Instance, stops: list[int]) -> float:
    """Of a trip along these stops that crosses only places whose predecessors it has stopped at."""
    total: float = 0
    visited = set()
    for start, goal in pairwise(stops):
        visited.add(start)
        closed = {later for earlier, later in instance.precedences if earlier not in visited}
        total += costs_to(instance, goal, set(range(instance.size)) - closed)[start]
    return total
