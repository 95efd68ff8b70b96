"""Chooses among deadlines that compete, as the richest solution of their orienteering problem.

That problem relaxes the mission, so what it must forgo is a lower bound. A soft spec that forbids places is
either kept, which blocks them, or paid for.
"""

from contextlib import suppress
from itertools import combinations
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from ...model.budget import Budget, OutOfBudget
from ..abstraction.counters import why_no_race
from ..bounds import Bounds
from ..workspace import Workspace

if TYPE_CHECKING:
    from ..abstraction.orienteering import Entry, Itinerary


class Tuning(NamedTuple):
    most_zones: int = 3  # soft specs that forbid places, of which every subset is tried


TUNING = Tuning()


class Case(NamedTuple):
    """The race of the plans that enter just some of the zones."""

    entry: "Entry"
    entered: tuple[int, ...]  # specs
    price: int  # of those

    def kept(self, bounds: Bounds, itinerary: "Itinerary") -> list[int]:
        """The specs that a plan which follows the itinerary may still keep."""
        lost = itinerary.missed.union(self.entered)
        return [spec for spec in specs_of(bounds) if spec not in lost]

    def forgone(self, bounds: Bounds, itinerary: "Itinerary") -> int:
        return self.price + sum(bounds.prices[spec] for spec in itinerary.missed)


def specs_of(bounds: Bounds) -> list[int]:
    return [*sorted(bounds.required), *sorted(bounds.prices)]


def cases_of(workspace: Workspace, bounds: Bounds, budget: Budget, most_zones: int) -> list[Case]:
    """Each plan falls under one. There are none if no spec has a goal. Ignoring the cheaper zones
    only relaxes.
    """
    orienteering = workspace.oracle.deadlines.orienteering
    prices = bounds.prices
    if bounds.problem.timed:
        workspace.product()  # visits with no deadline, and zones, show only in automata
    dearest_first = sorted(specs_of(bounds), key=lambda spec: -prices.get(spec, inf))
    goals = orienteering.goals(dearest_first, prices, budget)
    if not goals:
        return []
    zones = orienteering.forbidding(dearest_first)
    hard = [spec for spec in zones if spec not in prices]
    soft = [spec for spec in zones if spec in prices][:most_zones]
    cases = []
    for size in range(len(soft) + 1):
        for entered in combinations(soft, size):
            wanted = [goal for goal in goals if goal.spec not in entered]
            entry = orienteering.entry(wanted, prices, {*hard, *soft}.difference(entered))
            cases.append(Case(entry, entered, sum(prices[spec] for spec in entered)))
    return cases


class DeadlineChoice:
    name = "orienteering"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> str | None:
        oracle = self._workspace.oracle
        specs = specs_of(bounds)
        # Asked first, so that a mission without deadlines does not wait for the abstraction to load.
        if not self._workspace.problem.timed:
            cause = why_no_race(specs, oracle.explicit.translations.tables)
            if cause:
                return cause
        return oracle.deadlines.orienteering.obstacle(specs)

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        deadlines = self._workspace.oracle.deadlines
        cases = cases_of(self._workspace, bounds, budget, TUNING.most_zones)
        if not cases:
            raise OutOfBudget  # a spec that has no automaton yet may have a deadline
        for_the_walk = Budget(budget.left // 8)
        races = [(case, deadlines.orienteering.race(case.entry, budget)) for case in cases]
        possible = [case.price + int(race.least_forgone) for case, race in races if race.least_forgone < inf]
        if not possible:
            bounds.refute()
            return
        bounds.raise_least_forgone(min(possible))
        found = [(case, race.itinerary) for case, race in races if race.itinerary]
        if found:
            case, itinerary = min(found, key=lambda pair: pair[0].forgone(bounds, pair[1]))
            follow(self._workspace, bounds, case, itinerary, budget if budget.left > 0 else for_the_walk)
        if not bounds.is_choice_proven:
            raise OutOfBudget  # more specs may get automata, and more work may complete the race


def follow(workspace: Workspace, bounds: Bounds, case: Case, itinerary: "Itinerary", budget: Budget) -> None:
    """Offers the itinerary as a witness, if that may be better than the best so far."""
    if bounds.has_choice and bounds.choice.forgone <= case.forgone(bounds, itinerary):
        return
    with suppress(OutOfBudget):
        witness = workspace.oracle.deadlines.completed(itinerary, case.kept(bounds, itinerary), budget)
        if witness is not None:
            bounds.offer_witness(witness)
