"""Checks a search's claims against the route itself, and states no more than they prove."""

from dataclasses import replace

from ..base.errors import Error
from ..model.limits import Limits
from ..model.precision import is_about_at_most
from ..model.problem import Problem
from ..model.result import Finding, Result
from ..model.route import Route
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
        return replace(result, bound=weights.bound(finding.floor, None), own_warnings=finding.warnings)
    loss, cost = weights.loss(checked), route.cost(problem).total
    least_loss = max(finding.least_loss, weights.without_ties(finding.floor))
    _require(problem.hard <= checked.satisfied, "it breaks a hard spec")
    _require(loss <= finding.loss, "it earns less than the search claimed")
    _require(loss >= least_loss, "it earns more than the search thought possible")
    _require(is_about_at_most(cost, finding.cost), "it costs more than the search claimed")
    _require(is_about_at_most(finding.cost_bound, cost), "it costs less than the search thought possible")
    result = replace(result, route=route, score=checked, own_warnings=finding.warnings)
    if finding.proven or loss == least_loss:
        result = replace(result, status="optimal", bound=checked.reward)
    else:
        result = _unproven(result, checked, weights, finding.floor, least_loss)
    if problem.options.optimize:
        result = _with_cost_bound(result, route, finding.cost_bound)
    nothing_open = result.status == "optimal" and (result.cost_proven or not problem.options.optimize)
    if not nothing_open:
        return replace(result, own_warnings=(*result.own_warnings, *dict.fromkeys(finding.failures)))
    return result if limits.stopped_by == "interrupt" else replace(result, stopped_by=None)


def _with_cost_bound(result: Result, route: Route, bound: float) -> Result:
    precision = result.problem.precision
    cost = route.cost(result.problem).total
    if not precision.meets(bound, cost):
        return replace(result, cost_bound=precision.true_bound(bound))
    result = replace(result, cost_bound=precision.true_bound(cost))
    if precision.can_prove(cost, route.usual_step(result.problem)):
        return replace(result, cost_proven=True)
    warning = (
        "The cost is so large beside the plan's steps that rounding could hide a cheaper plan. "
        "Whole costs compare exactly up to 10¹⁵."
    )
    return replace(result, own_warnings=(*result.own_warnings, warning))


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
