"""A problem as the core sees it, and the core's lassos as routes.

Each spec is one or more automata, its *parts*. Labels are cut down to the propositions that some part
reads, which leaves few distinct *letters*. The system's acceptance, and the duty of a finite plan to
end, are *hidden* parts that every query requires.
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

NEVER: list[int] = []
_EDGES_BETWEEN_POLLS = 50_000  # about 20 ms


def to_row(number: int, words: int = 0) -> list[int]:
    return list(array("Q", number.to_bytes(8 * (words or number.bit_length() // 64 + 1), "little")))


def from_row(row: list[int]) -> int:
    return int.from_bytes(array("Q", row), "little")


class Encoding:
    def __init__(self, problem: Problem, tables: Mapping[int, list[Table]], limits: Limits) -> None:
        """`tables` has the automata of each spec that is to be in it."""
        self.problem, self.limits = problem, limits
        self._system = _after_history(problem)
        self._alive = len(problem.props)
        self._index = {name: at for at, name in enumerate((*problem.props, ALIVE))}
        self.words = (self._alive + 1 + problem.system.sets) // 64 + 1
        self.tables: list[Table] = []
        self._parts: list[_core._Part] = []
        self._read = 0
        self.hidden = self._hidden_parts()
        self.parts_of = {
            spec: [self._add(table, self._index, bool(problem.specs[spec].penalty)) for table in tables[spec]]
            for spec in sorted(tables)
        }
        self.spec_of = {part: spec for spec, parts in self.parts_of.items() for part in parts}
        self.whole = self._make_space()

    @cached_property
    def areas(self) -> _core.Areas:
        return _core.Areas(self.whole, self.limits.poll)

    @property
    def has_open_letters(self) -> bool:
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
        goals += [
            _core.Goal(self.parts_of[spec], to_row(price), NEVER, NEVER) for spec, price in prices.items()
        ]
        for spec, (prefix, cycle) in (penalties or {}).items():
            goals.append(_core.Goal(self.parts_of[spec], NEVER, to_row(prefix), to_row(cycle)))
        return _core.Query(goals)

    def route(self, lasso: _core.Lasso) -> Route:
        """For a lasso of the whole space. The past and the endless tail of a finite plan are left out."""
        system, moves = self._system, []
        for edge, values in zip(lasso.edges, lasso.values, strict=True):
            state, _, letter, origin = self.whole.edge(edge)
            if state < self.problem.system.states:
                label = system.state_labels[state] if origin == NONE else system.edge_labels[origin]
                chosen = from_row(values) & (1 << self._alive) - 1
                moves.append(Move(state, origin, chosen | self._spellings[label][letter]))
        loop = len(moves) if self.problem.options.finite else lasso.loop - len(self.problem.history)
        return Route(moves[:loop], moves[loop:])

    def _hidden_parts(self) -> list[int]:
        if self.problem.options.finite:
            return [
                self._add(table_of(tree_of(spot.formula("F !x")), self.limits), {"x": self._alive}, False)
            ]
        if self._system.acceptance == "t":
            return []
        marks = {f"m{mark}": self._alive + 1 + mark for mark in range(self._system.sets)}
        formulas = conjuncts(self._system.fairness())
        tables = [table_of_fairness(formula, self.limits) for formula in formulas]
        return [self._add(table, marks, False) for table in tables]

    def _add(self, table: Table, index: dict[str, int], skips: bool) -> int:
        props, edges = [index[name] for name in table.props], table.edges
        rows: list[int] = []
        cubes: dict[tuple[tuple[int, bool], ...], int] = {}
        for first in range(0, len(edges), _EDGES_BETWEEN_POLLS):
            self.limits.poll()
            for source, target, marks, cube in edges[first : first + _EDGES_BETWEEN_POLLS]:
                rows += source, target, marks, 0, cubes.setdefault(cube, len(cubes))
        literals = [[2 * props[at] + (not value) for at, value in cube] for cube in cubes]
        if skips:
            rows += [
                number for state in range(table.states) for number in (state, state, 0, 1, len(literals))
            ]
            literals.append([2 * self._alive] * self.problem.options.finite)
        self._read |= sum(1 << prop for prop in props)
        self.tables.append(table)
        self._parts.append((table.states, table.initial, table.sets, table.stutter_invariant, rows, literals))
        return len(self.tables) - 1

    def _make_space(self) -> _core.Space:
        problem, read, numbers = self.problem, self._read, dict[Cube, int]()
        every_mark = (1 << self._system.sets) - 1
        # For each label: its letters, each with the true propositions of a cube that gives it.
        self._spellings: list[dict[int, int]] = []
        for number, (cubes, marks) in enumerate(self._system.labels):
            on, off = (marks << 1 | 1) << self._alive, (every_mark ^ marks) << self._alive + 1
            off |= problem.always_false if number < len(problem.system.labels) else 0
            spelling: dict[int, int] = {}
            for yes, no in cubes:
                spelling.setdefault(
                    numbers.setdefault(((yes | on) & read, (no | off) & read), len(numbers)), yes
                )
            self._spellings.append(spelling)
            if not number % 4096:
                self.limits.poll()
        end_letter = numbers.setdefault((0, read), len(numbers)) if problem.options.finite else NONE
        self.letters = list(numbers)
        return _core.make_space(
            self._system,
            [list(spelling) for spelling in self._spellings],
            [(to_row(yes, self.words), to_row(no, self.words)) for yes, no in self.letters],
            self._parts,
            end_letter,
            problem.system.states - 1,
            self.limits.poll,
        )


def _after_history(problem: Problem) -> TransitionSystem:
    """The system behind a chain of new states that spell the past."""
    system, past = problem.system, len(problem.history)
    if not past:
        return system
    bit = {name: 1 << at for at, name in enumerate(problem.props)}
    numbers: dict[int, int] = {}
    masks = (sum(bit.get(name, 0) for name in set(step.true)) for step in problem.history)
    chain = array("I", (len(system.labels) + numbers.setdefault(mask, len(numbers)) for mask in masks))
    first, edges, added = system.states, len(system.targets), past - 1 + len(system.initial)
    return replace(
        system,
        offsets=system.offsets + array("I", [*range(edges + 1, edges + past), edges + added]),
        targets=system.targets + array("I", [*range(first + 1, first + past), *system.initial]),
        edge_labels=system.edge_labels + chain[:-1] + chain[-1:] * len(system.initial),
        state_labels=system.state_labels + chain,
        costs=(system.costs or array("d", [1]) * edges) + array("d", [0]) * added,
        labels=[*system.labels, *(closed_label(mask, len(problem.props)) for mask in numbers)],
        initial=[first],
    )
