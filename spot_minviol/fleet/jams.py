"""Finds a *jam* in an order of events: robots that cannot all be where it has them, or all take its step."""

from typing import NamedTuple

from ..model.team import Row
from ..search.decide.shrinking import minimal
from .events import Events
from .phrases import Place
from .relaxation import Relaxation

Way = tuple[int, int]  # where a robot is before a step, and after it


class Tuning(NamedTuple):
    # A robot with more states or ways is taken to find room. That may miss a jam, but never invents one.
    most_states: int = 12
    most_ways: int = 48
    most_tries: int = 20_000  # to fit the robots into one step


TUNING = Tuning()


class Jam(NamedTuple):
    before: list[Place]
    after: list[Place]  # empty if the robots cannot even be in the first places


def jam_in(relaxation: Relaxation, events: Events) -> Jam | None:
    if not relaxation.team.avoid_collisions:
        return None
    for row in dict.fromkeys(events.rows):
        if robots := _stuck(relaxation, row, None):
            return Jam(_places(robots, row), [])
    for before, after in dict.fromkeys(events.steps()):
        if robots := _stuck(relaxation, before, after):
            return Jam(_places(robots, before), _places(robots, after))
    return None


def _places(robots: list[int], row: Row) -> list[Place]:
    return [(robot, row[robot]) for robot in robots]


def _stuck(relaxation: Relaxation, before: Row, after: Row | None) -> list[int]:
    """A minimal set of robots that block each other, if there is one."""
    ways: dict[int, list[Way]] = {}
    for robot, sites in enumerate(relaxation.team.sites):
        steps = _steps_of(relaxation, robot, before, after)
        if steps is not None and len(steps) <= TUNING.most_ways:
            ways[robot] = sorted({(sites[source], sites[target]) for source, target in steps})

    def is_stuck(robots: list[int]) -> bool:
        return not _may_fit(sorted((ways[robot] for robot in robots), key=len))

    return minimal(list(ways), is_stuck) if is_stuck(list(ways)) else []


def _steps_of(relaxation: Relaxation, robot: int, before: Row, after: Row | None) -> list[Way] | None:
    """Between the robot's states. None if its area is roomy."""
    areas = relaxation.regions[robot].areas
    if after is not None and after[robot] != before[robot]:
        return areas.crossings[before[robot], after[robot]]
    states = areas.states[before[robot]]
    if len(states) > TUNING.most_states:
        return None
    standing = [(state, state) for state in states]
    if after is None:
        return standing
    system = areas.robot
    edges = [(state, system.targets[edge]) for state in states for edge in system.edges(state)]
    inside = [(source, target) for source, target in edges if target in states]
    return inside if relaxation.team.synchronous else standing + inside


def _may_fit(ways: list[list[Way]]) -> bool:
    """Whether each robot can have a way. Also true once the tries run out: only a sure jam is forbidden."""
    tries = TUNING.most_tries

    def extends(taken: list[Way]) -> bool:
        nonlocal tries
        tries -= 1
        if len(taken) == len(ways) or tries < 0:
            return True
        return any(extends([*taken, way]) for way in ways[len(taken)] if _is_clear(way, taken))

    return extends([])


def _is_clear(way: Way, taken: list[Way]) -> bool:
    """Two robots may not start on one site, end on one, or swap."""
    return all(way[0] != source and way[1] != target and way != (target, source) for source, target in taken)
