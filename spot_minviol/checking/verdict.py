"""Checks a search's claims against the route itself, and states no more than they prove."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from ..base.errors import Error
from ..model.limits import Limits
from ..model.precision import is_about_at_most
from ..model.problem import Problem
from ..model.result import Result
from ..model.route import Route
from ..model.score import Score
from ..model.weights import Weights
from .scoring import score
from .values import has_true_values
from .walks import is_fair, is_walk, lets_time_pass, starts_right


class Claims(Protocol):
    """What the check reads of search/bounds.py. None of it says "optimal": that is worked out here."""

    @property
    def route(self) -> Route | None: ...
    @property
    def score(self) -> Score | None: ...
    @property
    def loss(self) -> int | None: ...
    @property
    def claimed_cost(self) -> float: ...
    @property
    def least_forgone(self) -> int: ...
    @property
    def least_loss(self) -> int: ...
    @property
    def least_cost(self) -> float: ...
    @property
    def is_infeasible(self) -> bool: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    @property
    def failures(self) -> Sequence[str]: ...


def conclude(
    problem: Problem,
    claims: Claims,
    limits: Limits,
    conflicts: tuple[frozenset[int], ...] = (),
    system_alone: bool = False,
) -> Result:
    """`system_alone` says that there would be no plan without the hard specs either."""
    weights = Weights(problem)
    route = claims.route
    scored = None
    if route is not None:
        _require_a_walk(problem, route)
        with limits.stoppable():
            scored = claims.score or score(problem, route, limits.overtime())
    result = Result(problem, "unknown", seconds=limits.seconds, conflicts=conflicts)
    if claims.is_infeasible:
        _require(route is None, "the search thought that there is none")
        return replace(result, status="infeasible", system_alone=system_alone)
    result = replace(result, stopped_by=limits.stopped_by, own_warnings=tuple(claims.warnings))
    if route is None or scored is None:
        return replace(result, bound=weights.bound(claims.least_forgone, None))
    result = _with_plan(result, route, scored, claims, weights)
    is_open = result.status != "optimal" or (problem.options.optimize and not result.cost_proven)
    if is_open:
        return replace(result, own_warnings=(*result.own_warnings, *dict.fromkeys(claims.failures)))
    return result if limits.stopped_by == "interrupt" else replace(result, stopped_by=None)


def _require_a_walk(problem: Problem, route: Route) -> None:
    _require(starts_right(problem, route), "it does not start in an initial state")
    _require(is_walk(problem, route), "it is not a walk of the system")
    _require(lets_time_pass(problem, route), "its cycle takes no time")
    _require(is_fair(problem, route), "it does not meet the system's acceptance")
    _require(has_true_values(problem, route), "its values do not bear out its comparisons")


def _with_plan(result: Result, route: Route, scored: Score, claims: Claims, weights: Weights) -> Result:
    problem = result.problem
    loss = weights.loss(scored)
    cost = route.cost(problem).total
    least_loss = max(claims.least_loss, weights.without_ties(claims.least_forgone))
    _require(problem.hard <= scored.satisfied, "it breaks a hard spec")
    _require(claims.loss is not None and loss <= claims.loss, "it earns less than the search claimed")
    _require(loss >= least_loss, "it earns more than the search thought possible")
    _require(is_about_at_most(cost, claims.claimed_cost), "it costs more than the search claimed")
    _require(is_about_at_most(claims.least_cost, cost), "it costs less than the search thought possible")
    result = replace(result, route=route, score=scored)
    if loss == least_loss:
        result = replace(result, status="optimal", bound=scored.reward)
    else:
        result = _unproven(result, scored, weights, claims.least_forgone, least_loss)
    if problem.options.optimize:
        return _with_cost_bound(result, route, claims.least_cost)
    return result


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
