"""A tour problem as the columns of a linear program: one for each node, and one for each arc.

A node's value says whether the tour takes it. Where arcs cost the same both ways, one column stands for both,
which halves the program. A trip can be made so by an *exit*: one more stop, through which it returns.
"""

from typing import Any

import numpy as np

from ....model.system import bits
from .problem import TourProblem, is_symmetric, predecessors

Array = Any  # of numpy
Link = tuple[int, int, list[int]]  # a tour leads from the first stop to the second without passing the others
_MOST_PAIRED = (
    60  # stops with a choice of nodes, of which each two are linked; each link costs a maximum flow
)


class Network:
    def __init__(self, problem: TourProblem) -> None:
        tables = [np.array(table) for table in (problem.cost, problem.joined) if table]
        self.nodes_of = list(problem.nodes_of)
        self.own_nodes = len(problem.cost)
        is_unordered = not problem.earlier and not problem.outside and len(self.nodes_of) > 2
        self.is_symmetric = is_unordered and problem.is_reversible and is_symmetric(problem.joined, 0)
        self.has_exit = self.is_symmetric and not is_symmetric(problem.cost, 0)
        if self.has_exit:
            tables = [_with_exit(tables[0])]
            self.nodes_of.append([self.own_nodes])
        self.nodes = len(tables[0])
        self.stop_of = np.array(problem.stop_of + [len(problem.nodes_of)] * (self.nodes - self.own_nodes))
        usable = np.stack(tables) < np.inf
        if self.is_symmetric:
            usable = np.triu(usable, 1)
        # An arc of the second table is one on which the prefix joins the cycle.
        self.is_joined, self.tails, self.heads = np.nonzero(usable)
        self.costs = np.stack(tables)[usable]
        if self.is_symmetric and not self.has_exit:
            self.costs = np.minimum(self.costs, np.stack(tables)[self.is_joined, self.heads, self.tails])
        self.has_joins = len(tables) > 1
        self.links = _links(problem, len(self.nodes_of))

    def nodes_in(self, stops: list[int]) -> Array:
        """As a mask."""
        is_among = np.zeros(len(self.nodes_of), dtype=bool)
        is_among[stops] = True
        return is_among[self.stop_of]

    def tour_of(self, arcs: Array) -> list[int]:
        """The nodes in order, from stop 0."""
        onward: dict[int, list[int]] = {}
        for tail, head in zip(self.tails[arcs].tolist(), self.heads[arcs].tolist(), strict=True):
            onward.setdefault(tail, []).append(head)
            if self.is_symmetric:
                onward.setdefault(head, []).append(tail)
        origin = next(node for node in self.nodes_of[0] if node in onward)
        tour = [origin, min(onward[origin])]  # the exit has the highest number, so it comes last
        while len(tour) < len(self.nodes_of):
            tour.append(next(node for node in onward[tour[-1]] if node != tour[-2]))
        return [node for node in tour if node < self.own_nodes]


def _with_exit(table: Array) -> Array:
    """The arcs into stop 0 lead to the exit instead. Only the upper triangle counts."""
    grown = np.pad(table, (0, 1), constant_values=np.inf)
    grown[:-1, -1] = table[:, 0]
    grown[0, -1] = 0
    return grown


def _links(problem: TourProblem, stops: int) -> list[Link]:
    """With rules of order, they give the inequalities of Balas, Fischetti and Pulleyblank (Math.
    Prog. 1995).
    """
    before = predecessors(stops, problem.earlier)
    after = [0] * stops
    for stop, mask in enumerate(before):
        for earlier in bits(mask):
            after[earlier] |= 1 << stop
    avoided = {(first, last): 1 | before[first] | after[last] for first, last in problem.earlier}
    for first, last, other in problem.outside:
        avoided[first, last] |= 1 << other
    for stop in range(1, stops):
        avoided[0, stop] = after[stop]
        if before[stop]:
            avoided[stop, 0] = before[stop]
    # Between single nodes these would add nothing to the links from stop 0.
    choices = [stop for stop, nodes in enumerate(problem.nodes_of) if len(nodes) > 1]
    for position, stop in enumerate(choices):
        partners = (
            choices[position + 1 :] if len(choices) <= _MOST_PAIRED else choices[position + 1 : position + 3]
        )
        for other in partners:
            avoided.setdefault((stop, other), 0)
    return [(first, last, list(bits(mask))) for (first, last), mask in avoided.items()]
