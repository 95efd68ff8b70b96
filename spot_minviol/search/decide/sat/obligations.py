"""A whole problem as LTL formulas: its specs, and also its system and its past.

The system is an atom for each state, "the plan is here", whose meaning is only spelt out when a search gets
there. Its *relaxation* has no states: any of the system's labels may follow any other.
"""

from collections.abc import Hashable
from typing import NamedTuple

from ....automata.tables import ALIVE, Table
from ....automata.translation import WORK_PER_PROCESS, tables_of
from ....logic.normal import TRUE, NormalForm
from ....model.budget import Budget
from ....model.limits import Limits
from ....model.problem import Problem
from ....model.system import NONE, bits

_WORK_PER_CHARACTER, _WORK_PER_LITERAL = 100, 100  # in Python


class Place(NamedTuple):
    state: int


class Obligations:
    """A letter is a mask of the problem's propositions, followed by the system's acceptance sets."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem, self.limits, self.form = problem, limits, NormalForm()
        self._marks = [f"\0m{mark}" for mark in range(problem.system.sets)]
        self._names = (*problem.props, *self._marks)
        self.bit: dict[Hashable, int] = {name: 1 << at for at, name in enumerate(self._names)}
        self._specs: dict[int, int] = {}
        self._labels: dict[int, int] = {}
        self._places: dict[int, int] = {}
        self._systems: dict[bool, int] = {}

    def of_spec(self, index: int, budget: Budget) -> int:
        if index not in self._specs:
            self.limits.poll()
            spec = self.problem.specs[index]
            budget.pay(_WORK_PER_CHARACTER * (10 + len(spec.ltl or "")))
            if spec._tree is not None:
                self._specs[index] = self.form.add(spec._tree)
            else:
                budget.pay(WORK_PER_PROCESS)
                tables = enumerate(tables_of(spec, self.problem.options.finite, self.limits))
                self._specs[index] = self.form.all_of([self._run((index, at), each) for at, each in tables])
        return self._specs[index]

    def of_system(self, relaxed: bool, budget: Budget) -> int:
        """With its acceptance, and behind the steps already taken."""
        if relaxed not in self._systems:
            form, system, history = self.form, self.problem.system, self.problem.history
            if relaxed:
                formula = form.always(
                    form.any_of([self._label(n, budget) for n in range(len(system.labels))])
                )
            else:
                formula = form.any_of([form.atom(Place(state)) for state in system.initial])
            budget.pay(_WORK_PER_LITERAL * len(history) * (1 + self.problem.read.bit_count()))
            for step in reversed(history):
                true = sum(self.bit.get(name, 0) for name in set(step.true))
                formula = form.all_of([self._cube(true, ~true, self.problem.read), form.next(formula)])
            if system.acceptance != "t":
                tree = system.fairness()
                formula = form.all_of(
                    [formula, form.add(tuple(n._replace(name=f"\0{n.name}") for n in tree))]
                )
            self._systems[relaxed] = formula
        return self._systems[relaxed]

    def of_place(self, state: int, budget: Budget) -> int:
        if state not in self._places:
            form, system, ways = self.form, self.problem.system, []
            budget.pay(5 * _WORK_PER_LITERAL * (1 + len(system.edges(state))))
            for edge in system.edges(state):
                onward = form.next(form.atom(Place(system.targets[edge])))
                ways.append(form.all_of([self._label(system.edge_labels[edge], budget), onward]))
            if self.problem.options.finite:
                last = form.any_of([self._label(label, budget) for label, _ in endings(self.problem, state)])
                ways.append(form.all_of([last, form.next(TRUE) ^ 1]))
            self._places[state] = form.any_of(ways)
        return self._places[state]

    def _label(self, number: int, budget: Budget) -> int:
        if number not in self._labels:
            problem = self.problem
            cubes, marks = problem.system.labels[number]
            budget.pay(_WORK_PER_LITERAL * (1 + len(cubes) * problem.read.bit_count()))
            every_mark = (1 << problem.system.sets) - 1 << len(problem.props)
            marks <<= len(problem.props)
            ways = [self._cube(yes, no | problem.always_false, problem.read) for yes, no in cubes]
            self._labels[number] = self.form.all_of(
                [self.form.any_of(ways), self._cube(marks, ~marks, every_mark)]
            )
        return self._labels[number]

    def _cube(self, yes: int, no: int, among: int) -> int:
        literals = [self.form.atom(self._names[bit]) for bit in bits(yes & among)]
        return self.form.all_of(literals + [self.form.atom(self._names[bit]) ^ 1 for bit in bits(no & among)])

    def _run(self, name: Hashable, table: Table) -> int:
        """An accepting run of an automaton. Atoms of its own spell the edge taken at each step, in binary."""
        form, may_end = self.form, set[int]()
        if self.problem.options.finite:
            ended = (table.props.index(ALIVE), False)
            may_end = {edge.source for edge in table.edges if ended in edge.literals}
            table = table._replace(sets=0, edges=tuple(e for e in table.edges if ended not in e.literals))
        digits = [form.atom((name, digit)) for digit in range(len(table.edges).bit_length())]
        taken, leaving = [], [list[int]() for _ in range(table.states)]
        for number, edge in enumerate(table.edges):
            self.limits.poll()
            taken.append(form.all_of([digit ^ (~number >> at & 1) for at, digit in enumerate(digits)]))
            leaving[edge.source].append(taken[-1])
        states = [form.any_of(edges) for edges in leaving]
        rules = []
        for code, edge in zip(taken, table.edges, strict=True):
            named = ((table.props[at], value) for at, value in edge.literals)
            letter = [form.atom(prop) ^ (not value) for prop, value in named if prop != ALIVE]
            weak = edge.target in may_end
            onward = form.next(states[edge.target] ^ weak) ^ weak
            rules.append(form.any_of([code ^ 1, form.all_of([*letter, onward])]))
        for mark in range(table.sets):
            marked = [code for code, edge in zip(taken, table.edges, strict=True) if edge.marks >> mark & 1]
            rules.append(form.until(TRUE, form.any_of(marked)))
        return form.all_of([states[table.initial], form.always(form.all_of(rules))])


def endings(problem: Problem, state: int) -> list[tuple[int, int]]:
    """The labels that a finite plan can read last at a state, each with its edge or NONE."""
    system = problem.system
    if system.state_labels[state] != NONE:
        return [(system.state_labels[state], NONE)]
    return [(system.edge_labels[edge], edge) for edge in system.edges(state)]
