"""The weighted product: ((s, q), (s′, q′)) is an edge when s → s′ and q reads the label of s into q′.

The paper's systems have no acceptance. Here it becomes one more layer, which every run must cross on its
way back to (0, 0). Meanwhile the automaton goes on, but collects nothing.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ..automata.tables import condition_of
from ..automata.translation import table_of_fairness
from ..base.bdds import Bdd, valuation, variables_of
from ..base.spotlib import buddy
from ..model.amounts import Exact
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Problem
from ..model.system import NONE, bits
from .automaton import ACCEPTING, Component, WeightedAutomaton
from .buchi import Gba

# Spot allows one initial state, so this one stands for several.
_ANY_START = NONE


class State(NamedTuple):
    system: int
    automaton: int
    fairness: int  # the state of the automaton for the system's acceptance
    awaited: int  # its awaited set, from 1; 0 outside the extra layer; one more once all were seen


class Product:
    """Built in two moves, so that the automaton can be made for the system's `alphabet` in between."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self._problem, self._system, self._limits = problem, problem.system, limits
        self.automaton = WeightedAutomaton()
        self.variables = [self.automaton.register_ap(name) for name in problem.props]
        self._conditions = [
            condition_of([(yes, no | problem.always_false) for yes, no in label.cubes], self.variables)
            for label in self._system.labels
        ]
        self.origins = [(NONE, NONE)]  # the system's state and edge for each edge of the product

    def alphabet(self) -> Bdd:
        """The system's letters, over the propositions that the specs read."""
        kept = {name for spec in self._problem.specs for name in spec._props}
        letters, others = buddy.bddfalse, buddy.bddtrue
        for condition in self._conditions:
            letters |= condition
        for name, variable in zip(self._problem.props, self.variables, strict=True):
            others &= buddy.bddtrue if name in kept else buddy.bdd_ithvar(variable)
        return buddy.bdd_exist(letters, others)

    def build(self, automaton: WeightedAutomaton) -> WeightedAutomaton:
        system = self._system
        fairness = Gba(table_of_fairness(system.fairness(), self._limits))
        marks = variables_of(fairness.automaton)
        extra_layer = max(layer for layer, _ in automaton._components) + 1

        @cache
        def readings(state: int, label: int) -> list[tuple[int, Bdd, Exact]]:
            edges = (
                (e.dst, e.cond & self._conditions[label], automaton.weight(e)) for e in automaton.out(state)
            )
            return [edge for edge in edges if edge[1] != buddy.bddfalse]

        @cache
        def fair_steps(state: int, label: int) -> list[int]:
            letter = valuation(marks, [f"m{mark}" for mark in bits(system.labels[label].marks)])
            return [target for target, letters in fairness.edges[state] if letters & letter != buddy.bddfalse]

        def awaited_after(state: State, target: int) -> int:
            returns = automaton._components[target] == ACCEPTING
            if not state.awaited:
                return int(returns and system.acceptance != "t")
            if state.awaited <= len(fairness.sets):
                return state.awaited + (state.fairness in fairness.sets[state.awaited - 1])
            return 0 if returns else state.awaited

        def successors(state: State) -> Iterator[tuple[State, Bdd, Exact]]:
            for source in system.initial if state.system == _ANY_START else [state.system]:
                for edge in system.edges(source):
                    for target, letters, weight in readings(state.automaton, system.edge_labels[edge]):
                        for fair in fair_steps(state.fairness, system.edge_labels[edge]):
                            self.origins.append((source, edge))
                            after = State(system.targets[edge], target, fair, awaited_after(state, target))
                            yield after, letters, 0 if state.awaited else weight

        def describe(state: State) -> tuple[Component, str]:
            layer, part = (
                (extra_layer, state.awaited) if state.awaited else automaton._components[state.automaton]
            )
            name = "start" if state.system == _ANY_START else name_text(system.names[state.system])
            return (layer, part), f"{name}, {state.automaton} ({layer},{part})"

        start = system.initial[0] if len(system.initial) == 1 else _ANY_START
        initial = State(start, automaton.get_init_state_number(), fairness.initial, 0)
        self.automaton._specs = automaton._specs
        self.automaton._grow(initial, successors, describe, self._limits)
        return self.automaton
