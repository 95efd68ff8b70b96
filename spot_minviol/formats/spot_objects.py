"""Spot's automata as systems, and plans as Spot's runs and words."""

from array import array
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any
from warnings import warn

from ..automata.isolation import isolated
from ..automata.tables import condition_of, from_own_hoa, word_of
from ..base.bdds import Automaton, cubes_of, variables_of
from ..base.errors import InputError, UnsupportedError, located, shown
from ..base.spotlib import buddy, spot
from ..model.limits import Limits
from ..model.printing import printed
from ..model.problem import Problem
from ..model.route import Route
from ..model.system import NONE, Label, TransitionSystem, bits
from .hoa.arenas import with_game_of
from .hoa.reader import read_hoa
from .hoa.spot_parser import parse_with_spot, without_alternation
from .hoa.stream import Source, first_word
from .hoa.writer import system_to_hoa


def from_spot(automaton: Automaton, limits: Limits) -> TransitionSystem:
    """Scanning Spot's own HOA is ten times faster than walking its edges from Python."""
    if not isinstance(automaton, spot.twa_graph | spot.kripke_graph):
        raise UnsupportedError(f"{shown(type(automaton))} is not stored as a graph; use spot.make_twa_graph")
    if not automaton.num_states():
        raise InputError("the system has no states")
    if isinstance(automaton, spot.kripke_graph):
        return _from_kripke(automaton, limits)
    if automaton.is_existential():
        text = printed(automaton, "k")[1]
    else:
        text = isolated(lambda: _existential_hoa(automaton), "convert the system", limits)
    return with_game_of(automaton, from_printed(text, limits))


def _existential_hoa(alternating: Automaton) -> str:
    """Reading it back sheds outdated properties and negated sets."""
    return printed(without_alternation(from_own_hoa(printed(alternating)[1])))[1]


def from_printed(text: str, limits: Limits) -> TransitionSystem:
    system = read_hoa(Source(text.encode(errors="surrogateescape")), limits)
    assert system is not None
    return system


def _from_kripke(kripke: Automaton, limits: Limits) -> TransitionSystem:
    system = from_printed(printed(spot.make_twa_graph(kripke, spot.twa_prop_set.all(), True), "k")[1], limits)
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
    text = system_to_hoa(replace(_without_negated_sets(system), initial=system.initial[:1]))
    return _starting_in(from_own_hoa(text), system.initial)


def _starting_in(automaton: Automaton, starts: list[int]) -> Automaton:
    """Spot has one initial state, so a new one stands for several."""
    automaton.set_init_state(start := starts[0] if len(starts) == 1 else automaton.new_state())
    if len(starts) > 1:
        automaton.prop_reset()
        for edge in [automaton.edge_number(edge) for state in starts for edge in automaton.out(state)]:
            stored = automaton.edge_storage(edge)
            automaton.new_edge(start, stored.dst, stored.cond & buddy.bddtrue)
    return automaton


def _without_negated_sets(system: TransitionSystem) -> TransitionSystem:
    if "!" not in system.acceptance:
        return system
    from ..automata.acceptance import PositiveAcceptance

    positive = PositiveAcceptance(system.sets, system.acceptance)
    labels = [Label(cubes, positive.marks(marks)) for cubes, marks in system.labels]
    # A state's marks would count for all its edges, so only the edges keep labels.
    unlabelled = array("I", [NONE]) * system.states
    return replace(
        system, state_labels=unlabelled, labels=labels, sets=positive.sets, acceptance=positive.condition
    )


def automaton_in(source: Source, limits: Limits) -> Automaton:
    system = read_hoa(source, limits) if first_word(source.text) == b"HOA:" else None
    if system and not system.initial:
        warn(f"{source.file}: the automaton has no Start:, so it accepts nothing", stacklevel=2)
        return from_own_hoa("HOA: v1 States: 1 Start: 0 Acceptance: 0 f --BODY-- State: 0 --END--")
    if system:
        with located(source.file):
            return to_spot(system)
    if len(found := parse_with_spot(source, limits)) != 1:
        raise InputError(f"expected one automaton, but found {len(found)}", source.file)
    return _starting_in(from_own_hoa(found[0].hoa), found[0].starts)


def require_no_spot_steps(steps: Iterable[Any]) -> None:
    """Their labels are conditions, which a state's name would drop."""
    if any(isinstance(step, spot.step | buddy.bdd) for step in steps):
        raise InputError(
            "a trace lists state names or a plan's Steps, not the steps of Spot's runs and words; "
            "to score those, plan on run.as_twa() or word.as_automaton()"
        )


def run_of(system: TransitionSystem, route: Route, source: Automaton | None) -> Any:
    """On the automaton that the system came from, if it replays there; else on the system as one."""
    run = _run_on(source, system, route) if source is not None and _may_hold(source, system) else None
    if run is None or not run.replay(spot.ostringstream()):
        run = _run_on(to_spot(system), _without_negated_sets(system), route)
    if isinstance(source, spot.kripke_graph):  # for every route, so that no program works only by luck
        run.highlight = _refuse_highlight
    return run


def _may_hold(source: Automaton, system: TransitionSystem) -> bool:
    """Whether Spot can try the run without crashing. The source may have been edited since."""
    return (
        (not isinstance(source, spot.twa_graph) or source.is_existential())
        and source.num_states() >= system.states
        and system.initial == [source.get_init_state_number()]
        and variables_of(source).keys() >= set(system.props)
        and "!" not in str(source.get_acceptance())
    )


def _run_on(automaton: Automaton, system: TransitionSystem, route: Route) -> Any:
    """Steps carry their edges' own labels, as Spot's replay() demands."""
    numbers = variables_of(automaton)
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
