"""From a posed problem to a checked result: the path that Python, the command and workers all take."""

from dataclasses import replace
from typing import NamedTuple

from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding, Result, conclude
from ..model.score import score
from ..search.planner import Planner


class Extras(NamedTuple):
    explain: bool = False
    alternatives: int | None = None


NO_EXTRAS = Extras()


def solve(problem: Problem, limits: Limits, extras: Extras = NO_EXTRAS) -> Result:
    planner = Planner(problem, limits)
    if extras.alternatives is not None:
        from ..diagnosis.alternatives import require_rankable

        require_rankable(problem)
    finding = _by_nested_dfs(planner) if problem.options.algorithm == "ndfs" else planner.best()
    return diagnose(conclude(problem, finding, limits), planner, extras)


def diagnose(result: Result, planner: Planner, extras: Extras) -> Result:
    if extras.explain:
        from ..diagnosis.explanations import explain

        result = explain(result, planner)
    if extras.alternatives is not None and result.stopped_by != "interrupt":
        from ..diagnosis.alternatives import with_alternatives

        result = with_alternatives(result, planner, extras.alternatives)
    return replace(result, seconds=planner.limits.seconds)


def _by_nested_dfs(planner: Planner) -> Finding:
    from ..layered.planner import plan_in_layers

    finding = plan_in_layers(planner.problem, planner.limits)
    if finding.route and finding.proven:
        # A depth-first path wanders. Which specs to keep is settled; only the way there is shortened.
        with planner.limits.stoppable():
            short = planner.short_route(score(planner.problem, finding.route).satisfied)
            finding.route = min(
                short, finding.route.folded(), key=lambda route: len(route.prefix + route.cycle)
            )
    return finding
