"""The chart of who does what, when: a row for each robot, over the steps."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from ..model.names import values_text
from .book import Book
from .crew import Crew, Robot, tags_of
from .handles import clipped
from .lanes import Axis, Lane
from .roster import when
from .services import Service

Item = TypeVar("Item")
_MOST_MARKS, _MOST_VARIABLES = 3_000, 8  # in all; and for a robot
_ROOM_FOR_DEADLINES = 1.4  # the axis grows to that many times the plan, for deadlines after its end
_LONGEST_LABEL = 20
_ROUND_TICKS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1_000, 2_000, 5_000)


class Mark(NamedTuple):
    settled: str  # the specs that are served here, and not only under way
    text: str
    left: float
    room: float  # for its name, before the mark
    slack: float | None  # from the mark to its deadline, if that is on the axis


class ChartRow(NamedTuple):
    name: str
    tag: str
    summary: str
    travel: str  # a path, with a unit for each step
    actions: str
    marks: list[Mark]
    # Shown when the robot is shown alone: where it arrives and how it acts, and its variables.
    events: list[Lane]
    lanes: list[Lane]


class Chart:
    """`order` has the plan's step for each step that is shown, since the cycle may be shown several times."""

    def __init__(self, crew: Crew, book: Book, order: list[int]) -> None:
        self._crew, self._book, self._order = crew, book, order
        self.steps = len(order)
        served = [(each.step, spec, each) for spec, services in book.services.items() for each in services]
        self.served = sorted(each for each in served if each[0] >= 0)[:_MOST_MARKS]
        deadlines = [service.due + 1 for _, _, service in self.served if service.due is not None]
        self.span = max([self.steps, *(due for due in deadlines if due <= _ROOM_FOR_DEADLINES * self.steps)])
        self._axis = Axis([0], self.span)
        tags = tags_of(crew.names)
        self.rows = [self._row(number, robot, tags[number]) for number, robot in enumerate(crew.robots)]

    def left(self, step: float) -> float:
        return round(100 * step / self.span, 2)

    def ticks(self) -> list[tuple[float, int]]:
        gap = next((gap for gap in _ROUND_TICKS if gap * 10 >= self.span), self.span)
        return [(self.left(step), step) for step in range(0, self.span, gap) if self.left(step) < 96]

    def states(self) -> list[list[tuple[int, str]]]:
        """For each robot: from which step on the player says what of it."""
        changes = []
        for robot in self._crew.robots:
            texts = [_state_text(robot, step) for step in self._order]
            changes.append([(at, text) for at, text in enumerate(texts) if not at or text != texts[at - 1]])
        return changes

    def robots_of(self, spec: int) -> list[int]:
        """Those that serve it, or else those that it names. All, for a spec that names none."""
        if spec in self._book.services:
            return sorted({service.robot for service in self._book.services[spec]})
        owners = {self._crew.owner(prop) for prop in self._book.specs[spec]._props}
        return [robot for robot in range(len(self.rows)) if robot in owners or None in owners]

    def visitors_of(self, region: str) -> list[int]:
        return [at for at, robot in enumerate(self._crew.robots) if region in robot.visited]

    def _shown(self, items: Sequence[Item]) -> list[Item]:
        return [items[step] for step in self._order]

    def _row(self, number: int, robot: Robot, tag: str) -> ChartRow:
        moves, actions = self._shown(robot.moves), self._shown(robot.actions)
        acts = [action is not None and not moved for action, moved in zip(actions, moves, strict=True)]
        texts = {"reaches": [", ".join(props) for props in self._shown(robot.seen)]}
        texts["action"] = [action or "" for action in actions]
        events = [_with_room(self._axis.lane(name, row)) for name, row in texts.items() if any(row)]
        lanes = []
        for name in list(robot.values[0])[:_MOST_VARIABLES]:
            row = [values_text({"": values[name]})[1:] for values in self._shown(robot.values)]
            lanes.append(self._axis.lane(name, row))
        summary = f"travels for {sum(moves)} steps, and acts for {sum(acts)}"
        return ChartRow(
            robot.name, tag, summary, _path(moves), _path(acts), self._marks(number), events, lanes
        )

    def _marks(self, robot: int) -> list[Mark]:
        """The specs that it serves at one step share a mark, which shows the nearest of their deadlines."""
        at_step: dict[int, list[tuple[str, Service]]] = {}
        for step, spec, service in self.served:
            if service.robot == robot and step < self.steps:
                at_step.setdefault(step, []).append((self._book.handles[spec], service))
        marks, taken = [], 0.0
        for step, services in at_step.items():
            left = self.left(step + 0.5)
            due = min((each.due for _, each in services if each.due is not None), default=self.span)
            slack = self.left(due - step + 0.5) if due < self.span else None
            settled = ", ".join(name for name, each in services if each.settles)
            text = "; ".join(
                f"{name}: {'served' if each.settles else 'under way'} {when(each)}" for name, each in services
            )
            marks.append(Mark(clipped(settled, _LONGEST_LABEL), text, left, round(left - taken, 2), slack))
            if settled:
                taken = left
        return marks

    def table(self) -> list[tuple[str, str, Service]]:
        """The spec and the robot of each service that settles something."""
        names = self._crew.names
        return [
            (self._book.handles[at], names[each.robot], each) for _, at, each in self.served if each.settles
        ]


def _with_room(lane: Lane) -> Lane:
    """A single step is too narrow for a name, so each text may run on to the next."""
    ends = [*(span.left for span in lane.spans[1:]), 100]
    spans = [
        span._replace(width=round(end - span.left, 2)) for span, end in zip(lane.spans, ends, strict=True)
    ]
    return Lane(lane.name, spans)


def _state_text(robot: Robot, step: int) -> str:
    text = f"{robot.name} at {robot.places[step]}"
    if robot.values[step]:
        text += f" ({values_text(robot.values[step])})"
    if robot.actions[step]:
        text += f" [{robot.actions[step]}]"
    if robot.seen[step]:
        text += f" {{{', '.join(robot.seen[step])}}}"
    return text[:200]


def _path(flags: list[bool]) -> str:
    pieces, first = [], 0
    for is_set, run in groupby(flags):
        length = len(list(run))
        if is_set:
            pieces.append(f"M{first},0h{length}")
        first += length
    return "".join(pieces)
