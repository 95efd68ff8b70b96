"""A team's plan, robot by robot."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..logic.renaming import compared_names
from ..logic.trees import Compared
from ..model.names import Formation, name_text
from ..model.result import Result
from ..model.route import Route
from ..model.situations import Situations, ground_of
from ..model.system import NONE, TransitionSystem, bits
from ..model.team import Team, team_of

_FEW_ROBOTS = 3


class Robot(NamedTuple):
    """Each list has an item for each step of the prefix, and of one pass of the cycle."""

    name: str
    places: list[str]
    values: list[dict[str, Any]]
    actions: list[str | None]  # taken from that step
    moves: list[bool]  # whether it leaves its place then
    seen: list[tuple[str, ...]]  # its propositions that hold and that the mission reads, without its name
    final_values: dict[str, Any]  # after the last step
    visited: set[str]  # all that it has seen, and the labels of the places where it acts

    def values_after(self, step: int) -> dict[str, Any]:
        return self.values[step + 1] if step + 1 < len(self.values) else self.final_values


class Crew:
    def __init__(self, result: Result, route: Route, team: Team) -> None:
        problem = result.problem
        self.names, self.loop = list(team.robots), len(route.prefix)
        self._owners = {
            name: (number, prop)
            for number, (robot, member) in enumerate(team.robots.items())
            for name, prop in zip(team.props_of(robot), member.props, strict=True)
        }
        self._variables = {each.name: self.names.index(team.owners[each.name]) for each in team.variables}
        # Whether a line of text can tell a step of the whole team.
        self.is_small = len(self.names) <= _FEW_ROBOTS and not team.has_worlds
        self._read = {name for spec in problem.specs for name in spec._props}
        moves = route.prefix + route.cycle
        letters = {mask: self._split(problem.true_in(mask)) for mask in {move.true for move in moves}}
        rows = [_row(problem.system, move.state) for move in moves]
        if route.cycle:
            rows.append(rows[len(route.prefix)])
        self.robots = [
            _robot(name, member, [row[at] for row in rows], [letters[move.true][at] for move in moves])
            for at, (name, member) in enumerate(team.robots.items())
        ]

    def owner(self, prop: str) -> int | None:
        """The robot that a proposition is about."""
        if prop in self._owners:
            return self._owners[prop][0]
        # A listed team has its robots' comparisons as its own.
        names = compared_names(prop) if re.search("[<=>]", prop) and self._variables else ()
        return next((self._variables[name] for name in names if name in self._variables), None)

    def _split(self, true: Sequence[str]) -> list[tuple[str, ...]]:
        own: list[list[str]] = [[] for _ in self.names]
        for name in true:
            if name in self._owners:
                robot, prop = self._owners[name]
                is_read = not self._read.isdisjoint([name, f"any_{prop}", f"all_{prop}"])
                if is_read and not isinstance(prop, Compared):
                    own[robot].append(prop)
        return [tuple(props) for props in own]


def crew_of(result: Result) -> Crew | None:
    team = team_of(ground_of(result.problem.system))
    if team is None or result.route is None:
        return None
    return Crew(result, result.route, team)


def tags_of(names: Sequence[str]) -> list[str]:
    """Two characters or so for each robot, which fit its marker: `7` for `r7`, and else its number."""
    endings = [re.sub(r"^\D+", "", name) for name in names]
    initials = [name[:1].upper() for name in names]
    for tags in (endings, initials):
        if len(set(tags)) == len(names) and all(1 <= len(tag) <= 2 for tag in tags):
            return tags
    return [str(number) for number in range(1, len(names) + 1)]


def _row(system: TransitionSystem, state: int) -> Sequence[int]:
    if isinstance(system.names, Situations):
        return _row(system.names.ground, system.names.places[state])
    assert isinstance(system.names, Formation)
    return system.names.members(state)


def _robot(name: str, member: TransitionSystem, states: list[int], seen: list[tuple[str, ...]]) -> Robot:
    """With a cycle, `states` ends with the state that it returns to."""
    count = len(seen)
    world = member.names if isinstance(member.names, Situations) else None
    places = [name_text(member.names[state]) for state in states]
    values = [world.values(state) if world else {} for state in states]
    actions: list[str | None] = [None] * count
    moves = [False] * count
    for at in range(len(states) - 1):
        actions[at] = _action(member, states[at], states[at + 1])
        moves[at] = places[at] != places[at + 1]
    visited = {prop for props in seen for prop in props}
    for state in {state for state, action in zip(states, actions, strict=False) if action is not None}:
        if member.state_labels[state] != NONE:
            true, _ = member.labels[member.state_labels[state]].cubes[0]
            visited.update(member.props[bit] for bit in bits(true))
    return Robot(name, places[:count], values[:count], actions, moves, seen, values[-1], visited)


def _action(member: TransitionSystem, source: int, target: int) -> str | None:
    edges = [edge for edge in member.edges(source) if member.targets[edge] == target]
    return member.action(min(edges, key=member.cost)) if edges else None
