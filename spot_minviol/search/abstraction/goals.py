"""The goals of a spec: places at one of which every plan that keeps it is, at some time within a window.

A mission with a unit of time counts milliseconds, and any other counts steps. Both start at the plan's first
step. Whatever is overlooked only relaxes the mission.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ...logic.patterns import SETTLE, VISIT, Pattern
from ...logic.trees import Tree
from ...logic.words import Word
from ...model.budget import Budget
from ...model.problem import Problem
from ...model.system import bits
from ...model.timing import milliseconds
from .closure import MetricClosure
from .labels import LabelIndex


class Tuning(NamedTuple):
    work_per_transition: int = 100  # to find an automaton's deadline, in Python
    work_per_pattern: int = 10_000


TUNING = Tuning()
Letter = frozenset[str]


class Goal(NamedTuple):
    spec: int
    places: tuple[int, ...]
    opens: int = 0
    due: float = inf
    is_final: bool = False  # from then on the plan keeps to these places


class Goals:
    def __init__(self, problem: Problem, closure: MetricClosure) -> None:
        """The closure may be that of the problem's untimed relaxation."""
        self._problem = problem
        self._closure = closure
        self._of_patterns: dict[int, list[Goal]] = {}
        self._of_automata: dict[int, list[Goal]] = {}

    def of(self, spec: int, budget: Budget) -> list[Goal]:
        """The most urgent first. There may be more once the spec has automata."""
        patterns = self.windows_of(spec)
        if patterns:
            if spec not in self._of_patterns:
                budget.pay(TUNING.work_per_pattern * len(patterns))
                goals = (self._goal_of(spec, pattern) for pattern in patterns)
                self._of_patterns[spec] = sorted(filter(None, goals), key=lambda goal: goal.due)
            return self._of_patterns[spec]
        if spec not in self._of_automata and spec in self._closure.tables:
            transitions = sum(len(table.edges) for table in self._closure.tables[spec])
            budget.pay(TUNING.work_per_transition * transitions)
            self._of_automata[spec] = self._landmarks(spec) if self._problem.timed else self._deadline(spec)
        return self._of_automata.get(spec, [])

    def windows_of(self, spec: int) -> list[Pattern]:
        """Its timed patterns that ask for a place."""
        if spec not in self._problem.timed:
            return []
        patterns = self._problem.specs[spec]._patterns or ()
        return [pattern for pattern in patterns if pattern.kind in (VISIT, SETTLE)]

    @property
    def origin(self) -> int:
        """The time from which the patterns count."""
        history = self._problem.history
        return milliseconds(history[0].time or 0) if history else self._problem.start_time

    def places_where(self, formula: Tree) -> list[int]:
        """A Boolean formula holds."""
        labels = list(self._letters)
        holding = _where(formula, list(self._letters.values()))
        return self._labels.places(sum(1 << labels[at] for at in bits(holding)))

    def has_held(self, formula: Tree) -> bool:
        """At a step of the past."""
        return bool(_where(formula, [frozenset(step.true) for step in self._problem.history]))

    # From automata

    def _deadline(self, spec: int) -> list[Goal]:
        for part in range(len(self._closure.tables[spec])):
            deadline = self._closure.projection(spec, part).deadline()
            if deadline:
                labels, due = deadline
                return [Goal(spec, tuple(self._closure.places(labels)), due=due)]
        return []

    def _landmarks(self, spec: int) -> list[Goal]:
        projections = self._closure.projections([spec])
        groups = [group for each in projections for group in each.needed(each.start, 0)]
        goals = [Goal(spec, tuple(self._closure.places(group))) for group in dict.fromkeys(groups)]
        return [goal for goal in goals if not self._is_met_at_once(goal)]

    # From timed patterns

    def _goal_of(self, spec: int, pattern: Pattern) -> Goal | None:
        """None if it may be met before the plan moves."""
        problem = self._problem
        opens = self.origin + pattern.low
        due = inf if pattern.high is None else self.origin + pattern.high
        if pattern.kind == VISIT and self._may_be_past(pattern.goal, opens, due):
            return None
        opens -= problem.start_time
        due -= problem.start_time
        if pattern.kind == SETTLE:
            due = max(due, 0)  # the plan may have settled already
        places, due = self._places_and_due(pattern.goal, opens, due)
        goal = Goal(spec, places, max(opens, 0), due, pattern.kind == SETTLE)
        return None if self._is_met_at_once(goal) else goal

    def _is_met_at_once(self, goal: Goal) -> bool:
        if goal.is_final or not goal.opens <= 0 <= goal.due:
            return False
        return set(self._problem.system.initial).issubset(goal.places)

    def _may_be_past(self, formula: Tree, opens: int, due: float) -> bool:
        problem = self._problem
        steps = [(frozenset(step.true), milliseconds(step.time or 0)) for step in problem.history]
        letters = [letter for letter, time in steps if opens <= time <= due]
        stretches = list(pairwise(steps))
        for state in problem.system.initial if steps else ():
            stretches.append((steps[-1], (self._letters[self._labels.of_state[state]], problem.start_time)))
        for (before, start), (after, end) in stretches:
            if max(start + 1, opens) <= min(end - 1, due):
                letters.append(before & after)
        return bool(_where(formula, letters))

    def _places_and_due(self, formula: Tree, opens: int, due: float) -> tuple[tuple[int, ...], float]:
        """A goal that is met between two steps counts as met at the second, which may be later."""
        names = frozenset(node.name for node in formula if node.operator == "ap")
        labels_of: dict[Letter, int] = {}
        for label, letter in self._letters.items():
            labels_of[letter & names] = labels_of.get(letter & names, 0) | 1 << label
        letters = list(labels_of)
        holding = [letters[at] for at in bits(_where(formula, letters))]
        places = {place for letter in holding for place in self._labels.places(labels_of[letter])}
        latest = due
        for before in letters:
            for at in bits(_where(formula, [before & after for after in letters])):
                after = letters[at]
                # If it holds at both ends, the edge matters only where it spans the whole window.
                last_start = opens if before in holding and after in holding else due
                for head, duration in self._edges_between(labels_of[before], labels_of[after]):
                    places.add(head)
                    if last_start > 0:
                        latest = max(latest, last_start - 1 + duration)
        return tuple(sorted(places)), latest

    def _edges_between(self, tails: int, heads: int) -> Iterator[tuple[int, int]]:
        """The head and the duration of each that has a millisecond between its ends, and is no loop."""
        system = self._problem.system
        assert system.timing is not None
        for state in self._labels.places(tails):
            for edge in system.edges(state):
                head = system.targets[edge]
                duration = system.timing.durations[edge]
                if head != state and duration > 1 and heads >> self._labels.of_state[head] & 1:
                    yield head, duration

    @property
    def _labels(self) -> LabelIndex:
        return self._closure.labels

    @cached_property
    def _letters(self) -> dict[int, Letter]:
        """Of each label."""
        labels = self._labels
        masks = {label: labels.letter_at(labels.places(1 << label)[0]) for label in bits(labels.every)}
        return {label: frozenset(self._problem.true_in(mask)) for label, mask in masks.items()}


def _where(formula: Tree, letters: list[Letter]) -> int:
    """The positions of the letters of which a Boolean formula holds, as a mask."""
    return Word(letters, len(letters)).positions(formula)[-1] if letters else 0
