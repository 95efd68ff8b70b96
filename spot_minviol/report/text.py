"""The table that the command prints."""

from ..formats.results.trace import trace_name
from ..model.names import name_text
from ..model.problem import Step
from ..model.result import Result
from . import sentences

_MOST_ROWS, _MOST_STEPS, _WIDEST_NAME = 40, 24, 48


def printable(text: str) -> str:
    """Names come from files, and must not drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def to_text(result: Result) -> str:
    lines = [f"{result.status}: {sentences.headline(result)}", *sentences.verdict(result)]
    lines += [f"Warning: {warning}" for warning in result.warnings]
    if result.route:
        steps, loop = result.route.steps(result.problem), len(result.route.prefix)
        lines += ["", *_table(result), ""] if result.problem.specs else [""]
        lines += [f"after   {sentences.counted(len(result.problem.history), 'step')}"] * bool(
            result.problem.history
        )
        lines += [f"{'prefix' if steps[loop:] else 'path':8}{_walk(result, steps[:loop])}"] * bool(loop)
        lines += [f"cycle   {_walk(result, steps[loop:])}"] * bool(steps[loop:])
        lines += [f"cost    {sentences.travel(result)}"] * (not result.problem.free)
    for number, other in enumerate(result.alternatives or (), 1):
        assert other.score is not None
        lost = [spec.name for at, spec in enumerate(other.problem.specs) if at not in other.score.satisfied]
        lines += [""] * (number == 1)
        lines.append(f"alternative {number}: {sentences.headline(other)}, without {sentences.quoted(lost)}")
    if result.alternatives == () and result.status == "optimal" and not result.stopped_by:
        lines += ["", "There is no alternative."]
    return "\n".join(map(printable, lines))


def _table(result: Result) -> list[str]:
    assert result.score is not None
    specs, kept = result.problem.specs, result.score.satisfied
    listed = [at for at in range(len(specs)) if len(specs) <= _MOST_ROWS or at not in kept]
    rows = [["spec", "priority", "worth", "result"]]
    for at in listed:
        name, spec = printable(specs[at].name), specs[at]
        name = name if len(name) <= _WIDEST_NAME else name[: _WIDEST_NAME - 1] + "…"
        rows.append(
            [
                name,
                "" if spec.hard else str(spec.priority),
                sentences.worth(spec),
                sentences.outcome(result, at),
            ]
        )
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    lines = []
    for index, (name, priority, worth, outcome) in zip([None, *listed], rows, strict=True):
        tier = f"{priority:>{widths[1]}}  " * (len(result.problem.priorities) > 1)
        lines.append(f"  {name:{widths[0]}}  {tier}{worth:>{widths[2]}}  {outcome}")
        lines += [f"      {reason}" for reason in ([] if index is None else sentences.reasons(result, index))]
    return lines + [f"  … and {sentences.counted(len(kept), 'spec')} kept"] * (len(listed) < len(specs))


def _walk(result: Result, steps: list[Step]) -> str:
    """With no system, the letters are the plan."""

    def shown(step: Step) -> str:
        return "{" + ", ".join(step.true) + "}" if result.problem.free else trace_name(name_text(step.name))

    if len(steps) <= _MOST_STEPS:
        return "; ".join(map(shown, steps))
    ends = ["; ".join(map(shown, part)) for part in (steps[: _MOST_STEPS // 3], steps[-_MOST_STEPS // 6 :])]
    return f"{ends[0]}; … {ends[1]}  ({len(steps):,} steps)"
