"""Builds the states that a system reaches once it has variables and actions."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from math import prod
from typing import Any
from warnings import warn

from .. import _core
from ..base import caps
from ..base.errors import InputError, UnsupportedError, shown
from ..model import durations
from ..model.derived import members_of, with_gathered
from ..model.limits import Limits
from ..model.names import EdgeNames, name_text
from ..model.situations import Situations, with_propositions
from ..model.system import NONE, Columns, Label, TransitionSystem, bits
from ..model.timing import Timing
from ..model.variables import Rule, Rules
from .team import is_plain, listed, with_state_labels
from .timing import action_duration, with_time, with_waits, without_time
from .variables import read_rules, with_inputs

BUILT_UNCOUNTED = 100_000  # states, which take too little memory to be worth counting first
_COUNTABLE = 2**63  # the census gives each conceivable state a number


def one_place() -> TransitionSystem:
    """The ground of a world of variables alone."""
    columns = Columns()
    columns.add_state(0, [])
    return columns.system((), [Label(((0, 0),))], [0], ["here"])


def paced(system: TransitionSystem, speed: Any, wait: Any) -> TransitionSystem:
    """With the keys `speed` and `wait`, where they are not None, and with time if it has any duration."""
    if speed is None and wait is None:
        return system
    if isinstance(system.names, Situations):
        raise UnsupportedError("the system has variables already; give `speed` and `wait` along with them")
    if system.team:
        raise UnsupportedError(
            "a team has no `speed` or `wait`; each robot has its own, and a team counts steps"
        )
    timing = system.timing
    if wait is not None:
        system = _waiting(without_time(system), durations.wait_cost(wait))
    if speed is not None:
        return _asked_for_time(system, durations.speed(speed))
    return with_time(system, timing.speed) if timing else system


def _asked_for_time(system: TransitionSystem, speed: float | None) -> TransitionSystem:
    stated = system.stated and system.stated._replace(is_guess=False)
    return with_time(replace(system, stated=stated, why_untimed=""), speed)


def _waiting(system: TransitionSystem, cost: float | None) -> TransitionSystem:
    if cost is not None:
        system = with_state_labels(system)
        if system.acceptance != "t":
            raise UnsupportedError(
                "`wait` needs a system with no acceptance condition; state it as a hard spec"
            )
        if NONE in system.state_labels:
            state = name_text(system.names[system.state_labels.index(NONE)])
            raise UnsupportedError(f"`wait` needs a label on each state, and {shown(state)} has none")
    return with_waits(system, cost)


def extend(
    system: TransitionSystem, parts: Sequence[Any], most_states: int, limits: Limits
) -> TransitionSystem:
    """`parts` are the variables, the propositions, the move, the actions and the inputs."""
    if isinstance(system.names, Situations):
        raise UnsupportedError("the system has variables already; give all of them at once")
    if system.team and system.team.has_worlds:
        raise UnsupportedError(
            "the team's robots have variables of their own, so it cannot be extended; "
            "give all the variables to the robots, or all to the team"
        )
    ground = with_state_labels(listed(system, limits))
    if ground.acceptance != "t" or not is_plain(ground):
        raise UnsupportedError(
            "variables need labels on the states that leave nothing open, and no acceptance"
        )
    ground, rules = read_rules(ground, parts, most_states)
    ground = _timed_like(rules.actions, ground)
    start = [rules.scope.code(each.start) for each in rules.scope.variables]
    world, used = _reachable(ground, rules, start, limits)
    for action in (action for action, is_used in zip(rules.actions, used, strict=True) if not is_used):
        warn(
            f"the action {shown(action.name)} can never happen; see its `when`, and the ranges that it sets",
            stacklevel=3,
        )
    return world


def _timed_like(actions: list[Rule], ground: TransitionSystem) -> TransitionSystem:
    """The ground, with time if the world is to have it."""
    if any(action.duration is not None for action in actions):
        if ground.team:
            raise UnsupportedError("a team counts steps, so its actions have no `duration`")
        return ground if ground.timing else _asked_for_time(ground, None)
    if actions and ground.timing and ground.stated and ground.stated.is_guess:
        return replace(
            without_time(ground), why_untimed=f"the action {shown(actions[0].name)} has no duration"
        )
    return ground


def _origin_timing(ground: TransitionSystem, rules: Rules) -> Timing | None:
    """Of the ground's edges, and then of the actions."""
    if ground.timing is None:
        return None
    speed = ground.timing.speed
    of_actions = array("I", (action_duration(action, speed) for action in rules.actions))
    return ground.timing._replace(durations=ground.timing.durations + of_actions)


