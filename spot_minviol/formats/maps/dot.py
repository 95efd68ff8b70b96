"""Dot, read by Graphviz."""

import os
import re
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple
from warnings import warn

from ...automata.isolation import isolated
from ...base.errors import shown
from ...model.limits import Limits
from .drawings import Edge, Heads, heads_at, joined, one_way, point_out, refusal

_COMMENT = r"//.*|#.*|/\*(?s:.*?)\*/"
_TOKEN = re.compile(rf'"(?:[^"\\]|\\(?s:.))*+"|{_COMMENT}|[{{}}<]')
_ARROW = re.compile(r"(o?[lr]?(normal|vee)|(half)?open|empty)*")
_COMPASS = ("", "n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_")


class _Parsed(NamedTuple):
    nodes: dict[Hashable, dict[str, str]]
    edges: list[Edge]
    attributes: dict[str, str]
    cluster_labels: list[str]
    complaints: str = ""


def read_dot(text: str) -> Any:
    import pygraphviz  # noqa: F401 - once, and not in every child

    end = _end_of_graph(text)
    # In a child process, since Graphviz keeps its parser's state after an error.
    parsed = isolated(lambda: _parse(text[:end]), "read the graph", Limits())
    if parsed.complaints:
        warn(f"Graphviz says: {parsed.complaints}; put such text in double quotes", stacklevel=2)
    if rest := re.sub(_COMMENT, "", text[end:]).strip(" \t\r\n;\x1a"):
        line = text.count("\n", 0, end) + 1
        warn(f"the graph ends in line {line}, and the text after it is not read: {shown(rest)}", stacklevel=2)
    point_out("a cluster's label does not hold for the nodes in it", map(shown, parsed.cluster_labels))
    _point_out_looks(parsed.edges)
    return joined(parsed.nodes, _with_heads(parsed.edges), parsed.attributes)


def _end_of_graph(text: str) -> int:
    """Graphviz stops there, and does not tell."""
    depth = at = 0
    while token := _TOKEN.search(text, at):
        at = token.end()
        if token[0] == "<":
            at = _end_of_html(text, at)
        elif token[0] == "{":
            depth += 1
        elif token[0] == "}":
            depth -= 1
            if depth <= 0:
                return at
    return len(text)


def _end_of_html(text: str, start: int) -> int:
    depth = 1
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return len(text)


@contextmanager
def _standard_error_to(file: IO[bytes]) -> Iterator[None]:
    original = os.dup(2)
    os.dup2(file.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(original, 2)
        os.close(original)


def _parse(text: str) -> _Parsed:
    import pygraphviz

    graph = pygraphviz.AGraph()
    with TemporaryFile() as complaints:
        try:
            with _standard_error_to(complaints):
                graph.from_string(text)
        except ValueError:
            raise refusal("Dot", _said_in(complaints) or "syntax error") from None
        said = _said_in(complaints)
    # The text has been decoded, so what it says of its encoding no longer holds.
    pygraphviz.graphviz.agattr(graph.handle, 0, b"charset", b"UTF-8")
    is_directed = graph.is_directed()
    nodes: dict[Hashable, dict[str, str]] = {str(node): _attributes(node) for node in graph.nodes()}
    edges = [Edge(str(edge[0]), str(edge[1]), _attributes(edge), is_directed) for edge in graph.edges()]
    attributes = {key: value for key, value in _defaults(graph).items() if value}
    return _Parsed(nodes, edges, attributes, list(_cluster_labels(graph, attributes.get("label"))), said)


def _said_in(complaints: IO[bytes]) -> str:
    """The first one."""
    complaints.seek(0)
    said = re.sub("^(Error|Warning): ", "", complaints.readline(200).decode(errors="replace"))
    return "".join(filter(str.isprintable, " ".join(said.split())))


def _attributes(item: Any) -> dict[str, str]:
    """With the defaults that held where it was declared. Graphviz gives '' for what is not set."""
    return {key: value for key, value in item.attr.to_dict().items() if value not in ("", "\\N")}


def _defaults(graph: Any) -> dict[str, str]:
    import pygraphviz

    return dict(pygraphviz.agraph.Attribute(graph.handle, 0))


def _cluster_labels(graph: Any, inherited: str | None) -> Iterator[str]:
    import pygraphviz

    for inner in graph.subgraphs():
        label = (pygraphviz.graphviz.agget(inner.handle, b"label") or b"").decode()
        if label and label != inherited:
            yield label
        yield from _cluster_labels(inner, label)


def _point_out_looks(edges: list[Edge]) -> None:
    point_out(
        "invisible edges can be taken like any other",
        (edge for edge in edges if "invis" in edge.data.get("style", "")),
    )
    point_out(
        "edges that are drawn to a cluster join only the nodes that they name",
        (edge for edge in edges if "lhead" in edge.data or "ltail" in edge.data),
    )
    point_out(
        "what follows a colon is a port, which is passed over; put a name with a colon in double quotes",
        (
            shown(f"{node}:{edge.data[key]}")
            for edge in edges
            for node, key in ((edge.source, "tailport"), (edge.target, "headport"))
            if edge.data.get(key, "") not in _COMPASS
        ),
    )


def _with_heads(edges: list[Edge]) -> list[Edge]:
    """A digraph may hide its arrowheads only for looks, so an edge with none keeps its direction."""
    edges = [edge._replace(heads=_heads(edge)) for edge in edges]
    point_out(
        "edges that are drawn with no arrowhead still lead one way; write dir=both for both ways",
        one_way([edge for edge in edges if edge.heads is Heads.NONE], edges),
    )
    return [edge._replace(heads=None) if edge.heads is Heads.NONE else edge for edge in edges]


def _heads(edge: Edge) -> Heads:
    direction = edge.data.get("dir", "forward" if edge.is_directed else "none")
    if direction not in ("forward", "back", "both", "none"):
        return Heads.OTHER
    tail = edge.data.get("arrowtail", "normal") if direction in ("back", "both") else "none"
    head = edge.data.get("arrowhead", "normal") if direction in ("forward", "both") else "none"
    if tail != "none" and not _ARROW.fullmatch(tail):
        return Heads.FORWARD if _ARROW.fullmatch(head) else Heads.OTHER
    return heads_at(tail != "none", head != "none")
