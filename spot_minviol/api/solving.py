"""From a posed problem to a checked result: the path that Python, the command and workers all take."""

from dataclasses import replace
from typing import NamedTuple

from ..checking.scoring import score
from ..checking.verdict import conclude
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding, Result
from ..search.planner import Planner


class Extras(NamedTuple):
    explain: bool = False
    alternatives: int | None = None


NO_EXTRAS = Extras()


def solve(problem: Problem, limits: Limits, extras: Extras = NO_EXTRAS) -> Result:
    planner = Planner(problem, limits)
    return diagnose(conclude(problem, search(planner, extras), limits), planner, extras)


def search(planner: Planner, extras: Extras) -> Finding:
    if extras.alternatives is not None:
        from ..diagnosis.alternatives import require_rankable

        require_rankable(planner.problem)
    return _by_nested_dfs(planner) if planner.problem.options.algorithm == "ndfs" else planner.best()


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
    with planner.limits.stoppable():
        if finding.proven and finding.route:
            # A depth-first path wanders. Which specs to keep is settled; only the way there is shortened.
            short = planner.short_route(score(planner.problem, finding.route, planner.limits).satisfied)
            finding.route = min(short, finding.route, key=lambda route: len(route.prefix + route.cycle))
        elif finding.proven:
            finding.system_alone = planner.portfolio.conflict_within([]) is not None
    return finding
