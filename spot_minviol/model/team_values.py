"""The values and actions of a team whose robots have variables of their own."""

from collections.abc import Mapping
from typing import Any

from ..base.errors import InputError, shown, suggestion
from .names import Formation
from .situations import Situations
from .system import NONE, TransitionSystem
from .team import Row, Team, team_of
from .variables import Value


def team_with_worlds(system: TransitionSystem) -> Team | None:
    team = team_of(system)
    return team if team and team.has_worlds else None


def row_at(system: TransitionSystem, state: int) -> Row:
    assert isinstance(system.names, Formation)
    return tuple(system.names.members(state))


def values_at(system: TransitionSystem, state: int) -> tuple[dict[str, Value], ...]:
    return tuple(
        member.names.values(own) if isinstance(member.names, Situations) else {}
        for member, own in zip(system.team.members, row_at(system, state), strict=True)
    )


def actions_on(system: TransitionSystem, state: int, edge: int) -> tuple[str | None, ...]:
    """Of edges with the same effect, each robot takes the cheapest, and a move before an action."""
    team: Team = system.team
    actions: list[str | None] = [None] * len(team.members)
    if edge == NONE:
        return tuple(actions)
    before = row_at(system, state)
    after = row_at(system, system.targets[edge])
    taken = []
    for number, (member, source, target) in enumerate(zip(team.members, before, after, strict=True)):
        if team.synchronous or source != target or before == after:
            edges = [own for own in member.edges(source) if member.targets[own] == target]
            ways = [(member.cost(own), member.action(own) or "", number) for own in edges]
            taken += sorted(ways)[:1]
    if not team.synchronous:
        taken = sorted(taken)[:1]
    elif len(taken) < len(actions):
        taken = []  # it stutters in a dead end
    for _, action, number in taken:
        actions[number] = action or None
    return tuple(actions)


def named_values(system: TransitionSystem | None, given: Any) -> Any:
    """As {"r1_load": "o1"}, from that, from {"r1": {"load": "o1"}}, or from a dict for each robot."""
    team = team_with_worlds(system) if system else None
    if team is None:
        return given
    if isinstance(given, list | tuple):
        if len(given) != len(team.robots) or not all(isinstance(own, Mapping) for own in given):
            raise InputError(f"values needs a dict for each of {', '.join(team.robots)}, not {shown(given)}")
        given = dict(zip(team.robots, given, strict=True))
    if not isinstance(given, Mapping):
        return given
    values: dict[str, Any] = {}
    for key, value in given.items():
        if isinstance(value, Mapping):
            values |= {f"{key}_{name}": own for name, own in value.items()}
        else:
            values[key] = value
    variables = [each.name for each in team.variables]
    for name in values:
        if name not in variables:
            hint = suggestion(str(name), variables) or "; name the robot and its variable, as in r1_load"
            raise InputError(f"no robot has the variable {shown(name)}{hint}")
    return values
