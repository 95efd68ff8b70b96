"""The weighted Büchi automaton of a mission (the paper's definition of the same name).

A state is (q₁, …, qₙ, (j, l)). All n automata read every letter. Layer j checks spec j: its component
(j, l) waits until qⱼ is in the l-th acceptance set. A run passes through the layers of the specs that it
claims, in ascending order, collects each reward on entry, and returns to the accepting component (0, 0).
"""

from array import array
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm

from ..automata.tables import Table, automaton_of
from ..automata.translation import tables_of
from ..base.bdds import Automaton, Bdd
from ..base.errors import UnsupportedError, shown
from ..base.spotlib import buddy, spot
from ..model.amounts import Exact, from_fraction
from ..model.limits import Limits
from ..model.spec import Spec
from .automaton import ACCEPTING, Component, WeightedAutomaton
from .building import Graph, Numbering, Propositions, unfolded


class Gba:
    """A non-blocking generalized Büchi automaton with its acceptance sets on states."""

    def __init__(self, table: Table) -> None:
        self.automaton: Automaton = spot.sbacc(spot.complete(automaton_of(table, spot._bdd_dict)))
        states = range(self.automaton.num_states())
        self.initial: int = self.automaton.get_init_state_number()
        self.edges = [
            [(edge.dst, edge.cond & buddy.bddtrue) for edge in self.automaton.out(q)] for q in states
        ]
        marks = [self.automaton.state_acc_sets(q) for q in states]
        # Spot gives no set to an automaton that accepts all its runs, but a layer needs a component.
        self.sets = [{q for q in states if marks[q].has(n)} for n in range(self.automaton.num_sets())] or [
            set(states)
        ]

    def sets_of(self, state: int) -> int:
        return sum(1 << number for number, members in enumerate(self.sets) if state in members)


def layer_weights(specs: Sequence[Spec]) -> list[Exact]:
    """The rewards, each multiplied so that its least step outweighs all lower priorities together."""
    scale = lcm(*(Fraction(spec.reward).denominator for spec in specs))
    weights = [Fraction()] * len(specs)
    for priority in sorted({spec.priority for spec in specs}):
        factor = int(sum(weights) * scale) + 1
        for index, spec in enumerate(specs):
            if spec.priority == priority:
                weights[index] = Fraction(spec.reward) * factor
    return [from_fraction(weight) for weight in weights]


def next_layers(layer: int, hard: Sequence[bool]) -> Iterator[int]:
    """Strictly later ones, or a reward could be collected twice. A hard spec's layer cannot be skipped."""
    for later in range(layer + 1, len(hard) + 1):
        yield later
        if hard[later - 1]:
            return
    yield 0


def require_rewards(specs: Sequence[Spec]) -> None:
    for spec in specs:
        if spec._is_timed:
            cause = (
                f"spec {shown(spec.name)} has a unit of time, which no weighted automaton can count; use plan"
            )
            raise UnsupportedError(cause, *spec._source)
        if spec.penalty is not None:
            cause = f"spec {shown(spec.name)} has a penalty, which the paper's method cannot count"
            raise UnsupportedError(cause, *spec._source)


def weighted_buchi(
    specs: tuple[Spec, ...], limits: Limits, alphabet: Bdd = buddy.bddtrue
) -> WeightedAutomaton:
    """Letters outside `alphabet` are left out, which spares states that a system cannot reach."""
    require_rewards(specs)
    props = Propositions(dict.fromkeys(name for spec in specs for name in spec._props))
    gbas = [Gba(tables_of(spec, False, limits, whole=True)[0]) for spec in specs]
    rewards, hard = layer_weights(specs), [spec.hard for spec in specs]

    def steps(states: tuple[int, ...]) -> list[tuple[tuple[int, ...], Bdd]]:
        """(qᵢ, σ, qᵢ′) ∈ δᵢ for all i."""
        found: list[tuple[tuple[int, ...], Bdd]] = [((), alphabet)]
        for gba, state in zip(gbas, states, strict=True):
            shorter, found = found, []
            for targets, letters in shorter:
                limits.poll()
                joint = (((*targets, target), letters & more) for target, more in gba.edges[state])
                found += [step for step in joint if step[1] != buddy.bddfalse]
        return found

    def components_after(sets: tuple[int, ...], component: Component) -> list[tuple[Component, Exact]]:
        layer, part = component
        if layer and not sets[layer - 1] >> part - 1 & 1:
            return [(component, 0)]
        if layer and part < len(gbas[layer - 1].sets):
            return [((layer, part + 1), 0)]
        return [
            ((later, 1), rewards[later - 1]) if later else (ACCEPTING, 0)
            for later in next_layers(layer, hard)
        ]

    # The graph is the product of the automata. A label is the sets that its source is in, and its letters.
    states, labels = Numbering[tuple[int, ...]](), Numbering[tuple[tuple[int, ...], Bdd]]()
    graph = Graph(array("I", [0]), array("I"), array("I"), [states(tuple(gba.initial for gba in gbas))])
    for source in states.items:
        sets = tuple(gba.sets_of(state) for gba, state in zip(gbas, source, strict=True))
        for targets, letters in steps(source):
            graph.targets.append(states(targets))
            graph.labels.append(labels((sets, letters)))
        graph.offsets.append(len(graph.targets))

    def moves(component: Component, label: int) -> list[tuple[Component, Bdd, Exact]]:
        sets, letters = labels.items[label]
        return [(after, letters, weight) for after, weight in components_after(sets, component)]

    automaton = unfolded(
        graph,
        ACCEPTING,
        moves,
        lambda component: (component, f"({component[0]},{component[1]})"),
        lambda node: f"{','.join(map(str, states.items[node]))} ".lstrip(),
        props,
        limits,
    )
    automaton._specs = specs
    return automaton
