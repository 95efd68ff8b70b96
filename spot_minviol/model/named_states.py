"""States' names as propositions. A large graph gets only those that its mission reads."""

from array import array
from collections.abc import Sequence
from dataclasses import replace

from .names import name_text
from .situations import Situations
from .spec import Spec
from .steps import Step
from .system import Label, TransitionSystem

MOST_SELF_LABELLED = 2_000  # states that are all labelled at once; each proposition is a bit in every label


def with_named_states(
    system: TransitionSystem, specs: Sequence[Spec], history: tuple[Step, ...]
) -> tuple[TransitionSystem, tuple[Step, ...]]:
    """The system and the past, with the names that the specs read."""
    if not system.names_are_labels:
        return system, history
    lacking = {name for spec in specs for name in spec._props}.difference(system.props)
    named = {name: system.states_named(name) for name in sorted(lacking) if system.states_named(name)}
    if not named:
        return system, history
    return _labelled(system, named), tuple(_relabelled(step, named) for step in history)


def _labelled(system: TransitionSystem, named: dict[str, list[int]]) -> TransitionSystem:
    first_bit = len(system.props)
    added = ((1 << len(named)) - 1) << first_bit

    def extended(label: Label, true: int) -> Label:
        return Label(tuple((yes | true, no | (added ^ true)) for yes, no in label.cubes), label.marks)

    labels = [extended(label, 0) for label in system.labels]
    state_labels = array("I", system.state_labels)
    edge_labels = array("I", system.edge_labels)
    for bit, states in enumerate(named.values(), first_bit):
        for state in states:
            state_labels[state] = len(labels)
            for edge in system.edges(state):
                edge_labels[edge] = len(labels)
            labels.append(extended(system.labels[system.state_labels[state]], 1 << bit))
    props = (*system.props, *named)
    return replace(system, props=props, labels=labels, state_labels=state_labels, edge_labels=edge_labels)


def _relabelled(step: Step, named: dict[str, list[int]]) -> Step:
    name = name_text(step.name)
    return step._with(tuple(sorted({*step.true, name}))) if name in named else step


def why_names_are_no_labels(system: TransitionSystem) -> str:
    """A sentence to add to an error, if the system is built on a graph that is too large for that."""
    ground = system.names.ground if isinstance(system.names, Situations) else system
    parts = ground.team.members if ground.team else [ground]
    if system.names_are_labels or not any(part.names_are_labels for part in parts):
        return ""
    return f" (in a team or with variables, names are labels only up to {MOST_SELF_LABELLED:,} nodes)"
