"""One automaton as it reads a system's labels, in any order: the system's edges are forgotten.

Every run on the system is a run here. So if no accepted word avoids some labels, no plan does.
Sets of labels, and sets of the automaton's states, are bit masks.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ...automata.tables import ALIVE, Table
from ...model.problem import Problem
from .labels import LabelIndex


class Transition(NamedTuple):
    source: int
    target: int
    marks: int


class Kind(NamedTuple):
    """Labels that move the automaton alike."""

    labels: int
    transitions: tuple[Transition, ...]


class Projection:
    def __init__(self, table: Table, problem: Problem, labels: LabelIndex) -> None:
        self._table = table
        self._is_finite = problem.options.finite
        props = [None if name == ALIVE else problem.props.index(name) for name in table.props]
        self._kinds = _kinds_of(table, props, labels)
        # The commonest kind is the empty floor. It is no place to visit, so it belongs to no group.
        floor = max((kind.labels for kind in self._kinds), key=labels.count, default=0)
        self.noticed = labels.every & ~floor
        holding = (labels.allowing(prop, True) for prop in props if prop is not None)
        groups = {
            group
            for group in (*(kind.labels for kind in self._kinds), *holding)
            if group and not group & floor
        }
        self._groups = sorted(groups, key=lambda group: (group.bit_count(), group))
        states = {table.initial}
        for step in problem.history:
            states = {edge.target for edge in table.enabled({ALIVE, *step.true}, states)}
        self._first = frozenset(states)
        self._known_usable: dict[int, int] = {}
        self._known_live: dict[tuple[int, int], int] = {}

    @cached_property
    def start(self) -> int:
        """The states after the steps already taken."""
        return _mask(self._first)

    def unreadable(self, states: int, avoided: int) -> int:
        """The labels that no accepted word has before it has one of those avoided."""
        return self._labels_leading(self._reached(states, avoided), self.live(0), negate=True)

    def needed(self, states: int, blocked: int) -> list[int]:
        """The least groups of labels without which no word is accepted from these states."""
        return _least(group for group in self._groups if not states & self.live(group | blocked))

    def recurrent(self, given: int, blocked: int) -> list[int]:
        """The least groups that every accepting cycle has, if it has a label of `given`, or if that is 0."""
        reached = self._reached(self.start, blocked)
        return _least(group for group in self._groups if not reached & self.live(group | blocked, given))

    def lasting(self, blocked: int) -> int:
        """The labels that an accepted word may end with, or if it is infinite, may have again and again."""
        reached = self._reached(self.start, blocked)
        if self._is_finite:
            return self._labels_leading(reached, _mask(self._ends), negate=False)
        return sum(kind.labels for kind in self._kinds if reached & self.live(blocked, kind.labels))

    def after_first(self, states: int, labels: int) -> int:
        """The states just after the next of these labels."""
        reached = self._reached(states, labels)
        targets = (each.target for each in self._transitions(~labels) if reached >> each.source & 1)
        return _mask(targets) & self.live(0)

    def deadline(self) -> tuple[int, int] | None:
        """A group of labels, and the last step at which it may first be read."""
        for group in self._groups:
            steps = self._steps_without(group)
            if steps:
                return group, steps - 1
        return None

    def live(self, avoided: int, again: int = 0) -> int:
        """The states that accept a word with no avoided label, and with labels of `again`
        infinitely often.
        """
        key = self._usable(avoided), self._usable(~again)
        if key not in self._known_live:
            self._known_live[key] = self._accepting(avoided, again)
        return self._known_live[key]

    def _labels_leading(self, sources: int, targets: int, negate: bool) -> int:
        """The labels that lead from some of the sources to some of the targets, or else all the others."""
        labels = 0
        for kind in self._kinds:
            leads = any(
                sources >> each.source & 1 and targets >> each.target & 1 for each in kind.transitions
            )
            if leads != negate:
                labels |= kind.labels
        return labels

    def _steps_without(self, group: int) -> int | None:
        """After how many steps without the group no run is left. None if one may end first, or
        go on forever.
        """
        onward: dict[int, list[int]] = {}
        for source, target, _ in self._transitions(group):
            onward.setdefault(source, []).append(target)
        states = self._first
        seen: set[frozenset[int]] = set()
        while states:
            if states in seen or not states.isdisjoint(self._ends) or len(seen) > len(onward):
                return None
            seen.add(states)
            states = frozenset(target for state in states for target in onward.get(state, ()))
        return len(seen)

    @cached_property
    def _ends(self) -> frozenset[int]:
        """The states in which a finite word may end."""
        if not self._is_finite:
            return frozenset()
        return frozenset(edge.source for edge in self._table.enabled(()))

    def _usable(self, avoided: int) -> int:
        """The kinds that have a label which is not avoided, as a mask."""
        if avoided not in self._known_usable:
            usable = (number for number, kind in enumerate(self._kinds) if kind.labels & ~avoided)
            self._known_usable[avoided] = _mask(usable)
        return self._known_usable[avoided]

    def _transitions(self, avoided: int) -> list[Transition]:
        return [each for kind in self._kinds if kind.labels & ~avoided for each in kind.transitions]

    def _reached(self, states: int, avoided: int) -> int:
        return _closure(states, [(each.source, each.target) for each in self._transitions(avoided)])

    def _accepting(self, avoided: int, again: int) -> int:
        """The fixpoint of Emerson and Lei: the states that can reach each wanted set, over and over."""
        transitions = self._transitions(avoided)
        backwards = [(each.target, each.source) for each in transitions]
        if self._is_finite:
            return _closure(_mask(self._ends), backwards)
        wanted = [transitions]
        for mark in range(self._table.sets):
            wanted.append([each for each in transitions if each.marks >> mark & 1])
        if again:
            wanted.append(self._transitions(~again))
        live = (1 << self._table.states) - 1
        before = 0
        while live != before:
            before = live
            for marked in wanted:
                live &= _closure(_mask(each.source for each in marked if live >> each.target & 1), backwards)
        return live


def _kinds_of(table: Table, props: list[int | None], labels: LabelIndex) -> list[Kind]:
    """Splits the labels by each guard in turn. A prop that is None stands for "the plan has not ended"."""
    guarded: dict[tuple[tuple[int, bool], ...], list[Transition]] = {}
    for edge in table.edges:
        guarded.setdefault(edge.literals, []).append(Transition(edge.source, edge.target, edge.marks))
    kinds = [Kind(labels.every, ())]
    for literals, transitions in guarded.items():
        allowed = labels.every
        for position, value in literals:
            prop = props[position]
            if prop is not None:
                allowed &= labels.allowing(prop, value)
            elif not value:
                allowed = 0
        inside = [
            Kind(kind.labels & allowed, (*kind.transitions, *transitions))
            for kind in kinds
            if kind.labels & allowed
        ]
        outside = [Kind(kind.labels & ~allowed, kind.transitions) for kind in kinds if kind.labels & ~allowed]
        kinds = inside + outside
    merged: dict[frozenset[Transition], int] = {}  # different guards may have the same effect
    for kind in kinds:
        effect = frozenset(kind.transitions)
        merged[effect] = merged.get(effect, 0) | kind.labels
    return [Kind(mask, tuple(sorted(effect))) for effect, mask in merged.items()]


def _mask(numbers: Iterable[int]) -> int:
    return sum(1 << number for number in set(numbers))


def _closure(states: int, links: list[tuple[int, int]]) -> int:
    while True:
        more = _mask(target for source, target in links if states >> source & 1) & ~states
        if not more:
            return states
        states |= more


def _least(groups: Iterable[int]) -> list[int]:
    """Those that include no other. They come from the smallest."""
    found: list[int] = []
    for group in groups:
        if all(smaller & ~group for smaller in found):
            found.append(group)
    return found
