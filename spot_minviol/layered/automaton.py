"""A Spot automaton with a weight on each edge and a component for each state."""

import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from ..automata.tables import condition_of
from ..base.bdds import Bdd
from ..base.errors import InputError
from ..base.spotlib import spot
from ..formats.files import PathLike
from ..formats.hoa.header import HoaError
from ..formats.hoa.reader import COMPONENTS, WEIGHTS, reading, scan_hoa
from ..formats.results.templating import render, to_svg
from ..formats.systems import only_source
from ..model.amounts import Exact, exact, number_text
from ..model.limits import Limits
from ..model.spec import Spec

Component = tuple[int, int]
ACCEPTING: Component = (0, 0)
State = TypeVar("State", bound=Hashable)
_MOST_DRAWN_EDGES = 400


class WeightedAutomaton(spot.twa_graph):
    """A Büchi automaton, usable wherever Spot takes a twa_graph. It accepts in component (0, 0).

    Weights belong to edge numbers, so copy it with spot.make_twa_graph before changing it in place.
    """

    def __init__(self) -> None:
        super().__init__(spot._bdd_dict)
        self.set_buchi()
        self.prop_state_acc(True)
        self._weights: list[Exact] = [0]  # Spot numbers edges from 1
        self._components: list[Component] = []
        self._specs: tuple[Spec, ...] = ()

    def weight(self, edge: Any) -> Exact:
        """Of an edge from out() or edges(), or of an edge number."""
        self._require_unchanged()
        return self._weights[edge if isinstance(edge, int) else self.edge_number(edge)]

    def component(self, state: int) -> Component:
        """(j, l): the state waits for acceptance set l of spec j, both counted from 1."""
        self._require_unchanged()
        return self._components[state]

    def to_str(self, format: str = "hoa", opt: str | None = None) -> str:
        """As in Spot, but 'hoa' carries the weights and components, and 'dot' shows them."""
        if format.lower() == "dot" and not opt:
            return self._to_dot()
        text: str = super().to_str(format, opt)
        if format.lower() != "hoa" or "i" in (opt or ""):  # implicit labels split the edges
            return text
        weights = " ".join(number_text(self.weight(e)) for s in range(self.num_states()) for e in self.out(s))
        components = " ".join(f"{layer},{part}" for layer, part in self._components)
        return re.sub(r"^HOA: \S+(\s)", rf'\g<0>{WEIGHTS}: "{weights}"\1{COMPONENTS}: "{components}"\1', text)

    def _repr_svg_(self, opt: str | None = None) -> str | None:
        return to_svg(self._to_dot()) if self.num_edges() <= _MOST_DRAWN_EDGES else None

    def _to_dot(self) -> str:
        names, layers = self.get_state_names(), dict[int, list[tuple[int, str]]]()
        for state, (layer, _) in enumerate(self._components):
            layers.setdefault(layer, []).append((state, names[state] if names else str(state)))
        edges = [
            (
                edge.src,
                edge.dst,
                spot.bdd_format_formula(self.get_dict(), edge.cond),
                number_text(self.weight(edge)),
            )
            for edge in self.edges()
        ]
        titles = {layer: f"layer {layer}: {spec.name}" for layer, spec in enumerate(self._specs, 1)}
        initial = self.get_init_state_number()
        return render(
            "weighted.dot", layers=sorted(layers.items()), titles=titles, edges=edges, initial=initial
        )

    def _require_unchanged(self) -> None:
        if (self.num_states(), self.num_edges() + 1) != (len(self._components), len(self._weights)):
            raise InputError("the weighted automaton was changed in place, so its weights no longer fit")

    def _add_state(self, component: Component) -> int:
        self._components.append(component)
        return int(self.new_state())

    def _add_edge(self, source: int, target: int, condition: Bdd, weight: Exact) -> None:
        self.new_acc_edge(source, target, condition, self._components[source] == ACCEPTING)
        self._weights.append(weight)

    def _grow(
        self,
        initial: State,
        successors: Callable[[State], Iterable[tuple[State, Bdd, Exact]]],
        describe: Callable[[State], tuple[Component, str]],
        limits: Limits,
    ) -> None:
        """Adds the reachable states. Edges are numbered in the order that `successors` yields them."""
        states, names = [initial], [describe(initial)[1]]
        numbers = {initial: self._add_state(describe(initial)[0])}
        for source, state in enumerate(states):
            for target, condition, weight in successors(state):
                if target not in numbers:
                    component, name = describe(target)
                    numbers[target] = self._add_state(component)
                    states.append(target)
                    names.append(name)
                self._add_edge(source, numbers[target], condition, weight)
                if not len(self._weights) % 1024:
                    limits.poll()
        self.set_state_names(names)


def load_weighted(path: PathLike, *, encoding: str | None = None) -> WeightedAutomaton:
    """Reads what `spot-minviol build` and WeightedAutomaton.to_str() write."""
    source = only_source(path, encoding)
    with reading(source):
        scan = scan_hoa(source, Limits())
        if (
            scan is None
            or not {WEIGHTS, COMPONENTS} <= scan.header.items.keys()
            or len(scan.system.initial) != 1
        ):
            raise HoaError(f"a weighted automaton has one initial state, {WEIGHTS}: and {COMPONENTS}:", 0)
        system, texts = scan.system, (scan.header.string(COMPONENTS) or "").split()
        if len(texts) != system.states or not all(re.fullmatch("[0-9]{1,9},[0-9]{1,9}", t) for t in texts):
            raise HoaError(f"{COMPONENTS}: needs a pair such as 2,1 for each state", 0)
        automaton, weights = WeightedAutomaton(), scan.weights(lambda text: exact(text, "a weight"))
    variables = [automaton.register_ap(name) for name in system.props]
    conditions = [condition_of(label.cubes, variables) for label in system.labels]
    for layer, part in (text.split(",") for text in texts):
        automaton._add_state((int(layer), int(part)))
    for state in range(system.states):
        for edge in system.edges(state):
            target, weight = system.targets[edge], next(weights)
            before, after = automaton._components[state][0], automaton._components[target][0]
            if 0 < after < before or (weight and after <= before):
                raise InputError(
                    f"the edge from {state} to {target} does not respect the layers", source.file
                )
            automaton._add_edge(state, target, conditions[system.edge_labels[edge]], weight)
    automaton.set_init_state(system.initial[0])
    automaton.set_state_names([str(system.names[state]) for state in range(system.states)])
    return automaton
