"""Other tools' graph files as networkx graphs."""

import os
import re
from collections.abc import Callable
from math import dist
from typing import Any

import networkx

from ...automata.isolation import isolated
from ...base.errors import InputError, shown
from ...model.limits import Limits
from ..documents import Document, listed, real, table
from ..kinds import DOT, GML, GRAPHML


def _parsed(title: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # on a damaged file networkx raises whatever it happens to meet
        cause = f"unknown name {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"bad {title}: {' '.join(cause.split())[:200]}") from None


def read_graphml(text: str) -> Any:
    if re.search(r"<!ENTITY|<!DOCTYPE[^>]*\[", text):
        raise InputError("the file declares XML entities, which are not read")
    if "graphml.graphdrawing.org" not in text:
        text = text.replace("<graphml", '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"', 1)
    return _parsed("GraphML", lambda: networkx.parse_graphml(text.lstrip()))


def read_gml(text: str) -> Any:
    """A node's label is its name, as networkx writes it. Where labels repeat or are missing, its id is."""

    def parse() -> Any:
        graph = networkx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)
        names = {node: data.get("label") for node, data in graph.nodes(data=True)}
        if None in names.values() or len(set(names.values())) < len(names):
            return graph
        for _, data in graph.nodes(data=True):
            del data["label"]
        return networkx.relabel_nodes(graph, names)

    return _parsed("GML", parse)


def read_dot(text: str) -> Any:
    """In a child process, since Graphviz keeps its parser's state after an error."""
    import tempfile

    import pygraphviz

    def parse() -> Any:
        with tempfile.TemporaryFile() as complaints:
            os.dup2(complaints.fileno(), 2)
            try:
                return networkx.nx_agraph.from_agraph(
                    pygraphviz.AGraph(string=text.replace("charset", "char_set"))
                )
            except ValueError:
                complaints.seek(0)
                raise ValueError(
                    complaints.read(200).decode(errors="replace").removeprefix("Error: ") or "syntax error"
                ) from None

    return isolated(lambda: _parsed("Dot", parse), "read the graph", Limits())


READERS = {GRAPHML: read_graphml, GML: read_gml, DOT: read_dot}


def from_geojson(document: Document) -> Any:
    """A route graph of Nav2. An edge is one-way, and as long as the straight line unless it has a cost."""
    graph, edges = networkx.MultiDiGraph(), []
    for feature in listed(document.get("features"), "features"):
        properties = table(table(feature, "a feature").get("properties") or {}, "a feature's properties")
        geometry = table(feature.get("geometry") or {}, "a geometry")
        data = table(properties.get("metadata") or {}, "metadata") | properties
        if geometry.get("type") == "Point":
            place = [
                real(number, "a coordinate") for number in listed(geometry.get("coordinates"), "a point")
            ]
            if (name := _name(data.get("id"), "a point's id")) in graph or len(place) < 2:
                raise InputError(f"the point {shown(name)} is given twice, or lacks a coordinate")
            graph.add_nodes_from([(name, data | {"position": place[:2]})])
        else:
            edges.append(data)
    for data in edges:
        ends = [_name(data.get(key), f"a line's {key}") for key in ("startid", "endid")]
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
    if document.get("init"):
        graph.graph["initial"] = document["init"]
    return graph


def _name(value: Any, what: str) -> str | int:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{what} must be text or a whole number, not {shown(value)}")
    return value
