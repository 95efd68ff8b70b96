"""The distances on a robot's system. Robots that differ only in their start share them."""

from array import array
from functools import cached_property
from typing import NamedTuple

from ... import _core
from ...model.limits import Limits
from ...model.system import TransitionSystem

Labels = frozenset[int]  # a set of states, by the numbers of their labels


class Field(NamedTuple):
    """For each state, the best way to the nearest goal."""

    steps: "array[int]"  # NONE where there is none
    costs: "array[float]"
    ends: "array[int]"


class Floor:
    def __init__(self, robot: TransitionSystem, limits: Limits) -> None:
        self.robot = robot
        self.letters = [label.cubes[0][0] for label in robot.labels]
        self.bit_of = {prop: bit for bit, prop in enumerate(robot.props)}
        self._limits = limits
        self._core = _core.Floor(robot)
        self._fields: dict[tuple[Labels, Labels, bool], Field] = {}

    def serves(self, other: TransitionSystem) -> bool:
        parts = ("props", "offsets", "targets", "state_labels", "costs", "labels")
        pairs = ((getattr(self.robot, part), getattr(other, part)) for part in parts)
        return all(own is theirs or own == theirs for own, theirs in pairs)

    @cached_property
    def states_by_label(self) -> list[list[int]]:
        states: list[list[int]] = [[] for _ in self.letters]
        for state, label in enumerate(self.robot.state_labels):
            states[label].append(state)
        return states

    @cached_property
    def labels(self) -> Labels:
        """Those that some state has."""
        return frozenset(self.robot.state_labels)

    @cached_property
    def usual_cost(self) -> float:
        """Of an edge that is not free."""
        costs = sorted(filter(None, self.robot.costs[:1000]))
        return costs[len(costs) // 2] if costs else 1.0

    def can_wait(self, state: int) -> bool:
        robot = self.robot
        return state in robot.targets[robot.offsets[state] : robot.offsets[state + 1]]

    def field(self, goal: Labels, avoided: Labels, by_cost: bool) -> Field:
        key = goal, avoided, by_cost
        if key not in self._fields:
            flags = [bytes(label in each for label in range(len(self.letters))) for each in (goal, avoided)]
            self._fields[key] = Field(*self._core.towards(flags[0], flags[1], by_cost, self._limits.poll))
        return self._fields[key]


def floors_of(robots: list[TransitionSystem], limits: Limits) -> list[Floor]:
    floors: list[Floor] = []
    for robot in robots:
        shared = next((floor for floor in dict.fromkeys(floors) if floor.serves(robot)), None)
        floors.append(shared or Floor(robot, limits))
    return floors
