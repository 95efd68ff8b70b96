"""Deadlines as an orienteering problem: which places can be reached in time, one after another?

Only the deadlines and the places that a spec forbids count, so what is lost here is lost by every plan. The
rest of the mission is then planned from where the last deadline is met.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from math import inf
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...model.problem import Problem, Step
from ...model.route import Route
from ..abstraction.closure import MetricClosure
from ..abstraction.landmarks import blocked_by
from ..choose.standing import Standing
from .protocol import NOT_YET, Decision, Decider, Witness
from .shrinking import minimal

_LEAST_COUNTER = 8  # states. The product deals with shorter deadlines
_MOST_GOALS, _MOST_PLACES = 64, 512  # the bits of a word; each place costs a search of the system
_MOST_ZONES = 3  # soft specs that forbid places, of which every subset is tried
_WORK_PER_TRANSITION, _WORK_PER_EDGE = 100, 1


class Goal(NamedTuple):
    labels: int
    due: int


class Race(NamedTuple):
    missed: list[int]
    steps: int  # that it takes, at least, to miss no more than that
    places: list[int]
    blocked: int
    is_best: bool


class Deadlines:
    def __init__(self, closure: MetricClosure, method_for: Callable[[Problem], Decider]) -> None:
        self._closure, self._method_for = closure, method_for
        self._goals: dict[int, Goal | None] = {}
        self._zones: dict[int, int] = {}
        self._tables: dict[tuple[int, tuple[int, ...]], list[list[float]]] = {}

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        if not (timed := self._timed(specs, budget)):
            return NOT_YET
        zones = self._forbidding(specs)

        def race(among: Sequence[int]) -> Race:
            worth = {spec: 1 for spec in among if spec in timed}
            if not (found := self._race(worth, set(among) & set(zones), len(worth), budget)).is_best:
                raise OutOfBudget
            return found

        if (found := race(among := [*timed, *zones])).missed:
            return Decision(conflicts=[frozenset(minimal(among, lambda fewer: bool(race(fewer).missed)))])
        witness = self._completed(found, specs, budget)
        return Decision(witness) if witness and witness.specs >= set(specs) else Decision(near_miss=witness)

    def maximize(self, standing: Standing, budget: Budget) -> int:
        """Returns steps that a plan needs, at least, to lose no more than the floor that this sets."""
        specs, prices = [*sorted(standing.required), *sorted(standing.prices)], standing.prices
        timed = self._timed(sorted(specs, key=lambda spec: -prices.get(spec, inf)), budget)
        never = sum(prices.values()) + 1
        worth = {spec: prices.get(spec, never) for spec in timed}
        if not timed or sum(worth.values()) >= 2**63:
            return 0
        zones = self._forbidding(specs)
        soft = sorted((spec for spec in zones if spec in prices), key=prices.__getitem__)[-_MOST_ZONES:]
        hard, outcomes = [spec for spec in zones if spec not in prices], []
        for entered in (each for size in range(len(soft) + 1) for each in combinations(soft, size)):
            wanted = {spec: amount for spec, amount in worth.items() if spec not in entered}
            race = self._race(wanted, {*hard, *soft}.difference(entered), 0, budget)
            loss = sum(map(worth.__getitem__, race.missed)) + sum(map(prices.__getitem__, entered))
            outcomes.append((loss, race.steps, race, {*race.missed, *entered}))
        loss, steps, race, lost = min(outcomes, key=lambda outcome: outcome[:2])
        if is_best := all(outcome[2].is_best for outcome in outcomes):
            standing.infeasible = loss >= never
            standing.raise_floor(loss * (loss < never))
        kept = [spec for spec in specs if spec not in lost]
        if loss < never and (witness := self._completed(race, kept, budget)):
            standing.offer(witness)
        return steps * is_best

    def _timed(self, specs: Iterable[int], budget: Budget) -> list[int]:
        """The first of the specs that have a deadline, if there are several."""
        closure = self._closure
        long = [
            s for s in specs if any(table.states >= _LEAST_COUNTER for table in closure.tables.get(s, ()))
        ]
        if len(long) < 2 or not closure.is_plain:
            return []
        timed, places = [], 0
        for spec in long:
            if spec not in self._goals:
                tables = closure.tables[spec]
                budget.pay(_WORK_PER_TRANSITION * sum(len(table.edges) for table in tables))
                found = (closure.projection(spec, at).deadline() for at in range(len(tables)))
                self._goals[spec] = next((Goal(*each) for each in found if each), None)
            if (goal := self._goals[spec]) and places + closure.count(goal.labels) <= _MOST_PLACES:
                timed.append(spec)
                places += closure.count(goal.labels)
        return timed[:_MOST_GOALS] if len(timed) > 1 else []

    def _forbidding(self, specs: Iterable[int]) -> list[int]:
        for spec in specs:
            if spec not in self._zones and spec in self._closure.tables:
                self._zones[spec] = blocked_by(self._closure.projections([spec]))
        return [spec for spec in specs if self._zones.get(spec)]

    def _race(self, worth: dict[int, int], zones: Iterable[int], wanted: int, budget: Budget) -> Race:
        """A race that earns less than what is `wanted` is of no interest."""
        closure, blocked = self._closure, 0
        for spec in zones:
            blocked |= self._zones[spec]
        goals = [goal for spec in worth if (goal := self._goals[spec])]
        met: dict[int, int] = {}
        for at, goal in enumerate(goals):
            for place in closure.places(goal.labels):
                met[place] = met.get(place, 0) | 1 << at
        places, table = self._distances(sorted(met), blocked, budget)
        masks, dues = [0, *(met.get(place, 0) for place in places)], [goal.due for goal in goals]
        order, reached, steps, is_best, work = _core.orienteer(
            table, masks, dues, list(worth.values()), wanted, max(0, budget.left), closure.limits.poll
        )
        budget.left -= work
        missed = [spec for at, spec in enumerate(worth) if not reached >> at & 1]
        return Race(missed, steps, [places[stop - 1] for stop in order], blocked, is_best)

    def _distances(
        self, places: list[int], blocked: int, budget: Budget
    ) -> tuple[tuple[int, ...], list[list[float]]]:
        """Between the start and some places that include these."""
        for (without, known), table in self._tables.items():
            if without == blocked and set(places).issubset(known):
                return known, table
        system, known = self._closure.problem.system, tuple(places)
        budget.pay(_WORK_PER_EDGE * len(system.targets) * len(places))
        stops = [system.initial, *([place] for place in places)]
        self._tables[blocked, known] = self._closure.paths(blocked, True).table(
            stops, self._closure.limits.poll
        )
        return known, self._tables[blocked, known]

    def _completed(self, race: Race, specs: Sequence[int], budget: Budget) -> Witness | None:
        closure, problem, limits = self._closure, self._closure.problem, self._closure.limits
        stops = [problem.system.initial, *([place] for place in race.places)]
        length, first, edges, _ = closure.paths(race.blocked, True).walk(stops, [], 1, limits.poll)
        if length == inf:
            return None
        moves, last = closure.moves(first, edges)
        route = closure.ended(moves, last)
        if witness := route and Witness(problem, limits, (), route):
            witness.specs = frozenset(witness.kept(specs))
        if not moves or (witness and len(witness.specs) == len(specs)):
            return witness
        past = (Step(move.state, None, problem.true_in(move.true)) for move in moves)
        rest = replace(
            problem, system=replace(problem.system, initial=[last]), history=(*problem.history, *past)
        )
        if onward := self._method_for(rest).decide(specs, budget).witness:
            return Witness(problem, limits, specs, Route(moves + onward.route.prefix, onward.route.cycle))
        return witness
