"""Spot's own arenas, and systems with an acceptance condition, as arenas that accept every play.

Acceptance becomes a hard spec over hidden propositions. A *split* arena takes two edges for a step, the
environment's and then the robot's, and those become one.
"""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..base.errors import InputError, UnsupportedError, shown
from ..formats.hoa.arenas import ARENA_WARNING
from ..model.cubes import ALWAYS, Cubes, both, either, mentioned, without
from ..model.limits import Limits
from ..model.names import name_text
from ..model.picks import Branch, GameHeaders, Pick, bits_to_pick, codes, unused_name
from ..model.spec import Spec
from ..model.system import NONE, Columns, Label, TransitionSystem, bits

_ATOM = re.compile(r"(Inf|Fin)\((!?)(\d+)\)|\b([tf])\b")


def as_plain_arena(
    system: TransitionSystem, specs: tuple[Spec, ...], limits: Limits
) -> tuple[TransitionSystem, tuple[Spec, ...]]:
    """The mission gains the acceptance, and the assumption that the environment keeps to its edges."""
    game = system.game or GameHeaders(None, None)
    hidden = _Hidden(system, specs)
    inputs = _inputs(system, game)
    if game.players is None:
        arena = _with_marks_as_propositions(system, hidden)
    else:
        arena = _Joiner(system, _robots_turns(system, game.players), hidden, limits).arena()
    inputs |= sum(pick.mask for pick in arena.picks)
    props = (*system.props, *hidden.names)
    arena = replace(
        arena,
        props=props,
        sets=0,
        acceptance="t",
        game=None,
        title=system.title,
        warnings=tuple(warning for warning in system.warnings if warning != ARENA_WARNING),
        inputs=tuple(props[prop] for prop in bits(inputs)),
        hidden=tuple(hidden.names),
    )
    return arena, (*specs, *hidden.specs)


class _Hidden:
    """The propositions and specs that stand for what an arena says in other ways."""

    def __init__(self, system: TransitionSystem, specs: Sequence[Spec]) -> None:
        self.names: list[str] = []
        self.specs: list[Spec] = []
        self._first = len(system.props)
        self._taken = {*system.props, *(name for spec in specs for name in spec._props)}
        self._spec_names = {spec.name for spec in specs}
        self._sets: dict[tuple[bool, int], int] = {}  # the bit for being in a set, or for being outside
        if system.acceptance != "t":
            self.demand(_ATOM.sub(self._in_ltl, system.acceptance), "the system's acceptance", False)

    def new(self, name: str) -> int:
        self.names.append(unused_name(name, self._taken))
        return 1 << self._first + len(self.names) - 1

    def name_of(self, bit: int) -> str:
        return self.names[bit.bit_length() - 1 - self._first]

    def demand(self, ltl: str, name: str, is_assumed: bool) -> None:
        self.specs.append(Spec(ltl, name=unused_name(name, self._spec_names), hard=True, assume=is_assumed))

    def marked(self, *edges: Label) -> Cubes:
        """For a step that takes these edges."""
        yes = 0
        for (is_inside, mark), bit in self._sets.items():
            if any(bool(edge.marks >> mark & 1) == is_inside for edge in edges):
                yes |= bit
        return ((yes, sum(self._sets.values()) ^ yes),)

    def _in_ltl(self, atom: re.Match[str]) -> str:
        kind, negation, mark, constant = atom.groups()
        if constant:
            return "true" if constant == "t" else "false"
        key = not negation, int(mark)
        if key not in self._sets:
            self._sets[key] = self.new(f"arena_outside{mark}" if negation else f"arena_set{mark}")
        name = self.name_of(self._sets[key])
        return f"(GF {name})" if kind == "Inf" else f"(FG !{name})"


def _inputs(system: TransitionSystem, game: GameHeaders) -> int:
    """Without controllable-AP, they are what the environment's edges read."""
    read = 0
    if game.players is not None:
        turns = _robots_turns(system, game.players)
        edges = (edge for state in range(system.states) if not turns[state] for edge in system.edges(state))
        labels = {system.edge_labels[edge] for edge in edges}
        read = mentioned(cube for label in labels for cube in system.labels[label].cubes)
    if game.outputs is None:
        return read
    numbers = {str(prop): prop for prop in range(len(system.props))}
    inputs = (1 << len(system.props)) - 1
    for word in game.outputs:
        if word not in numbers:
            raise InputError(f"controllable-AP: {shown(word)} is not the number of a proposition")
        inputs &= ~(1 << numbers[word])
    if read & ~inputs:
        name = system.props[next(bits(read & ~inputs))]
        raise InputError(f"an edge of the environment reads {shown(name)}, which is controllable")
    return inputs


def _robots_turns(system: TransitionSystem, players: tuple[str, ...]) -> list[bool]:
    if len(players) != system.states or not set(players) <= {"0", "1"}:
        raise InputError(f"spot-state-player: needs a 0 or a 1 for each of the {system.states} states")
    return [player == "1" for player in players]


