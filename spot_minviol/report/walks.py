"""The steps of a plan, for the terminal."""

from collections.abc import Collection

from ..formats.results.trace import step_text
from ..model.names import name_text, values_text
from ..model.problem import Step
from ..model.result import Result
from ..model.system import NONE
from .schedule import Schedule
from .timetable import timetable_lines

WIDTH = 110
_MOST_STEPS = 24
_FEW_PROPS = 4  # a letter of no more is easier to read whole
_THE_WHOLE = "Part of the plan is left out here: --json, --stats %w or plan.steps() gives all of it."


def walk_lines(result: Result, schedule: Schedule | None, first_props: Collection[str]) -> list[str]:
    """Where changes are too many for a line, those of `first_props` are the ones shown."""
    assert result.route is not None
    steps, loop = result.route.steps(result.problem), len(result.route.prefix)
    parts = [("prefix" if steps[loop:] else "path", range(loop)), ("cycle", range(loop, len(steps)))]
    few = result.problem.free and len({name for step in steps for name in step.true}) <= _FEW_PROPS
    lines: list[str] = []
    is_whole = all(len(span) <= _MOST_STEPS for _, span in parts)
    for title, span in (part for part in parts if part[1]):
        if few or not _has_choices(result):
            lines.append(f"{title:8}{_in_a_row(result, steps[span.start : span.stop])}")
            continue
        texts = [
            "…" if at is None else _changes(result, steps, at, len(str(len(steps) - 1)), first_props)
            for at in _shown(span)
        ]
        is_whole &= not any(text.endswith(" more") for text in texts)
        lines += [f"{title * (not row):8}{text}" for row, text in enumerate(texts)]
    lines += [f"{'':8}{_THE_WHOLE}"] * (not is_whole)
    return lines + (timetable_lines(result, schedule) if schedule else _action_lines(steps))


def _action_lines(steps: list[Step]) -> list[str]:
    """In a world with variables: each action, with the values that it meets."""
    taken = [at for at, step in enumerate(steps) if step.action is not None and step.values]
    digits, lines = len(str(len(steps) - 1)), []
    for row, at in enumerate(_shown(range(len(taken)))):
        step = steps[taken[at or 0]]
        text = (
            f"{taken[at or 0]:>{digits}} {step.action} at {name_text(step.name)}: {values_text(step.values)}"
        )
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


def _changes(result: Result, steps: list[Step], at: int, digits: int, first_props: Collection[str]) -> str:
    """`+a` comes to hold, and `-a` ceases to."""
    now, before = set(steps[at].true), set(steps[at - 1].true if at else ())
    names = sorted(now ^ before, key=lambda name: (name not in first_props, name not in now, name))
    text = f"{at:>{digits}}{'' if result.problem.free else ' ' + step_text(steps[at])}:"
    for count, name in enumerate(names):
        change = f" {'+' if name in now else '-'}{name}"
        if count and len(text + change) > WIDTH - 24:
            return f"{text} and {len(names) - count} more"
        text += change
    return text if names else f"{text} {'no change' if at else 'nothing holds'}"
