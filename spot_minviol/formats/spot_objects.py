"""Spot's automata as systems, and plans as Spot's runs and words."""

from dataclasses import replace
from functools import cache
from typing import Any

from ..model.automata import Automaton, condition_of, cubes_of, from_own_hoa, variables_of, word_of
from ..model.errors import InputError, UnsupportedError, shown
from ..model.isolation import isolated
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Route
from ..model.spotlib import buddy, spot
from ..model.system import Label, TransitionSystem, bits
from .hoa import Source, read_hoa
from .hoa_stream import first_word
from .hoa_writer import system_to_hoa
from .spot_parser import parse_with_spot, without_alternation


def from_spot(automaton: Automaton, limits: Limits) -> TransitionSystem:
    """Scanning Spot's own HOA is ten times faster than walking its edges from Python."""
    if not isinstance(automaton, spot.twa_graph | spot.kripke_graph):
        raise UnsupportedError(f"{shown(type(automaton))} is not stored as a graph; use spot.make_twa_graph")
    if not automaton.num_states():
        raise InputError("the system has no states")
    if isinstance(automaton, spot.kripke_graph):
        return _from_kripke(automaton, limits)
    if automaton.is_existential():
        text = automaton.to_str("hoa", "k")
    else:
        text = isolated(lambda: without_alternation(automaton).to_str("hoa"), "convert the system", limits)
    return from_printed(text, limits)


def from_printed(text: str, limits: Limits) -> TransitionSystem:
    system = read_hoa(Source(text.encode(errors="surrogateescape")), limits)
    assert system is not None
    return system


def _from_kripke(kripke: Automaton, limits: Limits) -> TransitionSystem:
    system = from_printed(
        spot.make_twa_graph(kripke, spot.twa_prop_set.all(), True).to_str("hoa", "k"), limits
    )
    bit = {variable: 1 << system.props.index(name) for name, variable in variables_of(kripke).items()}
    labels = list(system.labels)
    # The conversion drops the labels of dead ends.
    for state in range(system.states):
        if not system.edges(state):
            cubes = [
                (
                    sum(bit.get(v, 0) for v, value in cube if value),
                    sum(bit.get(v, 0) for v, value in cube if not value),
                )
                for cube in cubes_of(kripke.state_condition(kripke.state_from_number(state)))
            ]
            if cubes:
                system.state_labels[state] = len(labels)
                labels.append(Label(tuple(cubes)))
    return replace(system, labels=labels)


def to_spot(system: TransitionSystem) -> Automaton:
    """States keep their numbers. Spot's own merging of several initial states can lose edges."""
    automaton = from_own_hoa(system_to_hoa(replace(system, initial=system.initial[:1])))
    if len(system.initial) > 1:
        automaton.set_init_state(start := automaton.new_state())
        automaton.prop_reset()
        for edge in [
            automaton.edge_number(edge) for state in system.initial for edge in automaton.out(state)
        ]:
            stored = automaton.edge_storage(edge)
            automaton.new_edge(start, stored.dst, stored.cond & buddy.bddtrue)
    return automaton


def automaton_in(source: Source, limits: Limits) -> Automaton:
    system = read_hoa(source, limits) if first_word(source.text) == b"HOA:" else None
    if system and not system.initial:
        raise InputError("the automaton has no initial state: Start: is missing", source.file, source.line)
    texts = [] if system else parse_with_spot(source, limits)
    if not system and len(texts) != 1:
        raise InputError(f"expected one automaton, but found {len(texts)}", source.file)
    return to_spot(system) if system else from_own_hoa(texts[0])


def run_on(automaton: Automaton, problem: Problem, route: Route) -> Any:
    """Steps carry their edges' own labels, as Spot's replay() demands."""
    system, numbers = problem.system, variables_of(automaton)
    variables, run = [numbers[name] for name in system.props], spot.twa_run(automaton)
    condition = cache(lambda label: condition_of(system.labels[label].cubes, variables))

    def step(state: int, edge: int, marked: bool = True) -> Any:
        label = system.edge_labels[edge]
        marks = spot.mark_t(list(bits(system.labels[label].marks if marked else 0)))
        return spot.step(automaton.state_from_number(state), condition(label), marks)

    prefix = route.prefix
    if len(system.initial) > 1:  # the automaton starts in a state that stands for all of them
        first, *prefix = prefix or route.cycle
        run.prefix.append(step(automaton.get_init_state_number(), first.edge, False))
    for moves, steps in ((prefix, run.prefix), (route.cycle, run.cycle)):
        for move in moves:
            steps.append(step(move.state, move.edge))
    if not isinstance(automaton, spot.twa_graph):
        run.highlight = _refuse_highlight
    return run


def _refuse_highlight(_colour: int) -> None:
    raise UnsupportedError(
        "Spot crashes when it highlights a kripke_graph; "
        "plan on spot.make_twa_graph(kripke, spot.twa_prop_set.all(), True)"
    )


def word_over(dictionary: Any, problem: Problem, route: Route) -> Any:
    """The past comes first, as the specs judge it."""
    letters = [step.true for step in (*problem.history, *route.steps(problem))]
    holder = spot.make_twa_graph(dictionary)
    variables = {name: holder.register_ap(name) for name in problem.props}
    word = word_of(letters, len(letters) - len(route.cycle), variables, dictionary)
    word.propositions = holder  # BDD variables are recycled once no automaton holds them
    return word
