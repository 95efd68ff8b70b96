"""Systems given as named states and edges: in a document, or as Python functions."""

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ...base.errors import InputError, shown, suggestion
from ...model.amounts import cost
from ...model.durations import UNSTATED, Stated, duration
from ...model.limits import Limits
from ...model.names import name_text
from ...model.system import Columns, TransitionSystem
from ...worlds.labelling import Labelling
from ..documents import Document, listed, table

_KEYS = (
    "initial",
    "edges",
    "labels",
    "speed",
    "wait",
    "grid",
    "team",
    "variables",
    "propositions",
    "move",
    "action",
)
_EDGE_KEYS = ("from", "to", "cost", "duration", "name")


def assemble(
    names: Sequence[Hashable],
    labels: Iterable[Any],
    edges: Iterable[list[tuple[int, float]]],
    initial: list[int],
    declared: Iterable[str] = (),
    actions: Sequence[list[str | None]] = (),
) -> TransitionSystem:
    """`labels`, `edges` and their `actions` are given state by state."""
    if not initial:
        raise InputError("the system has no initial state")
    columns, labelling = Columns(), Labelling()
    for true, leaving in zip(labels, edges, strict=True):
        label = labelling.number(true)
        columns.add_state(label, [(target, label, price) for target, price in leaving])
    system = columns.system(*labelling.finish(declared), list(dict.fromkeys(initial)), names)
    return replace(system, edge_names=list(chain(*actions))) if any(map(any, actions)) else system


def read_graph(document: Document) -> TransitionSystem:
    """States are numbered in the order in which the edges mention them. The caller sees to time and waits."""
    table(document, "a system", _KEYS, required=("initial", "edges"))
    numbers: dict[str, int] = {}
    names: list[Hashable] = []
    edges: list[list[tuple[int, float]]] = []
    actions: list[list[str | None]] = []
    durations: dict[tuple[int, int], int] = {}  # by a state, and an edge's place among its own

    def number(name: Any) -> int:
        if isinstance(name, bool) or not isinstance(name, str | int):
            raise InputError(f"a state is named by text or a whole number, not {shown(name)}")
        if numbers.setdefault(str(name), len(names)) == len(names):
            names.append(name)
            edges.append([])
            actions.append([])
        return numbers[str(name)]

    written = listed(document["edges"], "edges")
    rows = list(map(_edge_row, written))
    for edge, given in zip(rows, written, strict=True):
        source, target = number(edge[0]), number(edge[1])
        if isinstance(given, dict) and "duration" in given:
            what = f"the duration from {shown(edge[0])} to {shown(edge[1])}"
            durations[source, len(edges[source])] = duration(given["duration"], what)
        price = cost(edge[2], f"the cost from {shown(edge[0])} to {shown(edge[1])}") if edge[2:] else 1
        edges[source].append((target, price))
        actions[source].append(edge[3] if edge[3:] else None)
    labels = table(document.get("labels", {}), "labels")
    starts = document["initial"] if isinstance(document["initial"], list) else [document["initial"]]
    for name in starts:
        if numbers and str(name) not in numbers and str(name) not in labels:
            raise InputError(
                f"no edge mentions the initial state {shown(name)}{suggestion(str(name), numbers)}"
            )
    initial = [number(name) for name in starts]
    for name in labels:
        if name not in numbers:
            hint = "; as a key, it goes above [labels]" if name in _KEYS else suggestion(name, numbers)
            raise InputError(f"no edge mentions the labelled state {shown(name)}{hint}")
    _refuse_stray_spellings(rows, {*labels, *map(str, starts)})
    system = assemble(names, (labels.get(text) for text in numbers), edges, initial, (), actions)
    if not durations:
        return system
    column = array("I", [UNSTATED]) * len(system.targets)
    for (state, place), time in durations.items():
        column[system.offsets[state] + place] = time
    return replace(system, stated=Stated(column))


def _edge_row(edge: Any) -> list[Any]:
    """As [from, to], [from, to, cost] or [from, to, cost, name]."""
    if isinstance(edge, dict):
        table(edge, "an edge", _EDGE_KEYS, required=("from", "to"))
        row = [edge["from"], edge["to"], edge.get("cost", 1)]
        if "name" not in edge:
            return row
        if not isinstance(edge["name"], str):
            raise InputError(f"the name of an edge is text, not {shown(edge['name'])}")
        return [*row, edge["name"]]
    if (
        not isinstance(edge, list)
        or len(edge) not in (2, 3, 4)
        or not all(isinstance(name, str) for name in edge[3:])
    ):
        raise InputError(
            "an edge is [from, to], [from, to, cost] or [from, to, cost, name], "
            f"or a table with these keys and duration, not {shown(edge)}"
        )
    return edge


def _refuse_stray_spellings(edges: list[list[Any]], named_elsewhere: set[str]) -> None:
    """'Hall' beside 'hall' would silently be a dead end, or a state that nothing leads to."""
    from unicodedata import normalize

    mentions = Counter(name for edge in edges for name in edge[:2] if isinstance(name, str))
    usual: dict[str, str] = {}
    for name, count in mentions.most_common():
        twin = usual.setdefault(normalize("NFKC", name).casefold().strip(" ."), name)
        if twin != name and count == 1 and name not in named_elsewhere:
            raise InputError(
                f"only one edge mentions the state {shown(name)}; did you mean {shown(twin)}? "
                "If not, list it under labels"
            )


def explore(
    initial: Any,
    successors: Callable[[Any], Any],
    labels: Callable[[Any], Any],
    price: Callable[[Any, Any], float] | None,
    most_states: int,
    limits: Limits,
) -> TransitionSystem:
    """Breadth first. Sets are sorted, because their own order changes from one process to the next."""
    numbers: dict[Hashable, int] = {}
    names: list[Hashable] = []

    def number(state: Any) -> int:
        try:
            found = numbers.setdefault(state, len(names))
        except TypeError:
            raise InputError(f"a state must be hashable, which {shown(state)} is not") from None
        if found == len(names):
            if found >= most_states:
                raise InputError(f"the system has more than {most_states} states; raise max_states to go on")
            names.append(state)
        return found

    def leaving(state: Hashable) -> list[tuple[int, float]]:
        if numbers[state] % 1024 == 0:
            limits.stage = f"exploring: {len(names):,} states"
            limits.poll()
        following = successors(state)
        if isinstance(following, Mapping):
            return [(number(target), cost(amount)) for target, amount in following.items()]
        if not isinstance(following, Iterable) or isinstance(following, str):
            raise InputError(f"successors({shown(state)}) must give states, not {shown(following)}")
        return [
            (number(target), cost(price(state, target)) if price else 1) for target in _ordered(following)
        ]

    starts = [
        number(state) for state in (_ordered(initial) if isinstance(initial, list | set) else [initial])
    ]
    return assemble(names, (labels(state) for state in names), map(leaving, names), starts)


def _ordered(states: Iterable[Any]) -> Iterable[Any]:
    return sorted(states, key=name_text) if isinstance(states, set | frozenset) else states
