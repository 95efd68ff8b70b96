"""The region abstraction of a robot: its states, grouped by the *letter* that the specs read in them."""

from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ... import _core
from ...model.limits import Limits
from ...model.system import TransitionSystem

Crossing = tuple[int, int]
Arrival = tuple[int, tuple[int, ...]]  # after how many steps, and in which states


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
        self._exits: dict[tuple[int, ...], dict[int, Arrival]] = {}

    def soonest(self, sources: tuple[int, ...], zone: int) -> Arrival:
        """The fewest steps through their own zone into another, and where those end; or else 0."""
        if sources not in self._exits:
            self._exits[sources] = self._breadth_first(sources)
        return self._exits[sources].get(zone, (0, ()))

    def legs(self, zones: Sequence[int]) -> list[int]:
        """The steps from each of these zones to the next, for a robot that hurries from its start."""
        sources = tuple(state for state in self.robot.initial if self.of[state] == zones[0])
        legs = []
        for zone in zones[1:]:
            steps, ends = self.soonest(sources, zone)
            legs.append(max(steps, 1))
            sources = ends or tuple(self.states[zone])
        return legs

    def distances(self, sources: Iterable[int]) -> dict[int, int]:
        """The fewest steps from any of the states to each zone that can be reached, by any way."""
        seen = set(sources)
        ring = set(seen)
        found: dict[int, int] = {}
        steps = 0
        while ring:
            for state in ring:
                found.setdefault(self.of[state], steps)
            ring = self._next_to(ring) - seen
            seen |= ring
            steps += 1
        return found

    @cached_property
    def parities(self) -> dict[int, int]:
        """For each zone that the robot can be in only at even steps 0, or only at odd ones 1."""
        if any(state in self._next_to([state]) for state in self.robot.initial):
            return {}
        seen: tuple[set[int], set[int]] = set(), set()
        ring, parity = set(self.robot.initial), 0
        while ring:
            seen[parity].update(ring)
            parity = 1 - parity
            ring = self._next_to(ring) - seen[parity]
        even, odd = ({self.of[state] for state in states} for states in seen)
        return {zone: int(zone in odd) for zone in sorted(even ^ odd)}

    def _next_to(self, states: Iterable[int]) -> set[int]:
        targets, offsets = self.robot.targets, self.robot.offsets
        near: set[int] = set()
        for state in states:
            near.update(targets[offsets[state] : offsets[state + 1]])
        return near

    def _breadth_first(self, sources: tuple[int, ...]) -> dict[int, Arrival]:
        own = self.of[sources[0]]
        seen = set(sources)
        ring = list(sources)
        exits: dict[int, Arrival] = {}
        steps = 0
        while ring:
            steps += 1
            near = self._next_to(ring) - seen
            seen |= near
            ring = [state for state in near if self.of[state] == own]
            for state in sorted(near.difference(ring)):
                first, ends = exits.get(self.of[state], (steps, ()))
                if first == steps:
                    exits[self.of[state]] = steps, (*ends, state)
        return exits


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
