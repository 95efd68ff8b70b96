"""A networkx graph as a system. Files give numbers, truth values and lists as text, which is read here."""

import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from math import isfinite
from typing import Any, NamedTuple
from warnings import warn

from ...base.errors import InputError, located, shown, suggestion
from ...model.amounts import cost
from ...model.names import name_text
from ...model.system import TransitionSystem
from .graph import assemble

_LABELS, _COSTS = ("labels", "label", "ap", "prop", "props"), ("cost", "weight")
_LIKELY_LABELS = ("class", "tag", "tags", "region", "room", "propositions", "Label", "Labels")
_LIKELY_COSTS = (
    "length",
    "len",
    "distance",
    "dist",
    "time",
    "travel_time",
    "duration",
    "Weight",
    "Cost",
    "Length",
)
_ACTIONS, _POSITIONS = ("action", "control", "name"), ("position", "pos", "location")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}
_MOST_SELF_LABELLED = 2_000  # nodes; each proposition is a bit in every label


class Choices(NamedTuple):
    """What the user says about a graph: the attributes to read, and where it starts."""

    label: str | None = None
    cost: str | None = None
    initial: Any = None
    is_robot: bool = False  # the file is named in a team's


def from_networkx(graph: Any, choices: Choices, names_are_labels: bool = False) -> TransitionSystem:
    """With `names_are_labels`, each node of a graph without labels is labelled with its name."""
    nodes = dict(_with_defaults(graph, "node", graph.nodes(data=True)))
    links = list(_with_defaults(graph, "edge", graph.edges(data=True)))
    number = {name: state for state, name in enumerate(nodes)}
    label_keys = _keys(choices.label, _LABELS, _LIKELY_LABELS, list(nodes.values()), "node", "label")
    cost_keys = _keys(choices.cost, _COSTS, _LIKELY_COSTS, [link[-1] for link in links], "edge", "cost")
    edges: list[list[tuple[int, float]]] = [[] for _ in nodes]
    actions: list[list[str | None]] = [[] for _ in nodes]
    for source, target, data in links:
        with located(None, subject=f"edge {shown(source)} to {shown(target)}"):
            amount = cost(_number(_first(data, cost_keys, 1)))
        action = _first(data, _ACTIONS, None)
        for a, b in dict.fromkeys([(source, target), *[(target, source)] * (not graph.is_directed())]):
            edges[number[a]].append((number[b], amount))
            actions[number[a]].append(action if action and isinstance(action, str) else None)
    if not cost_keys and any(isinstance(_number(link[-1].get("label")), float | int) for link in links):
        warn("every edge costs 1; to read their labels as costs, choose 'label' as the cost", stacklevel=3)
    labels = [_labels(_first(data, label_keys, None)) for data in nodes.values()]
    _point_out_blanks(labels)
    if names_are_labels and not label_keys and len(nodes) <= _MOST_SELF_LABELLED:
        labels = [[name_text(name)] for name in nodes]
    initial = [number[name] for name in _initial_nodes(graph, nodes, choices.initial)]
    system = assemble(list(nodes), labels, edges, initial, _declared(graph), actions)
    positions = [_position(data) for data in nodes.values()]
    return replace(system, positions=positions if any(positions) else ())


def _with_defaults(graph: Any, kind: str, items: Any) -> Any:
    """GraphML and Dot keep them with the graph."""
    given = graph.graph.get(f"{kind}_default") or graph.graph.get(kind)
    usable = {k: v for k, v in given.items() if v not in ("", "\\N")} if isinstance(given, dict) else {}
    return [(*item[:-1], usable | item[-1]) for item in items] if usable else items


def _keys(
    chosen: str | None,
    usual: tuple[str, ...],
    likely: tuple[str, ...],
    items: list[Any],
    kind: str,
    role: str,
) -> list[str]:
    """Each item uses the first of them that it has."""
    present = {key for data in items for key in data if isinstance(key, str)}
    if chosen is not None and chosen not in present:
        raise InputError(f"no {kind} has the attribute {shown(chosen)}{suggestion(str(chosen), present)}")
    if chosen is not None:
        return [chosen]
    keys = [key for key in usual if key in present]
    passed_over = [key for key in likely if key in present and (role == "cost" or not keys)]
    if keys[1:] or passed_over:
        taken = (
            f"is {', or else '.join(map(shown, keys))}"
            if keys
            else "is 1"
            if role == "cost"
            else "is not given"
        )
        others = f", and {', '.join(map(shown, passed_over))} is passed over" * bool(passed_over)
        warn(f"the {role} of each {kind} {taken}{others}; choose it with --{role} or {role}=", stacklevel=4)
    return keys


