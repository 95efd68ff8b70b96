"""The public face of a result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from ..base.errors import InputError
from ..base.spotlib import spot
from ..model.limits import NotBuilt
from ..model.problem import Step
from ..model.result import Explanation, Result
from ..model.route import Cost
from ..model.spec import as_mission
from ..model.steps import endless
from ..model.violations import Violations
from ..report.progress import Listener, watched
from .options import options_from
from .outcome import Outcome
from .solving import resume, without_a_system
from .system import as_model

if TYPE_CHECKING:
    from ..formats.results import plan_json


class Plan(Outcome):
    """What a search found. It does not change, and it pickles.

    `status` is "optimal", "feasible" (not proven best), "infeasible" or "unknown". Where there is no route,
    the lists are empty and `reward`, `cost`, `word` and `run` are None.
    """

    def __init__(
        self, result: Result, source: Any = None, saved: "plan_json.SavedPlan | None" = None
    ) -> None:
        super().__init__(result)
        self._automaton = source if isinstance(source, spot.twa) else None
        self._saved = saved  # the steps of a file can be continued even if the system no longer allows them

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Plan, (self._result, None, self._saved)

    @property
    def vacuous(self) -> list[str]:
        """The kept specs that are, or have as a conjunct, a rule G(p -> q) whose p never holds."""
        return list(self._by_name(self._result.vacuous))

    @property
    def dead_triggers(self) -> dict[str, tuple[str, ...]]:
        """After explain(): for a vacuous spec whose trigger cannot occur, the kept specs that forbid it.

        None of them is needless. There are none if the system or the signals' types alone forbid it.
        """
        return self._by_name({spec: dead.conflict for spec, dead in self._result.dead_triggers.items()})

    @property
    def violations(self) -> dict[str, Violations]:
        """For each spec with a penalty."""
        return self._by_name(self._result.score.violations if self._result.score else {})

    @property
    def prefix(self) -> list[Step]:
        return self._steps[: self._loop]

    @property
    def cycle(self) -> list[Step]:
        return self._steps[self._loop :]

    def steps(self) -> Iterator[Step]:
        """The prefix, then the cycle without end, each pass at its own times. A finite plan ends."""
        return endless(self.prefix, self.cycle)

    @property
    def history(self) -> list[Step]:
        """The steps taken before replanning."""
        return list(self._result.problem.history)

    @property
    def cost(self) -> Cost | None:
        return self._result.cost

    @property
    def fault(self) -> str | None:
        """Why a checked trace is not a plan."""
        return self._result.fault

    @property
    def explanations(self) -> dict[str, Explanation]:
        """After explain(): one for each violated spec."""
        return self._by_name(self._result.explanations)

    @cached_property
    def word(self) -> Any:
        """A spot.twa_word over every proposition. Spot's words are infinite, so a finite plan has none."""
        from ..formats import spot_objects

        if not self.cycle or not self._result.route:
            return None
        dictionary = spot._bdd_dict if self._automaton is None else self._automaton.get_dict()
        return spot_objects.word_over(dictionary, self._result.problem, self._result.route)

    @cached_property
    def run(self) -> Any:
        """A spot.twa_run on `run.aut`: the caller's automaton if it holds the run, or else the system."""
        from ..formats import spot_objects

        result = self._result
        if not self.cycle or not result.route:
            return None
        return spot_objects.run_of(result.problem.system, result.route, self._automaton)

    def replan(
        self,
        system: Any,
        after: int,
        *,
        state: Any = None,
        values: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
        time: float | None = None,
        mission: Any = None,
        timeout: float | None = None,
        max_memory: int | str | None = None,
        progress: Listener | bool = False,
        **options: Any,
    ) -> "Plan":
        """The best way on from step `after`, or from `state` if the robot has strayed. The past counts.

        The rest of this plan stays while it is a best one. Else the goal that has waited longest is next.
        `values` gives variables that differ from the plan, and `mission` replaces the mission.
        `time` is when the robot really got there, in seconds since the first plan began.
        Other options are those of plan(), and default to this plan's.
        """
        from ..formats.results import plan_json
        from ..replan.problems import remaining_problem

        problem = self._result.problem
        earlier = self._saved or plan_json.as_saved(self._result)
        if not earlier.prefix and not earlier.cycle:
            raise InputError("there is no plan to continue")
        settings = options_from(asdict(problem.options) | {"algorithm": "auto"} | options)
        specs = problem.specs if mission is None else as_mission(mission)
        with watched(timeout, max_memory, progress) as limits:
            model = None if system is None else as_model(system)
            try:
                remaining = remaining_problem(
                    earlier, model, specs, settings, after, state, values, limits, time
                )
            except NotBuilt as stop:
                return Plan(without_a_system(specs, settings, stop))
            return Plan(resume(earlier, after, remaining, limits, found=self._result), system)

    def _with(self, result: Result) -> Self:
        return type(self)(result, self._automaton, self._saved)

    @cached_property
    def _steps(self) -> list[Step]:
        return self._result.route.steps(self._result.problem) if self._result.route else []

    @property
    def _loop(self) -> int:
        return len(self._result.route.prefix) if self._result.route else 0
