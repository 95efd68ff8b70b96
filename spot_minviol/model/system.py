"""A labelled graph on flat arrays."""

import re
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, compress, pairwise, repeat
from operator import eq
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.errors import InputError, shown, suggestion
from ..logic.parsing import parse_formula
from ..logic.trees import Tree, tree_of
from .names import Cells, Formation, Names, name_text
from .timing import WAIT, Timing

if TYPE_CHECKING:
    from .durations import Stated
    from .picks import GameHeaders, Pick

NONE = 2**32 - 1
# Bit masks of the propositions that must be true, and of those that must be false.
Cube = tuple[int, int]


class Label(NamedTuple):
    cubes: tuple[Cube, ...]  # any one of them
    marks: int = 0


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def closed_label(true: int, props: int) -> Label:
    return Label(((true, ((1 << props) - 1) ^ true),))


@dataclass(frozen=True, eq=False)
class TransitionSystem:
    """State s owns the edges from offsets[s] to offsets[s + 1]. Taking an edge reads its label.

    A state has a label of its own, which its edges repeat, or NONE if only its edges have labels.
    In a system with inputs, an edge may add a condition on those.
    """

    offsets: "array[int]"
    targets: "array[int]"
    edge_labels: "array[int]"
    state_labels: "array[int]"
    costs: "array[float]"  # empty when every edge costs 1
    props: tuple[str, ...]
    labels: Sequence[Label]
    initial: list[int]
    names: Names
    sets: int = 0
    acceptance: str = "t"  # in HOA's syntax
    title: str | None = None
    grids: "tuple[TransitionSystem, ...]" = ()  # the robots of a team that move on maps
    warnings: tuple[str, ...] = ()  # sentences on what the source says that planning ignores
    positions: Sequence[tuple[float, float] | None] = ()  # of each state of a graph, if any has one
    edge_names: Sequence[str | None] = ()  # likewise
    team: Any = None  # the Team that it is made of, if any; team_of() gives it with its type
    is_implicit: bool = False  # it has only some of that team's states
    names_are_labels: bool = False  # a state's name becomes a proposition once a spec reads it
    timing: Timing | None = None  # without it, only steps can be counted
    stated: "Stated | None" = None  # a grid needs none: its loops are its waits
    why_untimed: str = ""  # if its source has durations that could not be used
    inputs: tuple[str, ...] = ()  # those of its propositions that the environment sets
    hidden: tuple[str, ...] = ()  # those that only encode a game
    picks: "tuple[Pick, ...]" = ()
    game: "GameHeaders | None" = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "is_sketch" in state:  # the name in the pickles of release 1.1.0
            state["is_implicit"] = state.pop("is_sketch")
        vars(self).update(state)

    @property
    def states(self) -> int:
        return len(self.state_labels)

    def edges(self, state: int) -> range:
        return range(self.offsets[state], self.offsets[state + 1])

    def cost(self, edge: int) -> float:
        return self.costs[edge] if self.costs else 1.0

    def is_wait(self, edge: int) -> bool:
        """Whether the planner chooses how long it takes."""
        return self.timing is not None and edge != NONE and self.timing.durations[edge] == WAIT

    def waits_at(self, state: int) -> list[int]:
        """The edges by which it can stay there. Only a trace's own system has waits that lead elsewhere."""
        return [edge for edge in self.edges(state) if self.is_wait(edge) and self.targets[edge] == state]

    def position(self, state: int) -> Any:
        """(x, y), or one such for each robot of a team, or None."""
        if isinstance(self.names, Cells):
            return self.names[state]
        if self.team and isinstance(self.names, Formation):
            places = self.team.positions(self.names.members(state))
            return places if all(places) else None
        return self.positions[state] if self.positions else None

    def action(self, edge: int) -> str | None:
        return self.edge_names[edge] if self.edge_names and edge != NONE else None

    def fairness(self) -> Tree:
        """The acceptance condition in LTL, where m0 means that an edge is in set 0."""
        text = re.sub(r"Inf\((!?)(\d+)\)", r"(GF(\1m\2))", self.acceptance)
        text = re.sub(r"Fin\((!?)(\d+)\)", r"(FG!(\1m\2))", text).replace("t", "1").replace("f", "0")
        return tree_of(parse_formula(text))

    def find(self, name: object) -> int:
        """The state with this name, or with this text for a name, or else with this number."""
        text = name_text(tuple(name) if isinstance(name, list) else name)
        if isinstance(self.names, Cells):
            if (state := self.names.find(text)) is not None:
                return state
            raise InputError(f"{shown(text)} is not a free cell x,y of the grid")
        if not isinstance(self.names, range):
            matches = self._states_by_text.get(text) or self._states_by_text.get(text.replace(" ", ""), [])
            same = [state for state in matches if self.names[state] == name] or matches
            if len(same) > 1:
                raise InputError(f"several states are named {shown(text)}; give the state's number")
            if same:
                return same[0]
        if re.fullmatch("[0-9]{1,10}", text) and int(text) < self.states and self._numbers_are_free:
            return int(text)
        known = self._states_by_text if self.states < 10_000 and not text.isdigit() else ()
        raise InputError(f"the system has no state {shown(text)}{suggestion(text, known)}")

    def states_named(self, text: str) -> list[int]:
        return self._states_by_text.get(text, [])

    @cached_property
    def _states_by_text(self) -> dict[str, list[int]]:
        states: dict[str, list[int]] = {}
        for state in range(self.states):
            states.setdefault(name_text(self.names[state]), []).append(state)
        return states

    @cached_property
    def _numbers_are_free(self) -> bool:
        """Where states are named by numbers of their own, a number that names none is a mistake."""
        return isinstance(self.names, range) or not any(
            text.isdigit() and states != [int(text)] for text, states in self._states_by_text.items()
        )

    @cached_property
    def dead_ends(self) -> list[int]:
        if self.is_implicit:
            return []
        return list(compress(range(self.states), map(eq, self.offsets, self.offsets[1:])))

    @cached_property
    def has_guards(self) -> bool:
        """Whether some edge asks more of the inputs than its state's label does."""
        return bool(self.inputs) and any(map(self.is_guarded, range(self.states)))

    def is_guarded(self, state: int) -> bool:
        own = self.state_labels[state]
        if own == NONE or not self.inputs:
            return False
        cubes = self.labels[own].cubes
        return any(self.labels[self.edge_labels[edge]].cubes != cubes for edge in self.edges(state))

    def stuttering(self) -> "TransitionSystem":
        """The same, with a free loop on each dead end. With time, that is a wait."""
        ends = self.dead_ends
        if not ends:
            return self
        places = [self.offsets[state] for state in ends]
        degrees = (last - first or 1 for first, last in pairwise(self.offsets))
        costs = self.costs or array("d", [1]) * len(self.targets)
        timing = self.timing
        if timing:
            timing = timing._replace(durations=_inserted(timing.durations, places, repeat(WAIT)))
        return replace(
            self,
            offsets=array("I", accumulate(degrees, initial=0)),
            targets=_inserted(self.targets, places, ends),
            edge_labels=_inserted(self.edge_labels, places, (self.state_labels[state] for state in ends)),
            costs=_inserted(costs, places, repeat(0)),
            edge_names=_inserted(list(self.edge_names), places, repeat(None)) if self.edge_names else [],
            timing=timing,
            stated=None,
        )


