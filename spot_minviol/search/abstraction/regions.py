"""The region abstraction of a robot: its states, grouped by the *letter* that the specs read in them."""

from array import array
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ... import _core
from ...model.limits import Limits
from ...model.system import TransitionSystem

Crossing = tuple[int, int]


class Tuning(NamedTuple):
    most_areas: int = 64  # each is a clause or two for every step of the relaxation


TUNING = Tuning()


class Zones:
    """A robot's states in groups, with the edges from one group to another."""

    def __init__(self, robot: TransitionSystem, of: "array[int]") -> None:
        self.robot = robot
        self.of = of  # the zone of each state
        self.states: list[list[int]] = [[] for _ in range(max(of) + 1)]
        self.crossings: dict[Crossing, list[Crossing]] = {}
        self.lasting: set[int] = set()  # the zones with an edge inside
        for state, zone in enumerate(of):
            self.states[zone].append(state)
            for target in robot.targets[robot.offsets[state] : robot.offsets[state + 1]]:
                if of[target] == zone:
                    self.lasting.add(zone)
                else:
                    self.crossings.setdefault((zone, of[target]), []).append((state, target))
        self._known: dict[tuple[tuple[int, ...], int], tuple[int, tuple[int, ...]]] = {}

    def soonest(self, sources: tuple[int, ...], zone: int) -> tuple[int, tuple[int, ...]]:
        """The fewest steps through their own zone into another, and where those end; or else 0."""
        if (sources, zone) not in self._known:
            self._known[sources, zone] = self._breadth_first(sources, zone)
        return self._known[sources, zone]

    def _breadth_first(self, sources: tuple[int, ...], zone: int) -> tuple[int, tuple[int, ...]]:
        robot = self.robot
        own = self.of[sources[0]]
        seen = set(sources)
        ring = list(sources)
        steps = 0
        while ring:
            steps += 1
            near = {robot.targets[edge] for state in ring for edge in robot.edges(state)} - seen
            ends = sorted(state for state in near if self.of[state] == zone)
            if ends:
                return steps, tuple(ends)
            seen |= near
            ring = [state for state in near if self.of[state] == own]
        return 0, ()


class RegionAbstraction:
    """An *area* is a strongly connected set of states with one letter. If many, like ones are merged."""

    def __init__(self, robot: TransitionSystem, read: int, shift: int, limits: Limits) -> None:
        """`read` is a mask of the team's propositions, in which this robot's begin at `shift`."""
        limits.poll()
        self.robot = robot
        own_props = ((1 << len(robot.props)) - 1) << shift
        self.read = read & own_props
        numbers: dict[int, int] = {}
        letter_of_label = []
        for cubes, _ in robot.labels:
            letter = (cubes[0][0] << shift) & self.read
            letter_of_label.append(numbers.setdefault(letter, len(numbers)))
        self._letters = list(numbers)
        self._letter_of = array("I", map(letter_of_label.__getitem__, robot.state_labels))
        area_of = _core.like_components(robot.offsets, robot.targets, self._letter_of, limits.poll)
        if max(area_of) >= TUNING.most_areas:
            area_of = _packed(self._letter_of)  # merging only adds words, so bounds stay true
        self.areas = Zones(robot, area_of)
        self.letters = [self._letters[self._letter_of[states[0]]] for states in self.areas.states]

    @cached_property
    def by_letter(self) -> Zones:
        """Routing may pick among the areas that look alike."""
        if len(set(self.letters)) == len(self.letters):
            return self.areas
        return Zones(self.robot, self._letter_of)


def _packed(numbers: Sequence[int]) -> "array[int]":
    new: dict[int, int] = {}
    return array("I", (new.setdefault(number, len(new)) for number in numbers))
