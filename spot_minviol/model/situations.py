"""The states of a world with variables: each is a place of another system, and a value for each variable."""

from array import array
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .. import _core
from ..base.errors import UnsupportedError, shown
from .limits import Limits
from .system import Label, TransitionSystem, bits, closed_label
from .variables import OPERATIONS, Program, Rules, Scope, Value


@dataclass(frozen=True, eq=False)
class Situations:
    """A state is named by its place alone."""

    ground: TransitionSystem
    rules: Rules
    places: "array[int]"
    rows: "array[int]"  # for each state, the number of its row of codes
    codes: list[list[int]]

    def __getitem__(self, state: int) -> Hashable:
        return self.ground.names[self.places[state]]

    def values(self, state: int) -> dict[str, Value]:
        return self.rules.scope.values(self.codes[self.rows[state]])

    def state_with(self, place: int, values: Mapping[str, Value]) -> int | None:
        row, state = self._row_numbers.get(tuple(self.encoded(values))), -1
        while row is not None:
            try:
                state = self.places.index(place, state + 1)
            except ValueError:
                return None
            if self.rows[state] == row:
                return state
        return None

    def encoded(self, values: Mapping[str, Value]) -> list[int]:
        """A variable that is not given has its start."""
        scope = self.rules.scope
        for each in scope.variables:
            each.require(values.get(each.name, each.start))
        return [scope.code(values.get(each.name, each.start)) for each in scope.variables]

    @cached_property
    def _row_numbers(self) -> dict[tuple[int, ...], int]:
        return {tuple(row): number for number, row in enumerate(self.codes)}


def with_propositions(
    system: TransitionSystem, names: Sequence[str], programs: list[Program], limits: Limits
) -> TransitionSystem:
    """For a world whose programs read its variables, its propositions, and then these."""
    world, old = system.names, len(system.props)
    assert isinstance(world, Situations)
    if system.inputs:
        _require_settled(system, names, programs)
    letters = [list(bits(label.cubes[0][0])) for label in system.labels]
    state_labels, edge_labels, made = _core.label_world(
        system.offsets, system.state_labels, world.rows, world.codes, letters, old, programs, limits.poll
    )
    if system.inputs:
        return with_truths(system, names, [row[1:] for row in made], state_labels)
    count = old + len(names)
    labels = [
        closed_label(system.labels[row[0]].cubes[0][0] | sum(1 << old + at for at in row[1:]), count)
        for row in made
    ]
    return replace(
        system,
        props=(*system.props, *names),
        labels=labels,
        state_labels=state_labels,
        edge_labels=edge_labels,
    )


def _require_settled(system: TransitionSystem, names: Sequence[str], programs: list[Program]) -> None:
    first = len(scope_of(system).variables)
    unsettled = sum(1 << system.props.index(name) for name in system.inputs)
    for label in system.labels:
        for yes, _ in label.cubes:
            unsettled |= yes ^ label.cubes[0][0]
    for name, program in zip(names, programs, strict=True):
        slots = [argument for code, argument in program if OPERATIONS[code] == "name"]
        if any(slot >= first and unsettled >> slot - first & 1 for slot in slots):
            raise UnsupportedError(f"{shown(name)} compares what depends on an input; use <-> for truths")


def with_truths(
    system: TransitionSystem, names: Sequence[str], truths: list[list[int]], of_states: Sequence[int]
) -> TransitionSystem:
    """Each state gains one of the `truths`, and its edges keep their conditions on the inputs."""
    old = len(system.props)
    added = ((1 << len(names)) - 1) << old
    masks = [sum(1 << old + at for at in true) for true in truths]
    numbers: dict[tuple[int, int], int] = {}
    state_labels = array("I")
    edge_labels = array("I")
    for state, own in enumerate(system.state_labels):
        true = masks[of_states[state]]
        state_labels.append(numbers.setdefault((own, true), len(numbers)))
        for edge in system.edges(state):
            edge_labels.append(numbers.setdefault((system.edge_labels[edge], true), len(numbers)))
    labels = [
        Label(tuple((yes | true, no | added ^ true) for yes, no in system.labels[label].cubes))
        for label, true in numbers
    ]
    props = (*system.props, *names)
    return replace(system, props=props, labels=labels, state_labels=state_labels, edge_labels=edge_labels)


def ground_of(system: TransitionSystem) -> TransitionSystem:
    """The system without its variables."""
    return system.names.ground if isinstance(system.names, Situations) else system


def place_of(system: TransitionSystem, state: int) -> int:
    """The state of its ground."""
    return system.names.places[state] if isinstance(system.names, Situations) else state


def scope_of(system: TransitionSystem) -> Scope:
    """In a team, variable x of robot r is r_x."""
    if isinstance(system.names, Situations):
        return Scope(system.names.rules.scope.variables, system.props)
    return Scope(system.team.variables if system.team else (), system.props)


def has_variables(system: TransitionSystem) -> bool:
    """Whether it is a world, or a team with such a robot."""
    return isinstance(system.names, Situations) or bool(system.team and system.team.has_worlds)
