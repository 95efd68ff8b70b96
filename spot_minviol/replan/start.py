"""A system that starts where the robot is now, even if it could not have got there by itself."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from ..base.errors import InputError, located, shown
from ..diagnosis.following import state_of
from ..model.limits import Limits
from ..model.names import Formation, name_text
from ..model.problem import Step
from ..model.situations import Situations
from ..model.system import TransitionSystem
from ..model.team import Team, by_robot
from ..model.team_values import team_with_worlds
from ..model.variables import LISTED, Variable
from ..worlds.extension import regrounded
from ..worlds.team import listed, system_of
from ..worlds.timing import without_time


def starting_at(
    system: TransitionSystem, step: Step, state: Any, values: Mapping[str, Any], limits: Limits
) -> TransitionSystem:
    """At the step of an earlier plan, but in `state` and with `values` as far as those are given."""
    where = step if state is None else state
    world = system.names
    if team := team_with_worlds(system):
        return _robots_placed(system, team, step, where, values, limits)
    if not isinstance(world, Situations):
        return _placed(system, where, limits)
    now = _values_now(world, (state if isinstance(state, Step) else step)._named_values, values)
    ground = listed(_placed(world.ground, where, limits), limits)
    if ground.names is world.ground.names:
        found = world.state_with(ground.initial[0], now)
        if found is not None:
            return replace(system, initial=[found])
    return regrounded(world, ground, world.encoded(now), limits)


def _robots_placed(
    system: TransitionSystem, team: Team, step: Step, where: Any, values: Mapping[str, Any], limits: Limits
) -> TransitionSystem:
    """For robots with variables. A robot whose world lacks the state that it is in gets a new world."""
    planned = where if isinstance(where, Step) else step
    planned_values = by_robot(team, planned.values, planned._robots)
    with _advising(where):
        places = team.places(where)
    robots = {}
    for (robot, member), place in zip(team.robots.items(), places, strict=True):
        world = member.names
        if not isinstance(world, Situations):
            robots[robot] = replace(member, initial=[place])
            continue
        names = {f"{robot}_{each.name}": each.name for each in world.rules.scope.variables}
        given = {names[name]: value for name, value in values.items() if name in names}
        with located(None, subject=f"robot {shown(robot)}"):
            now = _values_now(world, planned_values.get(robot, {}), given)
            state = world.state_with(place, now)
        if state is None:
            ground = replace(world.ground, initial=[place])
            robots[robot] = without_time(regrounded(world, ground, world.encoded(now), limits))
        else:
            robots[robot] = replace(member, initial=[state])
    placed = replace(team, robots=robots)
    has_the_same_worlds = all(robots[robot].names is team.robots[robot].names for robot in robots)
    if has_the_same_worlds and not system.is_implicit:
        assert isinstance(system.names, Formation)
        state = system.names.state_of([member.initial[0] for member in placed.members])
        if state is not None:
            return replace(system, initial=[state], team=placed)
    return system_of(placed, limits)


def _values_now(world: Situations, planned: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    known = {each.name: each for each in world.rules.scope.variables}
    now = {name: value for name, value in planned.items() if name in known}
    for name, value in given.items():
        now[name] = _as_value(known[name], value)
    return now


def _placed(system: TransitionSystem, where: Any, limits: Limits) -> TransitionSystem:
    team = system.team
    with _advising(where):
        if team is None:
            return replace(system, initial=[state_of(system, where)])
        has_the_same_robots = getattr(where, "_robots", None) in (None, tuple(team.robots))
        if has_the_same_robots and not system.is_implicit:
            with suppress(InputError):  # the list has only the states that the old start leads to
                return replace(system, initial=[state_of(system, where)])
        return system_of(team.starting_at(team.row(where)), limits)


@contextmanager
def _advising(where: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not isinstance(where, Step):
            raise
        raise InputError(
            f"the robot is at {shown(name_text(where.name))}, but {error}. Give the state it is in"
        ) from None


def _as_value(variable: Variable, given: Any) -> Any:
    """The command gives text."""
    if not isinstance(given, str) or variable.kind == LISTED:
        return given
    if re.fullmatch("-?[0-9]{1,18}", given):
        return int(given)
    return {"true": True, "false": False}.get(given.lower(), given)
