"""The labels of a system's states, as the abstractions see them. A set of labels is a bit mask.

Where a label leaves a proposition open, it may be both true and false there. A state whose edges differ in
their labels gets one of its own, which allows whatever any of them does. Both only allow more words, so what
is impossible here is impossible on the system.
"""

from array import array
from collections import Counter
from functools import cached_property

from ...base.errors import shown
from ...model.problem import Problem
from ...model.system import NONE, Cube, bits


class LabelIndex:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._cubes: list[tuple[Cube, ...]] = [label.cubes for label in problem.system.labels]
        self.of_state = problem.system.state_labels
        self.are_on_edges = NONE in self.of_state
        if self.are_on_edges:
            self.of_state = self._merged_edge_labels()
        self._uses = Counter(self.of_state)
        self.every = sum(1 << label for label in self._uses)

    def allowing(self, prop: int, value: bool) -> int:
        """The labels at which the proposition may have that value."""
        may_hold, must_hold = self._truth_masks
        return may_hold.get(prop, 0) if value else self.every & ~must_hold.get(prop, 0)

    def count(self, labels: int) -> int:
        """Of the states that have them."""
        if 2 * labels.bit_count() > len(self._uses):
            return len(self.of_state) - self.count(self.every & ~labels)
        return sum(self._uses[label] for label in bits(labels))

    def places(self, labels: int) -> list[int]:
        return [state for label in bits(labels) for state in self._states[label]]

    def letter_at(self, state: int) -> int:
        """True propositions that the state allows: as few as may be."""
        cubes = self._cubes[self.of_state[state]]
        return cubes[0][0] if cubes else 0

    @cached_property
    def unusual(self) -> list[int]:
        """The labels at which a spec reads something else than at most states."""
        read = self._problem.read
        letters = {label: self._cubes[label][0][0] & read for label in self._uses if self._cubes[label]}
        usual = letters.get(self._uses.most_common(1)[0][0])
        return [label for label, letter in letters.items() if letter != usual]

    @cached_property
    def open_choice(self) -> str | None:
        """What the planner chooses besides the places, in the user's terms. None if the places settle all."""
        problem = self._problem
        if self.are_on_edges:
            return "the system's labels are on its edges"
        if problem.system.has_guards:
            return "the system's moves depend on inputs"
        read = problem.read & ~problem.always_false
        for label in self._uses:
            cubes = self._cubes[label]
            if len(cubes) != 1:
                return "a label of the system leaves a choice"
            left_open = read & ~(cubes[0][0] | cubes[0][1])
            if left_open:
                return f"the proposition {shown(problem.true_in(left_open)[0])} is free"
        return None

    def _merged_edge_labels(self) -> "array[int]":
        system = self._problem.system
        merged = array("I", system.state_labels)
        numbers: dict[tuple[Cube, ...], int] = {}
        for state in range(system.states):
            if merged[state] != NONE:
                continue
            labels = sorted({system.edge_labels[edge] for edge in system.edges(state)})
            cubes = tuple(dict.fromkeys(cube for label in labels for cube in system.labels[label].cubes))
            if cubes not in numbers:
                numbers[cubes] = len(self._cubes)
                self._cubes.append(cubes)
            merged[state] = numbers[cubes]
        return merged

    @cached_property
    def _truth_masks(self) -> tuple[dict[int, int], dict[int, int]]:
        """For each proposition that is read: the labels where it may hold, and those where it must."""
        read = self._problem.read & ~self._problem.always_false
        may_hold: dict[int, int] = {}
        must_hold: dict[int, int] = {}
        for label in self._uses:
            possible = 0
            certain = read
            for yes, no in self._cubes[label]:
                possible |= read & ~no
                certain &= yes
            for prop in bits(possible):
                may_hold[prop] = may_hold.get(prop, 0) | 1 << label
            for prop in bits(certain):
                must_hold[prop] = must_hold.get(prop, 0) | 1 << label
        return may_hold, must_hold

    @cached_property
    def _states(self) -> dict[int, list[int]]:
        states: dict[int, list[int]] = {label: [] for label in self._uses}
        for state, label in enumerate(self.of_state):
            states[label].append(state)
        return states
