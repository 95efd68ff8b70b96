"""GML, as networkx, igraph, Gephi and yEd write it."""

import re
from collections.abc import Hashable
from html import unescape
from typing import Any

from ...base.errors import InputError, shown
from .drawings import Edge, Heads, joined, point_out_groups, refusal, yed_heads

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]]|[^\s\[\]"#]+')
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_ARROWS = {"last": Heads.FORWARD, "first": Heads.BACKWARD, "both": Heads.BOTH, "none": Heads.NONE}
_TRUTH = {"1": True, "true": True, "0": False, "false": False}


def read_gml(text: str) -> Any:
    """A node's label is its name, as networkx writes it. Where labels repeat or are missing, its id is."""
    graph = _parsed(text)
    names = _names(graph)
    is_directed = _is_directed(graph.graph.pop("is_directed", 0), "the graph")
    is_from_yed = re.search(r'Creator\s+"yFiles', text) is not None
    edges = []
    for source, target, data in sorted(graph.edges(data=True), key=lambda edge: edge[2]["edge_number"]):
        del data["edge_number"]
        edge = Edge(names[source], names[target], data, is_directed)
        if "is_directed" in data:
            edges.append(edge._replace(is_directed=_is_directed(data.pop("is_directed"), f"edge {edge}")))
        else:
            edges.append(edge._replace(heads=_heads(data.get("graphics"), is_from_yed)))
    groups = [node for node, data in graph.nodes(data=True) if data.get("isGroup")]
    titles = [graph.nodes[node].get("label", names[node]) for node in groups]
    point_out_groups(titles, {names[node] for node in groups}, edges)
    nodes = {names[node]: data for node, data in graph.nodes(data=True)}
    return joined(nodes, edges, graph.graph)


def _parsed(text: str) -> Any:
    import networkx

    try:
        return networkx.parse_gml(_respelled(text).encode("ascii", "xmlcharrefreplace").decode(), label=None)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # on a damaged file networkx raises whatever it happens to meet
        # Its columns and character references are those of the respelled text.
        cause = re.sub(r" at \((\d+), \d+\)", r" in line \1", unescape(str(error)))
        cause = cause.replace("found EOF", "found the end of the file")
        raise refusal("GML", cause.replace("expected EOF, found", "text after the end:")) from None


def _respelled(text: str) -> str:
    """So that networkx keeps every edge with its own ends and place, and reads every number whole."""
    within: list[str] = []  # the keys of the open lists
    key: str | None = None  # that waits for its value
    edges = 0

    def respell(match: re.Match[str]) -> str:
        nonlocal key, edges
        token = match[0]
        if token.startswith("#"):
            return ""
        if token == "]":
            del within[-1:]
            return token
        if key is None:
            key = token
            return _key(token, within)
        owner, key = key, None
        if token != "[":
            return _value(token, owner, match)
        within.append(owner)
        if within == ["graph"]:
            return "[ directed 1 multigraph 1 "
        if within == ["graph", "edge"]:
            edges += 1
            return f"[ edge_number {edges} "
        return token

    return _TOKEN.sub(respell, re.sub(r"\r\n?", "\n", text))


def _key(token: str, within: list[str]) -> str:
    if within in (["graph"], ["graph", "edge"]) and token in ("directed", "multigraph", "key"):
        return "is_directed" if token == "directed" else f"own_{token}"
    if not within and token in ("node", "edge"):
        raise refusal("GML", f"text after the end of the graph: {shown(token)}")
    return token


def _value(token: str, key: str, match: re.Match[str]) -> str:
    if token.startswith('"'):
        # One line for networkx, with the line ends after it so that later lines keep their numbers.
        return re.sub(r"\s*\n\s*", " ", token) + "\n" * token.count("\n") if "\n" in token else token
    if _NUMBER.fullmatch(token):
        # networkx would read 1e-05 as 1, and the rest as an attribute named e.
        return token if "." in token else re.sub("[eE]", ".0e", token)
    if re.fullmatch(r"[-+]?inf|nan", token, re.IGNORECASE) and key not in ("id", "label", "source", "target"):
        return token.upper()
    if token.lower() in ("true", "false") or key == "Creator":
        return f'"{token}"'
    if re.match(r"[-+.\d]", token):
        line = match.string.count("\n", 0, match.start()) + 1
        raise refusal(
            "GML",
            f"{shown(token)} in line {line} is no number; use a decimal point, or quote text",
        )
    return token


def _names(graph: Any) -> dict[Hashable, Hashable]:
    labels = {node: data.get("label") for node, data in graph.nodes(data=True)}
    are_names = all(label is not None and isinstance(label, Hashable) for label in labels.values())
    if not are_names or len(set(labels.values())) < len(labels):
        return {node: node for node in graph}
    for _, data in graph.nodes(data=True):
        del data["label"]
    return labels


def _is_directed(value: Any, owner: str) -> bool:
    if isinstance(value, int | float):
        return bool(value)
    if str(value).lower() not in _TRUTH:
        raise InputError(f"{owner}: directed must be 0 or 1, not {shown(value)}")
    return _TRUTH[str(value).lower()]


def _heads(graphics: Any, is_from_yed: bool) -> Heads | None:
    """yEd leaves out an end that has no arrowhead."""
    if not isinstance(graphics, dict):
        return None
    if "sourceArrow" not in graphics and "targetArrow" not in graphics:
        if "arrow" in graphics:
            return _ARROWS.get(str(graphics["arrow"]), Heads.OTHER)
        if not is_from_yed:
            return None
    return yed_heads(graphics.get("sourceArrow", "none"), graphics.get("targetArrow", "none"))
