"""A team as its robots' own systems. A joint state is a *row* of their states."""

import re
from array import array
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

from ..base.errors import InputError, shown
from ..logic.renaming import renamed
from ..logic.trees import Compared
from .names import Cells, Formation, name_text, values_text
from .situations import Situations, ground_of, place_of, scope_of
from .steps import Step
from .system import Columns, TransitionSystem, closed_label
from .variables import Value, Variable

Row = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Team:
    robots: dict[str, TransitionSystem]
    synchronous: bool
    avoid_collisions: bool
    most_states: int
    uncontrolled: tuple[str, ...] = ()  # the members that the environment moves

    @cached_property
    def members(self) -> list[TransitionSystem]:
        return list(self.robots.values())

    @cached_property
    def props(self) -> tuple[str, ...]:
        return tuple(name for robot in self.robots for name in self.props_of(robot))

    def props_of(self, robot: str) -> list[str]:
        """The team's names for the robot's propositions: `r1_dock`, and `3 < r1_battery`."""
        member = self.robots[robot]
        scope = scope_of(member)
        own = set(member.props).difference(scope.symbols).union(each.name for each in scope.variables)

        def prefixed(name: str) -> str:
            return f"{robot}_{name}" if name in own else name

        return [
            renamed(prop, prefixed) if isinstance(prop, Compared) else f"{robot}_{prop}"
            for prop in member.props
        ]

    @cached_property
    def has_worlds(self) -> bool:
        """Whether some robot has variables or actions of its own."""
        return any(isinstance(member.names, Situations) for member in self.members)

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(
            each._replace(name=f"{robot}_{each.name}")
            for robot, member in self.robots.items()
            for each in scope_of(member).variables
        )

    @cached_property
    def owners(self) -> dict[str, str]:
        """The robot of each of the team's variables and labels."""
        owners: dict[str, str] = {}
        for robot, member in self.robots.items():
            names = (*member.props, *(each.name for each in scope_of(member).variables))
            owners |= {f"{robot}_{name}": robot for name in names}
        return owners

    @cached_property
    def sites(self) -> "list[array[int]]":
        """Of each robot's states. Robots collide in places of the same name, which have the same site."""
        numbers: dict[Hashable, int] = {}
        shared: dict[int, array[int]] = {}
        for member in self.members:
            if id(member.names) in shared:
                continue
            ground = ground_of(member)
            sites = [numbers.setdefault(ground.names[place], len(numbers)) for place in range(ground.states)]
            if isinstance(member.names, Situations):
                sites = [sites[place] for place in member.names.places]
            shared[id(member.names)] = array("I", sites)
        return [shared[id(member.names)] for member in self.members]

    @property
    def size(self) -> tuple[int, float]:
        """The joint states and edges if every row could be reached."""
        states, degrees = (
            prod(each.states for each in self.members),
            [len(m.targets) / m.states for m in self.members],
        )
        return states, min(states, 10**100) * (prod(degrees) if self.synchronous else sum(degrees))

    def collides(self, row: Row, before: Row | None = None) -> bool:
        if not self.avoid_collisions:
            return False
        now = [sites[state] for sites, state in zip(self.sites, row, strict=True)]
        ways = {
            (sites[state], to)
            for sites, state, to in zip(self.sites, before or (), now, strict=False)
            if sites[state] != to
        }
        return len(set(now)) < len(now) or any((to, site) in ways for site, to in ways)

    def letter(self, row: Row) -> int:
        """For robots whose states have labels that leave nothing open."""
        true = 0
        for member, state in zip(reversed(self.members), reversed(row), strict=True):
            true = true << len(member.props) | member.labels[member.state_labels[state]].cubes[0][0]
        return true

    def positions(self, row: Sequence[int]) -> tuple[Any, ...]:
        return tuple(
            ground_of(member).position(place_of(member, state))
            for member, state in zip(self.members, row, strict=True)
        )

    def places(self, where: object) -> Row:
        """From a name or a Step. A robot that a Step does not know is at its own start.

        For robots without variables, that is their row.
        """
        grounds = {robot: ground_of(member) for robot, member in self.robots.items()}
        name = where.name if isinstance(where, Step) else where
        parts = list(name) if isinstance(name, tuple | list) else _split(str(name))
        known: Sequence[str] = getattr(where, "_robots", None) or list(self.robots)
        if len(parts) != len(known) and isinstance(name, str) and set(known) <= set(self.robots):
            parts = _matched(name.split(","), [grounds[robot] for robot in known]) or parts
        if len(parts) != len(known):
            raise InputError(
                f"{shown(name_text(tuple(parts)))} does not name a state for each of {', '.join(known)}"
            )
        given = dict(zip(known, parts, strict=True))
        return tuple(
            grounds[robot].find(given[robot]) if robot in given else place_of(each, each.initial[0])
            for robot, each in self.robots.items()
        )

    def row(self, where: object) -> Row:
        """Likewise. A Step gives the robots' values too; beside a name, they have their starts."""
        values = by_robot(self, getattr(where, "values", None), getattr(where, "_robots", None))
        return row_with(self, self.places(where), values)

    def starting_at(self, row: Row) -> "Team":
        pairs = zip(self.robots.items(), row, strict=True)
        return replace(self, robots={robot: replace(each, initial=[state]) for (robot, each), state in pairs})

    def named(self, rows: "array[int]", system: TransitionSystem) -> TransitionSystem:
        return replace(
            system,
            names=Formation(tuple(self.robots), tuple(member.names for member in self.members), rows),
            grids=tuple(each for each in map(ground_of, self.members) if isinstance(each.names, Cells)),
            warnings=tuple(dict.fromkeys(warning for member in self.members for warning in member.warnings)),
            team=self,
        )

    def implicit_product(self) -> TransitionSystem:
        """A system of one start, which gains the steps of each plan that is tried."""
        starts = product(*(member.initial for member in self.members))
        if (start := next((row for row in starts if not self.collides(row)), None)) is None:
            raise InputError("two robots start in the same place")
        columns = Columns()
        columns.add_state(0, [])
        system = columns.system(
            self.props, [closed_label(self.letter(start), len(self.props))], [0], range(1)
        )
        return replace(self.named(array("I", start), system), is_implicit=True)


