"""The [team] table, whose robots are other files."""

from collections.abc import Callable
from typing import Any

from ..base import caps
from ..base.caps import MOST_STATES
from ..base.errors import InputError, require_choice, shown
from ..model.limits import Limits
from ..model.system import TransitionSystem
from ..worlds.team import MODES, build_team, state_cap
from .documents import table
from .robot_files import RobotFile, with_worlds


def read_team(settings: Any, read: Callable[[Any, Any], RobotFile], limits: Limits) -> TransitionSystem:
    """`read` takes a robot's path as it is written, and its start or None."""
    table(settings, "[team]", ("robots", "mode", "avoid_collisions", "max_states"), required=("robots",))
    require_choice("mode", mode := settings.get("mode", MODES[0]), MODES)
    if not isinstance(avoids := settings.get("avoid_collisions", False), bool):
        raise InputError(f"avoid_collisions must be true or false, not {shown(avoids)}")
    most = state_cap(settings.get("max_states", MOST_STATES))
    if len(entries := table(settings["robots"], "[team.robots]")) > caps.ROBOTS or "" in entries:
        raise InputError(f"a team has 1 to {caps.ROBOTS} robots, each with a name")
    robots = {}
    uncontrolled = []
    for name, entry in entries.items():
        keys = {"system": entry} if isinstance(entry, str) else entry
        table(keys, f"robot {shown(name)}", ("system", "start", "controlled"), required=("system",))
        is_controlled = keys.get("controlled", True)
        if not isinstance(is_controlled, bool):
            raise InputError(
                f"robot {shown(name)}: controlled must be true or false, not {shown(is_controlled)}"
            )
        if not is_controlled:
            uncontrolled.append(name)
        try:
            robots[name] = read(keys["system"], keys.get("start"))
        except InputError as error:
            raise InputError(f"robot {shown(name)}: {error}") from None
    return build_team(
        with_worlds(robots, limits), mode == MODES[0], avoids, most, limits, tuple(uncontrolled)
    )
