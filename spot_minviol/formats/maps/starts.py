"""The nodes of a networkx graph where a plan may start."""

from collections.abc import Hashable, Iterable
from math import isnan
from typing import Any
from warnings import warn

from ...base.errors import InputError, shown, suggestion
from ...model.names import name_text
from .label_texts import unquoted

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}
_CAPTIONS = ("label", "name")  # what yEd, Gephi and igraph show for a node, whose id they make up

Nodes = dict[Hashable, Any]


def initial_nodes(graph: Any, nodes: Nodes, initial: Any, is_file: bool) -> list[Hashable]:
    """`initial` is a node, a list of them, an attribute, or None for the attribute 'initial'."""
    by_text = {} if initial is not None and initial in graph else {name_text(name): name for name in nodes}
    if initial is None or (isinstance(initial, str) and initial not in graph and initial not in by_text):
        initial = _from_attribute(graph, nodes, initial, is_file)
    is_one = initial in graph or isinstance(initial, str | tuple) or not isinstance(initial, Iterable)
    starts = set()
    for node in [initial] if is_one else initial:
        if node in graph:
            starts.add(node)
        elif str(node) in by_text:
            starts.add(by_text[str(node)])
        else:
            starts.add(_by_caption(nodes, node))
    return [node for node in nodes if node in starts]


def _from_attribute(graph: Any, nodes: Nodes, chosen: str | None, is_file: bool) -> Any:
    key = chosen or "initial"
    from_dot = graph.graph.get("graph")
    own = {**(from_dot if isinstance(from_dot, dict) else {}), **graph.graph}
    if own.get(key) is not None:
        start = own[key]
        marked = [name for name, data in nodes.items() if _truth(data.get(key))] if is_file else []
        if marked and [name_text(name) for name in marked] != [str(start)]:
            warn(f"the graph's {key} is {shown(start)}, so that of its nodes is passed over", stacklevel=5)
        return start
    if flagged := [name for name, data in nodes.items() if _is_set(data.get(key), key, is_file)]:
        return flagged
    if chosen is None and (from_tulip := getattr(getattr(graph, "states", None), "initial", None)):
        return from_tulip
    if chosen in _captions(nodes):
        return chosen
    raise InputError(
        f"the graph has no node or attribute {key!r} to start from{_nearest(key, nodes) or ';'} "
        "name a node with --initial or initial=, or set graph.graph['initial']"
    )


def _truth(value: Any) -> bool | None:
    if isinstance(value, str):
        return _TRUTH.get(unquoted(value).strip().lower())
    # igraph and pandas write NaN where a node has no value.
    return bool(value) and not (isinstance(value, float) and isnan(value))


def _is_set(value: Any, key: str, is_file: bool) -> bool:
    truth = _truth(value)
    if truth is not None:
        return truth
    if is_file:
        raise InputError(f"a node's attribute {shown(key)} must be true or false, not {shown(value)}")
    warn(f"{shown(value)} in a node's attribute {shown(key)} counts as true", stacklevel=6)
    return True


def _captions(nodes: Nodes) -> dict[str, list[Hashable]]:
    captions: dict[str, list[Hashable]] = {}
    for name, data in nodes.items():
        for text in {data[key].strip() for key in _CAPTIONS if isinstance(data.get(key), str)}:
            captions.setdefault(text, []).append(name)
    return captions


def _nearest(text: str, nodes: Nodes) -> str:
    return suggestion(text, [*map(name_text, nodes), *_captions(nodes)])


def _by_caption(nodes: Nodes, caption: Any) -> Hashable:
    found = _captions(nodes).get(str(caption), [])
    if not found:
        hint = _nearest(str(caption), nodes)
        raise InputError(f"the initial state {shown(caption)} is not a node of the graph{hint}")
    if found[1:]:
        raise InputError(
            f"several nodes are labelled {shown(caption)}, such as {shown(found[0])} and {shown(found[1])}; "
            "start from one by its id"
        )
    return found[0]
