"""Gives each errand to a robot, and puts each robot's visits in order. Here robots pass through each other.

It is a vehicle routing problem with deadlines, solved by ruin and recreate (Schrimpf et al., 2000): take some
specs out, put each back where it adds least, and keep the result unless it is much worse.
"""

from collections.abc import Iterable, Mapping
from math import inf
from random import Random
from typing import NamedTuple

from ...model.limits import Limits
from ...model.system import NONE
from .floors import Field, Labels
from .jobs import Errand, Jobs, Rule


class Tuning(NamedTuple):
    most_ruined: int = 8  # specs in one round
    first_tolerance: float = 0.03  # of the travel, by which a worse schedule is taken. It falls to 0
    blink: float = 0.1  # the chance to overlook a robot, so that the same specs are put back in new ways


TUNING = Tuning()


class Stop(NamedTuple):
    errand: Errand
    field: Field
    due: float


class Lessons(NamedTuple):
    """From routing that failed."""

    margins: dict[Errand, int]  # steps to keep in hand
    banned: set[tuple[Errand, int]]


class Schedule(NamedTuple):
    stops: list[list[Stop]]  # of each robot
    efforts: list[float]
    served: dict[int, dict[Errand, int]]  # for each spec whose errands are all run, their robots

    def copy(self) -> "Schedule":
        return Schedule(list(self.stops), list(self.efforts), dict(self.served))


