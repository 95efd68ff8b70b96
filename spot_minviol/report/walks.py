"""The steps of a plan, for the terminal."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from ..formats.results.trace import step_text
from ..model.names import name_text, values_text
from ..model.problem import Step
from ..model.result import Result
from ..model.situations import Situations
from ..model.system import NONE
from .schedule import Schedule

if TYPE_CHECKING:
    from ..model.theory import Theory

WIDTH = 110
_MOST_STEPS = 24
_FEW_PROPS = 4  # a letter of no more is easier to read whole
_FEW_SIGNALS = 5  # likewise
_MOST_LINES_A_STEP = 6
_ALL_STEPS = "Part of the plan is left out here: --json, --stats %w or plan.steps() gives all of it."
_ALL_CHANGES = "Some changes are left out here: --json or plan.steps() gives all of them."


def walk_lines(result: Result, schedule: Schedule | None, first_props: Collection[str]) -> list[str]:
    """Where changes are too many for a line, those of `first_props` are the ones shown."""
    assert result.route is not None
    steps, loop = result.route.steps(result.problem), len(result.route.prefix)
    parts = [("prefix" if steps[loop:] else "path", range(loop)), ("cycle", range(loop, len(steps)))]
    few = result.problem.free and len({name for step in steps for name in step.true}) <= _FEW_PROPS
    theory = result.problem.theory
    lines: list[str] = []
    cuts_changes = False
    for title, span in (part for part in parts if part[1]):
        if not theory and (few or not _has_choices(result)):
            lines.append(f"{title:8}{_in_a_row(result, steps[span.start : span.stop])}")
            continue
        texts = []
        for at in _shown(span):
            if at is None:
                texts.append("…")
            elif theory:
                texts += _value_lines(result, theory, steps, at, first_props)
            else:
                texts.append(_changes(result, steps, at, first_props))
        cuts_changes |= any(text.endswith(" more") for text in texts)
        lines += [f"{title * (not row):8}{text}" for row, text in enumerate(texts)]
    if any(len(span) > _MOST_STEPS for _, span in parts):
        lines.append(f"{'':8}{_ALL_STEPS}")
    elif cuts_changes:
        lines.append(f"{'':8}{_ALL_CHANGES}")
    if not schedule:
        return lines + _action_lines(steps)
    from .timetable import timetable_lines

    return lines + timetable_lines(result, schedule)


def places_tell_all(result: Result) -> bool:
    """Whether a team's plan is no more than what its robots do."""
    problem = result.problem
    return not (problem.theory or isinstance(problem.system.names, Situations) or _has_choices(result))


def _action_lines(steps: list[Step]) -> list[str]:
    """In a world with variables: each action, with the values that it meets."""
    taken = [at for at, step in enumerate(steps) if step._action_text and step._named_values]
    digits, lines = len(str(len(steps) - 1)), []
    for row, at in enumerate(_shown(range(len(taken)))):
        step = steps[taken[at or 0]]
        values = values_text(step._named_values)
        text = f"{taken[at or 0]:>{digits}} {step._action_text} at {name_text(step.name)}: {values}"
        lines.append(f"{'actions' * (not row):8}{'…' if at is None else text}")
    return lines


def _shown(span: range) -> list[int | None]:
    if len(span) <= _MOST_STEPS:
        return list(span)
    return [*span[: _MOST_STEPS // 3], None, *span[-_MOST_STEPS // 6 :]]


def _has_choices(result: Result) -> bool:
    """Whether the planner picked values, so that the states alone do not tell the plan."""
    assert result.route is not None
    problem, system = result.problem, result.problem.system
    moves = {(move.state, move.edge) for move in result.route.prefix + result.route.cycle}
    labels = {
        system.state_labels[state] if edge == NONE else system.edge_labels[edge] for state, edge in moves
    }
    read = problem.read & ~problem.always_false
    letters = [{(yes & read, no & read) for yes, no in system.labels[label].cubes} for label in labels]
    return problem.free or any(
        len(cubes) > 1 or any(yes | no != read for yes, no in cubes) for cubes in letters
    )


def _in_a_row(result: Result, steps: list[Step]) -> str:
    def shown(step: Step) -> str:
        return "{" + ", ".join(step.true) + "}" if result.problem.free else step_text(step)

    text = "; ".join("…" if at is None else shown(steps[at]) for at in _shown(range(len(steps))))
    return text if len(steps) <= _MOST_STEPS else f"{text.replace('; …; ', '; … ')}  ({len(steps):,} steps)"


def _heading(result: Result, steps: list[Step], at: int) -> str:
    digits = len(str(len(steps) - 1))
    return f"{at:>{digits}}{'' if result.problem.free else ' ' + step_text(steps[at])}:"


def _value_lines(
    result: Result, theory: "Theory", steps: list[Step], at: int, first_props: Collection[str]
) -> list[str]:
    """The signals' values in place of their comparisons. Of many signals, only those that change."""
    from .signals import by_name

    values, earlier = steps[at]._named_values, steps[at - 1]._named_values if at else {}
    names = [signal.name for signal in by_name(theory)]
    shows_all = len(theory.signals) <= _FEW_SIGNALS
    changes = {
        name: f"{name}={values[name]}" for name in names if shows_all or values[name] != earlier.get(name)
    }
    now, before = set(steps[at].true), set(steps[at - 1].true if at else ())
    for name in sorted((now ^ before) - theory.atoms.keys(), key=lambda name: (name not in now, name)):
        changes[name] = f"{'+' if name in now else '-'}{name}"
    heading = _heading(result, steps, at)
    lines = _wrapped(heading, list(changes.values()) or ["no change"])
    if len(lines) <= _MOST_LINES_A_STEP:
        return [" ".join(line) for line in lines]
    first = set(first_props)
    first.update(
        each.signal for name in first_props if name in theory.atoms for each in theory.atoms[name].readings
    )
    lines = _wrapped(heading, [changes[name] for name in sorted(changes, key=lambda name: name not in first)])
    lines = lines[:_MOST_LINES_A_STEP]
    left_out = len(changes) - sum(len(line) - 1 for line in lines)
    if left_out:
        lines[-1].append(f"and {left_out} more")
    return [" ".join(line) for line in lines]


def _wrapped(heading: str, words: list[str]) -> list[list[str]]:
    """Each line starts with the heading, or with blanks in its place."""
    lines = [[heading]]
    for word in words:
        if len(lines[-1]) > 1 and len(" ".join([*lines[-1], word])) > WIDTH - 20:
            lines.append([" " * min(len(heading), 8)])
        lines[-1].append(word)
    return lines


def _changes(result: Result, steps: list[Step], at: int, first_props: Collection[str]) -> str:
    """`+a` comes to hold, and `-a` ceases to."""
    now, before = set(steps[at].true), set(steps[at - 1].true if at else ())
    names = sorted(now ^ before, key=lambda name: (name not in first_props, name not in now, name))
    text = _heading(result, steps, at)
    for count, name in enumerate(names):
        change = f" {'+' if name in now else '-'}{name}"
        if count and len(text + change) > WIDTH - 24:
            return f"{text} and {len(names) - count} more"
        text += change
    return text if names else f"{text} {'no change' if at else 'nothing holds'}"
