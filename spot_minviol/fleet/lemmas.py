"""What the relaxation learns of distances: how soon a robot can be in an area, and at which steps.

Each lemma is true of every walk of the robot, since no step takes it further than one edge. It says no more
than the specs can count, which keeps its automaton small.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from .clauses import Clause
from .events import Events
from .relaxation import Relaxation

_UNKNOWN_HORIZON = 64  # steps that a spec is taken to count if it is an automaton


class Lemmas:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._distances: dict[tuple[int, int | None], dict[int, int]] = {}
        self._knows_parity = False

    def learn_distances(self, events: Events, missed: Sequence[Clause], wanted: Sequence[Clause]) -> bool:
        """Whether the events are faster than some robot. Those nearest to the missed clauses come first."""
        counting = [clause for clause in missed if clause.counts_steps]
        if not counting:
            return False
        horizon = max(clause.horizon or _UNKNOWN_HORIZON for clause in counting)
        until = horizon if all(clause.is_bounded for clause in counting) else None
        for robots in self._circles(counting, wanted):
            lemmas = [each for robot in robots for each in self._broken(events, robot, horizon, until)]
            if self._relaxation.add_rules(lemmas):
                self._relaxation.add_rules(self._first_arrivals(counting, horizon))
                return True
        return False

    def learn_parity(self) -> bool:
        """On a grid with no waiting, a robot is in a cell only at even steps, or only at odd ones."""
        if self._knows_parity or not self._relaxation.team.synchronous:
            return False
        self._knows_parity = True
        parities = {
            (robot, area): parity
            for robot, regions in enumerate(self._relaxation.regions)
            for area, parity in regions.areas.parities().items()
        }
        return bool(parities) and self._relaxation.add_rules(self._relaxation.only_at(parities))

    def _circles(self, missed: Sequence[Clause], wanted: Sequence[Clause]) -> Iterator[list[int]]:
        """The robots that the clauses read, then those that rules tie to them, and so on, and last all."""
        robots_of = self._relaxation.robots_of
        circle = {robot for clause in missed for robot in robots_of(clause.read)}
        size = 0
        while len(circle) > size:
            size = len(circle)
            yield sorted(circle)
            tied = [robots_of(clause.read) for clause in wanted]
            circle = circle.union(*(robots for robots in tied if not circle.isdisjoint(robots)))
        yield list(range(len(self._relaxation.regions)))

    def _broken(self, events: Events, robot: int, horizon: int, until: int | None) -> Iterator[str]:
        left: dict[int, int] = {}  # the last phase so far in each area
        for area, run in groupby(enumerate(events.unrolled().areas_of(robot)), key=lambda pair: pair[1]):
            phases = [phase for phase, _ in run]
            steps = self._steps(robot, None, area, horizon)
            if phases[0] < steps:
                yield self._relaxation.not_before((robot, area), steps)
            for source, phase in left.items():
                steps = self._steps(robot, source, area, horizon)
                if phases[0] - phase < steps and (until is None or phase <= until):
                    yield self._relaxation.apart((robot, source), (robot, area), steps, until)
            left[area] = phases[-1]

    def _first_arrivals(self, clauses: Sequence[Clause], horizon: int) -> Iterator[str]:
        """Or else the solver would try each robot that a clause allows, one in each round."""
        for clause in clauses:
            for robot in self._relaxation.robots_of(clause.read):
                for area, letter in enumerate(self._relaxation.regions[robot].letters):
                    steps = self._steps(robot, None, area, horizon)
                    if letter & clause.read and steps > 1:
                        yield self._relaxation.not_before((robot, area), steps)

    def _steps(self, robot: int, source: int | None, area: int, horizon: int) -> int:
        """At least, from an area or else from the start."""
        if (robot, source) not in self._distances:
            zones = self._relaxation.regions[robot].areas
            states = zones.robot.initial if source is None else zones.states[source]
            self._distances[robot, source] = zones.distances(states)
        farthest = self._distances[robot, source]
        return min(farthest.get(area, max(farthest.values()) + 1), horizon + 1)
