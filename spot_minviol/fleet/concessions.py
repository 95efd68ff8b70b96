"""Gives up as little as possible when the best choice of specs cannot be driven.

The cheapest spec that may be to blame is dropped, and the relaxation chooses again, until the robots get
through. Then each dropped spec has another chance, the dearest first. These are guesses, so no bound rises.
"""

from typing import NamedTuple

from ..search.bounds import Bounds
from . import refinement
from .refinement import Refinement
from .setbacks import Setback


class Tuning(NamedTuple):
    one_by_one: int = 8  # rounds. After them each drops twice as many as the last
    second_chances: int = 12


TUNING = Tuning()


class Failure(NamedTuple):
    specs: frozenset[int]
    setback: Setback


class Concessions:
    def __init__(self, team: Refinement, bounds: Bounds) -> None:
        self._team = team
        self._bounds = bounds

    def make(self, wanted: frozenset[int], setback: Setback) -> None:
        dropped: list[int] = []
        failure: Failure | None = Failure(wanted, setback)
        rounds = 0
        while failure is not None:
            suspects = self._suspects(failure)
            if not suspects:
                return
            dropped += suspects[: 2 ** max(0, rounds - TUNING.one_by_one)]
            failure = self._try_without(frozenset(dropped))
            rounds += 1
        given_up = frozenset(dropped)
        for spec in sorted(dropped[:-1], key=self._price, reverse=True)[: TUNING.second_chances]:
            if self._try_without(given_up - {spec}) is None:
                given_up -= {spec}

    def _try_without(self, dropped: frozenset[int]) -> Failure | None:
        """None once there is a plan as good as any without those specs."""
        bounds = self._bounds
        specs: frozenset[int] = frozenset()
        for _ in range(refinement.TUNING.most_lessons):
            proposal = self._team.solve_without(dropped)
            if proposal is None:
                return Failure(frozenset(), Setback(frozenset(), frozenset()))
            specs = proposal.specs
            if bounds.score is not None and self._worth(specs) <= self._worth(bounds.score.satisfied):
                return None
            outcome = self._team.drive(proposal, bounds.offer_scored)
            if outcome.setback is not None:
                return Failure(specs, outcome.setback)
            if not outcome.has_learnt:
                return None
        return Failure(specs, Setback(frozenset(), frozenset()))

    def _suspects(self, failure: Failure) -> list[int]:
        """The soft specs about the robots in trouble, or else all of them. The cheapest comes first."""
        missed, stuck = failure.setback
        robots = set[int]().union(*map(self._team.robots_of, missed)) or stuck
        soft = sorted(failure.specs - self._bounds.required, key=lambda spec: (self._price(spec), spec))
        return [spec for spec in soft if spec in missed or self._team.robots_of(spec) & robots] or soft

    def _price(self, spec: int) -> int:
        return self._bounds.prices.get(spec, 0)

    def _worth(self, specs: frozenset[int]) -> int:
        return sum(map(self._price, specs))
