"""Follows a trace of a team whose robots have variables, one robot at a time."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..base import caps
from ..base.errors import InputError, shown
from ..checking.teams import NoWalk, check_walk, walk_in
from ..model.limits import Limits
from ..model.names import Formation, name_text
from ..model.route import Route
from ..model.situations import Situations, place_of
from ..model.steps import Step, detailed
from ..model.system import TransitionSystem
from ..model.team import Row, Team, by_robot
from ..model.team_values import actions_on
from .following import Fault, Followed, require_values, start_at, successor

_WITH_ACTIONS = re.compile(r"(?s)(.*?) ?\[(.*)\]")


class _Said(NamedTuple):
    """What a step says of one robot."""

    place: int
    action: str | None
    step: Step | None  # with its values, if they are given


def follow_robots(
    system: TransitionSystem, team: Team, steps: list[Any], loop: int, limits: Limits
) -> Followed:
    """The places and actions settle the values. A cycle is repeated until those repeat too."""
    said = [_read(team, step, number) for number, step in enumerate(steps)]
    is_finite = loop == len(steps)
    if is_finite and not isinstance(steps[-1], Step) and any(each.action for each in said[-1]):
        raise InputError("the trace ends with an action; add the state after it")
    rows = [_start(team, said[0])]
    origins = [0]
    pass_starts: dict[Row, int] = {}
    while not (is_finite and len(rows) == len(steps)):
        at = origins[-1]
        if at == loop:
            pass_starts[rows[-1]] = len(rows) - 1
        limits.poll()
        if len(rows) > caps.PAST_STEPS:
            raise InputError(
                f"the values do not repeat within {caps.PAST_STEPS:,} steps of the trace, the limit"
            )
        following = at + 1 if at + 1 < len(steps) else loop
        try:
            row = _next_row(team, rows[-1], said[at], said[following], len(rows) - 1)
        except Fault:
            if not _stutters(system, rows[-1], said[at], said[following]):
                raise
            row = rows[-1]
        if following == loop and row in pass_starts:
            loop = pass_starts[row]
            break
        rows.append(row)
        origins.append(following)
    try:
        states = _states(system, team, rows, loop)
    except NoWalk as fault:
        raise Fault(str(fault)) from None
    return Followed([steps[at] for at in origins], states, [None] * len(rows), loop)


def replaced_actions(system: TransitionSystem, team: Team, steps: list[Any], route: Route) -> list[str]:
    """A warning, if the trace names an action whose effect another edge has for no more."""
    driven = route.prefix + route.cycle if route.cycle else route.prefix[:-1]
    for number, (step, move) in enumerate(zip(steps, driven, strict=False)):
        _, named = _places_and_actions(team, step)
        for robot, counted in zip(team.robots, actions_on(system, move.state, move.edge), strict=True):
            if named.get(robot) not in (None, counted):
                other = "a wait" if counted is None else shown(counted)
                return [
                    f"At step {number}, the action {shown(named[robot])} of robot {shown(robot)} "
                    f"does the same as {other}. A team's steps show and count only the cheapest of those."
                ]
    return []


def _states(system: TransitionSystem, team: Team, rows: list[Row], loop: int) -> list[int]:
    if system.is_implicit:
        route = walk_in(system, rows, loop)
        return [move.state for move in route.prefix + route.cycle]
    assert isinstance(system.names, Formation)
    states = list(map(system.names.state_of, rows))
    if None in states:
        check_walk(team, rows, loop)  # which names the cause
        raise NoWalk(f"step {states.index(None)}: the team cannot get there")
    return [state for state in states if state is not None]


def _stutters(system: TransitionSystem, row: Row, here: list[_Said], there: list[_Said]) -> bool:
    """Whether the team stays in a dead end, by a loop that only the listed team has."""
    assert isinstance(system.names, Formation)
    state = None if system.is_implicit else system.names.state_of(row)
    if state is None or here != there or any(own.action for own in here):
        return False
    return [system.targets[edge] for edge in system.edges(state)] == [state]


def _read(team: Team, step: Any, number: int) -> list[_Said]:
    try:
        places, actions = _places_and_actions(team, step)
    except InputError as error:
        raise Fault(f"step {number}: {error}") from None
    values = by_robot(team, step.values, step._robots) if isinstance(step, Step) else {}
    said = []
    for robot, place in zip(team.robots, places, strict=True):
        own = detailed(Step(0, None, ()), None, values[robot], None) if robot in values else None
        said.append(_Said(place, actions.get(robot), own))
    return said


def _places_and_actions(team: Team, step: Any) -> tuple[Row, dict[str, str | None]]:
    """As text, a step with actions is `dock,hall [r1: load, r2: lift]`."""
    if isinstance(step, Step):
        return team.places(step), by_robot(team, step.action, step._robots)
    try:
        return team.places(step), {}
    except InputError:
        split = _WITH_ACTIONS.fullmatch(step) if isinstance(step, str) else None
        if split is None:
            raise
    robots = "|".join(map(re.escape, team.robots))
    before, *pieces = re.split(rf"(?:^|,)\s*({robots}):\s*", split[2])
    if before or not pieces:
        example = f"[{next(iter(team.robots))}: {split[2]}]"
        raise InputError(f"say whose action it is, as in {shown(example)}")
    return team.places(split[1]), dict(zip(pieces[::2], pieces[1::2], strict=True))


@contextmanager
def _about(robot: str) -> Iterator[None]:
    try:
        yield
    except (Fault, InputError) as error:
        step, _, cause = str(error).partition(": ")
        cause = cause.replace("'place [", f"'places [{robot}: ")
        raise type(error)(f"{step}: robot {shown(robot)}: {cause}") from None


def _start(team: Team, said: list[_Said]) -> Row:
    row = []
    for (robot, member), own in zip(team.robots.items(), said, strict=True):
        state = own.place
        if isinstance(member.names, Situations):
            with _about(robot):
                state = start_at(member, member.names, own.place)
                require_values(member.names, state, own.step, 0)
        row.append(state)
    return tuple(row)


def _next_row(team: Team, row: Row, here: list[_Said], there: list[_Said], number: int) -> Row:
    following = []
    for (robot, member), state, own, then in zip(team.robots.items(), row, here, there, strict=True):
        if not team.synchronous and _is_left_out(member, state, own, then):
            following.append(state)
            continue
        with _about(robot):
            following.append(_next_state(member, state, own.action, then, number))
    return tuple(following)


def _is_left_out(member: TransitionSystem, state: int, own: _Said, then: _Said) -> bool:
    """Whether it waits for its turn."""
    if own.action is not None or place_of(member, state) != then.place:
        return False
    if then.step is None or not isinstance(member.names, Situations):
        return True
    return bool(member.names.values(state) == then.step.values)


def _next_state(member: TransitionSystem, state: int, action: str | None, then: _Said, number: int) -> int:
    if isinstance(member.names, Situations):
        target = successor(member, member.names, state, action, then.place, then.step, number)
        require_values(member.names, target, then.step, number + 1)
        return target
    names = [member.action(edge) for edge in member.edges(state) if member.targets[edge] == then.place]
    if action is not None and action not in names:
        there = shown(name_text(member.names[then.place]))
        raise Fault(f"step {number + 1}: no action {shown(action)} leads to {there}")
    return then.place
