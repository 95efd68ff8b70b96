"""Checks a search's claims against the route itself, and states no more than they prove."""

from dataclasses import replace

from ..base.errors import Error
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding, Result
from ..model.route import meets
from ..model.score import Score
from ..model.weights import Weights
from .scoring import score
from .walks import is_fair, is_walk, starts_right


def conclude(problem: Problem, finding: Finding, limits: Limits) -> Result:
    weights, route, checked = Weights(problem), finding.route, None
    if route is not None:
        _require(starts_right(problem, route), "it does not start in an initial state")
        _require(is_walk(problem, route), "it is not a walk of the system")
        _require(is_fair(problem, route), "it does not meet the system's acceptance")
        with limits.stoppable():
            checked = finding.score or score(problem, route, limits.overtime())
    result = Result(
        problem, "unknown", stopped_by=limits.stopped_by, seconds=limits.seconds, conflicts=finding.conflicts
    )
    if route is None and finding.proven:
        return replace(result, status="infeasible", stopped_by=None, system_alone=finding.system_alone)
    if route is None or checked is None:
        return replace(result, bound=weights.bound(finding.floor, None))
    loss, cost = weights.loss(checked), route.cost(problem).total
    least_loss = max(finding.least_loss, weights.without_ties(finding.floor))
    _require(problem.hard <= checked.satisfied, "it breaks a hard spec")
    _require(loss <= finding.loss, "it earns less than the search claimed")
    _require(loss >= least_loss, "it earns more than the search thought possible")
    _require(meets(finding.cost, cost), "it costs more than the search claimed")
    _require(meets(cost, finding.cost_bound), "it costs less than the search thought possible")
    result = replace(result, route=route, score=checked, own_warnings=finding.warnings)
    if finding.proven or loss == least_loss:
        result = replace(result, status="optimal", bound=checked.reward)
    else:
        result = _unproven(result, checked, weights, finding.floor, least_loss)
    if problem.options.optimize:
        proven = meets(finding.cost_bound, cost)
        result = replace(result, cost_proven=proven, cost_bound=cost if proven else finding.cost_bound)
    nothing_open = result.status == "optimal" and (result.cost_proven or not problem.options.optimize)
    return replace(result, stopped_by=None) if nothing_open and limits.stopped_by != "interrupt" else result


def _unproven(result: Result, checked: Score, weights: Weights, floor: int, least_loss: int) -> Result:
    loss = weights.loss(checked)
    return replace(
        result,
        status="feasible",
        bound=max(checked.reward, weights.bound(floor, loss)),
        penalty_bound=weights.least_cycle_penalty(least_loss, loss),
    )


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise Error(
            f"the plan failed its independent check: {fault}; this is a bug in spot_minviol, please report it"
        )
