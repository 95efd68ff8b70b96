"""Follows a run one letter at a time: the machines' answers, the assumptions, and the signals' values."""

from typing import Any

from ..automata.tables import Table
from ..automata.translation import tables_of
from ..model.cells import cells_of
from ..model.limits import Limits
from ..model.machine import Machine, Transition
from ..model.problem import Problem
from ..model.signals import shown_value
from ..model.spec import Spec

# For each conjunct of a spec, the states that its automaton can be in. With none, the spec is broken.
Progress = tuple[frozenset[int], ...]


class Answers:
    """A machine's transitions, indexed by their guards as each state is first met."""

    def __init__(self, machine: Machine) -> None:
        self._transitions = machine.transitions
        self._indexes: dict[int, dict[int, dict[int, Transition]]] = {}

    def answer(self, state: int, inputs: int) -> Transition:
        if state not in self._indexes:
            index: dict[int, dict[int, Transition]] = {}
            for transition in self._transitions[state]:
                index.setdefault(transition.yes | transition.no, {})[transition.yes] = transition
            self._indexes[state] = index
        for read, transitions in self._indexes[state].items():
            if inputs & read in transitions:
                return transitions[inputs & read]
        raise AssertionError("the guards of a state cover every input")


class Follower:
    """Tells when a spec is broken for good. Each state of its automata accepts some word."""

    def __init__(self, spec: Spec, problem: Problem) -> None:
        tables = tables_of(spec, False, Limits())
        self.start: Progress = tuple(frozenset([table.initial] if table.edges else []) for table in tables)
        self._automata = [_edges_by_state(table, problem) for table in tables]

    def after(self, progress: Progress, letter: int) -> Progress:
        reached = []
        for edges, states in zip(self._automata, progress, strict=True):
            leaving = [edge for state in states for edge in edges[state]]
            reached.append(frozenset([target for read, yes, target in leaving if letter & read == yes]))
        return tuple(reached)


def _edges_by_state(table: Table, problem: Problem) -> list[list[tuple[int, int, int]]]:
    """Each has the mask that it reads, the part of that which must hold, and its target."""
    masks = [1 << problem.props.index(name) for name in table.props]
    edges: list[list[tuple[int, int, int]]] = [[] for _ in range(table.states)]
    for edge in table.edges:
        read = sum(masks[at] for at, _ in edge.literals)
        yes = sum(masks[at] for at, value in edge.literals if value)
        edges[edge.source].append((read, yes, edge.target))
    return edges


class OutputValues:
    """A value for each signal that the robot sets, at which its comparisons are as a letter has them."""

    def __init__(self, problem: Problem) -> None:
        self._signals: list[tuple[str, int, dict[int, Any]]] = []
        theory = problem.theory
        if theory is None:
            return
        for signal in theory.signals:
            if signal.name in problem.inputs:
                continue
            cells = cells_of(theory)[signal.name]
            masks = [1 << problem.props.index(name) for name in cells.atoms]
            values = {
                sum(mask for mask, holds in zip(masks, truths, strict=True) if holds): shown_value(value)
                for truths, value in cells.values.items()
            }
            self._signals.append((signal.name, sum(masks), values))

    def values(self, letter: int) -> dict[str, Any]:
        return {name: values[letter & read] for name, read, values in self._signals}