def _first(data: Mapping[str, Any], keys: Iterable[str], default: Any) -> Any:
    for key in keys:
        if key in data and not (isinstance(data[key], str) and not data[key]):
            return data[key]
    return default


def _unquoted(text: str) -> str:
    """pydot leaves a value in its quotes."""
    return text[1:-1] if re.fullmatch(r'"[^"]*"', text) else text


def _number(value: Any) -> Any:
    is_number = isinstance(value, str) and re.fullmatch(
        r"\s*[-+]?[\d.]+(e[-+]?\d+)?\s*", _unquoted(value), re.I
    )
    with suppress(ValueError):
        return float(_unquoted(value)) if is_number else value
    return value


def _labels(value: Any) -> Any:
    """'wet,lab' and "{'wet', 'lab'}" are two labels, but 'at(3,4)' is one."""
    if isinstance(value, int) and not isinstance(value, bool):
        return [str(value)]
    if not isinstance(value, str):
        return value
    value = _unquoted(value)
    inner = re.fullmatch(r"\s*(?:set\(\)|[\[{(](.*)[\]})])\s*", value, re.DOTALL)
    parts = [
        part.strip().strip("'\"") for part in re.split(r"[,;|\n]|\\n", inner[1] or "" if inner else value)
    ]
    is_list = all(re.fullmatch(r"[^\W\d][\w .=-]*", part) for part in parts if part)
    return [part for part in parts if part] if is_list and (inner or parts[1:]) else [value]


def _point_out_blanks(labels: list[Any]) -> None:
    names = {name for true in labels if isinstance(true, list) for name in true if isinstance(name, str)}
    if joined := sorted(name for name in names if " " in name and not names.isdisjoint(name.split())):
        warn(f"{shown(joined[0])} is one label; put commas between several", stacklevel=4)


def _declared(graph: Any) -> list[str]:
    """P_MAS_TG and TuLiP list their propositions, whether or not a state has them."""
    given = graph.graph.get("symbols") or getattr(graph, "atomic_propositions", None)
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return [name for name in given if isinstance(name, str) and name] if is_list and given else []


def _position(data: Mapping[str, Any]) -> tuple[float, float] | None:
    value = _first(data, _POSITIONS, [data["x"], data["y"]] if "x" in data and "y" in data else None)
    if value is None:
        return None
    with suppress(TypeError, ValueError, ArithmeticError):
        x, y, *_ = map(float, value.strip('"()[]! ').split(",") if isinstance(value, str) else value)
        return (x, y) if isfinite(x) and isfinite(y) else None
    return None


def _is_set(value: Any, key: str) -> bool:
    if isinstance(value, str) and _unquoted(value).strip().lower() not in _TRUTH:
        raise InputError(f"a node's attribute {shown(key)} must be true or false, not {shown(value)}")
    return _TRUTH[_unquoted(value).strip().lower()] if isinstance(value, str) else bool(value)


def _initial_nodes(graph: Any, nodes: dict[Hashable, Any], initial: Any) -> list[Hashable]:
    by_text = {name_text(name): name for name in nodes} if initial is None or initial not in graph else {}
    if initial is None or (isinstance(initial, str) and initial not in graph and initial not in by_text):
        key, in_dot = initial or "initial", graph.graph.get("graph")
        own = {**(in_dot if isinstance(in_dot, dict) else {}), **graph.graph}
        tulip = getattr(getattr(graph, "states", None), "initial", None) if initial is None else None
        flagged = key not in own and [name for name, data in nodes.items() if _is_set(data.get(key), key)]
        if (initial := own.get(key, flagged or tulip or None)) is None:
            raise InputError(
                f"the graph has no node or attribute {key!r} to start from{suggestion(key, by_text) or ';'} "
                "name a node with --initial or initial=, or set graph.graph['initial']"
            )
    is_one = initial in graph or isinstance(initial, str | tuple) or not isinstance(initial, Iterable)
    starts = set()
    for node in [initial] if is_one else initial:
        if node not in graph and str(node) not in by_text:
            raise InputError(
                f"the initial state {shown(node)} is not a node of the graph{suggestion(str(node), by_text)}"
            )
        starts.add(node if node in graph else by_text[str(node)])
    return [node for node in nodes if node in starts]
