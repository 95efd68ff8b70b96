"""What the specs can see of one robot: its *letter*, the values of the propositions that they read."""

from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property

from ... import _core
from ...model.limits import Limits
from ...model.system import TransitionSystem

_MOST_AREAS = 64  # each is a clause or two for every step of the relaxation
Crossing = tuple[int, int]


class Zones:
    """A robot's states in groups, with the edges from one group to another."""

    def __init__(self, robot: TransitionSystem, of: "array[int]") -> None:
        self.robot, self.of = robot, of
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
            robot, own, seen, steps = self.robot, self.of[sources[0]], set(sources), 0
            ring: Iterable[int] = sources
            ends: list[int] = []
            while ring and not ends:
                near = {robot.targets[edge] for state in ring for edge in robot.edges(state)} - seen
                ends, ring = (
                    sorted(s for s in near if self.of[s] == zone),
                    [s for s in near if self.of[s] == own],
                )
                seen |= near
                steps += 1
            self._known[sources, zone] = steps * bool(ends), tuple(ends)
        return self._known[sources, zone]


class RegionAbstraction:
    """An *area* is a strongly connected set of states with one letter. If many, like ones are merged."""

    def __init__(self, robot: TransitionSystem, read: int, shift: int, limits: Limits) -> None:
        """`read` is a mask of the team's propositions, in which this robot's begin at `shift`."""
        limits.poll()
        self.robot, self.read = robot, read & (1 << len(robot.props)) - 1 << shift
        numbers: dict[int, int] = {}
        seen = [
            numbers.setdefault(cubes[0][0] << shift & self.read, len(numbers)) for cubes, _ in robot.labels
        ]
        self._letters, self._letter_of = list(numbers), array("I", map(seen.__getitem__, robot.state_labels))
        components = _core.like_components(robot.offsets, robot.targets, self._letter_of, limits.poll)
        self.areas = Zones(robot, components if max(components) < _MOST_AREAS else _packed(self._letter_of))
        self.letters = [self._letters[self._letter_of[states[0]]] for states in self.areas.states]

    @cached_property
    def by_letter(self) -> Zones:
        """Routing may pick among the areas that look alike."""
        return (
            self.areas if len(set(self.letters)) == len(self.letters) else Zones(self.robot, self._letter_of)
        )


def _packed(numbers: Sequence[int]) -> "array[int]":
    new: dict[int, int] = {}
    return array("I", (new.setdefault(number, len(new)) for number in numbers))
