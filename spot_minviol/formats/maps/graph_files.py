"""Other tools' graph files as networkx graphs."""

from decimal import Decimal
from math import dist, isfinite
from typing import Any
from warnings import warn

import networkx

from ...base.errors import InputError, shown
from ..documents import Document, listed, real, table
from ..kinds import DOT, GML, GRAPHML
from .dot import read_dot
from .drawings import point_out
from .gml import read_gml
from .graphml import read_graphml

READERS = {GRAPHML: read_graphml, GML: read_gml, DOT: read_dot}


def from_geojson(document: Document) -> Any:
    """A route graph of Nav2. An edge is one-way, and as long as the straight line unless it has a cost."""
    graph = networkx.MultiDiGraph()
    edges = []
    others = []
    for feature in listed(document.get("features"), "features"):
        properties = table(table(feature, "a feature").get("properties") or {}, "a feature's properties")
        geometry = table(feature.get("geometry") or {}, "a geometry")
        data = table(properties.get("metadata") or {}, "metadata") | properties
        if geometry.get("type") == "Point":
            place = [
                real(number, "a coordinate") for number in listed(geometry.get("coordinates"), "a point")
            ]
            if (name := _id(data.get("id"), "a point's id")) in graph or len(place) < 2:
                raise InputError(f"the point {shown(name)} is given twice, or lacks a coordinate")
            graph.add_nodes_from([(name, data | {"position": place[:2]})])
        elif geometry.get("type") in ("LineString", "MultiLineString") or data.keys() & {"startid", "endid"}:
            edges.append(data)
        else:
            others.append(shown(geometry.get("type") or "no geometry"))
    point_out("features that are neither points nor lines are passed over", others)
    for data in edges:
        ends = [_id(data.get(key), f"a line's {key}") for key in ("startid", "endid")]
        if missing := [end for end in ends if end not in graph]:
            raise InputError(f"a line ends at {shown(missing[0])}, which is no point's id")
        length = dist(*(graph.nodes[end]["position"] for end in ends))
        graph.add_edges_from([(*ends, data | {"cost": data.get("cost") or length})])
    return graph


def from_lomap(document: Document) -> Any:
    graph = networkx.MultiDiGraph() if document.get("directed", True) else networkx.MultiGraph()
    parts = table(document["graph"], "graph", required=("nodes", "edges"))
    for name, data in table(parts["nodes"], "nodes").items():
        graph.add_nodes_from([(name, table(data or {}, f"node {shown(name)}"))])
    for edge in listed(parts["edges"], "edges"):
        if not isinstance(edge, list) or len(edge) not in (2, 3):
            raise InputError(f"an edge is [from, to, attributes], not {shown(edge)}")
        ends = [str(_name(end, "an edge's end")) for end in edge[:2]]
        if missing := [end for end in ends if end not in graph]:
            raise InputError(f"an edge ends at {shown(missing[0])}, which is no node")
        graph.add_edges_from([(*ends, table(edge[2] if edge[2:] else {}, "an edge's attributes"))])
    if document.get("final"):
        warn("the final states are passed over; ask for them in a spec", stacklevel=2)
    if document.get("init"):
        graph.graph["initial"] = document["init"]
    return graph


def _id(value: Any, what: str) -> str | int:
    """GIS programs write a column of ids with gaps in it as reals."""
    if isinstance(value, float | Decimal) and isfinite(value) and value == int(value):
        return int(value)
    return _name(value, what)


def _name(value: Any, what: str) -> str | int:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{what} must be text or a whole number, not {shown(value)}")
    return value
