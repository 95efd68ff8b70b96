"""The stages of planning: the best set of specs, then a short lasso, then penalties and travel."""

from collections.abc import Iterable
from functools import cached_property
from math import inf, prod

from .. import _core
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding, best_folding
from ..model.route import Route
from ..model.score import score
from ..model.weights import Weights
from .budget import UNLIMITED, Budget
from .encoding import Encoding, from_row, to_row
from .engine import Engine, Standing
from .routes import Shortener

_TIGHTENING_WORK = 3_000_000
_ONE_GOAL = 4  # two states, and a mark that is seen or not


class Planner:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem, self.limits, self.weights = problem, limits, Weights(problem)

    @cached_property
    def encoding(self) -> Encoding:
        self.limits.stage = "translating"
        return Encoding(self.problem, self.limits)

    @cached_property
    def engine(self) -> Engine:
        return Engine(self.encoding, self.weights.prices)

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Finding:
        """At a limit it returns what it has, and `limits.stopped_by` says why."""
        standing, finding = Standing(), Finding()
        standing.on_change = lambda: self._show(standing)
        with self.limits.stoppable():
            engine = self.engine
            self.limits.stage = "pricing" if loss_only else "searching"
            engine.maximize(self.problem.hard | insisted, standing)
            # Without a penalty to pay, a plan that forgoes the least in rewards is the best.
            finding.proven = standing.infeasible or standing.met >= self.weights.tolls.keys()
            if standing.lasso is not None and not (loss_only and finding.proven):
                self._refine(insisted, standing, finding)
        finding.floor = standing.floor
        if standing.lasso is not None and finding.route is None:
            self._adopt(self.encoding.areas.expand(standing.lasso), standing.loss, finding)
        return finding

    def short_route(self, specs: frozenset[int]) -> Route:
        """For specs that are known to hold together."""
        lasso, shortener = self.engine.oracle.settle(specs, Budget()), self._shortener(specs)
        assert isinstance(lasso, _core.Lasso)
        return self.encoding.route(shortener.joined_early(shortener.shortest(lasso))).folded()

    def _shortener(self, specs: Iterable[int]) -> Shortener:
        return Shortener(self.encoding, self.engine.oracle, specs)

    def _refine(self, insisted: frozenset[int], standing: Standing, finding: Finding) -> None:
        assert standing.lasso is not None
        optimize, shortener = self.problem.options.optimize, self._shortener(standing.met)
        self.limits.stage = "shortening"
        lasso = shortener.shortest(standing.lasso)
        self._adopt(shortener.joined_early(lasso), standing.loss, finding)
        if finding.proven and not optimize:
            return
        # A greedy tour stands in until the exact search ends. For a single goal it is the same search.
        if optimize and prod(table.states << table.sets for table in self.encoding.tables) > _ONE_GOAL:
            lasso = shortener.greedy(self.encoding.whole, lasso, False)
            self._adopt(shortener.joined_early(lasso), standing.loss, finding)
        self.limits.stage = "lowering the cost" if finding.proven else "lowering the penalties"
        floor = self.weights.without_ties(standing.floor)
        travel = self.encoding.whole.travel(lasso, *self._tariff) if finding.proven else inf
        if better := self._cheapest(self.encoding, insisted, floor, travel, finding):
            lasso, met, loss = better
            self._adopt(self._shortener(met).joined_early(lasso), loss, finding)
        if self._may_overpay(floor, finding):
            finding.product_only = not self._tighten(insisted, floor, finding, UNLIMITED)
        finding.proven, finding.cost_proven = True, optimize
        if optimize and finding.route and finding.route.cost(self.problem).cycle and self._is_small:
            self._tighten(insisted, floor, finding, _TIGHTENING_WORK)

    def _tighten(self, insisted: frozenset[int], floor: int, finding: Finding, work: int) -> bool:
        """Seeks a lasso that starts its cycle before the automata settle. True if it could see them all."""
        assert finding.route is not None
        tight = Encoding(self.problem, self.limits, tight=True)
        travel = (
            self._travel(finding.route) + len(tight.problem.history) if self.problem.options.optimize else 0
        )
        self._cheapest(tight, insisted, floor, travel, finding, work)
        return tight.is_tight

    @property
    def _is_small(self) -> bool:
        return self.encoding.whole.edges << len(self.encoding.tables) <= _TIGHTENING_WORK

    @property
    def _tariff(self) -> tuple[bool, float]:
        """Whether steps count in place of costs, and the weight of the cycle."""
        options = self.problem.options
        return (False, options.cycle_weight) if options.optimize else (True, 1)

    def _may_overpay(self, floor: int, finding: Finding) -> bool:
        """The passes in which automata settle are prefix to the product, which charges their penalties."""
        if not self.weights.tolls or finding.route is None:
            return False
        counts = score(self.problem, finding.route).violations
        each_pass = sum(toll * counts[spec].cycle for spec, (_, toll) in self.weights.tolls.items())
        return each_pass > 0 and finding.loss - each_pass > floor

    def _cheapest(
        self,
        encoding: Encoding,
        insisted: frozenset[int],
        floor: int,
        travel: float,
        finding: Finding,
        work: int = UNLIMITED,
    ) -> tuple[_core.Lasso, frozenset[int], int] | None:
        """Adopts a better lasso, and returns it with the specs that it meets and its loss.

        It searches all the specs at once: another set of equal worth may have a cheaper route.
        """
        weights = self.weights
        worth = {spec: weights.without_ties(price) for spec, price in weights.prices.items()}
        prices = {spec: price for spec, price in worth.items() if price and spec not in insisted}
        tolls = {spec: toll for spec, toll in weights.tolls.items() if spec not in insisted}
        required, answer = self.problem.hard | insisted, _core.Answer()
        query = encoding.query(required, prices, tolls)
        query.cap, query.floor, query.work_limit = to_row(finding.loss + 1), to_row(floor), work
        try:
            encoding.whole.cheapest(
                query, *self._tariff, to_row(finding.loss), travel, answer, self.limits.poll
            )
        finally:
            if better := answer.lasso:
                self._adopt(better, from_row(answer.loss), finding, encoding)
        met = required.union(spec for goal, spec in enumerate(prices, 1) if goal in answer.met)
        return (better, met, from_row(answer.loss)) if better else None

    def _adopt(
        self, lasso: _core.Lasso, claimed: int | None, finding: Finding, encoding: Encoding | None = None
    ) -> None:
        """Keeps the better of two routes, once folded. Folding changes penalties, so they are counted."""
        assert claimed is not None
        route, loss = (encoding or self.encoding).route(lasso), self.weights.without_ties(claimed)
        if self.weights.tolls:
            route, counted = best_folding(self.problem, route)
            loss = self.weights.loss(counted)
        else:
            route = route.folded()
        if finding.route is None or (loss, self._travel(route)) < (finding.loss, self._travel(finding.route)):
            finding.route, finding.loss = route, loss

    def _travel(self, route: Route) -> float:
        optimize = self.problem.options.optimize
        return route.cost(self.problem).total if optimize else len(route.prefix + route.cycle)

    def _show(self, standing: Standing) -> None:
        self.limits.reward = None if standing.loss is None else self.weights.reward(standing.loss)
        self.limits.bound = self.weights.bound(standing.floor, standing.loss)
        self.limits.report()
