"""Chooses among deadlines that compete, as the richest solution of their orienteering problem.

That problem relaxes the mission, so what it must forgo is a lower bound. A soft spec that forbids places is
either kept, which blocks them, or paid for.
"""

from itertools import combinations
from math import inf
from typing import NamedTuple

from ...model.budget import Budget, OutOfBudget
from ..abstraction.orienteering import Race
from ..bounds import Bounds
from ..workspace import Workspace


class Tuning(NamedTuple):
    most_zones: int = 3  # soft specs that forbid places, of which every subset is tried


TUNING = Tuning()


class Outcome(NamedTuple):
    forgone: int
    race: Race
    lost: set[int]


class DeadlineChoice:
    name = "orienteering"

    def __init__(self, workspace: Workspace) -> None:
        self._oracle = workspace.oracle
        self.least_steps: int | None = (
            None  # that a plan needs to forgo no more than the bound that this has set
        )

    def obstacle(self, bounds: Bounds) -> str | None:
        return self._oracle.deadlines.orienteering.obstacle([*bounds.required, *bounds.prices])

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        specs = [*sorted(bounds.required), *sorted(bounds.prices)]
        dearest_first = sorted(specs, key=lambda spec: -bounds.prices.get(spec, inf))
        timed = self._oracle.deadlines.orienteering.timed(dearest_first, budget)
        fatal = sum(bounds.prices.values()) + 1  # the price of a required spec
        worth = {spec: bounds.prices.get(spec, fatal) for spec in timed}
        if sum(worth.values()) >= 2**63:
            return
        if not timed:
            raise OutOfBudget  # a spec that has no automaton yet may have a deadline
        outcomes = self._outcomes(bounds, worth, specs, budget)
        best = min(outcomes, key=lambda outcome: (outcome.forgone, outcome.race.steps))
        is_proven = all(outcome.race.is_best for outcome in outcomes)
        if is_proven and best.forgone >= fatal:
            bounds.refute()
            return
        if is_proven:
            bounds.raise_least_forgone(best.forgone)
            self.least_steps = best.race.steps
        if best.forgone < fatal:
            kept = [spec for spec in specs if spec not in best.lost]
            witness = self._oracle.deadlines.completed(best.race, kept, budget)
            if witness is not None:
                bounds.offer_witness(witness)
        if not bounds.is_choice_proven:
            raise OutOfBudget  # more specs may get automata, and more work may complete the race

    def _outcomes(
        self, bounds: Bounds, worth: dict[int, int], specs: list[int], budget: Budget
    ) -> list[Outcome]:
        """One for each set of zones that may be entered. Ignoring the cheaper zones only relaxes."""
        orienteering = self._oracle.deadlines.orienteering
        zones = orienteering.forbidding(specs)
        hard = [spec for spec in zones if spec not in bounds.prices]
        soft = sorted((spec for spec in zones if spec in bounds.prices), key=bounds.prices.__getitem__)
        soft = soft[-TUNING.most_zones :]
        outcomes = []
        for size in range(len(soft) + 1):
            for entered in combinations(soft, size):
                wanted = {spec: amount for spec, amount in worth.items() if spec not in entered}
                race = orienteering.race(wanted, {*hard, *soft}.difference(entered), 0, budget)
                forgone = sum(worth[spec] for spec in race.missed) + sum(
                    bounds.prices[spec] for spec in entered
                )
                outcomes.append(Outcome(forgone, race, {*race.missed, *entered}))
        return outcomes
