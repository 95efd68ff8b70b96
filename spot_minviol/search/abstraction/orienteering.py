"""Deadlines as an orienteering problem with time windows: which places can be reached in time, one after
another, and at what cost?

Only the goals and the places that a spec forbids count. Every plan is a solution of that relaxation, so what
cannot be met here is lost by every plan.
"""

from collections.abc import Collection, Iterable
from math import gcd, inf
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget
from ...model.problem import Problem
from .closure import MetricClosure
from .counters import counting, why_no_race
from .course import Course, Courses
from .goals import Goal, Goals
from .landmarks import blocked_by


class Tuning(NamedTuple):
    most_goals: int = 512  # each stop keeps a set of them for each time at which one expires
    most_places: int = 512  # each costs a search of the system
    searches_kept: int = 16  # unfinished ones: two for each set of zones
    work_per_pair: int = 20  # of stops, to set a search up


TUNING = Tuning()
_MOST_WORTH = 2**63


class Entry(NamedTuple):
    """What a race is run for."""

    goals: tuple[Goal, ...]
    prices: tuple[int, ...]  # of each goal, or 0 if it is required
    blocked: int  # labels


class Aim(NamedTuple):
    """Of a race for the least cost."""

    most_forgone: int
    to_beat: float
    is_for_lassos: bool = False  # its bound has to hold for them


class Itinerary(NamedTuple):
    places: list[int]  # in the order of their visits
    not_before: list[int]  # the time until which it stays at each
    end: tuple[int, ...]  # the places at one of which it then settles, if it has to
    blocked: int  # labels
    missed: frozenset[int]  # specs


class Race(NamedTuple):
    itinerary: Itinerary | None  # the best so far
    least_forgone: float  # by any route. Infinite if none meets the required goals
    least_cost: float  # of any route that is within the aim, or else the cost to beat
    is_best: bool


class Orienteering:
    def __init__(self, problem: Problem, closure: MetricClosure) -> None:
        """The closure may be that of the problem's untimed relaxation."""
        self.courses = Courses(problem, closure)
        self._problem = problem
        self._closure = closure
        self._goals = Goals(problem, closure)
        self._zones: dict[int, int] = {}  # the labels that each spec forbids
        self._finished: dict[tuple[Entry, Aim | None], Race] = {}
        self._running: dict[tuple[Entry, Aim | None], tuple[Course, _core.Orienteering]] = {}

    def obstacle(self, specs: Collection[int]) -> str | None:
        if not self._problem.timed:
            if cause := why_no_race(specs, self._closure.tables):
                return cause
        elif not any(map(self._goals.windows_of, specs)):
            return "no spec has a deadline or a window for a place"
        return self._closure.obstacle

    def goals(self, specs: Collection[int], prices: Collection[int], budget: Budget) -> list[Goal]:
        """Those of the first specs. A spec that has a price is lost only once, so it has one goal at most."""
        if self.obstacle(specs):
            return []
        goals = []
        places: set[int] = set()
        for spec in specs if self._problem.timed else counting(specs, self._closure.tables):
            for goal in self._goals.of(spec, budget):
                if len(places.union(goal.places)) <= TUNING.most_places:
                    goals.append(goal)
                    places.update(goal.places)
                    if spec in prices:
                        break
        fewest = 1 if self._problem.timed else 2
        return goals[: TUNING.most_goals] if len(goals) >= fewest else []

    def forbidding(self, specs: Iterable[int]) -> list[int]:
        """The specs that forbid some places outright."""
        found = []
        for spec in specs:
            if spec not in self._zones and spec in self._closure.tables:
                self._zones[spec] = blocked_by(self._closure.projections([spec]))
            if self._zones.get(spec):
                found.append(spec)
        return found

    def entry(self, goals: list[Goal], prices: dict[int, int], zones: Iterable[int]) -> Entry:
        """The goals of specs with no price are required. Of prices too large to add, the least are let go."""
        blocked = 0
        for spec in zones:
            blocked |= self._zones[spec]
        amounts = [prices.get(goal.spec, 0) for goal in goals]
        while sum(amounts) >= _MOST_WORTH * (gcd(*amounts) or 1):
            least = min(filter(None, amounts))
            goals = [goal for goal, amount in zip(goals, amounts, strict=True) if amount != least]
            amounts = [amount for amount in amounts if amount != least]
        return Entry(tuple(goals), tuple(amounts), blocked)

    def course(self, entry: Entry, budget: Budget) -> Course:
        """Its worth is in units of the greatest common divisor of the prices."""
        unit = gcd(*entry.prices) or 1
        worth = [price // unit for price in entry.prices]
        return self.courses.course(list(entry.goals), worth, entry.blocked, budget)

    def race(self, entry: Entry, budget: Budget, aim: Aim | None = None) -> Race:
        """The richest route, or with an aim the cheapest. The same question goes on where it stopped."""
        key = entry, aim
        if key in self._finished:
            return self._finished[key]
        course, search = self._running.pop(key) if key in self._running else self._search(entry, aim, budget)
        budget.left -= search.run(max(0, budget.left), self._closure.limits.poll)
        total = sum(course.worth)
        least_forgone: float = (total - min(total, search.most_earned)) * gcd(*entry.prices)
        if search.is_best and not search.has_route:
            least_forgone = inf
        itinerary = itinerary_of(course, search.visits) if search.has_route else None
        race = Race(itinerary, least_forgone, search.least_cost, search.is_best)
        if race.is_best:
            self._finished[key] = race
            return race
        if len(self._running) == TUNING.searches_kept:
            del self._running[next(iter(self._running))]
        self._running[key] = course, search
        return race

    def _search(self, entry: Entry, aim: Aim | None, budget: Budget) -> tuple[Course, _core.Orienteering]:
        if aim is None:
            course = self.course(entry, budget)
            wanted = 0
        else:
            affordable = tuple(price if price <= aim.most_forgone else 0 for price in entry.prices)
            course = self.course(entry._replace(prices=affordable), budget)
            course = self.courses.with_costs(
                course.within_one_pass() if aim.is_for_lassos else course, budget
            )
            wanted = max(0, sum(course.worth) - aim.most_forgone // (gcd(*affordable) or 1))
        budget.left -= TUNING.work_per_pair * len(course.times) ** 2
        return course, _core.Orienteering(course, wanted, None if aim is None else aim.to_beat)


def itinerary_of(course: Course, visits: list[tuple[int, int]]) -> Itinerary:
    """Each visit is a goal and a stop."""
    met = course.met_by(visits).union(course.required)
    settling = [goal for number, goal in enumerate(course.goals) if goal.is_final and number in met]
    return Itinerary(
        places=[course.places[stop - 1] for _, stop in visits],
        not_before=[course.goals[goal].opens for goal, _ in visits],
        end=settling[0].places if settling else (),
        blocked=course.blocked,
        missed=frozenset(goal.spec for number, goal in enumerate(course.goals) if number not in met),
    )