def _with_marks_as_propositions(system: TransitionSystem, hidden: _Hidden) -> TransitionSystem:
    """The states keep their labels, which leave the marks open."""
    count = len(system.labels)
    of_states = [Label(label.cubes) for label in system.labels]
    of_edges = [Label(both(label.cubes, hidden.marked(label))) for label in system.labels]
    edge_labels = array("I", (count + label for label in system.edge_labels))
    return replace(system, labels=of_states + of_edges, edge_labels=edge_labels)


class _Joiner:
    """Keeps the environment's states of a split arena."""

    def __init__(self, system: TransitionSystem, turns: list[bool], hidden: _Hidden, limits: Limits) -> None:
        _require_alternation(system, turns)
        self._system = system
        self._hidden = hidden
        self._limits = limits
        self._states = [state for state in range(system.states) if not turns[state]]
        self._numbers = {state: number for number, state in enumerate(self._states)}
        self._labels: dict[Cubes, int] = {}
        self._refused: list[Cubes] = []  # the inputs for which each state has no edge
        self._branches: list[list[Branch]] = []  # only where the inputs leave the environment a choice
        for state in self._states:
            limits.poll()
            self._study(state)
        self._foul = hidden.new("arena_foul") if any(self._refused) else 0
        if self._foul:
            hidden.demand(f"G !{hidden.name_of(self._foul)}", "the environment keeps to its edges", True)
        most = max(map(len, self._branches))
        self._mask = sum(hidden.new(f"arena_pick{bit}") for bit in range(bits_to_pick(most)))

    def arena(self) -> TransitionSystem:
        system = self._system
        columns = Columns()
        for number in range(len(self._states)):
            self._limits.poll()
            edges = list(self._edges(number))
            columns.add_state(NONE if edges else self._label(((0, self._foul),)), edges)
        initial = [self._numbers[state] for state in system.initial]
        names = [system.names[state] for state in self._states]
        arena = columns.system((), [Label(cubes) for cubes in self._labels], initial, names)
        if not self._mask:
            return arena
        pick = Pick(unused_name("choice", system.props), self._mask, range(len(names)), self._branches)
        return replace(arena, picks=(pick,))

    def _study(self, state: int) -> None:
        system = self._system
        left = ALWAYS
        has_choice = False
        branches: list[Branch] = []
        for edge in system.edges(state):
            cubes = self._read(edge).cubes
            has_choice = has_choice or any(both(cubes, earlier.allowed) for earlier in branches)
            left = without(left, cubes)
            name = system.names[system.targets[edge]]
            if any(earlier.name == name for earlier in branches):
                name = f"{name_text(name)} by edge {len(branches)}"
            branches.append(Branch(name, cubes))
        self._refused.append(left)
        self._branches.append(branches if has_choice else [])

    def _edges(self, number: int) -> Iterator[tuple[int, int, float]]:
        system = self._system
        for first, taken in zip(system.edges(self._states[number]), self._taken(number), strict=True):
            taken = both(taken, ((0, self._foul),))
            for second in system.edges(system.targets[first]):
                marks = self._hidden.marked(self._read(first), self._read(second))
                if cubes := both(both(taken, self._read(second).cubes), marks):
                    cost = system.cost(first) + system.cost(second)
                    yield self._numbers[system.targets[second]], self._label(cubes), cost
        if self._refused[number]:
            fouled = both(self._refused[number], ((self._foul, 0),))
            yield number, self._label(both(fouled, self._hidden.marked())), 0

    def _taken(self, number: int) -> list[Cubes]:
        """When each of the environment's edges is. A pick that is ruled out means the first that is not."""
        conditions = [self._read(edge).cubes for edge in self._system.edges(self._states[number])]
        if not self._branches[number]:
            return conditions
        pairs = list(zip(conditions, codes(len(conditions), self._mask), strict=True))
        in_vain = either(cube for cubes, code in pairs for cube in without((code,), cubes))
        taken = []
        for cubes, code in pairs:
            taken.append(both(cubes, (code, *in_vain)))
            in_vain = without(in_vain, cubes)
        return taken

    def _read(self, edge: int) -> Label:
        return self._system.labels[self._system.edge_labels[edge]]

    def _label(self, cubes: Cubes) -> int:
        return self._labels.setdefault(cubes, len(self._labels))


def _require_alternation(system: TransitionSystem, turns: list[bool]) -> None:
    rule = "in a split arena each step is an edge of the environment (player 0), and then one of the robot"
    for state in system.initial:
        if turns[state]:
            raise UnsupportedError(f"{rule}, so it cannot start in {shown(name_text(system.names[state]))}")
    for state, turn in enumerate(turns):
        if any(turns[system.targets[edge]] == turn for edge in system.edges(state)):
            raise UnsupportedError(
                f"{rule}, but one player moves twice from {shown(name_text(system.names[state]))}"
            )
