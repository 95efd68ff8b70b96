"""Comparisons of a robot's variables, such as `r1_load == o3`, as propositions of its team."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from .. import _core
from ..base.errors import UnsupportedError, shown
from ..logic.renaming import compared_names, renamed
from ..logic.trees import Compared
from .limits import Limits
from .names import Formation
from .situations import scope_of, with_propositions, with_truths
from .steps import Step
from .system import TransitionSystem, bits
from .team import Team
from .variables import Program, Scope

Compiler = Callable[[Scope, str], Program]


class RobotComparisons:
    def __init__(self, team: Team, compiled: Compiler) -> None:
        self._team = team
        self._compiled = compiled
        self._asked: dict[str, tuple[str, str]] = {}  # by the team's name: the robot, and its own name
        # Robots that share a world share its labels too, so each world is labelled once.
        self._programs: dict[int, dict[str, Program]] = {}
        self._truths: dict[Hashable, list[str]] = {}

    def add(self, comparison: str, is_known: bool) -> None:
        """An earlier plan has read one that is known, perhaps of a robot that has left."""
        owners = self._team.owners
        robots = list(dict.fromkeys(owners[name] for name in compared_names(comparison) if name in owners))
        if is_known and not robots:
            return
        if len(robots) != 1:
            raise UnsupportedError(
                f"{shown(comparison)} must compare the variables of one robot; "
                "compare each robot's with a value, and join those with & or |"
            )
        [robot] = robots
        member = self._team.robots[robot]
        own = renamed(comparison, lambda name: name.removeprefix(f"{robot}_") if name in owners else name)
        self._asked[comparison] = robot, own
        programs = self._programs.setdefault(id(member.labels), {})
        if own not in programs and own not in member.props:
            programs[Compared(own)] = self._compiled(scope_of(member), own)

    def added_to(self, system: TransitionSystem) -> TransitionSystem:
        team = self._labelled_team()
        if system.is_implicit:
            return team.implicit_product()
        assert isinstance(system.names, Formation)
        columns = []
        for number, (robot, member) in enumerate(team.robots.items()):
            places = {member.props.index(own): at for at, own in self._asked_of(robot)}
            of_labels = [
                sum(1 << places[bit] for bit in bits(label.cubes[0][0]) if bit in places)
                for label in member.labels
            ]
            states = system.names.rows[number :: len(team.robots)]
            columns.append([of_labels[member.state_labels[state]] for state in states])
        numbers: dict[int, int] = {}
        of_states = [numbers.setdefault(sum(masks), len(numbers)) for masks in zip(*columns, strict=True)]
        return with_truths(system, list(self._asked), [list(bits(mask)) for mask in numbers], of_states)

    def judged(self, history: tuple[Step, ...]) -> tuple[Step, ...]:
        """A new mission may read what the old one did not."""
        return tuple(step._with(tuple(sorted({*step.true, *self._true_at(step)}))) for step in history)

    def _true_at(self, step: Step) -> Iterator[str]:
        for robot, values in step._values_by_robot.items():
            if robot not in self._team.robots:
                continue
            labels = tuple(name for name in step.true if self._team.owners.get(name) == robot)
            key = robot, tuple(values.items()), labels
            if key not in self._truths:
                self._truths[key] = self._true_of(robot, values, labels)
            yield from self._truths[key]

    def _true_of(self, robot: str, values: dict[str, Any], labels: tuple[str, ...]) -> list[str]:
        member = self._team.robots[robot]
        scope = scope_of(member)
        if not all(each.name in values for each in scope.variables):
            return []
        given = [values[each.name] for each in scope.variables]
        # A value that the robot can no longer have equals none of those that it can.
        slots = [
            -1 if isinstance(each, str) and each not in scope.symbols else scope.code(each) for each in given
        ]
        slots += [f"{robot}_{prop}" in labels for prop in member.props]
        programs = self._programs.get(id(member.labels), {})
        return [
            name
            for name, (owner, own) in self._asked.items()
            if owner == robot and own in programs and _core.evaluate(programs[own], slots)
        ]

    def _asked_of(self, robot: str) -> Iterable[tuple[int, str]]:
        return ((at, own) for at, (owner, own) in enumerate(self._asked.values()) if owner == robot)

    def _labelled_team(self) -> Team:
        worlds: dict[int, TransitionSystem] = {}
        robots = dict(self._team.robots)
        for robot, member in self._team.robots.items():
            key = id(member.labels)
            programs = self._programs.get(key)
            if not programs:
                continue
            if key not in worlds:
                worlds[key] = with_propositions(member, list(programs), list(programs.values()), Limits())
            robots[robot] = replace(worlds[key], initial=member.initial)
        return replace(self._team, robots=robots)
