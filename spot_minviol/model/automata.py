"""Spot's automata and BDDs, to and from plain data."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from .errors import InputError
from .spotlib import buddy, spot
from .system import Cube, bits

Automaton = Any
Bdd = Any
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
    edges: tuple[Edge, ...]

    def enabled(self, true: Collection[str]) -> list[Edge]:
        values = [name in true for name in self.props]
        return [edge for edge in self.edges if all(values[at] == value for at, value in edge.literals)]


def printed(automaton: Automaton, options: str = "") -> tuple[Automaton, str]:
    """The automaton and its HOA. Spot refuses one whose records an edit has outdated; a copy stands in."""
    with suppress(RuntimeError):
        return automaton, automaton.to_str("hoa", options)
    try:
        copy = _fresh_copy(automaton)
        return copy, copy.to_str("hoa", options)
    except RuntimeError as error:
        raise InputError(f"Spot cannot read this automaton: {str(error).splitlines()[0]}") from None


def _fresh_copy(automaton: Automaton) -> Automaton:
    copy = spot.make_twa_graph(automaton, spot.twa_prop_set.all())
    copy.prop_reset()
    if name := automaton.get_name():
        copy.set_name(name)
    if isinstance(automaton, spot.twa_graph) and (names := automaton.get_state_names()):
        copy.set_state_names(list(names)[: copy.num_states()])
    _register_used_propositions(copy)
    return copy


def _register_used_propositions(automaton: Automaton) -> None:
    """A new edge may read a proposition that only another automaton has registered."""
    used, dictionary, listing = buddy.bddtrue, automaton.get_dict(), spot.ostringstream()
    for edge in automaton.edges():
        if edge.cond != buddy.bddfalse:
            used &= buddy.bdd_support(edge.cond)
    # Spot crashes when asked for the name of a variable that has none.
    dictionary.dump(listing)
    named = set(map(int, re.findall(r"(?m)^ *(\d+) Var\[", listing.str())))
    for variable, _ in next(cubes_of(used)):
        if variable in named:
            automaton.register_ap(spot.bdd_to_formula(buddy.bdd_ithvar(variable), dictionary))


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


def cubes_of(condition: Bdd) -> Iterator[list[tuple[int, bool]]]:
    """An irredundant sum of products, as (BDD variable, value) pairs."""
    products = spot.minato_isop(condition)
    while (cube := products.next()) != buddy.bddfalse:
        literals = []
        while cube != buddy.bddtrue:
            value = buddy.bdd_low(cube) == buddy.bddfalse
            literals.append((buddy.bdd_var(cube), value))
            cube = buddy.bdd_high(cube) if value else buddy.bdd_low(cube)
        yield literals


def variables_of(automaton: Automaton) -> dict[str, int]:
    dictionary = automaton.get_dict()
    return {atom.ap_name(): dictionary.varnum(atom) for atom in automaton.ap()}


def conjunction(literals: Iterable[tuple[int, bool]]) -> Bdd:
    cube = buddy.bddtrue
    for variable, value in sorted(literals, reverse=True):
        cube &= buddy.bdd_ithvar(variable) if value else buddy.bdd_nithvar(variable)
    return cube


def valuation(variables: dict[str, int], true: Collection[str]) -> Bdd:
    return conjunction((variable, name in true) for name, variable in variables.items())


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
    return Table(
        props,
        automaton.num_states(),
        automaton.get_init_state_number(),
        automaton.num_sets(),
        automaton.prop_stutter_invariant().is_true(),
        tuple(sorted(edges)),
    )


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
