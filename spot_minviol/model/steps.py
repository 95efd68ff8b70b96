"""One step of a plan, as users see it."""

from collections.abc import Hashable
from typing import Any, NamedTuple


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
    _robots: tuple[str, ...] | None = None  # whose states its name lists

    @property
    def values(self) -> dict[str, Any]:
        return dict(vars(self).get("_values", ()))

    def _with(self, true: tuple[str, ...]) -> "Step":
        step = Step(self.state, self.name, true)
        vars(step).update(vars(self))
        return step


def detailed(step: Step, position: Any, values: dict[str, Any], action: str | None) -> Step:
    details = {"position": position, "_values": values or None, "action": action}
    vars(step).update({key: value for key, value in details.items() if value is not None})
    return step
