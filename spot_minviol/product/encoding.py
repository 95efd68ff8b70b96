"""A problem as the core sees it, and the core's lassos as routes.

Each spec is one or more automata, its *parts*. Labels are cut down to the propositions that some part
reads, which leaves few distinct *letters*. The system's acceptance, and the duty of a finite plan to
end, are *hidden* parts that every query requires.

A letter's bits are the problem's propositions, then *alive*, which is true until a finite plan has ended,
then the system's acceptance sets.
"""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from .. import _core
from ..automata.tables import ALIVE, Table
from ..automata.translation import table_of, table_of_fairness
from ..base.spotlib import spot
from ..logic.trees import conjuncts, tree_of
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Move, Route
from ..model.system import NONE, Cube, TransitionSystem, closed_label

NEVER: list[int] = []  # in place of a goal's price: it is never given up in that way
_EDGES_BETWEEN_POLLS = 50_000  # about 20 ms
_LABELS_BETWEEN_POLLS = 4096


def to_row(number: int, words: int = 0) -> list[int]:
    """A number of any size as the core takes it: in words of 64 bits, the lowest first."""
    words = words or number.bit_length() // 64 + 1
    return list(array("Q", number.to_bytes(8 * words, "little")))


def from_row(row: list[int]) -> int:
    return int.from_bytes(array("Q", row), "little")


class Encoding:
    def __init__(self, problem: Problem, tables: Mapping[int, list[Table]], limits: Limits) -> None:
        """`tables` has the automata of each spec that is to be in it."""
        self.problem = problem
        self.limits = limits
        self.system = _after_history(problem)  # with states that spell the past
        self._alive = len(problem.props)  # the number of its bit
        self.words = (self._alive + 1 + problem.system.sets) // 64 + 1  # in the row of a letter
        self.tables: list[Table] = []  # of each part
        self._parts: list[_core._Part] = []
        self._read = 0  # the bits that some part reads
        self.hidden = self._add_hidden_parts()
        bit_of = {name: at for at, name in enumerate((*problem.props, ALIVE))}
        self.parts_of: dict[int, list[int]] = {}
        for spec in sorted(tables):
            may_skip = bool(problem.specs[spec].penalty)
            self.parts_of[spec] = [self._add_part(table, bit_of, may_skip) for table in tables[spec]]
        self.spec_of = {part: spec for spec, parts in self.parts_of.items() for part in parts}
        self.whole = self._make_space()

    @cached_property
    def areas(self) -> _core.Areas:
        return _core.Areas(self.whole, self.limits.poll)

    @property
    def has_open_letters(self) -> bool:
        """Whether some letter leaves the value of a proposition to the plan."""
        return any(yes | no != self._read for yes, no in self.letters)

    def parts(self, specs: Iterable[int]) -> list[int]:
        """The hidden ones, and those of the specs that are in it."""
        return self.hidden + [part for spec in sorted(specs) for part in self.parts_of.get(spec, ())]

    def query(
        self,
        required: Iterable[int],
        prices: dict[int, int],
        penalties: dict[int, tuple[int, int]] | None = None,
    ) -> _core.Query:
        """Goal 0 holds what is required. The specs with prices follow, then those with penalties."""
        goals = [_core.Goal(self.parts(required), NEVER, NEVER, NEVER)]
        for spec, price in prices.items():
            goals.append(_core.Goal(self.parts_of[spec], to_row(price), NEVER, NEVER))
        for spec, (prefix, cycle) in (penalties or {}).items():
            goals.append(_core.Goal(self.parts_of[spec], NEVER, to_row(prefix), to_row(cycle)))
        return _core.Query(goals)

    def route(self, lasso: _core.Lasso) -> Route:
        """For a lasso of the whole space. The past and the endless tail of a finite plan are left out."""
        system = self.system
        every_prop = (1 << self._alive) - 1
        moves = []
        for edge, values in zip(lasso.edges, lasso.values, strict=True):
            state, _, letter, origin = self.whole.edge(edge)
            if state >= self.problem.system.states:  # in the past, or after the end
                continue
            label = system.state_labels[state] if origin == NONE else system.edge_labels[origin]
            chosen = from_row(values) & every_prop
            moves.append(Move(state, origin, chosen | self._spellings[label][letter]))
        loop = len(moves) if self.problem.options.finite else lasso.loop - len(self.problem.history)
        return Route(moves[:loop], moves[loop:])

    def _add_hidden_parts(self) -> list[int]:
        if self.problem.options.finite:
            must_end = table_of(tree_of(spot.formula("F !x")), self.limits)
            return [self._add_part(must_end, {"x": self._alive}, may_skip=False)]
        if self.system.acceptance == "t":
            return []
        bit_of = {f"m{mark}": self._alive + 1 + mark for mark in range(self.system.sets)}
        formulas = conjuncts(self.system.fairness())
        tables = [table_of_fairness(formula, self.limits) for formula in formulas]
        return [self._add_part(table, bit_of, may_skip=False) for table in tables]

    def _add_part(self, table: Table, bit_of: dict[str, int], may_skip: bool) -> int:
        """Returns its number. A part that may skip can stay in its state for a letter, at a penalty."""
        bits = [bit_of[name] for name in table.props]
        rows: list[int] = []  # for each edge: source, target, marks, whether it skips, and its guard
        guard_of: dict[tuple[tuple[int, bool], ...], int] = {}
        for first in range(0, len(table.edges), _EDGES_BETWEEN_POLLS):
            self.limits.poll()
            for source, target, marks, cube in table.edges[first : first + _EDGES_BETWEEN_POLLS]:
                guard = guard_of.setdefault(cube, len(guard_of))
                rows += (source, target, marks, 0, guard)
        guards = [_literals(cube, bits) for cube in guard_of]
        if may_skip:
            for state in range(table.states):
                rows += (state, state, 0, 1, len(guards))
            # The end of a finite plan cannot be skipped.
            guards.append([2 * self._alive] if self.problem.options.finite else [])
        self._read |= sum(1 << bit for bit in bits)
        self.tables.append(table)
        self._parts.append((table.states, table.initial, table.sets, table.stutter_invariant, rows, guards))
        return len(self.tables) - 1

    def _make_space(self) -> _core.Space:
        problem = self.problem
        letter_of: dict[Cube, int] = {}
        # For each label: its letters, each with the true propositions of a cube that gives it.
        self._spellings: list[dict[int, int]] = []
        for label in range(len(self.system.labels)):
            self._spellings.append(self._spelling(label, letter_of))
            if label % _LABELS_BETWEEN_POLLS == 0:
                self.limits.poll()
        end_letter = NONE
        if problem.options.finite:
            all_false = (0, self._read)
            end_letter = letter_of.setdefault(all_false, len(letter_of))
        self.letters = list(letter_of)
        return _core.make_space(
            self.system,
            [list(spelling) for spelling in self._spellings],
            [(to_row(yes, self.words), to_row(no, self.words)) for yes, no in self.letters],
            self._parts,
            end_letter,
            problem.system.states - 1,
            self.limits.poll,
        )

    def _spelling(self, label: int, letter_of: dict[Cube, int]) -> dict[int, int]:
        """The letters of a label. Those that are new get their numbers in `letter_of`."""
        cubes, marks = self.system.labels[label]
        first_mark = self._alive + 1
        other_marks = ((1 << self.system.sets) - 1) ^ marks
        true = (1 << self._alive) | (marks << first_mark)
        false = other_marks << first_mark
        if label < len(self.problem.system.labels):  # the others spell the past, which is as it was
            false |= self.problem.always_false
        spelling: dict[int, int] = {}
        for yes, no in cubes:
            cut_down = ((yes | true) & self._read, (no | false) & self._read)
            letter = letter_of.setdefault(cut_down, len(letter_of))
            spelling.setdefault(letter, yes)
        return spelling


