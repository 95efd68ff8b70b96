"""One step of a plan, as users see it."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count, cycle
from typing import Any, NamedTuple

from .timing import milliseconds, seconds


class _Reading(NamedTuple):
    state: int
    name: Hashable
    true: tuple[str, ...]


class Step(_Reading):
    """A state's number and name, and the propositions that hold at this step.

    Beside the tuple, which unpacks into those three, are its `position`, the `values` of the variables, the
    `action` taken from it, and the `time` of its arrival, in seconds from the start. Where the robots of a
    team have variables, `values` and `action` are tuples, with an item for each robot.
    """

    position: Any = None
    action: Any = None
    time: float | None = None  # on a system with time
    _lasts: int | None = None  # in milliseconds, for the last of a cycle: no next step tells it
    _robots: tuple[str, ...] | None = None  # whose states its name lists

    @property
    def values(self) -> Any:
        values = vars(self).get("_values", {})
        return tuple(map(dict, values)) if isinstance(values, tuple) else dict(values)

    @property
    def _values_by_robot(self) -> dict[str, dict[str, Any]]:
        values = self.values
        return dict(zip(self._robots or (), values, strict=False)) if isinstance(values, tuple) else {}

    @property
    def _named_values(self) -> dict[str, Any]:
        """By the names that formulas have for them, such as r1_load."""
        values: dict[str, Any] = self.values
        if isinstance(values, dict):
            return values
        by_robot = self._values_by_robot
        return {f"{robot}_{name}": value for robot in by_robot for name, value in by_robot[robot].items()}

    @property
    def _action_text(self) -> str | None:
        """For a team, such as `r1: pick, r3: drop`. None if there is no action."""
        if not isinstance(self.action, tuple):
            return None if self.action is None else str(self.action)
        pairs = zip(self._robots or (), self.action, strict=False)
        return ", ".join(f"{robot}: {action}" for robot, action in pairs if action is not None) or None

    def _with(self, true: tuple[str, ...]) -> "Step":
        step = Step(self.state, self.name, true)
        vars(step).update(vars(self))
        return step

    def _at(self, time: int | None) -> "Step":
        """The same step at this many milliseconds."""
        step = self._with(self.true)
        step.time = None if time is None else seconds(time)
        return step


def endless(prefix: Sequence[Step], lap: Sequence[Step]) -> Iterator[Step]:
    """The prefix, then the cycle again and again, each pass at its own times."""
    yield from prefix
    if not lap or lap[-1]._lasts is None:
        yield from cycle(lap)
        return
    times = [milliseconds(step.time or 0) for step in lap]
    for delay in count(0, times[-1] + lap[-1]._lasts - times[0]):
        for step, time in zip(lap, times, strict=True):
            yield step._at(time + delay)


def detailed(step: Step, position: Any, values: Any, action: Any) -> Step:
    details = {"position": position, "_values": values or None, "action": action}
    vars(step).update({key: value for key, value in details.items() if value is not None})
    return step
