"""From a posed problem to a checked result: the path that Python, the command and workers all take."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ..base.errors import UnsupportedError
from ..model.limits import Limits, NotBuilt
from ..model.problem import Options, Problem, pose
from ..model.result import Result
from ..model.spec import Spec
from ..model.system import TransitionSystem, free_system
from ..model.weights import Weights
from ..search.bounds import Bounds
from ..search.planner import Planner
from ..worlds.team import can_wait_anywhere, listed_if_modest


class Extras(NamedTuple):
    explain: bool = False
    alternatives: int | None = None


NO_EXTRAS = Extras()


def solve(problem: Problem, limits: Limits, extras: Extras = NO_EXTRAS) -> Result:
    planner, finding = search(problem, limits, extras)
    return diagnose(planner.result(finding), planner, extras)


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


def planner_for(problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = ()) -> Planner:
    if not problem.system.is_implicit:
        return Planner(problem, limits, conflicts)
    from ..fleet.planner import FleetPlanner

    return FleetPlanner(problem, limits)


def search(problem: Problem, limits: Limits, extras: Extras) -> tuple[Planner, Bounds]:
    """The planner's problem is another if a team had to be listed."""
    if extras.alternatives is not None:
        from ..diagnosis.alternatives import require_rankable

        require_rankable(problem)
    if problem.system.is_implicit:
        return _for_a_team(problem, limits, extras)
    planner = Planner(problem, limits)
    return planner, planner.plan()


def _for_a_team(problem: Problem, limits: Limits, extras: Extras) -> tuple[Planner, Bounds]:
    """What the fleet's method leaves open goes to the joint search, if the team can be listed."""
    planner, options, team = planner_for(problem, limits), problem.options, problem.system.team
    assert team is not None
    needs = {
        "ndfs": options.algorithm == "ndfs",
        "stutter": _can_stall(problem),
        "alternatives": extras.alternatives is not None,
    }
    finding = Bounds(problem, planner.weights, limits) if any(needs.values()) else planner.best()
    if limits.stopped_by or finding.is_settled:
        return planner, finding
    with limits.stoppable():
        if whole := listed_if_modest(team, limits):
            joint, better = search(on_the_whole(problem, whole), limits, extras)
            is_better = _rank(joint, better) <= _rank(planner, finding)
            return (joint, better) if is_better or not limits.stopped_by else (planner, finding)
    if finding.route is None and not limits.stopped_by:
        wanted = [name for name, is_needed in needs.items() if is_needed]
        raise UnsupportedError(
            f"the team is too large to list, which {wanted[0]} needs"
            if wanted
            else f"no plan was found. {finding.warnings[0]}"
        )
    return planner, finding


def _can_stall(problem: Problem) -> bool:
    team = problem.system.team
    return problem.options.stutter and team is not None and not all(map(can_wait_anywhere, team.members))


def for_traces(problem: Problem, limits: Limits) -> Problem:
    """Only the listed team knows its dead ends, where stutter adds steps that no robot has."""
    if not (problem.system.is_implicit and problem.system.team and _can_stall(problem)):
        return problem
    with limits.fatal("listing the team"):
        if (whole := listed_if_modest(problem.system.team, limits)) is None:
            raise UnsupportedError("the team is too large to list, which stutter needs")
    return on_the_whole(problem, whole)


def _rank(planner: Planner, finding: Bounds) -> tuple[bool, bool, int, float]:
    cost = finding.route.cost(planner.problem).total if finding.route else 0
    return not finding.is_loss_proven, finding.route is None, finding.loss or 0, cost


def on_the_whole(problem: Problem, system: TransitionSystem) -> Problem:
    """The same problem on the listed team."""
    whole = pose(system, problem.specs, problem.options, problem.history, frozenset(problem.props))
    return replace(whole, warnings=problem.warnings, continued=problem.continued)


def diagnose(result: Result, planner: Planner, extras: Extras) -> Result:
    if extras.explain:
        from ..diagnosis.explanations import explain

        result = explain(result, planner)
    if extras.alternatives is not None and result.stopped_by != "interrupt":
        from ..diagnosis.alternatives import with_alternatives

        result = with_alternatives(result, planner, extras.alternatives)
    return replace(result, seconds=planner.limits.seconds)