def _inserted(column: Any, places: list[int], values: Iterable[Any]) -> Any:
    """A copy of an array or a list, with a value before each of these places."""
    result = column[:0]
    done = 0
    for place, value in zip(places, values, strict=False):
        result += column[done:place]
        result.append(value)
        done = place
    result += column[done:]
    return result


class Columns:
    """The arrays of a system, filled one state after another."""

    def __init__(self) -> None:
        self.offsets, self.costs = array("I", [0]), array("d")
        self.targets, self.edge_labels, self.state_labels = array("I"), array("I"), array("I")

    def add_state(self, label: int, edges: Iterable[tuple[int, int, float]]) -> None:
        """Each edge is a target, a label and a cost."""
        for target, edge_label, cost in edges:
            self.targets.append(target)
            self.edge_labels.append(edge_label)
            self.costs.append(cost)
        self.state_labels.append(label)
        self.offsets.append(len(self.targets))

    def system(
        self, props: Sequence[str], labels: Sequence[Label], initial: list[int], names: Sequence[Hashable]
    ) -> TransitionSystem:
        arrays = self.offsets, self.targets, self.edge_labels, self.state_labels, self.costs
        return TransitionSystem(*arrays, tuple(props), labels, initial, names)


def free_system() -> TransitionSystem:
    """One state that can read every letter."""
    columns = Columns()
    columns.add_state(0, [(0, 0, 1)])
    return columns.system((), [Label(((0, 0),))], [0], range(1))
