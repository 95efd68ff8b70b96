"""The rows of a tour's linear program. Every tour keeps them all, but for one that is cut off on purpose."""

from dataclasses import dataclass
from math import inf

import numpy as np

from .... import _core
from ....model.limits import Limits
from .network import Array, Network

_FAR, _NEAR, _AVOIDED = range(3)  # the side of a cut that a node is on
_USED = 1e-6


@dataclass
class Row:
    """A sum of columns between two numbers. It is said of sets of nodes, so it has a term for any arc."""

    blocks: list[tuple[Array, Array]]  # the arcs from the first set of nodes to the second count once
    least: float
    most: float
    visits: Array | None = None  # the coefficients of the nodes
    counts_joins: bool = False
    per_length: float = 0  # each arc also counts so much for each unit of its length
    is_permanent: bool = False  # it would not be found again
    idle: int = 0  # solutions in a row for which it did not matter

    def coefficients(self, network: Network, arcs: Array) -> Array:
        tails = network.tails[arcs]
        heads = network.heads[arcs]
        total = network.is_joined[arcs].astype(float) if self.counts_joins else np.zeros(len(tails))
        if self.per_length:
            total += self.per_length * network.lengths[arcs]
        for sources, targets in self.blocks:
            total += sources[tails] & targets[heads]
        return total


def degree_rows(network: Network) -> list[Row]:
    """One node of each stop is taken, unless it is optional. That node is entered once and left once."""
    every = np.ones(network.nodes, dtype=bool)
    single = np.eye(network.nodes, dtype=bool)
    rows = []
    for node in single:
        if network.is_symmetric:
            rows.append(Row([(node, every), (every, node)], 0, 0, -2.0 * node))
        else:
            rows.append(Row([(node, every)], 0, 0, -1.0 * node))
            rows.append(Row([(every, node)], 0, 0, -1.0 * node))
    for stop, nodes in enumerate(network.nodes_of):
        if len(nodes) > 1:
            least = 0 if network.is_optional[stop] else 1
            rows.append(Row([], least, 1, network.nodes_in([stop]).astype(float)))
    if network.has_exit:
        rows.append(Row([(single[0], single[-1])], 1, 1))
    if network.has_joins:
        rows.append(Row([], 1, 1, counts_joins=True))
    if network.has_prizes:
        usual_leg = max(network.budget, 1) / len(
            network.nodes_of
        )  # as the unit, since the solver does not scale
        rows.append(Row([], -inf, network.budget / usual_leg, per_length=1 / usual_leg))
    return rows


def subtour_rows(
    network: Network, taken: Array, arcs: Array, values: Array, most: int, limits: Limits
) -> tuple[list[Row], int]:
    """Those that the solution breaks, and the work. A link crosses each cut that parts its two nodes."""
    used = values > _USED
    tails = network.tails[arcs[used]].tolist()
    heads = network.heads[arcs[used]].tolist()
    cuts, work = _core.thin_cuts(
        network.nodes_of,
        taken.tolist(),
        tails,
        heads,
        values[used].tolist(),
        network.is_symmetric,
        network.links,
        limits.poll,
    )
    rows = []
    for _, source, sink, sides in sorted(cuts, key=_promise)[:most]:
        near = np.array(sides) == _NEAR
        far = np.array(sides) == _FAR
        # The link need not cross if it starts on the far side, or ends on the near one.
        excuses = (network.stop_of == source) & far | (network.stop_of == sink) & near
        if _AVOIDED in sides:
            rows.append(Row([(near, far)], 1, inf, excuses.astype(float)))
        else:
            # The same, said of the arcs inside the smaller side, which are fewer: by the degrees, what leaves
            # a set is what is taken in it, less the arcs inside.
            smaller = near if near.sum() <= far.sum() else far
            visits = -(smaller.astype(float) + excuses)
            if network.is_optional[sink]:  # it crosses only as much as the stop is taken
                rows.append(Row([(smaller, smaller)], -inf, 0, visits + (network.stop_of == sink)))
            else:
                rows.append(Row([(smaller, smaller)], -inf, -1, visits))
    return rows, work


def _promise(cut: tuple[float, int, int, list[int]]) -> float:
    """Least for the cut that the solution is farthest from. A row's length grows with its smaller side."""
    lacking, _, _, sides = cut
    smaller = min(sides.count(_NEAR), sides.count(_FAR))
    return float(-lacking / (1 + smaller) ** 0.5)


def blossom_rows(network: Network, arcs: Array, values: Array, limits: Limits) -> list[Row]:
    """Those that the solution breaks. The arcs in a handle and on t teeth number at most |handle|
    + (t - 1)/2.
    """
    if len(network.nodes_of) < 6:
        return []
    if network.has_prizes and not network.is_symmetric:
        return []  # a tour to one stop and back would take the same tooth twice
    used = values > _USED
    tails = network.stop_of[network.tails[arcs[used]]].tolist()
    heads = network.stop_of[network.heads[arcs[used]]].tolist()
    rows = []
    for handle, teeth in _core.blossoms(
        len(network.nodes_of), tails, heads, values[used].tolist(), limits.poll
    ):
        sets = [network.nodes_in(stops) for stops in (handle, *map(list, teeth))]
        blocks = [(nodes, nodes) for nodes in sets]
        if network.has_prizes:  # the handle has as many stops as are taken
            rows.append(Row(blocks, -inf, len(teeth) // 2, -sets[0].astype(float)))
        else:
            rows.append(Row(blocks, -inf, len(handle) + len(teeth) // 2))
    return rows


def row_against(network: Network, arcs: Array) -> Row:
    """No other tour has all these arcs, wherever the prefix joins."""
    single = np.eye(network.nodes, dtype=bool)
    blocks = [(single[network.tails[arc]], single[network.heads[arc]]) for arc in arcs]
    return Row(blocks, -inf, len(arcs) - 1, is_permanent=True)
