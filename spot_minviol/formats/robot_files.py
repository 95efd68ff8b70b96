"""The files that a team names. Robots with one file share the world that is built from it."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..base.errors import InputError, located, shown
from ..model.limits import Limits
from ..model.system import TransitionSystem


class RobotFile(NamedTuple):
    name: str
    ground: TransitionSystem  # with the robot's own start
    extension: tuple[list[Any], int] | None  # the parts of its world, and the most states


def with_worlds(files: dict[str, RobotFile], limits: Limits) -> dict[str, TransitionSystem]:
    systems = {robot: file.ground for robot, file in files.items()}
    groups: dict[tuple[str, bytes], list[str]] = {}
    for robot, file in files.items():
        if file.extension:
            # On a map with land and water, the start chooses the floor.
            cells = bytes(getattr(file.ground.names, "places", b""))
            groups.setdefault((file.name, cells), []).append(robot)
    for robots in groups.values():
        starts = list(dict.fromkeys(place for robot in robots for place in systems[robot].initial))
        try:
            world = _world(files[robots[0]], starts, limits)
        except InputError as error:
            raise InputError(f"robot {shown(robots[0])}: {error}") from None
        start_at = dict(zip(starts, world.initial, strict=True))
        for robot in robots:
            systems[robot] = replace(world, initial=[start_at[place] for place in systems[robot].initial])
    return systems


def _world(file: RobotFile, starts: list[int], limits: Limits) -> TransitionSystem:
    from ..worlds.extension import extend

    assert file.extension is not None
    with located(file.name):
        return extend(replace(file.ground, initial=starts), *file.extension, limits)
