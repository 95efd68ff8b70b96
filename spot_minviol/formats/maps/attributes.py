"""A networkx graph as a system: which attributes give its labels, costs, actions and positions."""

import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from math import isfinite
from typing import Any, NamedTuple
from warnings import warn

from ...base.errors import InputError, located, shown, suggestion
from ...model.amounts import cost
from ...model.named_states import MOST_SELF_LABELLED
from ...model.names import name_text
from ...model.system import TransitionSystem
from ..choices import Choices
from .edge_durations import with_durations
from .graph import assemble
from .label_texts import point_out_joined, split, unquoted, whole_and_split
from .starts import initial_nodes


class Role(NamedTuple):
    """Something that an attribute gives. The user chooses the attribute with the option of that name."""

    name: str
    owner: str  # 'node' or 'edge'
    usual: tuple[str, ...]  # attributes that are read unasked
    likely: tuple[str, ...]  # attributes that are pointed out, in any case of letters
    likely_in_files: tuple[str, ...]  # likewise, since other programs write them
    otherwise: str  # what it is with no attribute
    always_points_out: bool  # the likely ones, even beside a usual one


LABEL = Role(
    "label",
    "node",
    usual=("labels", "label", "ap", "prop", "props"),
    likely=("class", "tag", "tags", "region", "room", "propositions"),
    likely_in_files=("name", "xlabel"),
    otherwise="not given",
    always_points_out=False,
)
COST = Role(
    "cost",
    "edge",
    usual=("cost", "weight"),
    likely=("length", "len", "distance", "dist", "time", "travel_time", "duration"),
    likely_in_files=("value", "costs", "penalty", "speed_limit", "abs_speed_limit"),
    otherwise="1",
    always_points_out=True,
)
_DURATIONS = ("duration", "travel_time")
_ACTIONS = ("action", "control", "name")
_POSITIONS = ("position", "pos", "location")

Link = tuple[Hashable, Hashable, Mapping[str, Any]]


def from_networkx(graph: Any, choices: Choices, is_file: bool = False) -> TransitionSystem:
    """In a file, a label's text is a list, and the nodes' names stand in if there are no labels."""
    nodes = dict(_with_defaults(graph, "node", graph.nodes(data=True)))
    links = list(_with_defaults(graph, "edge", graph.edges(data=True)))
    number = {name: state for state, name in enumerate(nodes)}
    label_keys = _keys(LABEL, choices.label, list(nodes.values()), is_file)
    edge_data = [data for _, _, data in links]
    duration_key = _duration_key(choices.duration, edge_data)
    cost_keys = _keys(COST, choices.cost, edge_data, is_file, duration_key)
    if not cost_keys and any(isinstance(_number(data.get("label")), float | int) for _, _, data in links):
        warn("every edge costs 1; to read their labels as costs, choose 'label' as the cost", stacklevel=3)
    edges: list[list[tuple[int, float]]] = [[] for _ in nodes]
    actions: list[list[str | None]] = [[] for _ in nodes]
    times: list[list[Any]] = [[] for _ in nodes] if duration_key else []
    for link in links:
        source, target, data = link
        amount = _amount(link, cost_keys)
        action = _first(data, _ACTIONS, None)
        ways = [(source, target)]
        if not graph.is_directed() and source != target:
            ways.append((target, source))
        for start, end in ways:
            edges[number[start]].append((number[end], amount))
            actions[number[start]].append(action if isinstance(action, str) else None)
            if duration_key:
                times[number[start]].append(_number(_first(data, [duration_key], None)))
    labels = _labels(nodes, label_keys, is_file)
    names_are_labels = is_file and not label_keys
    if names_are_labels and len(nodes) <= MOST_SELF_LABELLED:
        labels = [[name_text(name)] for name in nodes]
        names_are_labels = False  # none is left to add
    initial = [number[name] for name in initial_nodes(graph, nodes, choices.initial, is_file)]
    system = assemble(list(nodes), labels, edges, initial, _declared(graph), actions)
    if duration_key:
        system = with_durations(
            system, chain.from_iterable(times), duration_key, is_guess=choices.duration is None
        )
    positions = [_position(data) for data in nodes.values()]
    return replace(system, positions=positions if any(positions) else (), names_are_labels=names_are_labels)


def _with_defaults(graph: Any, kind: str, items: Any) -> Any:
    """networkx's readers of GraphML and Dot keep them with the graph."""
    given = graph.graph.get(f"{kind}_default", graph.graph.get(kind))
    if not isinstance(given, dict) or not given:
        return items
    usable = {key: value for key, value in given.items() if str(value) not in ("", "\\N", "None")}
    return [(*item[:-1], usable | item[-1]) for item in items]


