"""Bounds from the landmarks of the errands, if robots could pass through each other.

In any plan, each errand of a kept spec has a robot that passes its landmarks in time. Take each robot's
landmarks in the order in which it passes them: from one to the next it needs at least the fewest steps and
the least cost between the two. That is a vehicle routing problem, which HiGHS bounds as an integer program.
"""

from collections.abc import Collection, Mapping
from functools import cache
from math import ceil, gcd, inf
from typing import NamedTuple

from ...model.limits import Limits
from ...model.system import NONE
from .floors import Floor, Labels
from .itineraries import Visit
from .jobs import Errand, Jobs
from .program import Program


class Tuning(NamedTuple):
    most_landmarks: int = 160  # the program has a variable for each pair
    largest_price: int = 10**6  # HiGHS rounds, so larger ones might not add up exactly
    tolerance: float = 1e-6


TUNING = Tuning()


class Landmark(NamedTuple):
    errand: Errand
    visits: dict[int, Visit]  # by each robot that could be there in time


class Leg(NamedTuple):
    steps: float
    cost: float


class Relaxation:
    def __init__(self, jobs: Jobs, specs: Collection[int], required: Collection[int], limits: Limits) -> None:
        """Of the errands of those specs. The rules of the required ones hold throughout."""
        self._jobs = jobs
        self._limits = limits
        self._leg = cache(self._least_leg)
        self.rules = [rule for rule in jobs.rules if rule.spec in required and rule.is_exact and rule.avoided]
        self._avoided = [
            frozenset[int]().union(*(rule.avoided for rule in self.rules if robot in rule.robots))
            for robot in range(len(jobs.floors))
        ]
        self.landmarks: list[Landmark] = []
        self.impossible: set[int] = set()  # specs with an errand that no robot can run, even alone
        for errand in jobs.errands:
            if errand.spec in specs and errand.is_exact:
                self._add(errand)
        self.landmarks = [each for each in self.landmarks if each.errand.spec not in self.impossible]

    def _add(self, errand: Errand) -> None:
        ways = {robot: way.itinerary.landmarks for robot, way in errand.ways.items()}
        ways = {robot: visits for robot, visits in ways.items() if self._is_in_time(robot, visits)}
        if not ways:
            self.impossible.add(errand.spec)
        elif all(ways.values()):
            self.landmarks.append(Landmark(errand, {robot: visits[-1] for robot, visits in ways.items()}))
            if all(len(visits) > 1 for visits in ways.values()):
                self.landmarks.append(Landmark(errand, {robot: visits[0] for robot, visits in ways.items()}))

    def _is_in_time(self, robot: int, visits: tuple[Visit, ...]) -> bool:
        time = 0.0
        for at, visit in enumerate(visits):
            time += self._between(robot, visits[at - 1].goal if at else None, visit.goal).steps
            # Legs may join at different states of a goal, and so add up to less than the straight way.
            time = max(time, self._between(robot, None, visit.goal).steps)
            if time == inf or time > visit.due:
                return False
        return True

    def _between(self, robot: int, source: Labels | None, goal: Labels) -> Leg:
        """From the robot's start if there is no source."""
        starts = tuple(self._jobs.team.members[robot].initial) if source is None else ()
        return self._leg(self._jobs.floors[robot], self._avoided[robot], source or frozenset(), starts, goal)

    def _least_leg(
        self, floor: Floor, avoided: Labels, source: Labels, starts: tuple[int, ...], goal: Labels
    ) -> Leg:
        self._limits.poll()
        states = [*starts, *(state for label in source for state in floor.states_by_label[label])]
        steps = floor.field(goal, avoided, by_cost=False).steps
        states = [state for state in states if steps[state] != NONE]
        if not states:
            return Leg(inf, inf)
        costs = floor.field(goal, avoided, by_cost=True).costs
        return Leg(min(steps[state] for state in states), min(costs[state] for state in states))

    @property
    def is_modest(self) -> bool:
        return 0 < len(self.landmarks) <= TUNING.most_landmarks

    @property
    def has_deadlines(self) -> bool:
        return any(visit.due < inf for landmark in self.landmarks for visit in landmark.visits.values())

    def least_forgone(self, prices: Mapping[int, int]) -> int | None:
        """Specs with no price must be kept. None if they cannot be."""
        if not self.impossible <= prices.keys():
            return None
        sure = sum(prices[spec] for spec in self.impossible)
        at_stake = {
            each.errand.spec: prices[each.errand.spec]
            for each in self.landmarks
            if each.errand.spec in prices
        }
        unit = gcd(*at_stake.values()) or 1
        if (
            not self.is_modest
            or not self.has_deadlines
            or sum(at_stake.values()) > unit * TUNING.largest_price
        ):
            return sure
        program, lost, _ = self._program(at_stake)
        bound = program.lower_bound(
            {lost[spec]: price // unit for spec, price in at_stake.items()}, self._limits
        )
        return (
            None if bound == inf else sure + unit * max(0, ceil(bound - TUNING.tolerance * (1 + abs(bound))))
        )

    def least_cost(self, prices: Mapping[int, int], most_forgone: int) -> float:
        """Of the plans that forgo no more than that."""
        if not self.is_modest:
            return 0
        most_forgone -= sum(prices.get(spec, 0) for spec in self.impossible)
        specs = {each.errand.spec for each in self.landmarks}
        optional = {spec: prices[spec] for spec in specs & prices.keys() if prices[spec] <= most_forgone}
        program, lost, costs = self._program(optional)
        if optional and most_forgone <= TUNING.largest_price:
            program.at_most({lost[spec]: price for spec, price in optional.items()}, most_forgone)
        bound = program.lower_bound(costs, self._limits)
        if not 0 < bound < inf:
            return 0
        bound *= 1 - TUNING.tolerance
        return ceil(bound) if all(cost == int(cost) for cost in costs.values()) else bound

    def _program(self, optional: Collection[int]) -> tuple[Program, dict[int, int], dict[int, float]]:
        """With the variable that says that a spec is lost, and the cost of each leg's variable."""
        program = Program()
        lost = {spec: program.binary() for spec in optional}
        landmarks = self.landmarks
        firsts = [
            {robot: self._between(robot, None, visit.goal) for robot, visit in each.visits.items()}
            for each in landmarks
        ]
        earliest = [min(leg.steps for leg in legs.values()) for legs in firsts]
        dues = [max(visit.due for visit in each.visits.values()) for each in landmarks]
        legs = self._legs(earliest, dues)
        # Without its deadlines and its waits, no route takes longer than this.
        longest = max(leg.steps for legs in firsts for leg in legs.values())
        longest += len(landmarks) * max((leg.steps for leg in legs.values()), default=0)
        dues = [min(due, longest) for due in dues]
        times = [program.number(first, due) for first, due in zip(earliest, dues, strict=True)]
        costs: dict[int, float] = {}
        entering: list[dict[int, float]] = [
            {} for _ in landmarks
        ]  # a leg's variable, and when it arrives at best
        leaving: dict[tuple[str, int], list[int]] = {}
        for target, own in enumerate(firsts):
            for robot, leg in own.items():
                taken = program.binary()
                costs[taken], entering[target][taken] = leg.cost, leg.steps
                leaving.setdefault(("robot", robot), []).append(taken)
        for (source, target), leg in legs.items():
            taken = program.binary()
            costs[taken], entering[target][taken] = leg.cost, earliest[source] + leg.steps
            leaving.setdefault(("landmark", source), []).append(taken)
            slack = dues[source] + leg.steps - earliest[target]
            if slack > 0:  # if the leg is taken, its steps pass between the two
                program.at_most({times[source]: 1, times[target]: -1, taken: slack}, slack - leg.steps)
        for (kind, source), variables in leaving.items():
            spec = landmarks[source].errand.spec if kind == "landmark" else None
            program.at_most(dict.fromkeys([*variables, *([lost[spec]] if spec in lost else [])], 1), 1)
        for target, arrivals in enumerate(entering):
            spec = landmarks[target].errand.spec
            program.exactly(dict.fromkeys([*arrivals, *([lost[spec]] if spec in lost else [])], 1), 1)
            program.at_most({**arrivals, times[target]: -1}, 0)
        return program, lost, costs

    def _legs(self, earliest: list[float], dues: list[float]) -> dict[tuple[int, int], Leg]:
        """Between landmarks that one robot could pass in turn. Two at one step go by their numbers."""
        legs = {}
        for source, one in enumerate(self.landmarks):
            for target, other in enumerate(self.landmarks):
                robots = one.visits.keys() & other.visits.keys() if source != target else ()
                ways = {
                    self._between(robot, one.visits[robot].goal, other.visits[robot].goal) for robot in robots
                }
                steps = max(min((way.steps for way in ways), default=inf), target < source)
                if steps < inf and earliest[source] + steps <= dues[target]:
                    legs[source, target] = Leg(steps, min(way.cost for way in ways))
        return legs
