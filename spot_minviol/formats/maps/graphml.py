"""GraphML, with yEd's labels, groups and arrowheads. networkx's reader drops nested graphs and defaults."""

import re
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple
from warnings import warn
from xml.etree.ElementTree import Element, ParseError, fromstring

from ...base.errors import InputError, shown, suggestion
from .attributes import LABEL
from .drawings import Edge, Heads, joined, point_out, point_out_groups, refusal, yed_heads

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str | None, Callable[[str], Any]] = {
    "boolean": lambda text: _TRUTH[text.strip().lower()],
    "int": int,
    "integer": int,  # as Gephi writes it
    "long": int,
    "float": float,
    "double": float,
}
_PARTS = {
    "graphml": ("key", "graph", "data", "desc"),
    "graph": ("node", "edge", "data", "desc"),
    "node": ("graph", "port", "data", "desc"),
    "edge": ("port", "data", "desc"),
}
_REFUSED = {
    "hyperedge": "a hyperedge is not read; join its nodes with edges",
    "locator": "a locator points to a graph in another file, which is not read",
    "graph": "a graph nested in an edge is not read",
}
_DEEPEST = 100  # graphs within graphs


class _Key(NamedTuple):
    name: str
    type: str | None

    def value(self, text: str | None) -> Any:
        """What is not of its type stays text, to be refused only if it is used."""
        try:
            return _TYPES.get(self.type, str)(text or "")
        except (KeyError, ValueError):
            return (text or "").strip()


def read_graphml(text: str) -> Any:
    root = _tree(text)
    graphs = root.findall("graph")
    if root.tag != "graphml" or not graphs:
        raise refusal("GraphML", "there is no <graph> in a <graphml> element")
    if graphs[1:]:
        warn(f"the file holds {len(graphs)} graphs, and only the first is read", stacklevel=2)
    if "yfiles-common/3" in text:
        warn("the arrowheads of yEd Live are not read: each edge leads as the file declares", stacklevel=2)
    reader = _Reader(root)
    reader.add_graph(graphs[0], None, 0)
    return reader.finish()


def _tree(text: str) -> Element:
    """With no namespaces, since files written by hand often lack them."""
    if re.search(r"<!ENTITY|<!DOCTYPE[^>]*\[", text):
        raise InputError("the file declares XML entities, which are not read")
    try:
        root = fromstring(text.lstrip())
    except (ParseError, ValueError) as error:
        cause = str(error).replace("junk after document element", "text after the end")
        cause = cause.replace("no element found", "the file ends too early")
        raise refusal("GraphML", cause) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


