"""The public face of a strategy."""

from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from ..base.errors import InputError
from ..model.result import Explanation
from .outcome import Outcome

if TYPE_CHECKING:
    from .runner import Controller, Runner


class Strategy(Outcome):
    """An answer to whatever the environment does. It does not change, and it pickles.

    `satisfied` are the specs that it guarantees on every play that meets the assumptions. Nothing is promised
    for those that are `violated`. The assumptions are in neither list. `status` is as for a Plan.
    """

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Strategy, (self._result,)

    @property
    def explanations(self) -> dict[str, Explanation]:
        """After explain(): one for each violated spec, with its `play` and its `remedies`."""
        result = self._result
        explanations = {index: copy(why) for index, why in result.explanations.items()}
        for index, defeat in (result.defeats or {}).items():
            if index in explanations:
                explanations[index].play = defeat.steps(result.problem)
                explanations[index].remedies = defeat.remedies
        return self._by_name(explanations)

    def start(self) -> "Runner":
        """A robot at the start. Each call gives a new one."""
        if not self._result.machines:
            raise InputError(f"there is no strategy to run: the status is {self.status}")
        from .runner import Runner

        return Runner(self._controller)

    def __getattr__(self, name: str) -> NoReturn:
        cause = f"'Strategy' object has no attribute {name!r}"
        if name == "replan":
            cause += ": to start afresh, call synthesize(system, mission, initial=robot.place)"
        elif name in ("prefix", "cycle", "steps", "cost", "word", "run"):
            cause += ": its route depends on the inputs, so call start(), and then step()"
        raise AttributeError(cause)

    @cached_property
    def _controller(self) -> "Controller":
        from .runner import Controller

        return Controller(self._result)
