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
        self.has_exit = self.is_symmetric and (bool(problem.prizes) or not is_symmetric(problem.cost, 0))
        if self.has_exit:
            tables = [_with_exit(tables[0])]
            self.nodes_of.append([self.own_nodes])
        self.nodes = len(tables[0])
        self.stop_of = np.array(problem.stop_of + [len(problem.nodes_of)] * (self.nodes - self.own_nodes))
        usable = np.stack(tables) < np.inf
        if problem.prizes:
            usable &= _within_the_budget(problem, self.nodes) & (self.stop_of[:, None] != self.stop_of)
        if self.is_symmetric:
            usable = np.triu(usable, 1)
        # An arc of the second table is one on which the prefix joins the cycle.
        self.is_joined, self.tails, self.heads = np.nonzero(usable)
        self.lengths = np.stack(tables)[usable]
        if self.is_symmetric and not self.has_exit:
            self.lengths = np.minimum(self.lengths, np.stack(tables)[self.is_joined, self.heads, self.tails])
        self.has_joins = len(tables) > 1
        self.links = _links(problem, len(self.nodes_of))
        self.budget = problem.budget
        self.has_prizes = bool(problem.prizes)
        prizes = np.zeros(len(self.nodes_of))
        prizes[: len(problem.prizes)] = problem.prizes
        self.is_optional = prizes > 0  # of each stop
        self.is_forced = np.array([len(nodes) == 1 for nodes in self.nodes_of])[self.stop_of]  # of each node
        self.is_forced &= ~self.is_optional[self.stop_of]
        # What is minimised: the length, or else all the prizes less those of the nodes that are taken.
        self.costs = np.zeros(len(self.lengths)) if self.has_prizes else self.lengths
        self.node_costs = -prizes[self.stop_of]
        self.base_cost = float(prizes.sum())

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
        while len(tour) < len(arcs):
            tour.append(next(node for node in onward[tour[-1]] if node != tour[-2]))
        return [node for node in tour if node < self.own_nodes]


def _with_exit(table: Array) -> Array:
    """The arcs into stop 0 lead to the exit instead. Only the upper triangle counts."""
    grown = np.pad(table, (0, 1), constant_values=np.inf)
    grown[:-1, -1] = table[:, 0]
    grown[0, -1] = 0
    return grown


def _within_the_budget(problem: TourProblem, nodes: int) -> Array:
    """The arcs that some tour can afford, as a mask. No way is shorter than the direct one."""
    table = np.array(problem.cost)
    out = table[0].copy()
    home = table[:, 0].copy()
    out[0] = home[0] = 0
    affordable = out[:, None] + table + home <= problem.budget
    if nodes > len(table):
        affordable = np.pad(affordable | affordable.T, (0, 1), constant_values=True)
    return affordable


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
    choices = [stop for stop, nodes in enumerate(problem.nodes_of) if len(nodes) > 1 and not problem.prizes]
    for position, stop in enumerate(choices):
        partners = (
            choices[position + 1 :] if len(choices) <= _MOST_PAIRED else choices[position + 1 : position + 3]
        )
        for other in partners:
            avoided.setdefault((stop, other), 0)
    return [(first, last, list(bits(mask))) for (first, last), mask in avoided.items()]
