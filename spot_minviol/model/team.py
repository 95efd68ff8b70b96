"""A team as its robots' own systems. A joint state is a *row* of their states."""

import re
from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod

from ..base.errors import InputError, shown
from .names import Cells, Formation, name_text
from .steps import Step
from .system import Columns, TransitionSystem, closed_label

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
        return tuple(f"{robot}_{prop}" for robot, system in self.robots.items() for prop in system.props)

    @cached_property
    def sites(self) -> "list[array[int]]":
        """Of each robot's states. Robots collide in states of the same name, which have the same site."""
        numbers: dict[Hashable, int] = {}
        return [
            array(
                "I", (numbers.setdefault(member.names[state], len(numbers)) for state in range(member.states))
            )
            for member in self.members
        ]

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

    def row(self, where: object) -> Row:
        """From a name or a Step. A robot that a Step does not know is at its own start."""
        name = where.name if isinstance(where, Step) else where
        parts = list(name) if isinstance(name, tuple | list) else _split(str(name))
        known: Sequence[str] = getattr(where, "_robots", None) or list(self.robots)
        if len(parts) != len(known) and isinstance(name, str) and set(known) <= set(self.robots):
            parts = _matched(name.split(","), [self.robots[robot] for robot in known]) or parts
        if len(parts) != len(known):
            raise InputError(
                f"{shown(name_text(tuple(parts)))} does not name a state for each of {', '.join(known)}"
            )
        given = dict(zip(known, parts, strict=True))
        return tuple(
            each.find(given[robot]) if robot in given else each.initial[0]
            for robot, each in self.robots.items()
        )

    def starting_at(self, row: Row) -> "Team":
        pairs = zip(self.robots.items(), row, strict=True)
        return replace(self, robots={robot: replace(each, initial=[state]) for (robot, each), state in pairs})

    def named(self, rows: "array[int]", system: TransitionSystem) -> TransitionSystem:
        return replace(
            system,
            names=Formation(tuple(self.robots), tuple(member.names for member in self.members), rows),
            grids=tuple(member for member in self.members if isinstance(member.names, Cells)),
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


def team_of(system: TransitionSystem) -> Team | None:
    """The team that the system is made of. A team is built on systems, so they do not know its type."""
    team: Team | None = system.team
    return team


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