def _literals(cube: tuple[tuple[int, bool], ...], bits: list[int]) -> list[int]:
    """For the core, 2b says that bit b is true, and 2b + 1 that it is false."""
    return [2 * bits[at] if value else 2 * bits[at] + 1 for at, value in cube]


def _after_history(problem: Problem) -> TransitionSystem:
    """The system behind a chain of new states that spell the past."""
    system = problem.system
    past = len(problem.history)
    if not past:
        return system
    bit = {name: 1 << at for at, name in enumerate(problem.props)}
    label_of: dict[int, int] = {}  # a new label for each set of true propositions
    chain_labels = array("I")
    for step in problem.history:
        true = sum(bit.get(name, 0) for name in set(step.true))
        chain_labels.append(label_of.setdefault(true, len(system.labels) + len(label_of)))
    new_labels = [closed_label(true, len(problem.props)) for true in label_of]

    # Each new state has one edge, to the next. The last has one to each of the system's initial states.
    first = system.states
    old_edges = len(system.targets)
    new_targets = array("I", [*range(first + 1, first + past), *system.initial])
    new_offsets = array("I", [*range(old_edges + 1, old_edges + past), old_edges + len(new_targets)])
    new_edge_labels = chain_labels[:-1] + chain_labels[-1:] * len(system.initial)
    old_costs = system.costs or array("d", [1]) * old_edges
    return replace(
        system,
        offsets=system.offsets + new_offsets,
        targets=system.targets + new_targets,
        edge_labels=system.edge_labels + new_edge_labels,
        state_labels=system.state_labels + chain_labels,
        costs=old_costs + array("d", [0]) * len(new_targets),
        labels=[*system.labels, *new_labels],
        initial=[first],
    )
