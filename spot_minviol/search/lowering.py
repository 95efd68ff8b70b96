"""Lowers the penalties of a plan, and then its cost.

It searches all the specs at once, since another set of equal worth may have a cheaper route.
"""

from typing import NamedTuple

from .. import _core
from ..model.result import Finding, best_folding
from ..model.route import Route
from ..model.score import score
from ..model.weights import Weights
from .budget import UNLIMITED
from .encoding import Encoding, from_row, to_row

_TIGHTENING_WORK = 3_000_000


class Improvement(NamedTuple):
    lasso: _core.Lasso
    met: frozenset[int]
    loss: int


class Lowering:
    """Each better route goes into `finding` at once, so a stop loses none."""

    def __init__(
        self, encoding: Encoding, weights: Weights, insisted: frozenset[int], finding: Finding
    ) -> None:
        self._encoding, self._weights, self._insisted, self._finding = encoding, weights, insisted, finding
        self._problem, self._floor = encoding.problem, weights.without_ties(finding.floor)
        self._optimize = self._problem.options.optimize
        # Whether steps count in place of costs, and the weight of the cycle.
        self._tariff: tuple[bool, float] = (
            (False, self._problem.options.cycle_weight) if self._optimize else (True, 1)
        )

    def adopt(self, lasso: _core.Lasso, claimed: int, encoding: Encoding | None = None) -> None:
        """Keeps the better of two routes, once folded. Folding changes penalties, so they are counted."""
        route, loss = (encoding or self._encoding).route(lasso), self._weights.without_ties(claimed)
        if self._weights.tolls:
            route, counted = best_folding(self._problem, route)
            loss = self._weights.loss(counted)
        else:
            route = route.folded()
        best = self._finding
        if best.route is None or (loss, self._travel(route)) < (best.loss, self._travel(best.route)):
            best.route, best.loss = route, loss

    def in_product(self, to_beat: _core.Lasso | None) -> Improvement | None:
        """The best lasso of the product. Of equal loss, it must travel less than `to_beat`."""
        travel = self._encoding.whole.travel(to_beat, *self._tariff) if to_beat else float("inf")
        return self._search(self._encoding, travel, UNLIMITED)

    def in_system(self) -> None:
        """The passes in which automata settle are prefix to the product, which charges for them."""
        finding, tolls = self._finding, self._weights.tolls
        assert finding.route is not None
        counts = score(self._problem, finding.route).violations if tolls else {}
        each_pass = sum(toll * counts[spec].cycle for spec, (_, toll) in tolls.items())
        may_overpay = each_pass and finding.loss - each_pass > self._floor
        if may_overpay:
            finding.product_only = not self._tighten(finding.route, UNLIMITED)
        finding.proven, finding.cost_proven = True, self._optimize
        is_small = self._encoding.whole.edges << len(self._encoding.tables) <= _TIGHTENING_WORK
        if self._optimize and is_small and not may_overpay and finding.route.cost(self._problem).cycle:
            self._tighten(finding.route, _TIGHTENING_WORK)

    def _tighten(self, to_beat: Route, work: int) -> bool:
        """True if every automaton could be made tight."""
        tight = Encoding(self._problem, self._encoding.limits, tight=True)
        self._search(tight, self._travel(to_beat) + len(tight.problem.history) if self._optimize else 0, work)
        return tight.is_tight

    def _search(self, encoding: Encoding, travel: float, work: int) -> Improvement | None:
        weights, insisted, loss = self._weights, self._insisted, self._finding.loss
        worth = {spec: weights.without_ties(price) for spec, price in weights.prices.items()}
        prices = {spec: price for spec, price in worth.items() if price and spec not in insisted}
        tolls = {spec: toll for spec, toll in weights.tolls.items() if spec not in insisted}
        required, answer = self._problem.hard | insisted, _core.Answer()
        query = encoding.query(required, prices, tolls)
        query.cap, query.floor, query.work_limit = to_row(loss + 1), to_row(self._floor), work
        try:
            encoding.whole.cheapest(query, *self._tariff, to_row(loss), travel, answer, encoding.limits.poll)
        finally:
            if better := answer.lasso:
                self.adopt(better, from_row(answer.loss), encoding)
        met = required.union(spec for goal, spec in enumerate(prices, 1) if goal in answer.met)
        return Improvement(better, met, from_row(answer.loss)) if better else None

    def _travel(self, route: Route) -> float:
        return route.cost(self._problem).total if self._optimize else len(route.prefix + route.cycle)