class Assignment:
    def __init__(
        self,
        jobs: Jobs,
        rules: list[Rule],
        prices: Mapping[int, int],
        lessons: Lessons,
        by_cost: bool,
        limits: Limits,
        seed: int,
    ) -> None:
        """It serves the specs with a price. Without `by_cost` it shares the work out, to be done soon."""
        self._jobs = jobs
        self._prices = prices
        self._lessons = lessons
        self._by_cost = by_cost
        self._limits = limits
        self._random = Random(seed)
        self._is_a_retry = seed > 0
        self._errands: dict[int, list[Errand]] = {}
        for errand in jobs.errands:
            if errand.spec in prices:
                self._errands.setdefault(errand.spec, []).append(errand)
        visits = (
            visit for errand in jobs.errands for way in errand.ways.values() for visit in way.itinerary.visits
        )
        self._takes_cheap_ways = by_cost and all(visit.due == inf for visit in visits)
        robots = range(len(jobs.floors))
        own_rules = [[rule for rule in rules if rule.robots == {robot}] for robot in robots]
        self._avoided = [frozenset[int]().union(*(rule.avoided for rule in own)) for own in own_rules]
        self.homes = [self._home(robot, own_rules[robot]) for robot in robots]
        self._stops: dict[tuple[Errand, int], list[Stop]] = {}
        self.work = 0  # stops that were tried

    def _field(self, robot: int, goal: Labels) -> Field:
        return self._jobs.floors[robot].field(goal, self._avoided[robot], self._takes_cheap_ways)

    def _home(self, robot: int, rules: list[Rule]) -> Field | None:
        homes = [rule.homes for rule in rules if rule.homes is not None]
        return self._field(robot, frozenset.intersection(*homes)) if homes else None

    def _stops_of(self, errand: Errand, robot: int) -> list[Stop]:
        if (errand, robot) not in self._stops:
            visits = errand.ways[robot].itinerary.visits
            self._stops[errand, robot] = [Stop(errand, self._field(robot, goal), due) for goal, due in visits]
        return self._stops[errand, robot]

    def effort(self, robot: int, stops: list[Stop]) -> float:
        """What is to be least, in sum. It is infinite if a deadline is missed."""
        self.work += 1 + len(stops)
        margins = self._lessons.margins
        state = self._jobs.starts[robot]
        time, cost = 0, 0.0
        for errand, (steps, costs, ends), due in stops:
            time += steps[state]
            if time >= NONE or time + margins.get(errand, 0) > due:
                return inf
            cost += costs[state]
            state = ends[state]
        home = self.homes[robot]
        if home is not None:
            if home.steps[state] == NONE:
                return inf
            time += home.steps[state]
            cost += home.costs[state]
        return cost if self._by_cost else time * time

    def lost(self, schedule: Schedule) -> int:
        return sum(self._prices[spec] for spec in self._errands if spec not in schedule.served)

    def best(self, rounds: int, work: int) -> Schedule:
        """Without `by_cost`, it stops as soon as every spec is served."""
        robots = range(len(self._jobs.floors))
        best = Schedule([[] for _ in robots], [self.effort(robot, []) for robot in robots], {})
        order = (
            self._in_some_order(self._errands)
            if self._is_a_retry
            else sorted(self._errands, key=self._urgency)
        )
        self._recreate(best, order, blink=0)
        hopeless = {spec for spec in self._errands if spec not in best.served and not self._fits_alone(spec)}
        current = best
        last = self.work + work
        for done in range(rounds):
            is_whole = len(best.served) + len(hopeless) == len(self._errands)
            if (is_whole and not self._by_cost) or self.work > last or not best.served:
                break
            self._limits.poll()
            tried = current.copy()
            self._ruin(tried)
            self._recreate(
                tried,
                self._in_some_order(self._errands.keys() - tried.served.keys() - hopeless),
                TUNING.blink,
            )
            progress = max(done / rounds, 1 - (last - self.work) / work)
            tolerance = 1 + TUNING.first_tolerance * (1 - progress) * self._random.random()
            if self._rank(tried) <= self._rank(current, tolerance):
                current = tried
            if self._rank(tried) < self._rank(best):
                best = tried
        return best

    def _rank(self, schedule: Schedule, tolerance: float = 1) -> tuple[int, float]:
        return self.lost(schedule), tolerance * sum(schedule.efforts)

    def _urgency(self, spec: int) -> tuple[float, int]:
        ways = (way for errand in self._errands[spec] for way in errand.ways.values())
        return min((visit.due for way in ways for visit in way.itinerary.visits), default=inf), -self._prices[
            spec
        ]

    def _fits_alone(self, spec: int) -> bool:
        return all(
            any(self.effort(robot, self._stops_of(errand, robot)) < inf for robot in errand.ways)
            for errand in self._errands[spec]
        )

    def _in_some_order(self, specs: Iterable[int]) -> list[int]:
        order = sorted(specs)
        self._random.shuffle(order)
        dice = self._random.random()
        if dice < 0.3:
            order.sort(key=lambda spec: -self._prices[spec])
        elif dice < 0.5:
            order.sort(key=self._urgency)
        return order

    def _ruin(self, schedule: Schedule) -> None:
        """Takes out what one or two robots do, or else any specs."""
        specs = sorted(schedule.served)
        self._random.shuffle(specs)
        if self._random.random() < 0.5:
            robots = {
                robot
                for spec in specs[: self._random.randint(1, 3)]
                for robot in schedule.served[spec].values()
            }
            specs = [spec for spec in specs if not robots.isdisjoint(schedule.served[spec].values())]
            count = TUNING.most_ruined
        else:
            count = self._random.randint(1, TUNING.most_ruined)
        for spec in specs[:count]:
            self._take_out(schedule, spec)

    def _take_out(self, schedule: Schedule, spec: int) -> None:
        """A robot's way may lead elsewhere then, and be too long. In that case the spec stays."""
        changed = {}
        for robot in set(schedule.served[spec].values()):
            stops = [stop for stop in schedule.stops[robot] if stop.errand.spec != spec]
            changed[robot] = stops, self.effort(robot, stops)
        if all(effort < inf for _, effort in changed.values()):
            del schedule.served[spec]
            for robot, (stops, effort) in changed.items():
                schedule.stops[robot], schedule.efforts[robot] = stops, effort

    def _recreate(self, schedule: Schedule, specs: list[int], blink: float) -> None:
        for spec in specs:
            self._limits.poll()
            stops, efforts = list(schedule.stops), list(schedule.efforts)
            robots = {}
            for errand in self._errands[spec]:
                robot = self._put_in(errand, stops, efforts, blink)
                if robot is None:
                    break
                robots[errand] = robot
            else:
                schedule.stops[:], schedule.efforts[:] = stops, efforts
                schedule.served[spec] = robots

    def _put_in(
        self, errand: Errand, stops: list[list[Stop]], efforts: list[float], blink: float
    ) -> int | None:
        """Returns the robot to which it adds least."""
        least, chosen = inf, None
        for robot in errand.ways:
            if (errand, robot) in self._lessons.banned:
                continue
            if blink and len(errand.ways) > 1 and self._random.random() < blink:
                continue
            effort, longer = self._with(robot, stops[robot], self._stops_of(errand, robot))
            if effort - efforts[robot] < least:
                least, chosen = effort - efforts[robot], (robot, longer, effort)
        if chosen is None:
            return None
        robot, stops[robot], efforts[robot] = chosen
        return robot

    def _with(self, robot: int, stops: list[Stop], new: list[Stop]) -> tuple[float, list[Stop]]:
        """The first of the new stops may come anywhere. The others follow at once, or after a later stop."""
        best = self.effort(robot, stops) if not new else inf, stops
        for first in range(len(stops) + 1 if new else 0):
            for rest in range(first, len(stops) + 1 if new[1:] else first + 1):
                longer = [*stops[:first], new[0], *stops[first:rest], *new[1:], *stops[rest:]]
                effort = self.effort(robot, longer)
                if effort < best[0]:
                    best = effort, longer
        return best
