"""Finds the states and actions that the steps of a trace stand for."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from ..base import caps
from ..base.errors import InputError, shown, suggestion
from ..checking.teams import NoWalk, walk_in
from ..model.limits import Limits
from ..model.names import name_text, values_text
from ..model.problem import Step
from ..model.situations import Situations
from ..model.system import TransitionSystem
from ..model.team import Row, Team


class Fault(Exception):
    """The trace is not one of the system."""


class Followed(NamedTuple):
    steps: list[Any]
    states: list[int]
    actions: list[str | None]  # None leaves the choice of edge open
    loop: int


def state_of(system: TransitionSystem, step: Any) -> int:
    """A Step's number counts only if it still goes with the name. For a system without variables."""
    if not isinstance(step, Step):
        return system.find(step)
    if 0 <= step.state < system.states and name_text(system.names[step.state]) == name_text(step.name):
        return step.state
    return system.find(step.name)


def follow(system: TransitionSystem, steps: list[Any], loop: int, limits: Limits) -> Followed:
    if system.team and system.is_implicit:
        return _on_the_robots(system, system.team, steps, loop)
    world = system.names if isinstance(system.names, Situations) else None
    places, actions = [], []
    for number, step in enumerate(steps):
        try:
            place, action = _place_and_action(
                world.ground if world else system, step, bool(system.edge_names)
            )
        except InputError as error:
            raise Fault(f"step {number}: {error}") from None
        places.append(place)
        actions.append(action)
    if loop == len(steps) and actions[-1] is not None and not isinstance(steps[-1], Step):
        raise InputError(f"the trace ends with the action {shown(actions[-1])}; add the state after it")
    given = Followed(steps, places, actions, loop)
    return given if world is None else _through_values(system, world, given, limits)


def _on_the_robots(sketch: TransitionSystem, team: Team, steps: list[Any], loop: int) -> Followed:
    rows: list[Row] = []
    try:
        for step in steps:
            rows.append(team.row(step))
        route = walk_in(sketch, rows, loop)
    except InputError as error:
        raise Fault(f"step {len(rows)}: {error}") from None
    except NoWalk as fault:
        raise Fault(str(fault)) from None
    return Followed(steps, [move.state for move in route.prefix + route.cycle], [None] * len(steps), loop)


def _place_and_action(ground: TransitionSystem, step: Any, has_actions: bool) -> tuple[int, str | None]:
    """As text, a step with an action is `hall [lift]`."""
    if has_actions and isinstance(step, str) and (split := re.fullmatch(r"(?s)(.*?) ?\[(.*)\]", step)):
        with suppress(InputError):
            return ground.find(step), None
        return ground.find(split[1]), split[2]
    return state_of(ground, step), step.action if isinstance(step, Step) and has_actions else None


def _through_values(system: TransitionSystem, world: Situations, given: Followed, limits: Limits) -> Followed:
    """The places and actions settle the values. A cycle is repeated until those repeat too."""
    state = next((start for start in system.initial if world.places[start] == given.states[0]), None)
    if state is None:
        raise Fault(
            f"step 0: {shown(name_text(world.ground.names[given.states[0]]))} is not an initial state"
        )
    found, at, laps = Followed([], [], [], 0), 0, dict[int, int]()
    while at != given.loop or laps.setdefault(state, len(found.states)) == len(found.states):
        limits.poll()
        step, number, values = given.steps[at], len(found.states), world.values(state)
        if number > caps.PAST_STEPS:
            raise InputError(
                f"the values do not repeat within {caps.PAST_STEPS:,} steps of the trace, the limit"
            )
        for name in (name for name in values if isinstance(step, Step) and name in step.values):
            if step.values[name] != values[name]:
                raise Fault(f"step {number}: {name} is {values[name]}, not {step.values[name]}")
        found.steps.append(step)
        found.states.append(state)
        found.actions.append(given.actions[at])
        if (at := at + 1) == len(given.steps) == given.loop:
            return found._replace(loop=at)
        at = at if at < len(given.steps) else given.loop
        state = _successor(system, world, state, found.actions[-1], given.states[at], given.steps[at], number)
    return found._replace(loop=laps[state])


def _successor(
    system: TransitionSystem,
    world: Situations,
    state: int,
    action: str | None,
    place: int,
    step: Any,
    number: int,
) -> int:
    edges = [edge for edge in system.edges(state) if world.places[system.targets[edge]] == place]
    edges = [edge for edge in edges if system.action(edge) == action] or edges * (action is None)
    targets = list(dict.fromkeys(system.targets[edge] for edge in edges))
    if isinstance(step, Step):
        targets = [target for target in targets if world.values(target) == step.values] or targets
    here = f"{shown(name_text(world[state]))} with {values_text(world.values(state))}"
    if not targets:
        names = [rule.name for rule in world.rules.actions]
        hint = "" if action is None or action in names else suggestion(action, names)
        way = "no step" if action is None else f"no action {shown(action)}"
        there = shown(name_text(world.ground.names[place]))
        raise Fault(f"step {number + 1}: {way} leads from {here} to {there}{hint}")
    if targets[1:]:
        example = f"'place [{system.action(edges[0])}]'"
        raise InputError(f"step {number}: several actions fit at {here}; name one, as in {example}")
    return targets[0]
