"""A system and the monitors of some rules, in the core, where games on them are solved."""

from array import array
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from .. import _core
from ..model.limits import Limits
from ..model.machine import Machine, Transition
from ..model.problem import Problem
from ..model.system import NONE, Cube, TransitionSystem, bits
from .monitors import monitor_of
from .rules import Rule

Literals = list[tuple[int, bool]]


class Manner(NamedTuple):
    is_honest: bool  # the robot neither breaks a guarantee, nor an assumption by its outputs
    is_pruned: bool  # neither side makes a move that another of its own dominates. The winner is the same


class Arena:
    def __init__(self, problem: Problem, system: TransitionSystem, limits: Limits) -> None:
        self.system = system
        self._problem = problem
        self._limits = limits
        self._inputs = problem.environment
        everything = (1 << len(problem.props)) - 1
        self._bits = [*bits(self._inputs), *bits(everything & ~self._inputs)]  # by level
        self._levels = {bit: level for level, bit in enumerate(self._bits)}
        self._level_of_name = {problem.props[bit]: level for bit, level in self._levels.items()}
        self._core = _core.Arena(limits.poll, self._inputs.bit_count())
        self._monitors: dict[Rule, int] = {}
        self._fixed: list[int] = []  # for each kind of state, what holds whichever edge is taken
        self._kinds = self._add_the_system()

    def _add_the_system(self) -> "array[int]":
        system = self.system
        for label in system.labels:
            self._limits.poll()
            self._core.add_label([self.literals(cube) for cube in label.cubes])
        numbers: dict[frozenset[int] | int, int] = {}
        kinds = array("I")
        for state, (first, last) in enumerate(pairwise(system.offsets)):
            labels = frozenset(system.edge_labels[first:last])
            key = labels or system.state_labels[state]
            if key not in numbers:
                numbers[key] = len(numbers)
                self._add_kind(labels, system.state_labels[state])
            kinds.append(numbers[key])
        self._core.set_graph(system, kinds)
        return kinds

    def _add_kind(self, labels: frozenset[int], own_label: int) -> None:
        """A dead end still has its own label, by which an assumption may be broken."""
        self._limits.poll()
        readable = labels or {own_label} - {NONE}
        cubes = [cube for label in readable for cube in self.system.labels[label].cubes]
        yes = no = ~self._inputs if cubes else 0
        for own_yes, own_no in cubes:
            yes &= own_yes
            no &= own_no
        self._fixed.append(yes)
        self._core.add_kind(self.literals((yes, no | self._problem.always_false)), sorted(labels))

    def literals(self, cube: Cube) -> Literals:
        yes, no = cube
        return sorted((self._levels[bit], bool(yes >> bit & 1)) for bit in bits(yes | no))

    def cube(self, literals: Iterable[tuple[int, bool]]) -> Cube:
        masks = [0, 0]
        for level, value in literals:
            masks[value] |= 1 << self._bits[level]
        return masks[True], masks[False]

    def game(self, rules: Iterable[Rule], manner: Manner, initial: Sequence[int] = ()) -> _core.Game:
        members = [(self._monitor(rule), rule.role) for rule in rules]
        return _core.Game(self._core, members, *manner, list(initial or self.system.initial))

    def _monitor(self, rule: Rule) -> int:
        if rule not in self._monitors:
            stage, self._limits.stage = self._limits.stage, "translating"
            monitor = monitor_of(rule.shape, self._limits)
            self._limits.stage = stage

            @cache
            def guard(literals: tuple[tuple[str, bool], ...]) -> Literals:
                named = ((rule.shape.meaning.get(name, name), value) for name, value in literals)
                return sorted((self._level_of_name[name], value) for name, value in named)

            transitions = [(*each[:3], guard(each.literals)) for each in monitor.transitions]
            priorities = [each.priority for each in monitor.transitions] or [0]
            number = self._core.add_monitor(monitor.states, transitions, min(priorities), max(priorities))
            self._monitors[rule] = number
        return self._monitors[rule]

    def machine(self, game: _core.Game, outputs: int) -> tuple[Machine, bool]:
        """Of a game that the robot wins, and whether it is honest."""
        (places, offsets, guards, letters, edges, targets), is_honest = game.machine()
        cubes = {cube: self.cube(self._core.literals_of(cube)) for cube in {*guards, *letters}}
        transitions = []
        for place, (first, last) in zip(places, pairwise(offsets), strict=True):
            self._limits.poll()
            fixed = self._fixed[self._kinds[place]]
            transitions.append(
                [
                    Transition(*cubes[guards[at]], fixed | cubes[letters[at]][0], edges[at], targets[at])
                    for at in range(first, last)
                ]
            )
        return Machine(outputs, list(places), transitions), is_honest
