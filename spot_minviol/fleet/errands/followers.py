"""Follows a formula along a walk, by the set of states that its automaton may be in."""

from array import array
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import accumulate

from ... import _core
from ...automata.tables import Edge, Table
from ...checking.cubes import ANY, covers
from ...model.limits import Limits

States = frozenset[int]


class Follower:
    def __init__(self, table: Table, bit_of: Mapping[str, int], limits: Limits) -> None:
        """A letter is a mask, with these bits."""
        self.start = frozenset([table.initial])
        self.everywhere = frozenset(range(table.states))
        bits = [1 << bit_of[name] for name in table.props]
        self.reads = sum(bits)
        self._every_mark = (1 << table.sets) - 1
        self._leaving: list[list[tuple[int, int, Edge]]] = [[] for _ in range(table.states)]
        for edge in table.edges:
            care = sum(bits[at] for at, _ in edge.literals)
            yes = sum(bits[at] for at, value in edge.literals if value)
            self._leaving[edge.source].append((care, yes, edge))
        self._done = self._universal_states(limits)
        self._successors: dict[tuple[States, int], States] = {}
        self._resting: dict[tuple[States, int], bool] = {}

    def is_done(self, states: States) -> bool:
        return not self._done.isdisjoint(states)

    def after(self, states: States, letter: int) -> States:
        """Empty if the formula is broken."""
        key = states, letter & self.reads
        if key not in self._successors:
            targets = frozenset(edge.target for state in states for edge in self._enabled(state, letter))
            self._successors[key] = targets & self._done or targets
        return self._successors[key]

    def along(self, states: States, letters: Iterable[int]) -> States:
        for letter in letters:
            states = self.after(states, letter)
        return states

    def may_rest(self, states: States, letter: int) -> bool:
        """Whether the formula holds if this letter repeats forever."""
        key = states, letter & self.reads
        if key not in self._resting:
            reached = set(states)
            waiting = list(states)
            edges: list[Edge] = []
            while waiting:
                for edge in self._enabled(waiting.pop(), letter):
                    edges.append(edge)
                    if edge.target not in reached:
                        reached.add(edge.target)
                        waiting.append(edge.target)
            self._resting[key] = self._has_a_fair_cycle(edges)
        return self._resting[key]

    @cached_property
    def is_co_safety(self) -> bool:
        """Whether it holds only by being done."""
        edges = [edge for ways in self._leaving for _, _, edge in ways if edge.source not in self._done]
        return not self._has_a_fair_cycle(edges)

    def _universal_states(self, limits: Limits) -> States:
        """From these every word is accepted. There are several where the automaton remembers the past."""
        sources: list[set[int]] = [set() for _ in self._leaving]
        for ways in self._leaving:
            for _, _, edge in ways:
                sources[edge.target].add(edge.source)
        universal = set(self.everywhere)
        doubted = set(self.everywhere)
        while doubted:
            state = doubted.pop()
            cubes = [
                (yes, care & ~yes)
                for care, yes, edge in self._leaving[state]
                if edge.marks == self._every_mark and edge.target in universal
            ]
            if not covers(cubes, ANY, limits):
                universal.remove(state)
                doubted |= sources[state] & universal
        return frozenset(universal)

    def _enabled(self, state: int, letter: int) -> list[Edge]:
        return [edge for care, yes, edge in self._leaving[state] if letter & care == yes]

    def _has_a_fair_cycle(self, edges: list[Edge]) -> bool:
        size = len(self._leaving)
        offsets = array("I", [0]) * (size + 1)
        for edge in edges:
            offsets[edge.source + 1] += 1
        targets = array("I", (edge.target for edge in sorted(edges)))
        alike = array("I", [0]) * size
        component = _core.like_components(array("I", accumulate(offsets)), targets, alike, lambda _: None)
        marks: dict[int, int] = {}
        for edge in edges:
            if component[edge.source] == component[edge.target]:
                marks[component[edge.source]] = marks.get(component[edge.source], 0) | edge.marks
        return self._every_mark in marks.values()
