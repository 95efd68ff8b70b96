"""The signals of a mission, for `pose`. A mission that has none pays for no import."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ..base.errors import shown
from .signals import Signal
from .situations import ground_of, has_variables
from .spec import Spec
from .steps import Step
from .system import TransitionSystem, bits

if TYPE_CHECKING:
    from .theory import Theory

_VALUED = r"=\s*[01]"
_COMPARING = frozenset("<=>≤≥≠")
_MOST_NAMED = 5
# How two warnings begin, which are true only of a plan that was found.
CHOSEN_INPUTS, MOVED_MEMBERS = "The plan chose the inputs", "The plan moved the members"


class Meaning(NamedTuple):
    specs: tuple[Spec, ...]  # read again, where `x=0` compares
    theory: "Theory | None"
    truths: Collection[str]  # the declared propositions
    constants: Mapping[str, Fraction]
    guessed: Mapping[str, str]  # names taken for numbers, though they look like values, each with its atom

    @property
    def atoms(self) -> Collection[str]:
        return self.theory.atoms.keys() if self.theory else ()

    @property
    def read(self) -> set[str]:
        """The propositions and signals that some spec reads."""
        names = {name for spec in self.specs for name in spec._props}
        return names.union(self.theory.columns) if self.theory else names

    def judged(self, history: tuple[Step, ...]) -> tuple[tuple[Step, ...], list[str]]:
        """The past with its atoms, and warnings."""
        if not (self.theory and history):
            return history, []
        from .past_values import with_past_values

        return with_past_values(self.theory, history)

    def may_hold_slips(self, undeclared: Collection[str], inputs: tuple[str, ...]) -> bool:
        """Whether doubts.py is worth importing."""
        has_values = bool(undeclared) and any(map(_has_values, self.specs))
        return bool(self.theory or inputs or has_values or _COMPARING.intersection("".join(undeclared)))


def meaning_of(
    system: TransitionSystem,
    specs: tuple[Spec, ...],
    signals: tuple[Signal, ...],
    inputs: tuple[str, ...],
    is_free: bool,
    once_declared: frozenset[str],
) -> Meaning:
    may_read_variables = has_variables(system) and any(map(_has_values, specs))
    if not (signals or may_read_variables or any(spec._comparisons or spec._signals for spec in specs)):
        return Meaning(specs, None, (), {}, {})
    from .vocabulary import Vocabulary

    found = Vocabulary(system, specs, signals, inputs, is_free, once_declared)
    return Meaning(found.specs, found.theory, found.truths, found.constants, found.inference.guessed)


def _has_values(spec: Spec) -> bool:
    return bool(spec.ltl and re.search(_VALUED, spec.ltl))


def taken_on_trust(system: TransitionSystem, meaning: Meaning, inputs: tuple[str, ...]) -> list[str]:
    """Warnings that a plan, unlike a strategy, has the environment on its side."""
    warnings = []
    read = meaning.read | inputs_in_labels(system, inputs) if inputs else set()
    if chosen := [name for name in inputs if name in read]:
        warning = (
            f"{CHOSEN_INPUTS} itself ({listed(chosen)}). It shows that the specs can hold "
            "for some inputs, not that they can for all."
        )
        is_refused_as_a_game = meaning.theory is not None and meaning.theory.is_relational
        warnings.append(warning if is_refused_as_a_game else f"{warning} Use synthesize for that.")
    team = ground_of(system).team
    if team and team.uncontrolled:
        warnings.append(
            f"{MOVED_MEMBERS} that are not controlled itself ({listed(list(team.uncontrolled))}). "
            "It shows that the specs can hold if they go that way, not wherever they go."
        )
    if assumed := [spec.name for spec in meaning.specs if spec.assume]:
        warnings.append(f"A plan keeps the assumptions as hard specs ({listed(assumed)}).")
    return warnings


def inputs_in_labels(system: TransitionSystem, inputs: tuple[str, ...]) -> set[str]:
    from .cubes import mentioned

    mask = mentioned(cube for label in system.labels for cube in label.cubes)
    return {system.props[bit] for bit in bits(mask)}.intersection(inputs)


def listed(names: list[str]) -> str:
    text = ", ".join(map(shown, names[:_MOST_NAMED]))
    return f"{text} and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else text
