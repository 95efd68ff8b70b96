"""The stages of planning: the best set of specs, then a short lasso, then penalties and travel."""

from collections.abc import Iterable
from functools import cached_property
from math import prod

from .. import _core
from ..checking.parallel import on_cheapest_edges
from ..model.budget import Budget
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import Finding
from ..model.route import Route
from ..model.weights import Weights
from ..product.encoding import Encoding
from .choose.engine import Engine, Standing
from .route.incumbent import Incumbent
from .route.lowering import Lowering
from .route.shortening import Shortener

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
            finding.proven = standing.infeasible or standing.met >= self.weights.penalties.keys()
            if standing.infeasible and not loss_only:
                finding.system_alone = engine.conflict_within([]) is not None
            if standing.lasso is not None and not (loss_only and finding.proven):
                optimize = self.problem.options.optimize and not loss_only
                self._refine(insisted, standing, Incumbent(self.encoding, self.weights, optimize, finding))
        finding.floor = standing.floor
        if standing.lasso is not None and finding.route is None:
            proven, finding.proven = finding.proven, False
            with self.limits.stoppable():
                incumbent = Incumbent(self.encoding, self.weights, False, finding)
                lasso = self.encoding.areas.expand(standing.lasso)
                incumbent.offer(lasso, standing.loss, self.limits.overtime())
                finding.proven = proven
        return finding

    def short_route(self, specs: frozenset[int]) -> Route:
        """For specs that are known to hold together."""
        lasso, shortener = self.engine.oracle.settle(specs, Budget()), self._shortener(specs)
        assert isinstance(lasso, _core.Lasso)
        route = self.encoding.route(shortener.joined_early(shortener.shortest(lasso)))
        return on_cheapest_edges(self.problem, route).folded()

    def _shortener(self, specs: Iterable[int]) -> Shortener:
        return Shortener(self.encoding, self.engine.oracle, specs)

    def _refine(self, insisted: frozenset[int], standing: Standing, incumbent: Incumbent) -> None:
        assert standing.lasso is not None
        finding, shortener = incumbent.finding, self._shortener(standing.met)
        finding.floor, self.limits.stage = standing.floor, "shortening"
        lasso = shortener.shortest(standing.lasso)
        incumbent.offer(shortener.joined_early(lasso), standing.loss)
        if finding.proven and not incumbent.optimize:
            return
        # A greedy tour stands in until the exact search ends. For a single goal it is the same search.
        if (
            incumbent.optimize
            and prod(table.states << table.sets for table in self.encoding.tables) > _ONE_GOAL
        ):
            lasso = shortener.greedy(self.encoding.whole, lasso, False)
            incumbent.offer(shortener.joined_early(lasso), standing.loss)
        self.limits.stage = "lowering the cost" if finding.proven else "lowering the penalties"
        lowering = Lowering(incumbent, insisted)
        answer, better = lowering.in_product(lasso if finding.proven else None)
        if better:
            incumbent.offer(self._shortener(better.met).joined_early(better.lasso), better.loss)
        lowering.in_system(answer)

    def _show(self, standing: Standing) -> None:
        self.limits.reward = None if standing.loss is None else self.weights.reward(standing.loss)
        self.limits.bound = self.weights.bound(standing.floor, standing.loss)
        self.limits.report()
