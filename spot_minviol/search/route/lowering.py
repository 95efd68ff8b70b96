"""Lowers the penalties of a plan and then its cost, and proves that no lasso of the system does better.

It searches all the specs at once, since another set of equal worth may have a cheaper route.

The product of the system with the automata comes first. Its lassos are plans, but not all plans: on the
row `a . b`, the plan `a . b .` forever keeps `F b & GF a` and has no prefix, while in the product a cycle
can only start once `F b` is settled. Often an argument closes that gap at once. Otherwise:

    relax   keep only the one-state automata, and take every other for satisfied
    solve   find the cheapest of the system's own lassos for those, which is a lower bound
    check   if it keeps what it was credited with, it is the best plan
    refine  if not, add an automaton that rejects it
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ... import _core
from ...product.encoding import NEVER, Encoding, from_row, to_row
from .incumbent import Incumbent

# The proof may take a second or so, plus ten times what the product took. It mostly needs less than that did.
PROOF_WORK, _PROOF_SHARE = 100_000_000, 10
_LONG_COUNTER = 200  # states, from which the relaxation is tried before the product
BOUND_ROOM = 1 << 23  # entries in the table of a landmark bound, which is then about 300 MB


class Improvement(NamedTuple):
    lasso: _core.Lasso
    met: frozenset[int]
    loss: int


@dataclass
class Searched:
    complete: bool = True
    work: int = 0
    least_prefix: float = inf
    better: Improvement | None = None


class Lowering:
    def __init__(self, encoding: Encoding, incumbent: Incumbent, insisted: frozenset[int]) -> None:
        self._incumbent, self._finding = incumbent, incumbent.finding
        self._encoding, self._weights = encoding, incumbent.weights
        self._required = self._encoding.problem.hard | insisted
        worth = {spec: self._weights.without_ties(price) for spec, price in self._weights.prices.items()}
        self._prices = {spec: price for spec, price in worth.items() if price and spec not in insisted}
        self._penalties = {
            spec: penalty for spec, penalty in self._weights.penalties.items() if spec not in insisted
        }

    def without_long_counters(self) -> bool:
        """Whether that settles it. A generous deadline multiplies the product, and seldom binds."""
        encoding = self._encoding
        if encoding.problem.options.finite or all(table.states < _LONG_COUNTER for table in encoding.tables):
            return False
        self._raise_the_floor(self._weights.without_ties(self._finding.floor))
        self._relax_and_refine(PROOF_WORK // _PROOF_SHARE)
        return self._incumbent.is_settled

    def in_product(self, ways: Sequence[frozenset[int]], work: int) -> Searched:
        """Every plan that could be better keeps all the specs of one of the `ways`."""
        searched = Searched()
        for kept in ways:
            self._search_the_product(kept, work, searched)
            if not searched.complete:
                break
        return searched

    def _search_the_product(self, kept: frozenset[int], work: int, searched: Searched) -> None:
        """Of equal loss, a lasso must travel less than the best route so far."""
        encoding, measure, loss = self._encoding, self._incumbent.measure, self._finding.loss
        travel = self._incumbent.travel if self._finding.proven else inf
        prices = {spec: price for spec, price in self._prices.items() if spec not in kept}
        penalties = {spec: penalty for spec, penalty in self._penalties.items() if spec not in kept}
        query, answer = encoding.query(self._required | kept, prices, penalties), _core.Answer()
        query.cap, query.bound_room, query.work_limit = (
            to_row(loss + 1),
            BOUND_ROOM,
            max(0, work - searched.work),
        )
        query.floor = to_row(self._weights.without_ties(self._finding.floor))
        try:
            _core.cheapest(
                encoding.whole, query, *measure, to_row(loss), travel, answer, encoding.limits.poll
            )
        finally:
            if better := answer.lasso:
                self._incumbent.offer_lasso(
                    encoding, better, from_row(answer.loss), encoding.limits.overtime()
                )
            searched.least_prefix = min(searched.least_prefix, answer.least_prefix)
            if not self._penalties and not kept:
                self._bound_the_cost(searched)
        searched.work, searched.complete = searched.work + answer.work, answer.complete
        if better:
            met = self._required.union(
                kept, (spec for goal, spec in enumerate(prices, 1) if goal in answer.met)
            )
            searched.better = Improvement(better, met, from_row(answer.loss))

    def in_system(self, product: Searched) -> None:
        """Goes on from a complete search of the product."""
        finding = self._finding
        is_exact = self._product_has_every_lasso()
        # Where no pass of the cycle pays, it makes no difference to the loss where the cycle starts.
        self._raise_the_floor(
            finding.loss if is_exact else self._weights.before_cycle_penalties(finding.loss)
        )
        if is_exact and self._incumbent.optimize:
            finding.cost_bound = self._incumbent.travel
        elif self._penalties and not self._weights.pays_each_pass(finding.loss):
            self._bound_the_cost(product)
        if not self._incumbent.is_settled:
            self._encoding.limits.stage = "proving the cost" if finding.proven else "proving the penalties"
            self._relax_and_refine(PROOF_WORK + _PROOF_SHARE * product.work)

    def _raise_the_floor(self, loss: int) -> None:
        self._finding.least_loss = max(self._finding.least_loss, loss)
        self._finding.proven |= self._finding.least_loss >= self._finding.loss

    def _product_has_every_lasso(self) -> bool:
        """A one-state automaton repeats its state from the start, unless its spec is given up on the way."""
        if self._encoding.problem.options.finite:
            return True
        is_stateless = all(self._encoding.tables[part].states == 1 for part in self._parts())
        return is_stateless and all(price > self._finding.loss for price in self._prices.values())

    def _parts(self) -> list[int]:
        return self._encoding.parts({*self._required, *self._prices, *self._penalties})

    def _bound_the_cost(self, product: Searched) -> None:
        """After k passes of its cycle a plan is settled, so prefix + k × cycle is a prefix of the product."""
        if not self._incumbent.optimize:
            return
        problem, space, bound = self._encoding.problem, self._encoding.whole, product.least_prefix
        if not problem.options.finite:
            passes = max(map(space.passes_to_settle, self._parts()), default=0)
            weight, cycle = problem.options.cycle_weight, space.least_cycle(problem.system.states)
            settling = bound + (weight - passes) * cycle if passes <= weight else bound * weight / passes
            bound = max(settling, weight * cycle)
        self._incumbent.raise_bound(bound, self._encoding.limits)

    def _relax_and_refine(self, work: int) -> None:
        finding, incumbent, space = self._finding, self._incumbent, self._encoding.whole
        poll, parts = self._encoding.limits.poll, self._parts()
        included, precision = {part for part in parts if self._encoding.tables[part].states == 1}, 1
        while work > 0 and not self._incumbent.is_settled:
            query, answer = self._relaxation(included), _core.Answer()
            query.work_limit, travel = work, incumbent.travel if incumbent.optimize else 0
            _core.own_lassos(
                space, query, *incumbent.measure, precision, to_row(finding.loss), travel, answer, poll
            )
            work -= answer.work
            loss, rejecting = finding.loss, set()
            if lasso := answer.lasso:
                loss, travel = from_row(answer.loss), space.travel(lasso, *incumbent.measure)
                accepting, checking = _core.accepting(space, lasso, parts, poll)
                work, rejecting = work - checking, set(parts).difference(accepting)
                if rejecting.isdisjoint(self._encoding.parts(self._required)):
                    incumbent.offer_lasso(self._encoding, lasso, None)
            self._raise_the_floor(loss if answer.complete else 0)
            if answer.complete and incumbent.optimize and loss == finding.loss:
                finding.cost_bound = max(finding.cost_bound, travel)
            if (part := self._overlooked(rejecting, included)) is None:
                precision *= 2
            else:
                included.add(part)

    def _relaxation(self, included: set[int]) -> _core.Query:
        def among(parts: list[int]) -> list[int]:
            return [part for part in parts if part in included]

        parts_of = self._encoding.parts_of
        goals = [_core.Goal(among(self._encoding.parts(self._required)), NEVER, NEVER, NEVER)]
        goals += [
            _core.Goal(among(parts_of[spec]), to_row(price), NEVER, NEVER)
            for spec, price in self._prices.items()
        ]
        monitors = [
            _core.Goal(parts_of[spec], NEVER, to_row(prefix), to_row(cycle))
            for spec, (prefix, cycle) in self._penalties.items()
            if among(parts_of[spec])
        ]
        query = _core.Query(goals + monitors)
        query.floor, query.bound_room = to_row(0 if monitors else self._finding.least_loss), BOUND_ROOM
        return query

    def _overlooked(self, rejecting: set[int], included: set[int]) -> int | None:
        """A small part of the dearest spec that the relaxation wrongly took for kept."""
        encoding = self._encoding
        worth = self._prices | {spec: prefix for spec, (prefix, _) in self._penalties.items()}
        dearest_first = sorted(worth, key=worth.__getitem__, reverse=True)
        for parts in (encoding.parts(self._required), *(encoding.parts_of[spec] for spec in dearest_first)):
            if (broken := sorted(rejecting.intersection(parts))) and included.isdisjoint(broken):
                return min(broken, key=lambda part: encoding.tables[part].states)
        return None
