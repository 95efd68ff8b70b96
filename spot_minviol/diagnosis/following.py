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
from ..model.team import Row, Team, team_of


class Fault(Exception):
    """The trace is not one of the system."""


class Followed(NamedTuple):
    steps: list[Any]
    states: list[int]
    actions: list[str | None]  # None leaves the choice of edge open
    loop: int

    def after(self, number: int) -> int | None:
        """The next step. None after the last of a finite trace."""
        if number + 1 < len(self.states):
            return number + 1
        return self.loop if self.loop < len(self.states) else None


def state_of(system: TransitionSystem, step: Any) -> int:
    """A Step's number counts only if it still goes with the name. For a system without variables."""
    if not isinstance(step, Step):
        return system.find(step)
    if 0 <= step.state < system.states and name_text(system.names[step.state]) == name_text(step.name):
        return step.state
    return system.find(step.name)


def names_a_state(system: TransitionSystem, text: str) -> bool:
    """With an action or without."""
    ground = system.names.ground if isinstance(system.names, Situations) else system
    try:
        _place_and_action(ground, text, bool(system.edge_names))
    except InputError:
        return False
    return True


def follow(system: TransitionSystem, steps: list[Any], loop: int, limits: Limits) -> Followed:
    """The cycle starts at step `loop`. For a finite trace that is the number of steps."""
    team = team_of(system)
    if team and system.is_implicit:
        return _on_the_robots(system, team, steps, loop)
    has_actions = bool(system.edge_names)
    if not isinstance(system.names, Situations):
        return _on_the_ground(system, steps, loop, has_actions)
    world = system.names
    places = _on_the_ground(world.ground, steps, loop, has_actions)
    return _through_values(system, world, places, limits)


def _on_the_robots(implicit_product: TransitionSystem, team: Team, steps: list[Any], loop: int) -> Followed:
    rows: list[Row] = []
    try:
        for step in steps:
            rows.append(team.row(step))
        route = walk_in(implicit_product, rows, loop)
    except InputError as error:
        raise Fault(f"step {len(rows)}: {error}") from None
    except NoWalk as fault:
        raise Fault(str(fault)) from None
    states = [move.state for move in route.prefix + route.cycle]
    return Followed(steps, states, [None] * len(steps), loop)


def _on_the_ground(ground: TransitionSystem, steps: list[Any], loop: int, has_actions: bool) -> Followed:
    """The ground is a system without its variables."""
    places = []
    actions = []
    for number, step in enumerate(steps):
        try:
            place, action = _place_and_action(ground, step, has_actions)
        except InputError as error:
            raise Fault(f"step {number}: {error}") from None
        places.append(place)
        actions.append(action)
    is_finite = loop == len(steps)
    if is_finite and actions[-1] is not None and not isinstance(steps[-1], Step):
        raise InputError(f"the trace ends with the action {shown(actions[-1])}; add the state after it")
    return Followed(steps, places, actions, loop)


def _place_and_action(ground: TransitionSystem, step: Any, has_actions: bool) -> tuple[int, str | None]:
    """As text, a step with an action is `hall [lift]`."""
    if has_actions and isinstance(step, Step):
        return state_of(ground, step), step.action
    if has_actions and isinstance(step, str):
        split = re.fullmatch(r"(?s)(.*?) ?\[(.*)\]", step)
        if split:
            with suppress(InputError):  # the brackets may be part of a state's name
                return ground.find(step), None
            return ground.find(split[1]), split[2]
    return state_of(ground, step), None


def _through_values(system: TransitionSystem, world: Situations, given: Followed, limits: Limits) -> Followed:
    """The places and actions settle the values. A cycle is repeated until those repeat too."""
    steps: list[Any] = []
    states: list[int] = []
    actions: list[str | None] = []
    pass_starts: dict[int, int] = {}  # for each state that began a pass of the cycle, the step at which
    state = start_at(system, world, given.states[0])
    at = 0  # in the given trace, whereas `number` counts on through the passes
    while True:
        number = len(states)
        if at == given.loop:
            # Each step has one successor, so a pass from the same state takes the same course.
            if state in pass_starts:
                return Followed(steps, states, actions, pass_starts[state])
            pass_starts[state] = number
        limits.poll()
        if number > caps.PAST_STEPS:
            raise InputError(
                f"the values do not repeat within {caps.PAST_STEPS:,} steps of the trace, the limit"
            )
        require_values(world, state, given.steps[at], number)
        steps.append(given.steps[at])
        states.append(state)
        actions.append(given.actions[at])
        at += 1
        if at == len(given.steps):
            if given.loop == len(given.steps):  # a finite trace
                return Followed(steps, states, actions, given.loop)
            at = given.loop
        state = successor(system, world, state, actions[-1], given.states[at], given.steps[at], number)


def start_at(system: TransitionSystem, world: Situations, place: int) -> int:
    for start in system.initial:
        if world.places[start] == place:
            return start
    raise Fault(f"step 0: {shown(name_text(world.ground.names[place]))} is not an initial state")


def require_values(world: Situations, state: int, step: Any, number: int) -> None:
    """A Step may say what the variables are. A name leaves them open."""
    if not isinstance(step, Step):
        return
    for name, value in world.values(state).items():
        if name in step.values and step.values[name] != value:
            raise Fault(f"step {number}: {name} is {value}, not {step.values[name]}")


def successor(
    system: TransitionSystem,
    world: Situations,
    state: int,
    action: str | None,
    place: int,
    step: Any,
    number: int,
) -> int:
    """The one state at `place` that the action leads to. `step` is the trace's step there."""
    edges = _edges_to(system, world, state, action, place)
    targets = list(dict.fromkeys(system.targets[edge] for edge in edges))
    if isinstance(step, Step):
        # If no target has the step's values, require_values() names the one that differs.
        given = step.values.items()
        targets = [target for target in targets if world.values(target).items() <= given] or targets
    if len(targets) == 1:
        return targets[0]
    here = f"{shown(name_text(world[state]))} with {values_text(world.values(state))}"
    if targets and len({system.action(edge) for edge in edges}) == 1 and system.inputs:
        raise InputError(f"step {number}: the values after {here} depend on inputs; give a plan's Steps")
    if targets:
        example = f"'place [{system.action(edges[0])}]'"
        raise InputError(f"step {number}: several actions fit at {here}; name one, as in {example}")
    there = shown(name_text(world.ground.names[place]))
    if action is None:
        raise Fault(f"step {number + 1}: no step leads from {here} to {there}")
    names = [rule.name for rule in world.rules.actions]
    hint = "" if action in names else suggestion(action, names)
    raise Fault(f"step {number + 1}: no action {shown(action)} leads from {here} to {there}{hint}")


def _edges_to(
    system: TransitionSystem, world: Situations, state: int, action: str | None, place: int
) -> list[int]:
    """A step that names no action is a plain move if there is one, and otherwise any action."""
    edges = [edge for edge in system.edges(state) if world.places[system.targets[edge]] == place]
    as_named = [edge for edge in edges if system.action(edge) == action]
    if action is None and not as_named:
        return edges
    return as_named
