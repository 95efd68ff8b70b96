"""From a posed problem to a checked result: the path that Python, the command and workers all take."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..fleet.carrying import NOTHING, Known
from ..fleet.dispatch import best_plan, planner_for
from ..model.limits import Limits, NotBuilt
from ..model.problem import Options, Problem
from ..model.result import Result
from ..model.spec import Spec
from ..model.system import free_system
from ..model.weights import Weights
from ..search.bounds import Bounds
from ..search.planner import Planner

if TYPE_CHECKING:
    from ..formats.results.plan_json import SavedPlan


class Extras(NamedTuple):
    explain: bool = False
    alternatives: int | None = None
    for_a_report: bool = False  # nobody asked for the explanations themselves


NO_EXTRAS = Extras()


def solve(problem: Problem, limits: Limits, extras: Extras = NO_EXTRAS) -> Result:
    planner, bounds = _search(problem, limits, extras)
    return diagnose(planner.result(bounds), planner, extras)


def resume(
    earlier: "SavedPlan",
    after: int,
    problem: Problem,
    limits: Limits,
    extras: Extras = NO_EXTRAS,
    found: Result | None = None,
) -> Result:
    """Solves the problem that remains of an earlier plan, and keeps that plan if it is still a best one.

    `found` is that plan as a search left it, with what was proven.
    """
    from ..replan.head_start import head_start
    from ..replan.previous import stabilize

    planner, bounds = _search(problem, limits, extras, head_start(earlier, after, problem, limits, found))
    stabilize(earlier, after, planner, bounds)
    return diagnose(planner.result(bounds), planner, extras)


def explained(result: Result, limits: Limits, for_a_report: bool = False) -> Result:
    """By a new planner, which starts from the conflicts that the search found."""
    if result.role == "strategy":
        from ..diagnosis.strategies import explain_strategy

        return replace(explain_strategy(result, limits, not for_a_report), seconds=limits.seconds)
    planner = planner_for(result.problem, limits, result.conflicts)
    return diagnose(result, planner, Extras(explain=True, for_a_report=for_a_report))


def without_a_system(specs: tuple[Spec, ...], options: Options, stop: NotBuilt) -> Result:
    """Nothing is known if a limit comes while the system is built."""
    props = tuple(dict.fromkeys(name for spec in specs for name in spec._props))
    problem = Problem(free_system(), specs, options, props, 0)
    cause = str(stop)
    return Result(
        problem,
        "unknown",
        bound=Weights(problem).bound(0, None),
        stopped_by=stop.stopped_by,
        own_warnings=(f"{cause[0].upper()}{cause[1:]}.",),
    )


def _search(
    problem: Problem, limits: Limits, extras: Extras, known: Known = NOTHING
) -> tuple[Planner, Bounds]:
    for_alternatives = extras.alternatives is not None
    if for_alternatives:
        from ..diagnosis.alternatives import require_rankable

        require_rankable(problem)
    return best_plan(problem, limits, for_alternatives, known)


def diagnose(result: Result, planner: Planner, extras: Extras) -> Result:
    if extras.explain:
        from ..diagnosis.explanations import explain

        result = explain(result, planner, is_asked_for=not extras.for_a_report)
    if extras.alternatives is not None and result.stopped_by != "interrupt":
        from ..diagnosis.alternatives import with_alternatives

        result = with_alternatives(result, planner, extras.alternatives)
    return replace(result, seconds=planner.limits.seconds)
