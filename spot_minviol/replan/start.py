"""A system that starts where the robot is now, even if it could not have got there by itself."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..base.errors import InputError, shown
from ..diagnosis.following import state_of
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Step
from ..model.situations import Situations
from ..model.system import TransitionSystem
from ..model.variables import LISTED, Variable
from ..worlds.extension import regrounded
from ..worlds.team import listed, system_of


def starting_at(
    system: TransitionSystem, step: Step, state: Any, values: Mapping[str, Any], limits: Limits
) -> TransitionSystem:
    """At the step of an earlier plan, but in `state` and with `values` as far as those are given."""
    where = step if state is None else state
    world = system.names
    if not isinstance(world, Situations):
        return _placed(system, where, limits)
    now = _values_now(world, state if isinstance(state, Step) else step, values)
    ground = listed(_placed(world.ground, where, limits), limits)
    if ground.names is world.ground.names:
        found = world.state_with(ground.initial[0], now)
        if found is not None:
            return replace(system, initial=[found])
    return regrounded(world, ground, world.encoded(now), limits)


def _values_now(world: Situations, planned: Step, given: Mapping[str, Any]) -> dict[str, Any]:
    known = {each.name: each for each in world.rules.scope.variables}
    now = {name: value for name, value in planned.values.items() if name in known}
    for name, value in given.items():
        now[name] = _as_value(known[name], value)
    return now


def _placed(system: TransitionSystem, where: Any, limits: Limits) -> TransitionSystem:
    team = system.team
    try:
        if team is None:
            return replace(system, initial=[state_of(system, where)])
        has_the_same_robots = getattr(where, "_robots", None) in (None, tuple(team.robots))
        if has_the_same_robots and not system.is_implicit:
            with suppress(InputError):  # the list has only the states that the old start leads to
                return replace(system, initial=[state_of(system, where)])
        return system_of(team.starting_at(team.row(where)), limits)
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
