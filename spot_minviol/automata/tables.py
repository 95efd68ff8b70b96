"""Spot's automata and BDDs, to and from plain data."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from ..base.bdds import Automaton, Bdd, conjunction, cubes_of, valuation, variables_of
from ..base.spotlib import buddy, spot
from ..model.system import Cube, bits

# True until a finite plan has ended. No user's proposition can have this name.
ALIVE = "\0alive"
_ACCEPTANCE = r'(?:"(?:[^"\\]++|\\[\s\S])*+"|[^"\n]++|\n(?!Acceptance:))*+\nAcceptance: (\d+) (.*)'


class Edge(NamedTuple):
    source: int
    target: int
    marks: int
    literals: tuple[tuple[int, bool], ...]  # a place in the table's props, and the value it must have


class Table(NamedTuple):
    """A generalized Büchi automaton with one conjunction on each edge."""

    props: tuple[str, ...]
    states: int
    initial: int
    sets: int
    stutter_invariant: bool
    edges: tuple[Edge, ...]  # by source

    def enabled(self, true: Collection[str], sources: Iterable[int] | None = None) -> list[Edge]:
        values = [name in true for name in self.props]
        edges = (
            self.edges if sources is None else (edge for state in sources for edge in self._leaving(state))
        )
        return [edge for edge in edges if all(values[at] == value for at, value in edge.literals)]

    def _leaving(self, state: int) -> tuple[Edge, ...]:
        return self.edges[bisect_left(self.edges, (state,)) : bisect_left(self.edges, (state + 1,))]


def from_own_hoa(text: str, dictionary: Any = None) -> Automaton:
    """Only for text that Spot or this package wrote: other files go through `formats`."""
    line = re.match(_ACCEPTANCE, text)
    negating = line if line and "!" in line[2] else None
    if negating:
        text = f"{text[: negating.start(2)]}t{text[negating.end(2) :]}"
    options = spot.automaton_parser_options()
    options.trust_hoa = False  # Spot prints what an automaton claimed before it was edited
    automaton = (
        spot.automaton_stream_parser(text, "automaton", options).parse(dictionary or spot._bdd_dict).aut
    )
    if negating:
        set_acceptance(automaton, int(negating[1]), negating[2])
    return automaton


def set_acceptance(automaton: Automaton, sets: int, condition: str) -> None:
    """Takes negated sets too, which must not reach Spot's parser."""
    from .acceptance import PositiveAcceptance

    positive = PositiveAcceptance(sets, condition)
    automaton.prop_reset()
    automaton.set_acceptance(positive.sets, spot.acc_code(positive.condition))
    for edge in automaton.edges():
        edge.acc = spot.mark_t(list(bits(positive.marks(sum(1 << mark for mark in edge.acc.sets())))))


def tabulate(automaton: Automaton) -> Table:
    variables = variables_of(automaton)
    props = tuple(sorted(variables))
    place = {variables[name]: at for at, name in enumerate(props)}
    edges = [
        Edge(edge.src, edge.dst, marks, tuple(sorted((place[variable], value) for variable, value in cube)))
        for edge in automaton.edges()
        for marks in [sum(1 << mark for mark in edge.acc.sets())]
        for cube in cubes_of(edge.cond)
    ]
    # Spot's numbers depend on what it has translated before, and would pass that on to the plan.
    leaving: dict[int, list[Edge]] = {}
    for edge in sorted(edges, key=lambda edge: (edge.literals, edge.marks, edge.source != edge.target)):
        leaving.setdefault(edge.source, []).append(edge)
    order = [automaton.get_init_state_number()]
    numbers = {order[0]: 0}
    for state in order:
        for edge in leaving.get(state, ()):
            if numbers.setdefault(edge.target, len(order)) == len(order):
                order.append(edge.target)
    edges = [Edge(numbers[e.source], numbers[e.target], *e[2:]) for e in edges if e.source in numbers]
    is_invariant = automaton.prop_stutter_invariant().is_true()
    return Table(props, len(order), 0, automaton.num_sets(), is_invariant, tuple(sorted(edges)))


def automaton_of(table: Table, dictionary: Any) -> Automaton:
    automaton = spot.make_twa_graph(dictionary)
    variables = [automaton.register_ap(name) for name in table.props]
    automaton.set_generalized_buchi(table.sets)
    automaton.new_states(table.states)
    automaton.set_init_state(table.initial)
    for source, target, marks, literals in table.edges:
        condition = conjunction((variables[at], value) for at, value in literals)
        automaton.new_edge(source, target, condition, [s for s in range(table.sets) if marks >> s & 1])
    automaton.merge_edges()
    return automaton


def condition_of(cubes: Iterable[Cube], variables: Sequence[int]) -> Bdd:
    condition = buddy.bddfalse
    for yes, no in cubes:
        condition |= conjunction((variables[bit], bool(yes >> bit & 1)) for bit in bits(yes | no))
    return condition


def word_of(letters: Sequence[Collection[str]], loop: int, variables: dict[str, int], dictionary: Any) -> Any:
    """A spot.twa_word that gives a value to each of the variables at each step."""
    word = spot.make_twa_word(dictionary)
    for step, true in enumerate(letters):
        (word.prefix if step < loop else word.cycle).append(valuation(variables, true))
    return word
