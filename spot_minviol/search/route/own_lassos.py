"""The optimal lasso among the system's own, by abstraction refinement.

A lasso of the system may need several passes of its cycle before every automaton repeats its state, so the
product does not have it. native/own_lassos.hpp has no such gap, but is dear for each automaton that it
follows:

    relax   follow only the one-state automata, and take every other for satisfied
    solve   find the cheapest of the system's own lassos for those, which is a lower bound
    check   if it keeps what it was credited with, it is the best plan
    refine  if not, also follow an automaton that rejects it
"""

from typing import NamedTuple

from ... import _core
from ...model.budget import Budget
from ...product.encoding import NEVER, Encoding, from_row, to_row
from ..bounds import Bounds
from ..workspace import Workspace
from . import lassos


class Tuning(NamedTuple):
    long_counter: int = 200  # states, from which the relaxation is tried before the product
    work_before_the_product: int = 10_000_000


TUNING = Tuning()


class OwnLassos:
    name = "own lassos"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        _Refinement(self._workspace.whole_product().encoding, bounds).run(budget)


class WithoutLongCounters:
    """A generous deadline multiplies the product, and seldom binds. So the relaxation has a
    brief try first.
    """

    name = "own lassos, without long counters"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.problem.options.finite:
            return "the plan is finite"
        tables = self._workspace.whole_product().encoding.tables
        if all(table.states < TUNING.long_counter for table in tables):
            return "no spec counts many steps"
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        brief = Budget(TUNING.work_before_the_product)
        _Refinement(self._workspace.whole_product().encoding, bounds).run(brief)
        budget.left -= TUNING.work_before_the_product - brief.left


class _Refinement:
    def __init__(self, encoding: Encoding, bounds: Bounds) -> None:
        self._encoding = encoding
        self._bounds = bounds
        self._rewards = lassos.rewards_at_stake(bounds)
        self._penalties = lassos.penalties_at_stake(bounds)
        self._parts = lassos.parts_at_stake(bounds, encoding)
        self._followed = {part for part in self._parts if encoding.tables[part].states == 1}
        self._precision = 1  # how many removals the search tells apart when it counts a penalty

    def run(self, budget: Budget) -> None:
        while budget.left > 0 and not self._bounds.is_settled:
            answer = self._solve(budget)
            rejecting = self._check(answer, budget)
            if answer.complete:
                self._raise_the_bounds(answer)
            overlooked = self._overlooked(rejecting)
            if overlooked is None:
                self._precision *= 2
            else:
                self._followed.add(overlooked)

    def _solve(self, budget: Budget) -> _core.Answer:
        """For a lasso that beats the incumbent in the relaxation."""
        bounds = self._bounds
        query = self._relaxation()
        query.work_limit = budget.left
        answer = _core.Answer()
        loss = to_row(bounds.incumbent.loss)
        travel = bounds.incumbent.travel if bounds.optimize else 0
        space = self._encoding.whole
        poll = self._encoding.limits.poll
        _core.own_lassos(space, query, *lassos.metric_of(bounds), self._precision, loss, travel, answer, poll)
        budget.left -= answer.work
        return answer

    def _check(self, answer: _core.Answer, budget: Budget) -> set[int]:
        """Offers the lasso if it is a plan. Returns the parts that reject it."""
        encoding = self._encoding
        lasso = answer.lasso
        if lasso is None:
            return set()
        accepting, work = _core.accepting(encoding.whole, lasso, self._parts, encoding.limits.poll)
        budget.left -= work
        rejecting = set(self._parts).difference(accepting)
        if rejecting.isdisjoint(encoding.parts(self._bounds.required)):
            lassos.offer_lasso(self._bounds, encoding, lasso, None)
        return rejecting

    def _raise_the_bounds(self, answer: _core.Answer) -> None:
        """No plan beats the optimum of the relaxation, which is the incumbent if no lasso beat that."""
        bounds = self._bounds
        lasso = answer.lasso
        loss = bounds.incumbent.loss
        travel = bounds.incumbent.travel
        if lasso is not None:
            loss = from_row(answer.loss)
            travel = self._encoding.whole.travel(lasso, *lassos.metric_of(bounds))
        bounds.raise_least_loss(loss)
        if loss == bounds.incumbent.loss:
            bounds.raise_least_cost(travel)

    def _relaxation(self) -> _core.Query:
        def followed(parts: list[int]) -> list[int]:
            return [part for part in parts if part in self._followed]

        parts_of = self._encoding.parts_of
        goals = [_core.Goal(followed(self._encoding.parts(self._bounds.required)), NEVER, NEVER, NEVER)]
        for spec, loss in self._rewards.items():
            goals.append(_core.Goal(followed(parts_of[spec]), to_row(loss), NEVER, NEVER))
        monitors = [
            _core.Goal(parts_of[spec], NEVER, to_row(prefix), to_row(cycle))
            for spec, (prefix, cycle) in self._penalties.items()
            if followed(parts_of[spec])
        ]
        query = _core.Query(goals + monitors)
        query.floor = to_row(0 if monitors else self._bounds.least_loss)
        query.bound_room = lassos.BOUND_ROOM
        return query

    def _overlooked(self, rejecting: set[int]) -> int | None:
        """A small part of the dearest spec that the relaxation wrongly took for kept."""
        encoding = self._encoding
        worth = self._rewards | {spec: prefix for spec, (prefix, _) in self._penalties.items()}
        dearest_first = sorted(worth, key=worth.__getitem__, reverse=True)
        for parts in (
            encoding.parts(self._bounds.required),
            *(encoding.parts_of[spec] for spec in dearest_first),
        ):
            broken = sorted(rejecting.intersection(parts))
            if broken and self._followed.isdisjoint(broken):
                return min(broken, key=lambda part: encoding.tables[part].states)
        return None
