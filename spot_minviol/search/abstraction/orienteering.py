"""Deadlines as an orienteering problem: which places can be reached in time, one after another?

Only the deadlines and the places that a spec forbids count. Every plan is a solution of that relaxation, so
what cannot be met here is lost by every plan.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget
from .closure import MetricClosure
from .landmarks import blocked_by


class Tuning(NamedTuple):
    least_counter: int = 8  # states. The product deals with shorter deadlines
    most_goals: int = 64  # the bits of a word
    most_places: int = 512  # each costs a search of the system
    work_per_transition: int = 100  # to find an automaton's deadline, in Python


TUNING = Tuning()


class Goal(NamedTuple):
    labels: int
    due: int  # the last step at which one of them may first be read


class Race(NamedTuple):
    missed: list[int]  # specs
    steps: int  # that it takes, at least, to miss no more than that
    places: list[int]  # in the order of their visits
    blocked: int  # labels
    is_best: bool


class Orienteering:
    def __init__(self, closure: MetricClosure) -> None:
        self._closure = closure
        self._goals: dict[int, Goal | None] = {}
        self._zones: dict[int, int] = {}  # the labels that each spec forbids
        self._tables: dict[tuple[int, tuple[int, ...]], list[list[float]]] = {}

    def obstacle(self, specs: Iterable[int]) -> str | None:
        if len(self._counting(specs)) < 2:
            return "fewer than two specs have a long deadline"
        return self._closure.obstacle

    def timed(self, specs: Iterable[int], budget: Budget) -> list[int]:
        """The first of the specs that have a deadline, if there are several."""
        counting = self._counting(specs)
        if len(counting) < 2 or self._closure.obstacle:
            return []
        timed = []
        places = 0
        for spec in counting:
            goal = self._goal_of(spec, budget)
            if goal is not None and places + self._closure.labels.count(goal.labels) <= TUNING.most_places:
                timed.append(spec)
                places += self._closure.labels.count(goal.labels)
        return timed[: TUNING.most_goals] if len(timed) > 1 else []

    def forbidding(self, specs: Iterable[int]) -> list[int]:
        """The specs that forbid some places outright."""
        found = []
        for spec in specs:
            if spec not in self._zones and spec in self._closure.tables:
                self._zones[spec] = blocked_by(self._closure.projections([spec]))
            if self._zones.get(spec):
                found.append(spec)
        return found

    def race(self, worth: dict[int, int], zones: Iterable[int], wanted: int, budget: Budget) -> Race:
        """The richest set of timed specs that can be met. One that earns less than `wanted` is of
        no interest.
        """
        blocked = 0
        for spec in zones:
            blocked |= self._zones[spec]
        goals = [goal for goal in map(self._goals.get, worth) if goal is not None]
        met_at: dict[int, int] = {}  # each place's goals, as a mask
        for number, goal in enumerate(goals):
            for place in self._closure.places(goal.labels):
                met_at[place] = met_at.get(place, 0) | 1 << number
        places, table = self._distances(sorted(met_at), blocked, budget)
        masks = [0, *(met_at.get(place, 0) for place in places)]
        dues = [goal.due for goal in goals]
        order, reached, steps, is_best, work = _core.orienteer(
            table, masks, dues, list(worth.values()), wanted, max(0, budget.left), self._closure.limits.poll
        )
        budget.left -= work
        missed = [spec for number, spec in enumerate(worth) if not reached >> number & 1]
        return Race(missed, steps, [places[stop - 1] for stop in order], blocked, is_best)

    def _counting(self, specs: Iterable[int]) -> list[int]:
        tables = self._closure.tables
        return [
            spec
            for spec in specs
            if any(table.states >= TUNING.least_counter for table in tables.get(spec, ()))
        ]

    def _goal_of(self, spec: int, budget: Budget) -> Goal | None:
        if spec not in self._goals:
            tables = self._closure.tables[spec]
            budget.pay(TUNING.work_per_transition * sum(len(table.edges) for table in tables))
            deadlines = (self._closure.projection(spec, part).deadline() for part in range(len(tables)))
            self._goals[spec] = next((Goal(*deadline) for deadline in deadlines if deadline), None)
        return self._goals[spec]

    def _distances(
        self, places: list[int], blocked: int, budget: Budget
    ) -> tuple[tuple[int, ...], list[list[float]]]:
        """In steps, between the start and some places that include these."""
        for (without, known), table in self._tables.items():
            if without == blocked and set(places).issubset(known):
                return known, table
        system = self._closure.problem.system
        budget.pay(len(system.targets) * len(places))
        stops = [system.initial, *([place] for place in places)]
        table = self._closure.distances(stops, blocked, count_steps=True)
        self._tables[blocked, tuple(places)] = table
        return tuple(places), table
