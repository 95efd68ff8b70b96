"""Builds a weighted automaton in bulk: the core lists its edges and writes HOA, which Spot parses.

Both of the paper's constructions pair a graph with a finite *control*, whose moves depend only on the label
of the graph's edge. Python works out each such move once, and the core repeats it.
"""

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from .. import _core
from ..base.bdds import Bdd, cubes_of
from ..base.spotlib import spot
from ..formats.hoa.header import quote
from ..model.amounts import Exact
from ..model.limits import Limits
from .automaton import ACCEPTING, Component, WeightedAutomaton

T = TypeVar("T", bound=Hashable)
_SECONDS_PER_EDGE, _BYTES_PER_EDGE = 3e-7, 60  # in Spot's parser, which cannot be stopped


class Numbering(Generic[T]):
    def __init__(self) -> None:
        self.items: list[T] = []
        self._numbers: dict[T, int] = {}

    def __call__(self, item: T) -> int:
        if (number := self._numbers.setdefault(item, len(self.items))) == len(self.items):
            self.items.append(item)
        return number


class Graph(NamedTuple):
    offsets: "array[int]"
    targets: "array[int]"
    labels: "array[int]"
    initial: list[int]


class Propositions:
    """Keeps BDD variables for some names, which Spot would recycle once no automaton holds them."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names, self._holder = list(names), spot.make_twa_graph()
        self.variables: list[int] = [self._holder.register_ap(name) for name in self.names]


def unfolded(
    graph: Graph,
    start: T,
    moves: Callable[[T, int], Iterable[tuple[T, Bdd, Exact]]],
    describe: Callable[[T], tuple[Component, str]],
    name: Callable[[int], str],
    props: Propositions,
    limits: Limits,
) -> WeightedAutomaton:
    """A state is named by its node's `name`, and then the text that `describe` gives its control."""
    controls, conditions, weights = Numbering[T](), Numbering[Bdd](), Numbering[Exact]()
    controls(start)

    def numbered(control: int, label: int) -> list[int]:
        limits.poll()
        listed = moves(controls.items[control], label)
        return [
            n for to, letters, weight in listed for n in (controls(to), conditions(letters), weights(weight))
        ]

    offsets, targets, letters, amounts, nodes, states = _core.unfold(*graph, numbered, limits.poll)
    components, texts = zip(*map(describe, controls.items), strict=True)
    names = {node: name(node) for node in set(nodes)}
    return assembled(
        Graph(offsets, targets, letters, [0]),
        conditions.items,
        [0, *map(weights.items.__getitem__, amounts)],
        list(map(components.__getitem__, states)),
        list(map(str.__add__, map(names.__getitem__, nodes), map(texts.__getitem__, states))),
        props,
        limits,
    )


def assembled(
    graph: Graph,
    conditions: Sequence[Bdd],
    weights: list[Exact],
    components: list[Component],
    names: list[str],
    props: Propositions,
    limits: Limits,
) -> WeightedAutomaton:
    """The graph's labels number the conditions, none of which may be false. Weights count from edge 1."""
    place = {variable: at for at, variable in enumerate(props.variables)}

    def text(condition: Bdd) -> str:
        cubes = (
            "&".join(f"{'!' * (not value)}{place[v]}" for v, value in cube) for cube in cubes_of(condition)
        )
        return f"[{'|'.join(cube or 't' for cube in cubes) or 'f'}]"

    header = [
        f"HOA: v1 States: {len(components)} Start: {graph.initial[0]}",
        " ".join([f"AP: {len(props.names)}", *map(quote, props.names)]),
        "Acceptance: 1 Inf(0) properties: state-acc",
    ]
    accepting = array("I", map(ACCEPTING.__eq__, components))
    hoa = _core.write_hoa("\n".join(header), *graph[:3], list(map(text, conditions)), accepting, limits.poll)
    limits.poll(_BYTES_PER_EDGE * len(graph.targets))
    limits.expect(_SECONDS_PER_EDGE * len(graph.targets))
    automaton = WeightedAutomaton._of(hoa, weights, components)
    automaton.set_state_names(names)
    return automaton
