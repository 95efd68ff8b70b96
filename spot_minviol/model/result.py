"""What is known about a problem once a search has ended."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .amounts import Exact
from .errors import Error
from .limits import Limits
from .problem import Problem
from .route import Route
from .score import Score, is_fair, is_walk, score
from .weights import Weights

Price = Exact | dict[int, Exact]


class Explanation(NamedTuple):
    """Why a spec gave way. The fields named in `unproven` were not settled before a limit."""

    conflict: tuple[str, ...] | None = None
    price: Price | None = None
    broken_at: int | None = None
    unsatisfiable: bool = False
    unproven: tuple[str, ...] = ()
    cycle_price: Price = 0


@dataclass
class Finding:
    """A search's claims, updated as it goes, so that they survive a stop. Losses are those of `Weights`."""

    route: Route | None = None
    loss: int = 0  # the route loses no more
    floor: int = 0  # no route forgoes less in prices
    proven: bool = False
    cost_proven: bool = False
    product_only: bool = False  # a plan that starts its cycle sooner might pay less before it


@dataclass(frozen=True)
class Result:
    problem: Problem
    status: str
    route: Route | None = None
    score: Score | None = None
    bound: Exact | None = None
    cost_proven: bool = False
    stopped_by: str | None = None
    seconds: float = 0
    product_only: bool = False
    role: str = "best"  # or "alternative", or "trace" for one made elsewhere
    fault: str | None = None  # why that trace is no plan
    explained: bool = False
    explanations: dict[int, Explanation] = field(default_factory=dict)
    hard_conflict: Explanation | None = None
    alternatives: "tuple[Result, ...] | None" = None


def conclude(problem: Problem, finding: Finding, limits: Limits) -> Result:
    """Checks a search's claims, and states no more than they prove."""
    weights, route = Weights(problem), finding.route
    stopped_by = limits.stopped_by
    if route is None:
        if finding.proven:
            return Result(problem, "infeasible", seconds=limits.seconds)
        bound = weights.bound(finding.floor, None)
        return Result(problem, "unknown", bound=bound, stopped_by=stopped_by, seconds=limits.seconds)
    route, checked = best_folding(problem, route)
    loss = weights.loss(checked)
    sound = is_walk(problem, route) and is_fair(problem, route) and problem.hard <= checked.satisfied
    if not sound or not weights.without_ties(finding.floor) <= loss <= finding.loss:
        raise Error("the plan failed its independent check; this is a bug in spot_minviol, please report it")
    if finding.proven or loss == weights.without_ties(finding.floor):
        status, bound = "optimal", checked.reward
        if finding.cost_proven or not problem.options.optimize:
            stopped_by = stopped_by if stopped_by == "interrupt" else None
    else:
        status, bound = "feasible", max(checked.reward, weights.bound(finding.floor, loss))
    return Result(
        problem,
        status,
        route,
        checked,
        bound,
        finding.cost_proven,
        stopped_by,
        limits.seconds,
        finding.product_only,
    )


def best_folding(problem: Problem, route: Route) -> tuple[Route, Score]:
    """Folding keeps the word, but a cycle of two passes may need fewer removals than one of one."""
    folded = route.folded()
    routes = [folded, route] if problem.has_penalties and folded != route else [folded]
    return min(((each, score(problem, each)) for each in routes), key=lambda pair: pair[1].rank)
