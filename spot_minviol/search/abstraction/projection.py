"""What one automaton needs of a system's labels. Sets of labels, and of states, are bit masks."""

from collections.abc import Iterable
from functools import cached_property

from ...automata.tables import ALIVE, Table
from ...model.problem import Problem
from ...model.system import bits

Transition = tuple[int, int, int]  # source, target, marks


class Projection:
    """Labels that move the automaton alike are of one *kind*."""

    def __init__(self, table: Table, problem: Problem, letters: dict[int, int], common: int) -> None:
        """`letters` has the true propositions of each label, and `common` is the label of most states."""
        self._table, self._finite = table, problem.options.finite
        bit = [0 if name == ALIVE else 1 << problem.props.index(name) for name in table.props]
        support, by_letter = sum(bit), dict[int, int]()
        for label, true in letters.items():
            by_letter[true & support] = by_letter.get(true & support, 0) | 1 << label
        by_cube: dict[tuple[tuple[int, bool], ...], list[Transition]] = {}
        for edge in table.edges:
            by_cube.setdefault(edge.literals, []).append(edge[:3])
        guards = [
            (sum(bit[at] for at, _ in cube), sum(bit[at] for at, value in cube if value), steps)
            for cube, steps in by_cube.items()
            if all(value or bit[at] for at, value in cube)
        ]
        kinds: dict[frozenset[Transition], int] = {}
        for true, labels in by_letter.items():
            steps = frozenset(step for read, yes, each in guards if true & read == yes for step in each)
            kinds[steps] = kinds.get(steps, 0) | labels
        self._kinds = [(labels, steps) for steps, labels in kinds.items()]
        self.noticed = sum(labels for labels in kinds.values() if not labels >> common & 1)
        holding = (sum(labels for true, labels in by_letter.items() if true & each) for each in bit)
        groups = {labels for labels in (*kinds.values(), *holding) if labels and not labels & ~self.noticed}
        self._groups = sorted(groups, key=lambda labels: (labels.bit_count(), labels))
        states = {table.initial}
        for step in problem.history:
            states = {edge.target for edge in table.enabled({ALIVE, *step.true}, states)}
        self._usables: dict[int, int] = {}
        self._first, self._live = frozenset(states), dict[tuple[int, int], int]()

    @cached_property
    def start(self) -> int:
        return sum(1 << state for state in self._first)

    def unreadable(self, states: int, avoided: int) -> int:
        """The labels that no accepted word has before it has one of those avoided."""
        reached, live = self._reached(states, avoided), self.live(0)
        return sum(
            labels
            for labels, steps in self._kinds
            if not any(reached >> source & 1 and live >> target & 1 for source, target, _ in steps)
        )

    def needed(self, states: int, blocked: int) -> list[int]:
        """The least groups of labels without which no word is accepted from these states."""
        return _least(group for group in self._groups if not states & self.live(group | blocked))

    def recurrent(self, given: int, blocked: int) -> list[int]:
        """The least groups that every accepting cycle has, if it has a label of `given`, or if that is 0."""
        reached = self._reached(self.start, blocked)
        return _least(group for group in self._groups if not reached & self.live(group | blocked, given))

    def after_first(self, states: int, labels: int) -> int:
        """The states just after the next of these labels."""
        reached, steps = self._reached(states, labels), self._steps(~labels)
        return sum({1 << target for source, target, _ in steps if reached >> source & 1}) & self.live(0)

    def deadline(self) -> tuple[int, int] | None:
        """A group of labels, and the last step at which it may first be read."""
        for group in self._groups:
            onward: dict[int, list[int]] = {}
            for source, target, _ in self._steps(group):
                onward.setdefault(source, []).append(target)
            states, seen = self._first, set[frozenset[int]]()
            while (
                states and states not in seen and states.isdisjoint(self._ends) and len(seen) <= len(onward)
            ):
                seen.add(states)
                states = frozenset(target for state in states for target in onward.get(state, ()))
            if seen and not states:
                return group, len(seen) - 1
        return None

    def live(self, avoided: int, also: int = 0) -> int:
        """The states that accept a word with no avoided label, and with labels of `also` again and again."""
        key = self._usable(avoided), self._usable(~also)
        if key not in self._live:
            self._live[key] = self._accepting(avoided, also)
        return self._live[key]

    @cached_property
    def _ends(self) -> frozenset[int]:
        return frozenset(edge.source for edge in self._table.enabled(())) if self._finite else frozenset()

    def _usable(self, avoided: int) -> int:
        if avoided not in self._usables:
            self._usables[avoided] = sum(
                1 << at for at, (labels, _) in enumerate(self._kinds) if labels & ~avoided
            )
        return self._usables[avoided]

    def _steps(self, avoided: int) -> list[Transition]:
        return [step for at in bits(self._usable(avoided)) for step in self._kinds[at][1]]

    def _reached(self, states: int, avoided: int) -> int:
        return _closure(states, [(source, target) for source, target, _ in self._steps(avoided)])

    def _accepting(self, avoided: int, also: int) -> int:
        """The fixpoint of Emerson and Lei."""
        steps = self._steps(avoided)
        backwards = [(target, source) for source, target, _ in steps]
        if self._finite:
            return _closure(sum(1 << state for state in self._ends), backwards)
        wanted = [steps, *([step for step in steps if step[2] >> n & 1] for n in range(self._table.sets))]
        wanted += [self._steps(~also)] if also else []
        live, before = (1 << self._table.states) - 1, 0
        while live != before:
            before = live
            for marked in wanted:
                live &= _closure(sum({1 << a for a, b, _ in marked if live >> b & 1}), backwards)
        return live


def _closure(states: int, links: list[tuple[int, int]]) -> int:
    while more := {1 << to for at, to in links if states >> at & 1 and not states >> to & 1}:
        states += sum(more)
    return states


def _least(groups: Iterable[int]) -> list[int]:
    """They come from the smallest."""
    found: list[int] = []
    for group in groups:
        if all(smaller & ~group for smaller in found):
            found.append(group)
    return found
