"""A generalized travelling salesman problem with precedences, to which a mission is relaxed.

A tour is closed, starts at stop 0, and takes exactly one *node* of each *stop*. A node stands for one place,
or for several, and then its distances are the least of theirs. A trip returns to stop 0 at the cost of its
ending.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import NamedTuple

from .... import _core
from ....model.limits import Limits
from ....model.route import Route
from ....model.system import bits

Table = list[list[float]]


@dataclass
class TourProblem:
    cost: Table  # between nodes; infinite where no tour goes
    nodes_of: list[list[int]]  # each stop
    earlier: list[tuple[int, int]] = field(default_factory=list)  # the first stop comes before the second
    outside: list[tuple[int, int, int]] = field(default_factory=list)  # the third is not between the others
    # Other costs for the arcs, of which a tour pays exactly one: that on which the prefix joins the cycle.
    joined: Table = field(default_factory=list)
    is_reversible: bool = False  # apart from stop 0, each arc costs the same both ways
    # With prizes, a tour may leave out each stop that has one. The best forgoes least within the budget.
    prizes: list[int] = field(default_factory=list)
    budget: float = inf

    @cached_property
    def stop_of(self) -> list[int]:
        """Each node."""
        stop_of = [0] * len(self.cost)
        for stop, nodes in enumerate(self.nodes_of):
            for node in nodes:
                stop_of[node] = stop
        return stop_of

    def good_tour(self, kicks: int, limits: Limits, seed: int = 1) -> tuple[list[int], int]:
        """By local search: the nodes in order, if it found any, and the work."""
        return _core.good_tour(self, self.is_reversible, kicks, seed, limits.poll)

    def forbid_what_the_order_does(self) -> None:
        """Makes endless the arcs that no tour has, which tightens every bound."""
        for stop, mask in enumerate(predecessors(len(self.nodes_of), self.earlier)):
            self._forbid(stop, stop)
            for earlier in bits(mask):
                self._forbid(stop, earlier)
                self._forbid(0, stop)
                self._forbid(earlier, 0)
        before = predecessors(len(self.nodes_of), self.earlier)
        for stop, mask in enumerate(before):
            twice_removed = 0
            for earlier in bits(mask):
                twice_removed |= before[earlier]
            for earliest in bits(twice_removed):
                self._forbid(earliest, stop)
        for first, last, other in self.outside:
            self._forbid(first, other)
            self._forbid(other, last)

    def _forbid(self, tail: int, head: int) -> None:
        for source in self.nodes_of[tail]:
            for target in self.nodes_of[head]:
                self.cost[source][target] = inf


class Driven(NamedTuple):
    """A tour on the system itself."""

    route: Route | None  # which has yet to be checked against the specs
    least: float  # no plan that takes these nodes in this order costs less, in the units of the table
    lead_in: list[int]  # the states at which the prefix makes its stops
    lap: list[int]  # likewise for the cycle, from the last of those and back to it


NOT_DRIVEN = Driven(None, inf, [], [])


def predecessors(stops: int, earlier: Sequence[tuple[int, int]]) -> list[int]:
    """Of each stop, direct or not, as a mask."""
    before = [0] * stops
    for first, second in earlier:
        before[second] |= 1 << first
    for middle in range(stops) if earlier else ():
        before = [mask | before[middle] if mask >> middle & 1 else mask for mask in before]
    return before


def is_symmetric(table: Table, first: int) -> bool:
    """Among the nodes from the first on. Sums of floats may differ by their order."""
    pairs = ((table[a][b], table[b][a]) for a in range(first, len(table)) for b in range(first, a))
    return all(there == back or abs(there - back) <= 1e-13 * min(there, back) for there, back in pairs)


def split_into_nodes(stops: list[list[int]], most_nodes: int) -> tuple[list[list[int]], list[list[int]]]:
    """The places of each node, and the nodes of each stop. Large stops share out what the
    small ones leave.
    """
    each = max(map(len, stops), default=1)
    while each > 1 and sum(min(len(stop), each) for stop in stops) > most_nodes:
        each = min(each - 1, each * 9 // 10, most_nodes)
    places: list[list[int]] = []
    nodes_of = []
    for stop in stops:
        count = max(1, min(len(stop), each))
        nodes_of.append(list(range(len(places), len(places) + count)))
        for node in range(count):
            places.append(stop[node * len(stop) // count : (node + 1) * len(stop) // count])
    return places, nodes_of
