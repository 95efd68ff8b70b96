"""Lowers penalties and cost by two methods in turn, on budgets that grow, until one of them has a proof.

Tours are quick where the mission is mostly about places. The product takes any mission, but grows
exponentially with its goals.
"""

from contextlib import suppress
from math import prod

from ...model.budget import UNLIMITED, Budget, OutOfBudget
from ..choose.standing import Standing
from ..choose.ties import ways_to_lose
from ..decide.portfolio import Portfolio
from .incumbent import Incumbent
from .lowering import Lowering
from .shortening import Shortener
from .tours.touring import Tour

_RACING_WORK = 500_000_000  # five seconds. The product of so many counters has no better chance
_ONE_GOAL = 4  # two states, and a mark that is seen or not
_FEW_PENALTIES = 6  # a product tries every subset of them at each step, so more are split into cases
_MOST_CASES, _MOST_TOURS = 1_000, 32  # ways to lose, each of which is searched apart
_FIRST_ROUNDS, _WORK_PER_ROUND, _GROWTH = 200, 50_000, 4  # a round takes about ten times that work


class Economy:
    def __init__(
        self, portfolio: Portfolio, incumbent: Incumbent, standing: Standing, insisted: frozenset[int]
    ) -> None:
        self._portfolio, self._incumbent, self._standing = portfolio, incumbent, standing
        self._emptiness = portfolio.explicit.emptiness(Budget())
        self._encoding, self._limits = self._emptiness.encoding, self._emptiness.encoding.limits
        self._lowering = Lowering(self._encoding, incumbent, insisted)
        self._tours: list[Tour] = []
        prices = incumbent.weights.least_prices
        self._prices = {spec: price for spec, price in prices.items() if spec not in standing.required}

    def lower(self) -> None:
        incumbent, lowering, rounds = self._incumbent, self._lowering, _FIRST_ROUNDS
        if incumbent.optimize and incumbent.finding.proven and self._portfolio.closure.is_plain:
            self._race_the_deadlines()
            self._start_tours()
        if (
            incumbent.optimize
            and not incumbent.is_settled
            and not any(tour.has_route for tour in self._tours)
        ):
            self._go_greedily()
        if incumbent.is_settled or lowering.without_long_counters():
            return
        ways = self._ways(_MOST_CASES) if len(incumbent.weights.penalties) > _FEW_PENALTIES else [frozenset()]
        while True:
            for tour in self._tours:
                tour.advance(rounds, self._take_the_bound)
            if incumbent.is_settled:
                return
            is_alone = all(tour.is_done for tour in self._tours)
            searched = lowering.in_product(ways, UNLIMITED if is_alone else rounds * _WORK_PER_ROUND)
            if better := searched.better:
                lasso = Shortener(self._emptiness, better.met).joined_early(better.lasso)
                incumbent.offer_lasso(self._encoding, lasso, better.loss)
            if searched.complete:
                break
            rounds *= _GROWTH
        lowering.in_system(searched)
        for tour in self._tours * (not incumbent.is_settled):
            tour.advance(_GROWTH * rounds, self._take_the_bound)

    def _ways(self, most: int) -> list[frozenset[int]]:
        loss = self._incumbent.finding.loss
        return ways_to_lose(self._portfolio, self._standing.required, self._prices, loss, most)

    def _race_the_deadlines(self) -> None:
        closure, incumbent, steps = self._portfolio.closure, self._incumbent, 0
        race = Standing(self._standing.required, self._prices, lambda _: None)
        with suppress(OutOfBudget):
            steps = self._portfolio.deadlines.maximize(race, Budget(_RACING_WORK))
        if race.witness is not None:
            incumbent.offer(race.witness.route, None, self._limits)
        if steps and race.floor == incumbent.finding.loss:
            incumbent.raise_bound(closure.least_cost(steps * closure.least_move, 1, 0), self._limits)

    def _start_tours(self) -> None:
        closure, incumbent = self._portfolio.closure, self._incumbent
        # Listing the ways to lose is only worth while if the plan in hand is a tour at all.
        if incumbent.is_settled or not (own := Tour(closure, self._standing.kept, incumbent)).applies:
            return
        own.guess()
        kept = self._standing.kept
        self._tours = [
            own if way == kept else Tour(closure, way, incumbent) for way in self._ways(_MOST_TOURS)
        ]
        for tour in self._tours:
            tour.has_route |= own.has_route
            if tour is not own:
                tour.guess()

    def _take_the_bound(self) -> None:
        self._incumbent.raise_bound(min((tour.bound for tour in self._tours), default=0), self._limits)

    def _go_greedily(self) -> None:
        """A greedy lasso stands in until the exact search ends. For a single goal it is the same search."""
        if prod(table.states << table.sets for table in self._encoding.tables) > _ONE_GOAL:
            shortener = Shortener(self._emptiness, self._standing.kept)
            if lasso := shortener.greedy(self._encoding.whole, False):
                self._incumbent.offer_lasso(
                    self._encoding, shortener.joined_early(lasso), self._standing.loss
                )
