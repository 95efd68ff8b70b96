"""The weighted nested depth-first search, in O(|P| log |P|).

The outer search finishes the accepting states in postorder. From each, the inner search finds the heaviest
*fragment*, a path through the layers back to component (0, 0), that can be closed into a cycle.

Inner searches share their visited states. The first accepting state to finish in a strongly connected
component sees that component untouched and finds its best cycle, so later ones have nothing to add.
"""

from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import lcm
from typing import NamedTuple

from ..model.amounts import Exact, from_fraction
from ..model.limits import Limits
from .automaton import WeightedAutomaton


class Edge(NamedTuple):
    source: int
    target: int
    weight: int
    number: int


class Lasso(NamedTuple):
    prefix: list[Edge]
    cycle: list[Edge]
    reward: Exact


class NestedDfs:
    def __init__(self, product: WeightedAutomaton, limits: Limits) -> None:
        product._require_unchanged()
        self._limits, self._initial = limits, product.get_init_state_number()
        self._layer = [layer for layer, _ in product._components]
        self._scale = lcm(*(Fraction(weight).denominator for weight in set(product._weights)))
        whole = {weight: int(Fraction(weight) * self._scale) for weight in set(product._weights)}
        self._edges: list[list[Edge]] = [[] for _ in self._layer]
        rewards: dict[int, int] = {}
        for number, edge in enumerate(product.edges(), 1):
            self._edges[edge.src].append(
                Edge(edge.src, edge.dst, weight := whole[product._weights[number]], number)
            )
            if weight:
                rewards[self._layer[edge.dst]] = max(weight, rewards.get(self._layer[edge.dst], 0))
            if not number % 1024:
                limits.poll()
        self._all_rewards = sum(rewards.values())
        self._visited_inner: set[int] = set()
        self._visited_paths: set[int] = set()

    def improvements(self) -> Iterator[Lasso]:
        """The outer search. Each lasso is heavier than the one before, and the last is the best."""
        weight_max = -1  # so that a cycle worth nothing counts too
        reached_by: dict[int, Edge | None] = {self._initial: None}
        stack = [(self._initial, iter(self._edges[self._initial]))]
        while stack and not self._nothing_left(weight_max):
            self._limits.poll()
            state, edges = stack[-1]
            if edge := next((edge for edge in edges if edge.target not in reached_by), None):
                reached_by[edge.target] = edge
                stack.append((edge.target, iter(self._edges[edge.target])))
                continue
            stack.pop()
            cycle = self._longest_cycle(state) if self._layer[state] == 0 else None
            if cycle and cycle[0] > weight_max:
                weight_max = cycle[0]
                yield Lasso(
                    _path_to(state, reached_by), cycle[1], from_fraction(Fraction(weight_max, self._scale))
                )

    def _nothing_left(self, weight_max: int) -> bool:
        return weight_max == self._all_rewards

    def _longest_cycle(self, seed: int) -> tuple[int, list[Edge]] | None:
        reached_by, arrivals = self._propagate(seed)
        for distance, last in sorted(arrivals, key=lambda arrival: -arrival[0]):
            if (way_back := self._find_path(last.target, seed)) is not None:
                return distance, [*_path_to(last.source, reached_by), last, *way_back]
        return None

    def _propagate(self, seed: int) -> tuple[dict[int, Edge | None], list[tuple[int, Edge]]]:
        """The heaviest way to each state of the layers, and the edges that end a fragment."""
        reached_by: dict[int, Edge | None] = {}
        arrivals, order = [], count()
        queue: list[tuple[tuple[int, int], int, int, int, Edge | None]] = [
            ((0, 0), next(order), 0, seed, None)
        ]
        while queue:
            _, _, distance, state, way_in = heappop(queue)
            if state in self._visited_inner:
                continue
            self._limits.poll()
            self._visited_inner.add(state)
            reached_by[state] = way_in
            for edge in self._edges[state]:
                further = distance + edge.weight
                if self._layer[edge.target] == 0:
                    arrivals.append((further, edge))
                elif edge.target not in self._visited_inner:
                    heappush(
                        queue, (self._rank(edge.target, further), next(order), further, edge.target, edge)
                    )
        return reached_by, arrivals

    def _rank(self, state: int, distance: int) -> tuple[int, int]:
        """Layer by layer. A state is expanded once, so within a layer the greatest distance goes first."""
        return self._layer[state], -distance

    def _find_path(self, start: int, goal: int) -> list[Edge] | None:
        """Searches share their states too: what cannot reach one seed cannot reach a later one."""
        reached_by: dict[int, Edge | None] = {start: None}
        queue = [start]
        for state in queue:
            if state == goal:
                return _path_to(goal, reached_by)
            if state not in self._visited_paths:
                self._limits.poll()
                self._visited_paths.add(state)
                for edge in self._edges[state]:
                    if edge.target not in reached_by:
                        reached_by[edge.target] = edge
                        queue.append(edge.target)
        return None


def _path_to(state: int, reached_by: dict[int, Edge | None]) -> list[Edge]:
    path = []
    while edge := reached_by[state]:
        path.append(edge)
        state = edge.source
    return path[::-1]
