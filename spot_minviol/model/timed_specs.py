"""What a spec with a unit of time needs of its problem, and warnings about time."""

from collections.abc import Collection

from ..base.errors import InputError, UnsupportedError, shown
from ..logic.printing import text_of
from ..logic.trees import applied
from ..logic.units import time_text
from ..logic.words import Word
from .situations import Situations
from .spec import Spec
from .system import Label, TransitionSystem


def require_a_clock(system: TransitionSystem | None, specs: tuple[Spec, ...], algorithm: str) -> None:
    for spec in specs:
        if spec._is_timed:
            _require_a_clock(system, spec, algorithm)


def _require_a_clock(system: TransitionSystem | None, spec: Spec, algorithm: str) -> None:
    subject = f"spec {shown(spec.name)} has a unit of time"
    instead = "or leave out the unit to count steps"
    if system is None:
        cause = f"{subject}, which needs a system with a speed or durations; give one, {instead}"
        raise InputError(cause, *spec._source)
    ground = system.names.ground if isinstance(system.names, Situations) else system
    if ground.team:
        cause = f"{subject}, but a team moves in steps; plan for one robot, {instead}"
        raise UnsupportedError(cause, *spec._source)
    if algorithm == "ndfs":
        cause = f"{subject}, which the ndfs algorithm does not cover; use the default algorithm"
        raise UnsupportedError(cause, *spec._source)
    if system.timing is None:
        why = f" ({system.why_untimed})" if system.why_untimed else ""
        advice = f"give it a speed, or its edges a duration, {instead}"
        cause = f"{subject}, but the system has no time{why}; {advice}"
        raise InputError(cause, *spec._source)


def require_settled_labels(
    system: TransitionSystem, specs: tuple[Spec, ...], are_others_free: bool, signals: Collection[str]
) -> None:
    """What holds between two steps must follow from the walk, so the planner may choose no proposition."""
    timed = [spec for spec in specs if spec._is_timed]
    if not timed:
        return
    left_open = 0
    for label in system.labels:
        left_open |= _left_open(label)
    open_names = {name for bit, name in enumerate(system.props) if left_open >> bit & 1}
    declared = set(system.props)
    for spec in timed:
        for name in spec._props:
            if name in open_names:
                fault = "some label of the system leaves open; make it true or false in each"
            elif name not in declared and name in signals:
                fault = "is a signal or an input; make it a label of the system, or leave out the unit"
            elif name not in declared and are_others_free:
                fault = "is free; declare it in the system, or set the option undeclared to false"
            else:
                continue
            cause = (
                f"spec {shown(spec.name)} has a unit of time, so it cannot use {shown(name)}, which {fault}"
            )
            raise UnsupportedError(cause, *spec._source)


def _left_open(label: Label) -> int:
    may_be_true = 0
    may_be_false = 0
    for yes, no in label.cubes:
        may_be_true |= ~no
        may_be_false |= ~yes
    return may_be_true & may_be_false


def bounds_in_steps(system: TransitionSystem, specs: tuple[Spec, ...]) -> list[str]:
    """One warning, if the system has time and some ranges do not."""
    if system.timing is None:
        return []
    names = [spec.name for spec in specs if _has_range_in_steps(spec)]
    if not names:
        return []
    subject = f"Spec {shown(names[0])} counts"
    if len(names) > 1:
        subject = f"Spec {shown(names[0])} and {len(names) - 1} more count"
    return [f"{subject} steps, however long they take. For a time, add a unit, as in F<=90s or G[1h..2h]."]


def _has_range_in_steps(spec: Spec) -> bool:
    if spec._is_timed or spec._tree is None:
        return False
    return any(node.window and node.operator != "X[]" for node in spec._tree)


def ended_early(spec: Spec, word: Word) -> list[str]:
    """For a timed spec that a finite word keeps: a warning if the word ends before a stay or
    closed hours do.
    """
    from ..logic.patterns import STAY
    from ..logic.timelines import is_cut_short

    for pattern in spec._patterns or ():
        if not is_cut_short(pattern, word):
            continue
        if pattern.kind == STAY:
            leaves = f"F G {text_of(applied('Not', pattern.goal), -1)}"
            return [
                f"Spec {shown(spec.name)} holds only because the plan ends before the stay is over. "
                f"To ask for all of it, make the plan end elsewhere, as with the hard spec {leaves}."
            ]
        over = time_text(pattern.low if pattern.high is None else pattern.high)
        return [
            f"Spec {shown(spec.name)} is kept only as far as the plan goes, which ends before {over}. "
            f"To make it last that long, add the hard spec F[{over}..] true."
        ]
    return []
