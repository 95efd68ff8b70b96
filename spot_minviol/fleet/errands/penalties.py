"""A rule with a penalty that is given up still counts: each step that breaks it is paid for."""

from collections.abc import Iterator

from .floors import Floor
from .jobs import Rule
from .traffic import Task


def gentlest_first(task: Task, floor: Floor, waived: list[Rule]) -> Iterator[Task]:
    """The robot keeps its part of those rules, or breaks it only in passing, or at last ignores it."""
    own = [rule for rule in waived if len(rule.robots) == 1]
    shared = [rule for rule in waived if len(rule.robots) > 1]
    if waived:
        yield task._replace(
            own=task.own + [rule.followed for rule in own],
            shared=task.shared + [rule.followed for rule in shared],
        )
    costly = frozenset[int]().union(*(rule.avoided for rule in own))
    restless = costly.union(*(floor.labels - rule.homes for rule in own if rule.homes is not None))
    if restless:
        yield task._replace(costly=costly, restless=restless)
    yield task
