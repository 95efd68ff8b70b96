"""What the relaxation learns of distances: how soon a robot can be in an area.

Each lemma is true of every walk of the robot, since no step takes it further than one edge. It says no more
than the specs can count, which keeps its automaton small.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, permutations

from ..logic.printing import text_of
from ..model.spec import Spec
from .clauses import Clause
from .effort import GivesWay
from .events import Events
from .relaxation import Relaxation
from .sizing import as_a_rule

_MOST_FORESEEN = 3  # areas of one robot, each pair of which gets its lemmas at once
_UNKNOWN_HORIZON = 64  # steps that a spec is taken to count if it is an automaton


class Lemmas:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._distances: dict[tuple[int, int | None], dict[int, int]] = {}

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
                self._relaxation.add_rules(self._foreseen(counting, horizon, until))
                return True
        return False

    def sum_up(self, conflict: Sequence[Spec], rule_count: int) -> bool:
        """Puts a conflict in place of the lemmas that proved it, whose counters make every plan long."""
        trees = [spec._tree for spec in conflict if spec._tree is not None and not spec._comparisons]
        if not trees or len(trees) < len(conflict):
            return False
        summary = " | ".join(f"!({text_of(tree, -1)})" for tree in trees)
        try:
            as_a_rule(summary)
        except GivesWay:
            return False
        self._relaxation.forget_since(rule_count)
        self._relaxation.add_rules([summary])
        return True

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
                yield self._relaxation.phrases.not_before((robot, area), steps)
            for source, phase in left.items():
                steps = self._steps(robot, source, area, horizon)
                if phases[0] - phase < steps and (until is None or phase <= until):
                    yield self._relaxation.phrases.apart((robot, source), (robot, area), steps, until)
            left[area] = phases[-1]

    def _foreseen(self, clauses: Sequence[Clause], horizon: int, until: int | None) -> Iterator[str]:
        """About the areas that a clause names. Or else the solver would try them, one in each round."""
        for clause in clauses:
            for robot in self._relaxation.robots_of(clause.read):
                letters = self._relaxation.regions[robot].letters
                areas = [area for area, letter in enumerate(letters) if letter & clause.read]
                for area in areas:
                    if (steps := self._steps(robot, None, area, horizon)) > 1:
                        yield self._relaxation.phrases.not_before((robot, area), steps)
                if len(areas) > _MOST_FORESEEN:
                    continue
                for source, area in permutations(areas, 2):
                    if (steps := self._steps(robot, source, area, horizon)) > 2:
                        yield self._relaxation.phrases.apart((robot, source), (robot, area), steps, until)

    def _steps(self, robot: int, source: int | None, area: int, horizon: int) -> int:
        """At least, from an area or else from the start."""
        if (robot, source) not in self._distances:
            zones = self._relaxation.regions[robot].areas
            states = zones.robot.initial if source is None else zones.states[source]
            self._distances[robot, source] = zones.distances(states)
        farthest = self._distances[robot, source]
        return min(farthest.get(area, max(farthest.values()) + 1), horizon + 1)
