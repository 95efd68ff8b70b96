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
    `action` taken from it, and the `time` of its arrival, in seconds from the start.
    """

    position: Any = None
    action: str | None = None
    time: float | None = None  # on a system with time
    _lasts: int | None = None  # in milliseconds, for the last of a cycle: no next step tells it
    _robots: tuple[str, ...] | None = None  # whose states its name lists

    @property
    def values(self) -> dict[str, Any]:
        return dict(vars(self).get("_values", ()))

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


def detailed(step: Step, position: Any, values: dict[str, Any], action: str | None) -> Step:
    details = {"position": position, "_values": values or None, "action": action}
    vars(step).update({key: value for key, value in details.items() if value is not None})
    return step