def world_from(ground: TransitionSystem, rules: Rules, start: list[int], limits: Limits) -> TransitionSystem:
    return _reachable(ground, rules, start, limits)[0]


def regrounded(
    world: Situations, ground: TransitionSystem, start: list[int], limits: Limits
) -> TransitionSystem:
    """The same rules on another listing of the same ground, which may have hidden inputs of its own."""
    old = world.ground
    for name in old.props:
        if name in ground.props:
            continue
        if name in old.inputs:
            ground = with_inputs(ground, [name])
        else:
            ground = with_gathered(ground, {name: members_of(ground, name)})
    scope = world.rules.scope
    props = (*ground.props, *scope.props[len(old.props) :])
    return world_from(ground, world.rules.over(props), start, limits)


def _reachable(
    ground: TransitionSystem, rules: Rules, start: list[int], limits: Limits
) -> tuple[TransitionSystem, list[bool]]:
    timing = _origin_timing(ground, rules)
    labels = ground.labels
    if ground.inputs:
        built, labels = _built_with_inputs(ground, rules, start, limits)
    else:
        built = _built(ground, rules, start, limits)
    if built is None:
        raise InputError(
            f"the world has more than {rules.most_states:,} states or {caps.EDGES:,} edges. "
            "Narrow a range, use coarser cells, or raise max_states, a key at the top of its file, "
            f"to at most {caps.STATES:,}"
        )
    columns, places, rows, codes, origins, used = built
    if timing:
        timing = timing._replace(durations=_core.picked(timing.durations, origins))
    actions = [
        *(ground.edge_names or [None] * len(ground.targets)),
        *(action.name for action in rules.actions),
    ]
    world = replace(
        TransitionSystem(*columns, ground.props, labels, list(range(len(ground.initial))), range(0)),
        names=Situations(ground, rules, places, rows, codes),
        edge_names=EdgeNames(actions, origins) if any(actions) else (),
        title=ground.title,
        warnings=ground.warnings,
        timing=timing,
        why_untimed=ground.why_untimed,
    )
    if ground.inputs:
        return replace(world, props=rules.scope.props, inputs=ground.inputs, hidden=ground.hidden), used
    return with_propositions(world, rules.scope.props[len(ground.props) :], rules.propositions, limits), used


def _built_with_inputs(
    ground: TransitionSystem, rules: Rules, start: list[int], limits: Limits
) -> "tuple[_core._World | None, list[Label]]":
    """With labels that have the defined propositions already."""
    from .reactive import ReactiveWorld

    limits.begin_building("building the world")
    world = ReactiveWorld(ground, rules, limits)
    if not world.build(start):
        return None, []
    own = world.columns
    columns = own.offsets, own.targets, own.edge_labels, own.state_labels, own.costs
    return (columns, world.places, world.rows, world.codes, world.origins, world.used), world.labels


def _built(ground: TransitionSystem, rules: Rules, start: list[int], limits: Limits) -> "_core._World | None":
    """What the core builds, or None if the world is too large. One that might be is counted first."""

    def poll(coming_bytes: int, states: int) -> None:
        limits.stage = f"building the world: {states:,} states"
        limits.poll(coming_bytes)

    scope = rules.scope
    ranges = [(each.low, each.high, [scope.code(value) for value in each.listed]) for each in scope.variables]
    letters = [list(bits(label.cubes[0][0])) for label in ground.labels]
    steps = [(rule.when, rule.into, rule.changes, rule.cost) for rule in (rules.move, *rules.actions)]
    world = ground, letters, len(ground.props), rules.propositions, ranges, start, steps
    most = rules.most_states, caps.EDGES
    conceivable = ground.states * prod(len(listed) or high - low + 1 for low, high, listed in ranges)
    limits.begin_building("building the world")
    if BUILT_UNCOUNTED < rules.most_states < conceivable < _COUNTABLE:
        if small := _core.build_world(*world, (BUILT_UNCOUNTED, caps.EDGES), poll):
            return small
        limits.stage = "counting the world's states"
        if _core.world_exceeds(*world, most, limits.poll):
            return None
    return _core.build_world(*world, most, poll)
