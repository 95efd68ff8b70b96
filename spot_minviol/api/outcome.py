"""What a plan and a strategy both tell."""

from typing import Any, Self

from ..base.errors import require_choice
from ..model.amounts import Exact, number_text
from ..model.limits import Limits
from ..model.result import Result
from ..model.spec import Spec
from .solving import explained

_NOTEBOOK_SECONDS = 5


class Outcome:
    def __init__(self, result: Result) -> None:
        self._result = result

    @property
    def status(self) -> str:
        return self._result.status

    @property
    def reward(self) -> Exact | None:
        return self._result.score.reward if self._result.score else None

    @property
    def bound(self) -> Exact | None:
        """The most that the best one can earn."""
        return self._result.bound

    @property
    def specs(self) -> list[Spec]:
        return list(self._result.problem.specs)

    @property
    def satisfied(self) -> list[str]:
        """Names, in the mission's order."""
        return self._names(True)

    @property
    def violated(self) -> list[str]:
        return self._names(False)

    @property
    def warnings(self) -> list[str]:
        """Why the result may not mean what it seems to."""
        return self._result.warnings

    @property
    def stopped_by(self) -> str | None:
        """One of "timeout", "max_memory" and "interrupt", if that left something unproven."""
        return self._result.stopped_by

    @property
    def conflict(self) -> tuple[str, ...] | None:
        """After explain(), when it is infeasible: hard specs that cannot hold together."""
        return self._result.hard_conflict and self._result.hard_conflict.conflict

    def to_dict(self) -> dict[str, Any]:
        from ..formats.results import plan_json

        return plan_json.to_dict(self._result)

    def to_str(self, format: str = "text") -> str:
        """As "text", "json", "hoa", "dot" or "html". The last works out the explanations if need be."""
        from ..report.output import FORMATS, formatted

        require_choice("the format", format, FORMATS)
        return formatted(self._explained(Limits()) if format == "html" else self._result, format)

    def __str__(self) -> str:
        return self.to_str("text")

    def __repr__(self) -> str:
        reward = "" if self.reward is None else f", reward {number_text(self.reward)}"
        return f"<{type(self).__name__}: {self.status}{reward}>"

    def _repr_html_(self) -> str:
        from ..report.page import notebook_frame

        return notebook_frame(self._explained(Limits(_NOTEBOOK_SECONDS)))

    def _with(self, result: Result) -> Self:
        return type(self)(result)

    def _explained(self, limits: Limits) -> Result:
        if self._result.explained:
            return self._result
        # A search that needed a limit would not be explained without one either.
        limits = Limits(_NOTEBOOK_SECONDS) if self.stopped_by else limits
        return explained(self._result, limits, for_a_report=True)

    def _names(self, satisfied: bool) -> list[str]:
        return self._result.names(satisfied)

    def _by_name(self, values: dict[int, Any]) -> dict[str, Any]:
        return {self._result.problem.specs[index].name: value for index, value in values.items()}
