"""What each name of a mission was taken for: a signal of some type, a constant or an input."""

import re
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

from ..model.given_values import type_text
from ..model.problem import Problem
from ..model.signals import CONSTANT, Signal, shown_value

if TYPE_CHECKING:
    from ..model.theory import Theory

_MOST_NAMED, _MOST_LINES = 12, 40
_WIDEST_NAMES = 28


class Meaning(NamedTuple):
    names: list[str]  # that were taken for the same
    type: str
    remark: str


def by_name(theory: "Theory") -> list[Signal]:
    """So that a reader finds one among many. `tank2` comes before `tank10`."""

    def key(signal: Signal) -> str:
        return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), signal.name.casefold())

    return sorted(theory.signals, key=key)


def meanings_of(problem: Problem) -> list[Meaning]:
    signals = by_name(problem.theory) if problem.theory else []
    names: dict[tuple[str, str], list[str]] = {}
    for signal in signals:
        remark = "inferred" if signal.is_inferred else "declared"
        if signal.name in problem.inputs:
            remark += ", input"
        names.setdefault((type_text(signal, _MOST_NAMED), remark), []).append(signal.name)
    numbers = {signal.name for signal in signals}
    for name in problem.inputs:
        if name in problem.system.hidden:
            continue
        if name not in numbers and name in problem.props:
            names.setdefault(("true or false", "input"), []).append(name)
    declared = dict.fromkeys(problem.options.signals)
    for spec in problem.specs:
        declared.update(dict.fromkeys(spec._signals))
    for signal in declared:
        if signal.kind == CONSTANT:
            names.setdefault((str(shown_value(signal.values[0])), "constant"), []).append(signal.name)
    return [Meaning(each, *key) for key, each in names.items()]


def meaning_lines(problem: Problem, width: int) -> list[str]:
    meanings = meanings_of(problem)
    listed = [(", ".join(each.names), each) for each in meanings[:_MOST_LINES]]
    column = max((len(names) for names, _ in listed if len(names) <= _WIDEST_NAMES), default=0)
    lines = []
    for names, meaning in listed:
        text = f"{meaning.type} ({meaning.remark})"
        paragraphs = [f"{names:{column}}  {text}"]
        if len(names) > _WIDEST_NAMES and len(paragraphs[0]) > width - 8:
            paragraphs = [f"{names}:", f"  {text}"]
        for paragraph in paragraphs:
            lines += wrap(paragraph, width - 8, subsequent_indent="  ", break_on_hyphens=False)
    if len(meanings) > _MOST_LINES:
        lines.append(f"… and {sum(len(each.names) for each in meanings[_MOST_LINES:]):,} more")
    return [f"{'' if row else 'signals':8}{line}" for row, line in enumerate(lines)]
