"""A routing problem as the arcs of a closed tour. A path returns to its start for nothing."""

from dataclasses import dataclass, field
from math import inf

from ....model.system import bits
from ...abstraction.landmarks import Orderings

Table = list[list[float]]


@dataclass
class Arcs:
    stops: int
    is_symmetric: bool  # then each arc may be driven both ways
    has_exit: bool = False  # a last stop that is no place, by which a symmetric path returns
    tails: list[int] = field(default_factory=list)
    heads: list[int] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    exactly_one: list[int] = field(default_factory=list)  # of these arcs is in the tour
    # The tour leads from the first stop to the second without passing the others.
    links: list[tuple[int, int, list[int]]] = field(default_factory=list)

    def add(self, tail: int, head: int, cost: float) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.costs.append(cost)

    def add_all(self, table: Table) -> None:
        for tail, row in enumerate(table):
            for head in range(tail + 1 if self.is_symmetric else 0, len(row)):
                if head != tail and row[head] < inf:
                    self.add(tail, head, row[head])

    def order(self, used: list[tuple[int, int]]) -> list[int]:
        """The stops of a tour, from stop 0."""
        onward: list[list[int]] = [[] for _ in range(self.stops)]
        for tail, head in used + [(head, tail) for tail, head in used] * self.is_symmetric:
            onward[tail].append(head)
        order = [0, min(onward[0])]
        while len(order) < self.stops:
            order.append(next(stop for stop in onward[order[-1]] if stop != order[-2]))
        return order[: self.stops - self.has_exit]


def is_symmetric(table: Table, first: int) -> bool:
    return all(table[a][b] == table[b][a] for a in range(first, len(table)) for b in range(first, a))


def predecessors(stops: int, rules: Orderings) -> list[int]:
    """Of each stop, as a mask."""
    before = [0] * stops
    for first, second in rules.earlier:
        before[second] |= 1 << first
    for middle in range(stops):
        before = [mask | before[middle] if mask >> middle & 1 else mask for mask in before]
    return before


def path_table(distances: Table, rules: Orderings) -> Table:
    """An arc that no order can have is endless."""
    table, before = [[0.0, *row[1:]] for row in distances], predecessors(len(distances), rules)
    for stop, mask in enumerate(before):
        for earlier in bits(mask):
            table[stop][earlier] = table[0][stop] = table[earlier][0] = inf
            for earliest in bits(before[earlier]):
                table[earliest][stop] = inf
    for first, last, other in rules.outside:
        table[first][other] = table[other][last] = inf
    return table


def path_arcs(table: Table, rules: Orderings) -> Arcs:
    stops = len(table)
    if not rules.earlier and is_symmetric(table, 1):
        arcs = Arcs(
            stops + 1, True, True, exactly_one=[0], links=[(0, stop, []) for stop in range(1, stops + 1)]
        )
        for stop in range(stops):
            arcs.add(stop, stops, 0)
    else:
        arcs = Arcs(stops, False, links=_links(stops, rules))
    arcs.add_all(table)
    return arcs


def cycle_arcs(table: Table, joined: Table | None) -> Arcs:
    """On one arc the prefix joins the cycle. `joined` has what each would cost with that."""
    symmetric = is_symmetric(table, 0) and (joined is None or is_symmetric(joined, 0))
    arcs = Arcs(len(table), symmetric, links=[(0, stop, []) for stop in range(1, len(table))])
    arcs.add_all(joined or [])
    arcs.exactly_one = list(range(len(arcs.costs)))
    arcs.add_all(table)
    return arcs


def _links(stops: int, rules: Orderings) -> list[tuple[int, int, list[int]]]:
    """They give the inequalities of Balas, Fischetti and Pulleyblank (Math. Prog. 1995)."""
    before = predecessors(stops, rules)
    after = [sum(1 << later for later in range(stops) if before[later] >> stop & 1) for stop in range(stops)]
    avoided = {(first, last): 1 | before[first] | after[last] for first, last in rules.earlier}
    for first, last, other in rules.outside:
        avoided[first, last] |= 1 << other
    avoided |= {(0, stop): after[stop] for stop in range(1, stops)}
    avoided |= {(stop, 0): before[stop] for stop in range(1, stops) if before[stop]}
    return [(first, last, list(bits(mask))) for (first, last), mask in avoided.items()]
