"""Machines, systems and automata in one form: graphs with a cube on each edge, which the core intersects."""

import sys
from array import array
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import accumulate, chain
from operator import or_
from typing import NamedTuple

from .. import _core
from .._core import Plays
from ..automata.tables import Table
from ..base import caps
from ..model.budget import Budget
from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.system import NONE, Cube
from .cubes import ANY, covers

Goal = list[Cube]  # a play must be in one of them again and again
_WORK_BETWEEN_POLLS = 2**18  # as in native/watch.hpp


class Language(NamedTuple):
    """The plays of a graph that meet some goals. Without a graph, any play that meets them."""

    graph: Plays | None
    reads: int
    goals: Sequence[Goal] = ()


class Meeting(NamedTuple):
    """The plays that some languages share. Each edge that is left lies on one."""

    graph: Plays
    goals: list[Goal]
    stages: list[Plays]  # the intersection after each graph, if asked for

    @property
    def is_empty(self) -> bool:
        return not self.graph.initial


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def read_by(cubes: Iterable[Cube]) -> int:
    return union(yes | no for yes, no in cubes)


class Alphabet:
    """The problem's propositions, and after them hidden ones.

    These say that the robot is stuck, and which acceptance sets a step is in: those of the system, of the
    assumptions, and of one more automaton.
    """

    def __init__(self, problem: Problem, assumed_sets: int, limits: Limits) -> None:
        self.problem, self.limits = problem, limits
        self.budget = Budget()  # for intersections
        self._places = {name: bit for bit, name in enumerate(problem.props)}
        self.stuck = 1 << len(problem.props)
        self.system_marks = len(problem.props) + 1
        self.assumed_marks = self.system_marks + problem.system.sets
        self.spare_marks = self.assumed_marks + assumed_sets
        self._words = (self.spare_marks + caps.ACCEPTANCE_SETS) // 64 + 1
        self._all = (1 << 64 * self._words) - 1

    def places(self, props: Iterable[str]) -> list[int]:
        return [self._places[name] for name in props]

    def _packed(self, cubes: Iterable[Cube]) -> bytes:
        half, everything = 64 * self._words, self._all
        rows = ((yes & everything) | (no & everything) << half for yes, no in cubes)
        return b"".join(row.to_bytes(half // 4, sys.byteorder) for row in rows)

    def cubes(self, graph: Plays) -> list[Cube]:
        """What its labels stand for."""
        data, half = graph.cubes(), 64 * self._words
        rows = (
            int.from_bytes(data[at : at + half // 4], sys.byteorder) for at in range(0, len(data), half // 4)
        )
        return [(row & self._all, row >> half) for row in rows]

    def graph(self, initial: list[int], edges: Iterable[Iterable[tuple[Cube, int]]]) -> Plays:
        """For each state, the cubes and targets of its edges."""
        numbers: dict[Cube, int] = {}
        offsets, targets, labels = array("I", [0]), array("I"), array("I")
        for leaving in edges:
            self.limits.poll()
            for cube, target in leaving:
                labels.append(numbers.setdefault(cube, len(numbers)))
                targets.append(target)
            offsets.append(len(targets))
        return _core.Plays(2 * self._words, self._packed(numbers), initial, offsets, targets, labels)

    def always(self, cubes: Sequence[Cube]) -> Language:
        return Language(self.graph([0], [[(cube, 0) for cube in cubes]]), read_by(cubes))

    def of_table(self, table: Table, places: Sequence[int], first_mark: int) -> Language:
        def cube_of(literals: tuple[tuple[int, bool], ...]) -> Cube:
            yes = union(1 << places[at] for at, value in literals if value)
            return yes, union(1 << places[at] for at, value in literals if not value)

        cubes = {literals: cube_of(literals) for literals in {edge.literals for edge in table.edges}}
        reads = read_by(cubes.values())
        if table.states == 1:
            # `GF p` needs no edge for p and one for !p, which would double the edges of an intersection.
            marked = [[edge for edge in table.edges if edge.marks >> mark & 1] for mark in range(table.sets)]
            goals = [[cubes[edge.literals] for edge in edges] for edges in marked]
            if covers(cubes.values(), ANY, self.limits):
                return Language(None, reads, goals)
            return Language(self.always(sorted(cubes.values())).graph, reads, goals)
        all_marks = (1 << table.sets) - 1
        leaving: list[list[tuple[Cube, int]]] = [[] for _ in range(table.states)]
        for source, target, marks, literals in table.edges:
            yes, no = cubes[literals]
            leaving[source].append(((yes, no | (all_marks & ~marks) << first_mark), target))
        goals = [[(1 << first_mark + mark, 0)] for mark in range(table.sets)]
        return Language(self.graph([table.initial], leaving), reads, goals)

    def of_machine(self, machine: Machine, drives: bool) -> Language:
        """Once the driver is stuck anything may follow, so what it does then cannot excuse it."""
        transitions = list(chain.from_iterable(machine.transitions))
        numbers: dict[tuple[int, ...], int] = {}
        labels = array("I", [numbers.setdefault(each[:3], len(numbers)) for each in transitions])
        self.limits.poll()
        targets = array("I", [each.target for each in transitions])
        offsets = array("I", accumulate(map(len, machine.transitions), initial=0))
        cubes = [(yes | true, no | machine.outputs & ~true) for yes, no, true in numbers]
        reads = read_by(cubes) | machine.outputs
        if drives:
            self._add_moves(cubes, labels, [each.edge for each in transitions])
            for at in [at for at, each in enumerate(transitions) if each.edge == NONE]:
                targets[at] = len(machine.transitions)
            targets.append(len(machine.transitions))
            labels.append(len(cubes))
            cubes.append(ANY)
            offsets.append(len(targets))
        return Language(
            _core.Plays(2 * self._words, self._packed(cubes), [0], offsets, targets, labels), reads
        )

    def _add_moves(self, cubes: list[Cube], labels: "array[int]", edges: list[int]) -> None:
        """Has each label say whether the robot is stuck, and which of the system's sets its edge is in."""
        system, plain = self.problem.system, cubes.copy()
        hidden = (1 << self.assumed_marks) - self.stuck
        cubes[:] = [(yes, no | hidden) for yes, no in plain]
        numbers: dict[Cube, int] = {}
        for at, edge in enumerate(edges):
            if edge == NONE:
                true = self.stuck
            elif system.sets:
                true = system.labels[system.edge_labels[edge]].marks << self.system_marks
            else:
                continue
            yes, no = plain[labels[at]]
            labels[at] = numbers.setdefault((yes | true, no | hidden & ~true), len(plain) + len(numbers))
        cubes += numbers

    def of_system(self) -> Language:
        system, false = self.problem.system, self.problem.always_false
        cubes = [[(yes, no | false) for yes, no in label.cubes] for label in system.labels]
        edges = (
            [
                (cube, system.targets[edge])
                for edge in system.edges(state)
                for cube in cubes[system.edge_labels[edge]]
            ]
            for state in range(system.states)
        )
        return Language(self.graph(system.initial, edges), (1 << len(system.props)) - 1)

    def meet(self, languages: Sequence[Language], shown: int = 0, with_stages: bool = False) -> Meeting:
        """The first has a graph. Labels forget what is not `shown`, once nothing more reads it."""
        goals = [goal for language in languages for goal in language.goals]
        shown |= union(map(read_by, goals))
        (graph, _), *others = [(each.graph, each.reads) for each in languages if each.graph is not None]
        others = others or [(self.graph([0], [[(ANY, 0)]]), 0)]
        stages = []
        for at, (other, _) in enumerate(others):
            kept = shown | union(reads for _, reads in others[at + 1 :])
            graph = graph.intersection(other, self._packed([(kept, kept)]), self._poll)
            if with_stages:
                stages.append(graph)
        graph.keep_fair([self._packed(goal) for goal in goals], self.limits.poll)
        return Meeting(graph, goals, stages)

    def _poll(self, coming_bytes: int) -> None:
        self.limits.poll(coming_bytes)
        self.budget.spend(_WORK_BETWEEN_POLLS)
