"""A whole problem as LTL formulas, or *obligations*: its specs, and also its system and its past.

The system is an atom for each state, "the plan is here", whose meaning is only spelt out when a search gets
there. Its *relaxation* has no states: any of the system's labels may follow any other.

A formula is a number of `NormalForm`, and `formula ^ 1` is its negation.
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


class Tuning(NamedTuple):
    """What it takes Python to build formulas."""

    work_per_spec: int = 1_000
    work_per_character: int = 100
    work_per_literal: int = 100
    work_per_edge: int = 500


TUNING = Tuning()
_RESERVED = "\0"  # starts the names of acceptance sets, to keep them apart from the propositions


class Place(NamedTuple):
    """The atom "the plan is in this state of the system"."""

    state: int


class Obligations:
    """A letter is a mask of the problem's propositions, followed by the system's acceptance sets."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem = problem
        self.limits = limits
        self.form = NormalForm()
        marks = [f"{_RESERVED}m{mark}" for mark in range(problem.system.sets)]
        self._names = (*problem.props, *marks)
        self.bit: dict[Hashable, int] = {name: 1 << at for at, name in enumerate(self._names)}
        self._specs: dict[int, int] = {}
        self._labels: dict[int, int] = {}
        self._places: dict[int, int] = {}
        self._systems: dict[bool, int] = {}

    def of_spec(self, index: int, budget: Budget) -> int:
        if index not in self._specs:
            self._specs[index] = self._make_spec(index, budget)
        return self._specs[index]

    def of_system(self, relaxed: bool, budget: Budget) -> int:
        """With its acceptance, and behind the steps already taken."""
        if relaxed not in self._systems:
            formula = self._any_labels(budget) if relaxed else self._any_start()
            formula = self._behind_history(formula, budget)
            if self.problem.system.acceptance != "t":
                formula = self.form.all_of([formula, self._fairness()])
            self._systems[relaxed] = formula
        return self._systems[relaxed]

    def of_place(self, state: int, budget: Budget) -> int:
        """The plan takes an edge from the state or, if it is finite, ends there."""
        if state in self._places:
            return self._places[state]
        form = self.form
        system = self.problem.system
        budget.pay(TUNING.work_per_edge * (1 + len(system.edges(state))))
        ways = []
        for edge in system.edges(state):
            onward = form.next(form.atom(Place(system.targets[edge])))
            label = self._label(system.edge_labels[edge], budget)
            ways.append(form.all_of([label, onward]))
        if self.problem.options.finite:
            last_label = form.any_of([self._label(each, budget) for each, _ in endings(self.problem, state)])
            nothing_follows = form.next(TRUE) ^ 1
            ways.append(form.all_of([last_label, nothing_follows]))
        self._places[state] = form.any_of(ways)
        return self._places[state]

    def _make_spec(self, index: int, budget: Budget) -> int:
        self.limits.poll()
        spec = self.problem.specs[index]
        budget.pay(TUNING.work_per_spec + TUNING.work_per_character * len(spec.ltl or ""))
        if spec._tree is not None:
            return self.form.add(spec._tree)
        # What is not plain LTL is written as the runs of its automata.
        budget.pay(WORK_PER_PROCESS)
        tables = tables_of(spec, self.problem.options.finite, self.limits)
        runs = [self._accepting_run((index, at), table) for at, table in enumerate(tables)]
        return self.form.all_of(runs)

    def _any_labels(self, budget: Budget) -> int:
        labels = [self._label(number, budget) for number in range(len(self.problem.system.labels))]
        return self.form.always(self.form.any_of(labels))

    def _any_start(self) -> int:
        return self.form.any_of([self.form.atom(Place(state)) for state in self.problem.system.initial])

    def _behind_history(self, formula: int, budget: Budget) -> int:
        problem = self.problem
        budget.pay(TUNING.work_per_literal * len(problem.history) * (1 + problem.read.bit_count()))
        for step in reversed(problem.history):
            true = sum(self.bit.get(name, 0) for name in set(step.true))
            letter = self._cube(true, ~true, problem.read)
            formula = self.form.all_of([letter, self.form.next(formula)])
        return formula

    def _fairness(self) -> int:
        tree = self.problem.system.fairness()
        renamed = tuple(node._replace(name=f"{_RESERVED}{node.name}") for node in tree)
        return self.form.add(renamed)

    def _label(self, number: int, budget: Budget) -> int:
        """One of the label's cubes holds, with exactly its acceptance sets."""
        if number not in self._labels:
            problem = self.problem
            cubes, marks = problem.system.labels[number]
            budget.pay(TUNING.work_per_literal * (1 + len(cubes) * problem.read.bit_count()))
            ways = [self._cube(yes, no | problem.always_false, problem.read) for yes, no in cubes]
            any_cube = self.form.any_of(ways)
            every_mark = ((1 << problem.system.sets) - 1) << len(problem.props)
            marks <<= len(problem.props)
            self._labels[number] = self.form.all_of([any_cube, self._cube(marks, ~marks, every_mark)])
        return self._labels[number]

    def _cube(self, yes: int, no: int, among: int) -> int:
        true = [self.form.atom(self._names[bit]) for bit in bits(yes & among)]
        false = [self.form.atom(self._names[bit]) ^ 1 for bit in bits(no & among)]
        return self.form.all_of(true + false)

    def _accepting_run(self, name: Hashable, table: Table) -> int:
        """The automaton accepts the word. Atoms of its own spell each edge that it takes, in binary."""
        form = self.form
        may_end: set[int] = set()
        if self.problem.options.finite:
            table, may_end = _without_endings(table)
        taken = self._edge_codes(name, len(table.edges))
        leaving: list[list[int]] = [[] for _ in range(table.states)]
        for code, edge in zip(taken, table.edges, strict=True):
            leaving[edge.source].append(code)
        in_state = [form.any_of(codes) for codes in leaving]

        rules = []
        for code, edge in zip(taken, table.edges, strict=True):
            letter = self._guard(table, edge.literals)
            if edge.target in may_end:
                onward = form.next(in_state[edge.target] ^ 1) ^ 1  # the weak X
            else:
                onward = form.next(in_state[edge.target])
            rules.append(form.any_of([code ^ 1, form.all_of([*letter, onward])]))
        for mark in range(table.sets):
            marked = [code for code, edge in zip(taken, table.edges, strict=True) if edge.marks >> mark & 1]
            rules.append(form.until(TRUE, form.any_of(marked)))
        return form.all_of([in_state[table.initial], form.always(form.all_of(rules))])

    def _edge_codes(self, name: Hashable, edges: int) -> list[int]:
        """For each edge of an automaton, the formula that says that it is taken."""
        digits = [self.form.atom((name, digit)) for digit in range(edges.bit_length())]
        codes = []
        for number in range(edges):
            self.limits.poll()
            literals = [digit if number >> at & 1 else digit ^ 1 for at, digit in enumerate(digits)]
            codes.append(self.form.all_of(literals))
        return codes

    def _guard(self, table: Table, literals: tuple[tuple[int, bool], ...]) -> list[int]:
        guard = []
        for at, value in literals:
            if table.props[at] != ALIVE:
                atom = self.form.atom(table.props[at])
                guard.append(atom if value else atom ^ 1)
        return guard


def _without_endings(table: Table) -> tuple[Table, set[int]]:
    """An automaton for finite words without the edges that come after the end, and the states they leave."""
    ended = (table.props.index(ALIVE), False)
    may_end = {edge.source for edge in table.edges if ended in edge.literals}
    edges = tuple(edge for edge in table.edges if ended not in edge.literals)
    return table._replace(sets=0, edges=edges), may_end


def endings(problem: Problem, state: int) -> list[tuple[int, int]]:
    """The labels that a finite plan can read last at a state, each with its edge or NONE."""
    system = problem.system
    if system.state_labels[state] != NONE:
        return [(system.state_labels[state], NONE)]
    return [(system.edge_labels[edge], edge) for edge in system.edges(state)]