class _Reader:
    def __init__(self, root: Element) -> None:
        self.keys: dict[str | None, _Key] = {}
        self.defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        self.nodes: dict[Hashable, dict[str, Any]] = {}
        self.edges: list[Edge] = []
        self.attributes: dict[str, Any] = {}
        self.groups: set[Hashable] = set()
        self.group_titles: list[Any] = []
        self.doubts: dict[str, list[object]] = {}  # the items of each warning
        self._check_parts(root)
        for element in root.findall("key"):
            self._add_key(element)

    def _doubt(self, what: str, item: object) -> None:
        self.doubts.setdefault(what, []).append(item)

    def _check_parts(self, element: Element) -> None:
        for part in element:
            if part.tag in _PARTS[element.tag]:
                continue
            if part.tag in _REFUSED:
                raise InputError(_REFUSED[part.tag])
            self._doubt("elements that are passed over", f"{shown(part.tag)} in <{element.tag}>")

    def _add_key(self, element: Element) -> None:
        name = element.get("yfiles.type") or element.get("attr.name") or element.get("id", "")
        key = _Key(name, element.get("attr.type"))
        if self.keys.get(element.get("id"), key).name != name:
            self._doubt("keys that are declared twice, of which the last counts", shown(element.get("id")))
        self.keys[element.get("id")] = key
        default = element.findtext("default", "")
        if default.strip():
            domain = element.get("for", "all")
            for kind in ("node", "edge") if domain == "all" else (domain,):
                self.defaults.get(kind, {})[name] = key.value(default)

    def add_graph(self, graph: Element, outer_direction: str | None, depth: int) -> None:
        if depth > _DEEPEST:
            raise InputError(f"graphs are nested more than {_DEEPEST} deep, which is the limit")
        self._check_parts(graph)
        direction = graph.get("edgedefault", outer_direction)
        for node in graph.findall("node"):
            self._add_node(node, direction, depth)
        for edge in graph.findall("edge"):
            self._add_edge(edge, direction)
        self.attributes |= self._data(graph)

    def _add_node(self, node: Element, direction: str | None, depth: int) -> None:
        self._check_parts(node)
        name = node.get("id")
        if name is None:
            raise refusal("GraphML", "a node has no id")
        if name in self.nodes:
            self._doubt("nodes that are declared twice are merged", shown(name))
        data = self._data(node)
        self.nodes.setdefault(name, dict(self.defaults["node"])).update(data)
        for inner in node.findall("graph"):
            self.groups.add(name)
            titles = [data[key] for key in LABEL.usual if data.get(key)] or _drawn_labels(node, "NodeLabel")
            self.group_titles += titles[:1]
            self.add_graph(inner, direction, depth + 1)

    def _add_edge(self, element: Element, direction: str | None) -> None:
        self._check_parts(element)
        source, target = element.get("source"), element.get("target")
        if source is None or target is None:
            raise refusal("GraphML", "an edge lacks its source or its target")
        edge = Edge(source, target, self.defaults["edge"] | self._data(element), direction == "directed")
        own = element.get("directed")
        if own is None:
            edge = edge._replace(heads=_heads(element))
            if direction not in ("directed", "undirected"):
                self._doubt("with no edgedefault of 'directed' or 'undirected', edges lead both ways", edge)
        elif own.strip().lower() in _TRUTH:
            edge = edge._replace(is_directed=_TRUTH[own.strip().lower()])
        else:
            raise InputError(f"edge {edge}: directed must be true or false, not {shown(own)}")
        if element.get("sourceport") or element.get("targetport"):
            self._doubt("ports are passed over, so these edges join whole nodes", edge)
        self.edges.append(edge)

    def _data(self, owner: Element) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for element in owner.findall("data"):
            key = self.keys.get(element.get("key"))
            if key is None:
                raise refusal("GraphML", f"no <key> declares the data {shown(element.get('key'))}")
            found = self._drawn(element, key, owner) if len(element) else {key.name: key.value(element.text)}
            for name, value in found.items():
                if name not in ("x", "y") and data.get(name, "") not in ("", value):
                    self._doubt("attributes that are given twice, of which the last counts", shown(name))
            data |= found
        return data

    def _drawn(self, element: Element, key: _Key, owner: Element) -> dict[str, Any]:
        """The label and the place in yEd's graphics."""
        data: dict[str, Any] = {}
        if key.name in (*LABEL.usual, "cost", "weight", "initial"):
            self._doubt("attributes that hold XML and not text are passed over", shown(key.name))
        if owner.find("graph") is not None:
            return data
        if (geometry := element.find("*/Geometry")) is not None:
            data |= {"x": geometry.get("x"), "y": geometry.get("y")}
        labels = [label for tag in ("NodeLabel", "EdgeLabel") for label in _texts(element, tag)]
        labels += _texts(element, "Label.Text")
        labels += [text for label in element.iter("Label") if (text := label.get("Text"))]
        if labels:
            data["label"] = labels[0]
        for label in labels[1:]:
            self._doubt("labels after the first of a node or an edge are passed over", shown(label))
        return data

    def finish(self) -> Any:
        # A bare list of edges declares no node, so none of its names can be a slip for one.
        for edge in self.edges if self.nodes else ():
            for end in (edge.source, edge.target):
                if end not in self.nodes:
                    hint = suggestion(str(end), map(str, self.nodes))
                    raise InputError(f"an edge ends at {shown(end)}, which is no node{hint}")
        for what, items in self.doubts.items():
            point_out(what, items)
        point_out_groups(self.group_titles, self.groups, self.edges)
        ends = (end for edge in self.edges for end in (edge.source, edge.target))
        nodes = self.nodes or dict.fromkeys(ends, self.defaults["node"])
        return joined(nodes, self.edges, self.defaults["graph"] | self.attributes)


def _texts(element: Element, tag: str) -> list[str]:
    return [text for found in element.iter(tag) if (text := (found.text or "").strip())]


def _drawn_labels(owner: Element, tag: str) -> list[str]:
    return [text for data in owner.findall("data") for text in _texts(data, tag)]


def _heads(edge: Element) -> Heads | None:
    arrows = edge.find("data/*/Arrows")
    return None if arrows is None else yed_heads(arrows.get("source", "none"), arrows.get("target", "none"))
