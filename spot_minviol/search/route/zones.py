"""Routes from the zone graph: a short one for a choice, and the one that is least late and then cheapest."""

from collections.abc import Iterator
from itertools import combinations
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from ...logic import patterns
from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..choose.ties import ways_to_lose
from ..workspace import Workspace
from . import lassos

if TYPE_CHECKING:
    from ..clocks.product import Found, Question


class Tuning(NamedTuple):
    work_to_shorten: int = 5_000_000
    few_specs: int = 10  # with more, the odds against finishing grow, and its share falls
    most_rewards: int = 8  # of which an infinite plan tries every subset, to weigh them against lateness
    most_ways: int = 8  # sets of specs of equal worth, each of which is searched apart


TUNING = Tuning()


class ZoneShortening:
    name = "zone shortening"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        from ..clocks.product import Question

        bounds.spell_out()
        choice = bounds.choice
        if choice.witness.is_shortest:
            return
        found = self._workspace.clocked.search(Question(choice.kept), Budget(TUNING.work_to_shorten))
        budget.left -= found.work
        if found.route is not None:
            bounds.offer(found.route, choice.forgone)


class ZoneOptimization:
    name = "optimal zone search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.problem.needs_clocks:
            return None
        if not self._workspace.oracle.clocked_specs:
            return "no spec is a pattern with a unit of time or a long bound"
        return None if bounds.problem.options.finite else "the plan is infinite"

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        """It starts again in each turn."""
        if bounds.problem.options.finite:
            self._search_paths(bounds, budget)
            return
        if not bounds.is_loss_proven:
            self._lower_the_lateness(bounds, budget)
        if bounds.optimize and bounds.is_loss_proven:
            self._lower_the_cost(bounds, budget)

    def _search_paths(self, bounds: Bounds, budget: Budget) -> None:
        """The zone graph has every finite plan, so its bounds hold as they are."""
        from ..clocks.product import Question

        incumbent = bounds.incumbent
        question = Question(
            bounds.required,
            lassos.rewards_at_stake(bounds),
            lassos.penalties_at_stake(bounds),
            by_cost=bounds.optimize,
            amount_to_beat=incumbent.loss,
            travel_to_beat=incumbent.travel if bounds.optimize else 0,
        )
        found = self._search(question, bounds, budget)
        assert found.least_amount is not None
        bounds.raise_least_loss(found.least_amount)
        if found.least_amount == bounds.incumbent.loss:
            bounds.raise_least_cost(found.least_travel)
        if not found.is_complete:
            raise OutOfBudget

    def _lower_the_lateness(self, bounds: Bounds, budget: Budget) -> None:
        """Each plan keeps just one set of the rewards, and is no less late than the best plan for that set.

        The penalties of untimed specs are not counted, except that those which the plan keeps are tried too.
        """
        from ..clocks.product import Question

        clocked = self._workspace.oracle.clocked_specs
        penalties = lassos.penalties_at_stake(bounds)
        late = {spec: penalty for spec, penalty in penalties.items() if spec in clocked}
        chosen = bounds.choice.kept - late.keys()
        self._search_to_the_end(Question(chosen, {}, late), bounds, budget)
        stakes = {
            spec: price for spec, price in bounds.weights.least_prices.items() if spec not in bounds.required
        }
        stakes = {spec: price for spec, price in stakes.items() if spec not in late}
        if len(stakes) > TUNING.most_rewards:
            return
        least = bounds.incumbent.loss
        for dropped in _subsets(sorted(stakes)):
            forgone = sum(stakes[spec] for spec in dropped)
            kept = bounds.required.union(stakes).difference(dropped)
            if forgone < least and self._workspace.oracle.conflict_within(kept) is None:
                question = Question(kept, {}, late, amount_to_beat=least - forgone, travel_to_beat=0)
                found = self._search_to_the_end(question, bounds, budget)
                least = min(least, forgone + (found.least_amount or 0))
        bounds.raise_least_loss(least)

    def _lower_the_cost(self, bounds: Bounds, budget: Budget) -> None:
        """By the cheapest way to a state from which a cycle exists."""
        from ..clocks.product import Question
        from .product_search import bound_the_cost

        clocked = self._workspace.oracle.clocked_specs
        least_prefix = inf
        for way in ways_to_lose(self._workspace.oracle, bounds, TUNING.most_ways):
            found = self._search_to_the_end(Question(way, by_cost=True), bounds, budget)
            least_prefix = min(least_prefix, found.least_travel)
        late = {
            spec: penalty for spec, penalty in lassos.penalties_at_stake(bounds).items() if spec in clocked
        }
        if late:
            self._search_to_the_end(
                Question(bounds.choice.kept - late.keys(), {}, late, by_cost=True), bounds, budget
            )
        forms = (pattern for spec in clocked for pattern in bounds.problem.specs[spec]._patterns or ())
        if least_prefix < inf and all(map(_is_settled_in_one_pass, forms)):
            bound_the_cost(bounds, self._workspace.clocked.encoding(budget), least_prefix, least_passes=1)

    def _search_to_the_end(self, question: "Question", bounds: Bounds, budget: Budget) -> "Found":
        found = self._search(question, bounds, budget)
        if not found.is_complete:
            raise OutOfBudget
        return found

    def _search(self, question: "Question", bounds: Bounds, budget: Budget) -> "Found":
        dearness = 1 + len(bounds.problem.specs) // TUNING.few_specs
        found = self._workspace.clocked.search(question, Budget(budget.left // dearness))
        budget.left -= min(dearness * found.work, budget.left)
        if found.route is not None:
            bounds.offer(found.route)
        return found


def _is_settled_in_one_pass(pattern: patterns.Pattern) -> bool:
    """A cycle may have to go round many times before a window opens, or before a stay or closed hours end."""
    if pattern.kind == patterns.THROUGHOUT:
        return pattern.low == 0 and pattern.high is None
    return pattern.kind != patterns.STAY and pattern.low == 0


def _subsets(specs: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(specs) + 1):
        yield from combinations(specs, size)
