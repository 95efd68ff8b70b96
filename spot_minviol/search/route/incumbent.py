"""The best route so far. Each better one goes into the finding at once, so a stop loses none."""

from math import inf

from ... import _core
from ...checking.parallel import on_cheapest_edges
from ...checking.scoring import score
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.result import Finding
from ...model.route import Route
from ...model.score import Score
from ...model.weights import Weights
from ...product.encoding import Encoding


class Incumbent:
    def __init__(self, problem: Problem, weights: Weights, optimize: bool, finding: Finding) -> None:
        self._problem, self.weights, self.optimize, self.finding = problem, weights, optimize, finding

    @property
    def measure(self) -> tuple[bool, float]:
        """Whether the core counts steps in place of costs, and the weight of the cycle."""
        return (False, self._problem.options.cycle_weight) if self.optimize else (True, 1)

    @property
    def travel(self) -> float:
        assert self.finding.route is not None
        return self._travel(self.finding.route)

    def offer_lasso(
        self, encoding: Encoding, lasso: _core.Lasso, claimed_loss: int | None, limits: Limits | None = None
    ) -> None:
        cost = encoding.whole.travel(lasso, False, self._problem.options.cycle_weight)
        self.offer(encoding.route(lasso), claimed_loss, limits or encoding.limits, cost)

    def offer(
        self, route: Route, claimed_loss: int | None, limits: Limits, claimed_cost: float = inf
    ) -> None:
        """For a route that keeps every required spec. With no claim, or with penalties, it is scored."""
        route, checked = on_cheapest_edges(self._problem, route), None
        if claimed_loss is None or self.weights.penalties:
            route, checked = self._best_folding(route, limits)
            loss = self.weights.loss(checked)
        else:
            route, loss = route.folded(), self.weights.without_ties(claimed_loss)
        best = self.finding
        if best.route is None or (loss, self._travel(route)) < (best.loss, self.travel):
            if loss < best.loss:
                best.cost_bound = 0  # it was about plans of another worth
            best.route, best.score, best.loss, best.cost = route, checked, loss, claimed_cost
            self.raise_bound(0, limits)

    def raise_bound(self, bound: float, limits: Limits) -> None:
        """On the cost of the plans that are worth as much as this one."""
        if self.optimize:
            travel = self.travel
            self.finding.cost_bound = max(self.finding.cost_bound, min(bound, travel))
            limits.cost = travel, self.finding.cost_bound

    @property
    def is_settled(self) -> bool:
        if not self.finding.proven:
            return False
        return not self.optimize or self._problem.precision.meets(self.finding.cost_bound, self.travel)

    def _best_folding(self, route: Route, limits: Limits) -> tuple[Route, Score]:
        """Folding keeps the word, but a cycle of two passes may need fewer removals than one of one."""
        folded = route.folded()
        routes = [folded, route] if self.weights.penalties and folded != route else [folded]
        scored = ((each, score(self._problem, each, limits)) for each in routes)
        return min(scored, key=lambda pair: pair[1].rank)

    def _travel(self, route: Route) -> float:
        return route.cost(self._problem).total if self.optimize else len(route.prefix + route.cycle)
