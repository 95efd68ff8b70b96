"""A system and a mission as a game."""

from dataclasses import replace
from typing import Any

from ..base.errors import InputError, UnsupportedError, shown
from ..model.environment import name_and_values
from ..model.limits import Limits
from ..model.meaning import inputs_in_labels, listed
from ..model.problem import Options, Problem, pose
from ..model.situations import Situations, ground_of
from ..model.spec import Spec
from ..model.system import NONE, TransitionSystem
from ..model.team import Team, team_of
from ..worlds import team as teams


def pose_game(
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    limits: Limits,
    initial: Any = None,
) -> Problem:
    """The problem's system is the arena: its edges' labels say which inputs allow them.

    It starts at `initial`, if that is given: a state's name, a Step, or what `environment.place_of` gave.
    What one of Spot's arenas demands follows the mission, as further specs.
    """
    _require_covered(specs, options)
    if system is None and initial is not None:
        raise InputError("initial names a state, so it needs a system")
    has_outputs = bool(system and system.game and system.game.outputs)
    if system is not None:
        system = _arena(system, initial, options.stutter, limits)
        if ground_of(system).picks:  # its robots stutter each by itself, while the others walk on
            options = replace(options, stutter=False)
        if system.game or system.acceptance != "t":
            from .spot_arenas import as_plain_arena

            system, specs = as_plain_arena(system, specs, limits)
    problem = pose(system, specs, options, is_game=True)
    _require_constant_bounds(problem)
    if has_outputs:
        _require_own_inputs(problem)
    return replace(problem, warnings=(*problem.warnings, *_fixed_inputs(problem), *_no_inputs(problem)))


def _require_covered(specs: tuple[Spec, ...], options: Options) -> None:
    if options.finite:
        raise UnsupportedError("a strategy plays forever, so it cannot be `finite`; write a goal as F goal")
    if options.optimize:
        raise UnsupportedError(
            "a strategy has no cost to `optimize`; bound a delay instead, as in F<=20 goal"
        )
    if options.algorithm == "ndfs":
        raise UnsupportedError("the ndfs algorithm finds plans, not strategies; use the default algorithm")
    for spec in specs:
        if spec.penalty is not None:
            fault = "a penalty, which strategies do not cover; give it a reward, or make it hard"
        elif spec._is_timed:
            fault = "a unit of time, which strategies do not cover; leave out the unit to count steps"
        else:
            continue
        raise UnsupportedError(f"spec {shown(spec.name)} has {fault}", *spec._source)


def _require_constant_bounds(problem: Problem) -> None:
    atoms = problem.theory.atoms if problem.theory else {}
    for spec in problem.specs:
        for name in filter(atoms.__contains__, spec._props):
            readings = atoms[name].readings
            if any(reading.back for reading in readings):
                fault = "reads an earlier value"
            elif len(readings) > 1:
                fault = "compares signals with each other"
            else:
                continue
            raise UnsupportedError(
                f"spec {shown(spec.name)}: {shown(name)} {fault}, "
                "but for a strategy a signal can only be compared with constants",
                *spec._source,
            )


def _arena(system: TransitionSystem, initial: Any, stutter: bool, limits: Limits) -> TransitionSystem:
    place, values = name_and_values(initial)
    old = ground_of(system)
    team = team_of(old)
    if team:
        ground = _listed_team(old, team, initial if team.has_worlds else place, stutter, limits)
    else:
        ground = old if initial is None else replace(old, initial=[old.find(place)])
    world = system.names
    if not isinstance(world, Situations):
        return ground
    if ground is old:
        return system
    from ..worlds.extension import regrounded

    if ground.picks and world.rules.actions:
        _require_waiting(ground.team)
    start = world.codes[world.rows[system.initial[0]]]
    return regrounded(world, ground, world.encoded(values) if values else start, limits)


def _listed_team(
    system: TransitionSystem, team: Team, place: Any, stutter: bool, limits: Limits
) -> TransitionSystem:
    for name, member in team.robots.items():
        if member.game:
            raise UnsupportedError(f"robot {shown(name)} is a game arena, which cannot be part of a team")
    if place is not None:
        team = team.starting_at(team.row(place))
    if not team.uncontrolled:
        return teams.listed(system if place is None else teams.system_of(team, limits), limits)
    from ..worlds.team_arena import team_arena

    if stutter:
        team = replace(team, robots={name: member.stuttering() for name, member in team.robots.items()})
    return team_arena(team, limits)


def _require_waiting(team: Team) -> None:
    for name, member in team.robots.items():
        if name not in team.uncontrolled and not teams.can_wait_anywhere(member):
            raise UnsupportedError(
                f"the others walk on during an action, so robot {shown(name)} must be able to wait everywhere"
            )


def _require_own_inputs(problem: Problem) -> None:
    for name in problem.inputs:
        if name in problem.system.props and name not in problem.system.inputs:
            raise InputError(f"{shown(name)} is controllable in the arena, so it cannot be an input")


def _fixed_inputs(problem: Problem) -> list[str]:
    """A label that settles an input leaves the robot no edge when the environment says otherwise."""
    system = problem.system
    labels = [system.labels[label] for label in set(system.state_labels) - {NONE}]
    warnings = []
    for prop, name in enumerate(system.props):
        if name not in problem.inputs or name in system.inputs:
            continue
        values = [{(yes >> prop & 1, no >> prop & 1) for yes, no in label.cubes} for label in labels]
        fixing = [each in ({(1, 0)}, {(0, 1)}) for each in values]
        if all(fixing) and NONE not in system.state_labels:
            raise InputError(
                f"{shown(name)} is a label of the system, so it cannot be an input; "
                "an input is a new name, or a proposition that the states' labels leave open"
            )
        if any(fixing):
            warnings.append(name)
    if not warnings:
        return []
    return [
        f"The labels of some states fix an input ({listed(warnings)}). "
        "The robot loses there if the environment sets it otherwise."
    ]


def _no_inputs(problem: Problem) -> list[str]:
    if problem.environment & problem.read or inputs_in_labels(problem.system, problem.inputs):
        return []
    return [
        "Nothing reads an input, so the environment has no say and the strategy is just a plan. "
        "Name what the environment sets in `inputs`."
    ]
