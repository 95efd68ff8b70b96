"""The optimal lasso of the product of the system with all the automata: least in loss, then in cost.

It is A* (native/cheapest.hpp), and takes any mission, but grows exponentially with the goals. It searches all
the specs at once, since another set of equal worth may have a cheaper route.

The product's lassos are plans, but not all plans. On the row `a . b`, the plan `a . b .` forever keeps
`F b & GF a` and has no prefix, while in the product a cycle can only start once `F b` is settled. The bounds
here allow for that gap. Where it stays open, own_lassos.py closes it.
"""

from math import inf
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...product.encoding import Encoding, from_row, to_row
from ..bounds import Bounds
from ..choose.ties import ways_to_lose
from ..workspace import Workspace
from . import lassos
from .shortener import Shortener


class Tuning(NamedTuple):
    few_penalties: int = 6  # a product tries every subset of them at each step, so more are split into cases
    most_cases: int = 1_000
    parts_per_unit: int = 12  # the core counts a move alike, however many automata take it


TUNING = Tuning()


class OptimalLassoSearch:
    name = "optimal lasso search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._cases: list[frozenset[int]] | None = None  # each better plan keeps all the specs of one of them

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        """It starts again in each turn."""
        encoding = self._workspace.whole_product().encoding
        if self._cases is None:
            self._cases = [frozenset()]
            if len(bounds.weights.penalties) > TUNING.few_penalties:
                self._cases = ways_to_lose(self._workspace.oracle, bounds, TUNING.most_cases)
        least_prefix = inf
        for kept in self._cases:
            answer = self._search(bounds, encoding, kept, budget)
            if not answer.complete:
                raise OutOfBudget
            least_prefix = min(least_prefix, answer.least_prefix)
        _carry_over_to_the_system(bounds, encoding, least_prefix)

    def _search(
        self, bounds: Bounds, encoding: Encoding, kept: frozenset[int], budget: Budget
    ) -> _core.Answer:
        """For a lasso that beats the incumbent, among those that keep these specs too."""
        rewards = {spec: loss for spec, loss in lassos.rewards_at_stake(bounds).items() if spec not in kept}
        penalties = {
            spec: pair for spec, pair in lassos.penalties_at_stake(bounds).items() if spec not in kept
        }
        loss = bounds.incumbent.loss
        travel = bounds.incumbent.travel if bounds.is_loss_proven else inf
        query = encoding.query(bounds.required | kept, rewards, penalties)
        query.cap = to_row(loss + 1)
        query.floor = to_row(bounds.weights.without_ties(bounds.least_forgone))
        query.bound_room = lassos.BOUND_ROOM
        dearness = 1 + len(encoding.tables) // TUNING.parts_per_unit
        query.work_limit = max(0, budget.left) // dearness
        answer = _core.Answer()
        metric = lassos.metric_of(bounds)
        try:
            _core.cheapest(encoding.whole, query, *metric, to_row(loss), travel, answer, encoding.limits.poll)
        finally:  # at a limit too, the answer holds the best lasso and a true bound
            lasso = answer.lasso
            if lasso is not None:
                lassos.offer_lasso(bounds, encoding, lasso, from_row(answer.loss))
            if not kept and not penalties:
                bound_the_cost(bounds, encoding, answer.least_prefix)
        budget.left -= min(dearness * answer.work, budget.left)
        if lasso is not None:
            earned = (spec for goal, spec in enumerate(rewards, 1) if goal in answer.met)
            shortener = Shortener(self._workspace.product(), bounds.required.union(kept, earned))
            lassos.offer_lasso(bounds, encoding, shortener.joined_early(lasso), from_row(answer.loss))
        return answer


def _carry_over_to_the_system(bounds: Bounds, encoding: Encoding, least_prefix: float) -> None:
    """What a complete search of the product proves about the system's own lassos."""
    loss = bounds.incumbent.loss
    if _product_has_every_lasso(bounds, encoding):
        bounds.raise_least_loss(loss)
        bounds.raise_least_cost(bounds.incumbent.travel)
        return
    # Where no pass of the cycle pays, it makes no difference to the loss where the cycle starts.
    bounds.raise_least_loss(bounds.weights.before_cycle_penalties(loss))
    if lassos.penalties_at_stake(bounds) and not bounds.weights.pays_each_pass(loss):
        bound_the_cost(bounds, encoding, least_prefix)


def _product_has_every_lasso(bounds: Bounds, encoding: Encoding) -> bool:
    """A one-state automaton repeats its state from the start, unless its spec is given up on the way."""
    if bounds.problem.options.finite:
        return True
    if any(encoding.tables[part].states > 1 for part in lassos.parts_at_stake(bounds, encoding)):
        return False
    return all(loss > bounds.incumbent.loss for loss in lassos.rewards_at_stake(bounds).values())


def bound_the_cost(bounds: Bounds, encoding: Encoding, least_prefix: float, least_passes: int = 0) -> None:
    """No acceptable cycle of the product starts after less travel than `least_prefix`."""
    problem = bounds.problem
    if not bounds.optimize:
        return
    if problem.options.finite:
        bounds.raise_least_cost(least_prefix)
        return
    # After k passes of its cycle every automaton has settled, so prefix + k × cycle >= least_prefix.
    space = encoding.whole
    passes = max(map(space.passes_to_settle, lassos.parts_at_stake(bounds, encoding)), default=0)
    passes = max(passes, least_passes)
    weight = problem.options.cycle_weight
    least_cycle = space.least_cycle(problem.system.states)
    if passes <= weight:
        bounds.raise_least_cost(least_prefix + (weight - passes) * least_cycle)
    else:
        bounds.raise_least_cost(least_prefix * weight / passes)
    bounds.raise_least_cost(weight * least_cycle)