def _present(items: list[Any]) -> set[str]:
    return {key for data in items for key in data if isinstance(key, str)}


def _require_present(chosen: Any, present: set[str], owner: str) -> None:
    if not isinstance(chosen, str) or chosen not in present:
        raise InputError(f"no {owner} has the attribute {shown(chosen)}{suggestion(str(chosen), present)}")


def _duration_key(chosen: str | None, items: list[Any]) -> str | None:
    present = _present(items)
    if chosen is not None:
        _require_present(chosen, present, "edge")
        return chosen
    usual = [key for key in _DURATIONS if key in present]
    if usual[1:]:
        taken = f"{shown(usual[0])}, and {shown(usual[1])} is passed over"
        warn(f"the duration of each edge is {taken}; choose it with --duration or duration=", stacklevel=4)
    return usual[0] if usual else None


def _keys(
    role: Role, chosen: str | None, items: list[Any], is_file: bool, duration_key: str | None = None
) -> list[str]:
    """The attributes to read. Each item uses the first of them that it has."""
    present = _present(items)
    if chosen is not None:
        _require_present(chosen, present, role.owner)
        return [chosen]
    usual = [key for key in role.usual if key in present]
    # In Python, an edge without the graph's one cost attribute costs 1.
    keys = usual if is_file or role is LABEL else usual[:1]
    doubtful = role.usual
    if role.always_points_out or not keys:
        doubtful += role.likely + (role.likely_in_files if is_file else ())
    passed_over = sorted(key for key in present.difference(keys) if key.strip().lower() in doubtful)
    if keys and duration_key:  # beside a cost, a duration is just that
        passed_over = [key for key in passed_over if key not in (duration_key, *_DURATIONS)]
    if keys[1:] or passed_over:
        taken = ", or else ".join(map(shown, keys)) or role.otherwise
        if passed_over:
            taken += f", and {', '.join(map(shown, passed_over))} is passed over"
        if duration_key in passed_over:
            taken += " as a cost"
        advice = f"choose it with --{role.name} or {role.name}="
        warn(f"the {role.name} of each {role.owner} is {taken}; {advice}", stacklevel=4)
    return keys


def _first(data: Mapping[str, Any], keys: Iterable[str], default: Any) -> Any:
    for key in keys:
        if key in data and not (isinstance(data[key], str) and not data[key]):
            return data[key]
    return default


def _amount(link: Link, keys: list[str]) -> float:
    source, target, data = link
    with located(None, subject=f"edge {shown(source)} to {shown(target)}"):
        return cost(_number(_first(data, keys, 1)))


def _number(value: Any) -> Any:
    """Files give numbers as text."""
    if isinstance(value, str) and re.fullmatch(r"\s*[-+]?[\d.]+(e[-+]?\d+)?\s*", unquoted(value), re.I):
        with suppress(ValueError):
            return float(unquoted(value))
    return value


def _labels(nodes: dict[Hashable, Any], keys: list[str], is_file: bool) -> list[Any]:
    values = [_first(data, keys, None) for data in nodes.values()]
    if is_file:
        values = [value.strip() if isinstance(value, str) else value for value in values]
    labels = list(map(split, values))
    point_out_joined(labels)
    if not keys:
        return labels
    if not is_file:
        return whole_and_split([data.get(keys[0]) for data in nodes.values()], labels)
    if keys == ["label"]:
        _point_out_bare_names(nodes, labels)
    return labels


def _point_out_bare_names(nodes: dict[Hashable, Any], labels: list[Any]) -> None:
    """A drawing shows the name of a node that has no label, so the two look alike."""
    used = {name for true in labels if isinstance(true, list) for name in true if isinstance(name, str)}
    for name, true in zip(nodes, labels, strict=True):
        if true is None and name in used:
            warn(f"the node {shown(name)} has no label, so {shown(name)} does not hold there", stacklevel=5)
            return


def _declared(graph: Any) -> list[str]:
    """P_MAS_TG and TuLiP list their propositions, whether or not a state has them."""
    given = graph.graph.get("symbols", getattr(graph, "atomic_propositions", None))
    if isinstance(given, str) or not isinstance(given, Iterable):
        return []
    return [name for name in given if isinstance(name, str) and name]


def _position(data: Mapping[str, Any]) -> tuple[float, float] | None:
    value = _first(data, _POSITIONS, [data["x"], data["y"]] if "x" in data and "y" in data else None)
    if value is None:
        return None
    with suppress(TypeError, ValueError, ArithmeticError):
        x, y, *_ = map(float, value.strip('"()[]! ').split(",") if isinstance(value, str) else value)
        return (x, y) if isfinite(x) and isfinite(y) else None
    return None
