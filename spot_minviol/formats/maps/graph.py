"""Systems given as named states and edges: in TOML or JSON, in networkx, or as Python functions."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from ...base.errors import InputError, located, shown, suggestion
from ...model.amounts import cost
from ...model.limits import Limits
from ...model.names import name_text
from ...model.system import Columns, TransitionSystem
from ...worlds.labelling import Labelling
from ..documents import Document, listed, table


def _assemble(
    names: Sequence[Hashable],
    labels: Iterable[Any],
    edges: Iterable[list[tuple[int, float]]],
    initial: list[int],
) -> TransitionSystem:
    """`labels` and `edges` are given state by state."""
    if not initial:
        raise InputError("the system has no initial state")
    columns, labelling = Columns(), Labelling()
    for true, leaving in zip(labels, edges, strict=True):
        label = labelling.number(true)
        columns.add_state(label, [(target, label, price) for target, price in leaving])
    return columns.system(*labelling.finish(), list(dict.fromkeys(initial)), names)


def read_graph(document: Document) -> TransitionSystem:
    """States are numbered in the order in which the edges mention them."""
    table(document, "a system", ("initial", "edges", "labels", "grid"), required=("initial", "edges"))
    numbers: dict[str, int] = {}
    names: list[Hashable] = []
    edges: list[list[tuple[int, float]]] = []

    def number(name: Any) -> int:
        if isinstance(name, bool) or not isinstance(name, str | int):
            raise InputError(f"a state is named by text or a whole number, not {shown(name)}")
        if numbers.setdefault(str(name), len(names)) == len(names):
            names.append(name)
            edges.append([])
        return numbers[str(name)]

    for edge in listed(document["edges"], "edges"):
        if not isinstance(edge, list) or len(edge) not in (2, 3):
            raise InputError(f"an edge is [from, to] or [from, to, cost], not {shown(edge)}")
        source, target = number(edge[0]), number(edge[1])
        price = cost(edge[2], f"the cost from {shown(edge[0])} to {shown(edge[1])}") if edge[2:] else 1
        edges[source].append((target, price))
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
            raise InputError(f"no edge mentions the labelled state {shown(name)}{suggestion(name, numbers)}")
    _refuse_stray_spellings(document["edges"], {*labels, *map(str, starts)})
    return _assemble(names, (labels.get(text) for text in numbers), edges, initial)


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


def from_networkx(graph: Any, label: str | None, price: str | None, initial: Any) -> TransitionSystem:
    """Where no attribute is named, it is the first of the usual ones that the graph has."""
    names = list(graph.nodes)
    number = {name: state for state, name in enumerate(names)}
    label = _attribute(label, ("labels", "label", "ap", "prop", "props"), graph.nodes(data=True), "node")
    price = _attribute(price, ("cost", "weight"), graph.edges(data=True), "edge")
    edges: list[list[tuple[int, float]]] = [[] for _ in names]
    for source, target, data in graph.edges(data=True):
        with located(None, subject=f"edge {shown(source)} to {shown(target)}"):
            amount = cost(data.get(price, 1))
        edges[number[source]].append((number[target], amount))
        if not graph.is_directed() and source != target:
            edges[number[target]].append((number[source], amount))
    labels = (graph.nodes[name].get(label) for name in names)
    return _assemble(names, labels, edges, [number[name] for name in _initial_nodes(graph, initial)])


def _attribute(chosen: str | None, usual: tuple[str, ...], items: Any, kind: str) -> str | None:
    present = {key for item in items for key in item[-1] if isinstance(key, str)}
    if chosen is not None and chosen not in present:
        raise InputError(f"no {kind} has the attribute {shown(chosen)}{suggestion(str(chosen), present)}")
    return chosen or next((key for key in usual if key in present), None)


def _initial_nodes(graph: Any, initial: Any) -> list[Hashable]:
    if initial is None or (isinstance(initial, str) and initial not in graph):
        key = initial or "initial"
        flagged = [name for name, data in graph.nodes(data=True) if data.get(key)]
        tulip = getattr(getattr(graph, "states", None), "initial", None) if initial is None else None
        initial = graph.graph.get(key, flagged or tulip or None)
        if initial is None:
            raise InputError(
                f"the graph has no node or attribute {key!r} to start from; "
                "set graph.graph['initial'], or use System.from_networkx(graph, initial=node)"
            )
    nodes = (
        [initial]
        if initial in graph or isinstance(initial, str | tuple) or not isinstance(initial, Iterable)
        else list(initial)
    )
    for node in nodes:
        if node not in graph:
            raise InputError(f"the initial state {shown(node)} is not a node of the graph")
    return [node for node in graph if node in nodes]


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
    return _assemble(names, (labels(state) for state in names), map(leaving, names), starts)


def _ordered(states: Iterable[Any]) -> Iterable[Any]:
    return sorted(states, key=name_text) if isinstance(states, set | frozenset) else states
