"""The weighted product: ((s, q), (s′, q′)) is an edge when s → s′ and q reads the label of s into q′.

The paper's systems have no acceptance. Here it becomes one more layer, which every run must cross on its
way back to (0, 0). Meanwhile the automaton goes on, but collects nothing.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ..automata.tables import condition_of
from ..automata.translation import table_of_fairness
from ..base.bdds import Bdd, conjunction, valuation, variables_of
from ..base.spotlib import buddy
from ..model.amounts import Exact
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Problem
from ..model.system import NONE, bits
from .automaton import ACCEPTING, Component, WeightedAutomaton
from .buchi import Gba, weighted_buchi
from .building import Graph, Propositions, unfolded


class Control(NamedTuple):
    automaton: int
    fairness: int  # the state of the automaton for the system's acceptance
    awaited: int  # its awaited set, from 1; 0 outside the extra layer; one more once all were seen


def weighted_product(
    problem: Problem, automaton: WeightedAutomaton | None, limits: Limits
) -> WeightedAutomaton:
    """With no automaton, that of the problem's specs is made, for only the letters that the system has."""
    system, props = problem.system, Propositions(problem.props)
    conditions = [
        condition_of([(yes, no | problem.always_false) for yes, no in label.cubes], props.variables)
        for label in system.labels
    ]
    limits.stage = "building the weighted automaton"
    if automaton is None:
        automaton = weighted_buchi(problem.specs, limits, _alphabet(problem, conditions, props))
    limits.stage = "building the weighted product"
    fairness = Gba(table_of_fairness(system.fairness(), limits))
    marks, components = variables_of(fairness.automaton), automaton._components
    extra_layer = max(layer for layer, _ in components) + 1

    @cache
    def leaving(state: int) -> list[tuple[int, Bdd, Exact]]:
        return [
            (edge.dst, edge.cond & buddy.bddtrue, automaton.weight(edge)) for edge in automaton.out(state)
        ]

    @cache
    def fair_steps(state: int, label: int) -> list[int]:
        letter = valuation(marks, [f"m{mark}" for mark in bits(system.labels[label].marks)])
        return [target for target, letters in fairness.edges[state] if letters & letter != buddy.bddfalse]

    def awaited_after(control: Control, target: int) -> int:
        returns = components[target] == ACCEPTING
        if not control.awaited:
            return int(returns and system.acceptance != "t")
        if control.awaited <= len(fairness.sets):
            return control.awaited + (control.fairness in fairness.sets[control.awaited - 1])
        return 0 if returns else control.awaited

    def moves(control: Control, label: int) -> Iterator[tuple[Control, Bdd, Exact]]:
        for target, allowed, weight in leaving(control.automaton):
            if (letters := allowed & conditions[label]) != buddy.bddfalse:
                for fair in fair_steps(control.fairness, label):
                    after = Control(target, fair, awaited_after(control, target))
                    yield after, letters, 0 if control.awaited else weight

    def describe(control: Control) -> tuple[Component, str]:
        layer, part = (extra_layer, control.awaited) if control.awaited else components[control.automaton]
        return (layer, part), f", {control.automaton} ({layer},{part})"

    product = unfolded(
        Graph(system.offsets, system.targets, system.edge_labels, system.initial),
        Control(automaton.get_init_state_number(), fairness.initial, 0),
        moves,
        describe,
        lambda state: "start" if state == NONE else name_text(system.names[state]),
        props,
        limits,
    )
    product._specs = automaton._specs
    return product


def _alphabet(problem: Problem, conditions: list[Bdd], props: Propositions) -> Bdd:
    """The system's letters, over the propositions that the specs read."""
    letters = buddy.bddfalse
    for condition in conditions:
        letters |= condition
    unread = ((variable, True) for at, variable in enumerate(props.variables) if not problem.read >> at & 1)
    return buddy.bdd_exist(letters, conjunction(unread))