def by_robot(team: Team, items: Any, robots: Sequence[str] | None) -> dict[str, Any]:
    """A step's values or actions. `robots` are those that the step knows, if it says."""
    return dict(zip(robots or team.robots, items, strict=False)) if isinstance(items, tuple) else {}


def row_with(team: Team, places: Row, values: Mapping[str, Mapping[str, Value]]) -> Row:
    """A variable that is not given has its start."""
    row = []
    for (robot, member), place in zip(team.robots.items(), places, strict=True):
        state: int | None = place
        if isinstance(member.names, Situations):
            state = member.names.state_with(place, values.get(robot, {}))
        if state is None:
            where = shown(name_text(ground_of(member).names[place]))
            given = values_text(values.get(robot, {})) or "its first values"
            raise InputError(f"robot {shown(robot)} cannot be at {where} with {given}")
        row.append(state)
    return tuple(row)


def team_of(system: TransitionSystem) -> Team | None:
    """The team that the system is made of. A team is built on systems, so they do not know its type."""
    team: Team | None = system.team
    return team


def robots_names(system: TransitionSystem) -> list[str]:
    """The labels and variables of its robots, as any(...) and all(...) read them."""
    team = team_of(ground_of(system))
    owners = team.owners if team else {}
    return sorted({name.removeprefix(f"{robot}_") for name, robot in owners.items()})


def whose(system: TransitionSystem, name: str) -> str | None:
    """Advice, if the name is a variable of some robot."""
    team = team_of(system)
    for robot, member in team.robots.items() if team else ():
        if any(each.name == name for each in scope_of(member).variables):
            return f"say whose {name} it is, as in {robot}_{name}, or put it inside any(...) or all(...)"
    return None


def _matched(pieces: list[str], robots: list[TransitionSystem]) -> list[str]:
    """For names that hold commas or open brackets themselves: the cuts at which each robot has a state."""
    ways: dict[int, list[str]] = {0: []}
    for robot in robots:
        names = [robot.names[state] for state in range(robot.states)]
        texts = {name_text((name,)): name_text(name) for name in names}
        ways = {
            end: [*parts, texts[text]]
            for start, parts in ways.items()
            for end in range(start + 1, len(pieces) + 1)
            if (text := ",".join(pieces[start:end])) in texts
        }
    return ways.get(len(pieces), [])


def _split(text: str) -> list[str]:
    """'(3,4),dock' is '3,4' and 'dock'."""
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [re.sub(r"(?s)^\((.*)\)$", r"\1", part.strip()) for part in parts]
