"""What the graph files share: edges that each have a direction and arrowheads, and groups of nodes."""

from collections.abc import Hashable, Iterable
from enum import Enum, auto
from typing import Any, NamedTuple
from warnings import warn

from ...base.errors import InputError, shown

_YED_ARROWS = ("standard", "delta", "white_delta", "plain", "concave", "convex", "short")


class Heads(Enum):
    """Where an edge is drawn with an arrowhead."""

    FORWARD = auto()
    BACKWARD = auto()
    BOTH = auto()
    NONE = auto()
    OTHER = auto()  # a mark that is no arrow, such as a diamond


class Edge(NamedTuple):
    source: Hashable
    target: Hashable
    data: dict[str, Any]
    is_directed: bool
    heads: Heads | None = None  # None if the file does not draw it

    def __str__(self) -> str:
        return f"{shown(self.source)} to {shown(self.target)}"

    def reversed(self) -> "Edge":
        return self._replace(source=self.target, target=self.source)


def heads_at(source: bool, target: bool) -> Heads:
    if source:
        return Heads.BOTH if target else Heads.BACKWARD
    return Heads.FORWARD if target else Heads.NONE


def yed_heads(source: Any, target: Any) -> Heads:
    """From yEd's names for the marks at the two ends."""
    if target in _YED_ARROWS and source not in _YED_ARROWS:
        return Heads.FORWARD
    if any(mark != "none" and mark not in _YED_ARROWS for mark in (source, target)):
        return Heads.OTHER
    return heads_at(source != "none", target != "none")


def point_out(what: str, items: Iterable[object]) -> None:
    """One warning for all the items, if there are any. Users' text in them has been through shown()."""
    names = list(dict.fromkeys(map(str, items)))
    if names:
        more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
        warn(f"{what}: {', '.join(names[:3])}{more}", stacklevel=2)


def point_out_groups(titles: Iterable[Any], groups: set[Hashable], edges: list[Edge]) -> None:
    point_out("a group's label does not hold for the nodes in it", map(shown, titles))
    point_out(
        "an edge at a group does not reach the nodes in it",
        (edge for edge in edges if edge.source in groups or edge.target in groups),
    )


def joined(nodes: dict[Hashable, Any], edges: list[Edge], attributes: dict[str, Any]) -> Any:
    """A networkx graph whose edges lead the way they are drawn."""
    import networkx

    edges = _as_drawn(edges)
    is_directed = any(edge.is_directed for edge in edges)
    graph = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
    graph.graph.update(attributes)
    graph.add_nodes_from(nodes.items())
    for edge in edges:
        graph.add_edges_from([(edge.source, edge.target, None, edge.data)])
        if is_directed and not edge.is_directed and edge.source != edge.target:
            graph.add_edges_from([(edge.target, edge.source, None, edge.data)])
    return graph


def one_way(edges: list[Edge], among: list[Edge]) -> list[Edge]:
    """Those of the edges for which the file gives no way back."""
    ends = {(edge.source, edge.target) for edge in among}
    return [edge for edge in edges if edge.is_directed and (edge.target, edge.source) not in ends]


def _as_drawn(edges: list[Edge]) -> list[Edge]:
    point_out(
        "undirected edges lead both ways, though they are drawn with one arrowhead",
        (edge for edge in edges if not edge.is_directed and edge.heads in (Heads.FORWARD, Heads.BACKWARD)),
    )
    point_out(
        "edges whose ends are not plain arrowheads lead from source to target only",
        (edge for edge in edges if edge.is_directed and edge.heads is Heads.OTHER),
    )
    # Where the way back is an edge of its own, it may have another cost.
    headless = one_way([edge for edge in edges if edge.heads is Heads.NONE], edges)
    point_out("edges that are drawn with no arrowhead lead both ways", headless)
    two_way = set(map(id, headless))

    def drawn(edge: Edge) -> Edge:
        if edge.heads is Heads.BOTH or id(edge) in two_way:
            return edge._replace(is_directed=False)
        return edge.reversed() if edge.is_directed and edge.heads is Heads.BACKWARD else edge

    return list(map(drawn, edges))


def refusal(title: str, cause: object) -> InputError:
    line = " ".join(str(cause).split())[:200]
    return InputError(f"bad {title}: {''.join(filter(str.isprintable, line))}")
