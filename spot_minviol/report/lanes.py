"""The rows of a timeline that show more than true or false: actions and variables."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ..model.problem import Problem, Step
from ..model.situations import Situations
from ..model.variables import LISTED, NUMBER

_MOST_LANES, _MOST_SPANS, _MOST_POINTS = 64, 300, 2_000


class Span(NamedTuple):
    left: float
    width: float
    text: str


class Lane(NamedTuple):
    name: str
    spans: list[Span]


class Plot(NamedTuple):
    name: str
    points: str  # in a box of 100 by 100
    low: int
    high: int


def texts_along(problem: Problem, steps: Sequence[Step]) -> dict[str, dict[str, list[str]]]:
    """By group and by lane, what to write at each step."""
    names = problem.system.names
    variables = names.rules.scope.variables if isinstance(names, Situations) else ()
    values = [step._named_values for step in steps] if variables else []
    state = {each.name: [row[each.name] for row in values] for each in variables if each.kind == LISTED}
    # The actions of a team's robots are on its chart.
    actions = [step.action if isinstance(step.action, str) else "" for step in steps]
    if any(actions):
        state = {"action": actions} | state
    return {"State": dict(list(state.items())[:_MOST_LANES])}


class Axis:
    """The steps of a column share its width."""

    def __init__(self, columns: list[int], steps: int) -> None:
        self._columns = [*columns, steps, steps + 1]

    def at(self, step: int) -> float:
        column = bisect_right(self._columns, step) - 1
        first, end = self._columns[column : column + 2]
        return round(100 * (column + (step - first) / (end - first)) / (len(self._columns) - 2), 2)

    def lane(self, name: str, texts: list[str]) -> Lane:
        spans, first = [], 0
        for text, run in groupby(texts):
            end = first + len(list(run))
            spans += [Span(self.at(first), round(self.at(end) - self.at(first), 2), text)] * bool(text)
            first = end
        return Lane(name, spans[:_MOST_SPANS])

    def plots(self, problem: Problem, steps: Sequence[Step]) -> list[Plot]:
        names, plots = problem.system.names, []
        for each in names.rules.scope.variables[:_MOST_LANES] if isinstance(names, Situations) else ():
            if each.kind == NUMBER:
                shown = range(0, len(steps), -(-len(steps) // _MOST_POINTS))
                heights = [
                    95 - 90 * (steps[at]._named_values[each.name] - each.low) / (each.high - each.low or 1)
                    for at in shown
                ]
                ends = [*shown[1:], len(steps)]
                points = (
                    f"{self.at(a)},{y:.1f} {self.at(b)},{y:.1f}"
                    for a, b, y in zip(shown, ends, heights, strict=True)
                )
                plots.append(Plot(each.name, " ".join(points), each.low, each.high))
        return plots
