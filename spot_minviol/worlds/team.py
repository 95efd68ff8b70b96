"""Several robots as one system."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from .. import _core
from ..base import caps
from ..base.errors import InputError, UnsupportedError, shown, suggestion
from ..model.amounts import whole
from ..model.limits import Limits
from ..model.names import Cells, name_text
from ..model.situations import ground_of, has_variables
from ..model.system import NONE, Label, TransitionSystem, closed_label
from ..model.team import Team, team_of
from ..model.variables import TRUTH
from .timing import without_time

MODES = ("synchronous", "interleaved")
_LISTED_AT_ONCE = 2_000_000  # edges, which take a tenth of a second
_WORTH_LISTING = 100_000_000  # edges, about 3 GB with the search
_TRIAL_STATES, _TRIAL_EDGES = 300_000, 10_000_000  # in a crowd, far fewer rows are reached than there are
_HOPELESS = 10**18  # rows


def build_team(
    robots: dict[str, TransitionSystem],
    synchronous: bool,
    avoid_collisions: bool,
    most_states: int,
    limits: Limits,
    uncontrolled: tuple[str, ...] = (),
) -> TransitionSystem:
    if not 0 < len(robots) <= caps.ROBOTS:
        raise InputError(f"a team has 1 to {caps.ROBOTS} robots")
    members = {robot: _member(robot, listed(system, limits), synchronous) for robot, system in robots.items()}
    for name in uncontrolled:
        if name not in members:
            raise InputError(f"{shown(name)} is no member of the team{suggestion(name, members)}")
    team = Team(members, synchronous, avoid_collisions, most_states, uncontrolled)
    if len(set(team.props)) < len(team.props) or len(team.props) > caps.PROPOSITIONS:
        raise InputError("the robots' propositions clash or are too many, once prefixed; rename a robot")
    if team.has_worlds:
        _require_fit_for_worlds(team)
    return system_of(team, limits)


def system_of(team: Team, limits: Limits) -> TransitionSystem:
    """A large team is only implicit, if its robots' states say all that can be seen of them."""
    if team.size[1] > _LISTED_AT_ONCE and all(
        is_plain(each) and _has_distinct_names(each) for each in team.members
    ):
        return team.implicit_product()
    return _all_of(team, limits)


def listed(system: TransitionSystem, limits: Limits) -> TransitionSystem:
    """With all its states."""
    team = team_of(system)
    return _all_of(team, limits) if team and system.is_implicit else system


def is_modest(team: Team) -> bool:
    """Even if it can reach every row."""
    states, edges = team.size
    return states <= team.most_states and edges <= _WORTH_LISTING


def listed_if_modest(team: Team, limits: Limits) -> TransitionSystem | None:
    states, _ = team.size
    if is_modest(team):
        return _joint_states(team, team.most_states, caps.EDGES, limits)
    return (
        None
        if states > _HOPELESS
        else _joint_states(team, min(team.most_states, _TRIAL_STATES), _TRIAL_EDGES, limits)
    )


def _all_of(team: Team, limits: Limits) -> TransitionSystem:
    is_hopeless = team.size[0] > _HOPELESS and all(map(is_plain, team.members))
    most = min(team.most_states, _TRIAL_STATES) if is_hopeless else team.most_states
    if (system := _joint_states(team, most, caps.EDGES, limits)) is None:
        raise InputError(
            f"the team has more than {most} states or {caps.EDGES} edges, so it is too large to list. "
            f"Use fewer robots or coarser cells, or raise max_states, a key of [team], up to {caps.STATES}"
        )
    return system


def _joint_states(team: Team, most_states: int, most_edges: int, limits: Limits) -> TransitionSystem | None:
    members = team.members
    limits.begin_building("listing the team's states")
    if _is_plainly_larger(team, most_states, most_edges):
        return None
    sites = team.sites if team.avoid_collisions else [array("I")] * len(members)
    if (
        built := _core.build_team(members, sites, team.synchronous, most_states, most_edges, limits.poll)
    ) is None:
        return None
    columns, initial, states, rows = built
    if not initial:
        raise InputError("two robots start in the same place")
    labels = [joint_label(members, rows[at : at + len(members)]) for at in range(0, len(rows), len(members))]
    return team.named(states, TransitionSystem(*columns, team.props, labels, initial, range(0)))


def _is_plainly_larger(team: Team, most_states: int, most_edges: int) -> bool:
    states, edges = team.size
    if states <= most_states and edges <= most_edges:
        return False
    from .team_size import least_size

    states, edges = least_size(team, all(map(can_wait_anywhere, team.members)))
    return states > most_states or edges > most_edges


def state_cap(max_states: object) -> int:
    most = whole(max_states, "max_states")
    if not 0 < most <= caps.STATES:
        raise InputError(f"max_states must be between 1 and {caps.STATES}")
    return most


def is_plain(system: TransitionSystem) -> bool:
    """Whether each state has a label, which leaves no proposition open."""
    closed = (
        len(cubes) == 1 and sum(cubes[0]).bit_count() == len(system.props) for cubes, _ in system.labels
    )
    return NONE not in system.state_labels and all(closed)


def _has_distinct_names(system: TransitionSystem) -> bool:
    """An implicit product's steps are saved by their names alone."""
    system = ground_of(system)  # the values are saved beside the names
    if isinstance(system.names, Cells | range):
        return True
    return len({name_text(system.names[state]) for state in range(system.states)}) == system.states


def can_wait_anywhere(system: TransitionSystem) -> bool:
    return all(state in system.targets[a:b] for state, (a, b) in enumerate(pairwise(system.offsets)))


def with_state_labels(system: TransitionSystem) -> TransitionSystem:
    """A state whose edges all read the same has that label itself."""
    if NONE not in system.state_labels:
        return system
    state_labels = array("I", system.state_labels)
    for state in range(system.states):
        labels = [system.edge_labels[edge] for edge in system.edges(state)]
        if len({system.labels[label].cubes for label in labels}) == 1:
            state_labels[state] = labels[0]
    return replace(system, state_labels=state_labels)


def _require_fit_for_worlds(team: Team) -> None:
    """Beside robots with variables, steps are told by the robots' places and values alone."""
    names = [each.name for each in team.variables if each.kind != TRUTH] + list(team.props)
    if len(set(names)) < len(names):
        raise InputError("the robots' variables and propositions clash, once prefixed; rename a robot")
    for robot, member in team.robots.items():
        if not is_plain(member) or not _has_distinct_names(member):
            raise UnsupportedError(
                f"robot {shown(robot)} needs states with distinct names, and labels that leave nothing open, "
                "since the team has a robot with variables"
            )


def _member(robot: str, system: TransitionSystem, synchronous: bool) -> TransitionSystem:
    if system.acceptance != "t":
        raise UnsupportedError(f"robot {shown(robot)} has an acceptance condition; state it as a hard spec")
    if has_variables(system) and system.inputs:
        raise UnsupportedError(f"robot {shown(robot)} has inputs; extend the team with them instead")
    if has_variables(system) and ground_of(system).team:
        raise UnsupportedError(
            f"robot {shown(robot)} is a team with variables; make one team of all the robots"
        )
    system = with_state_labels(without_time(system))
    if not synchronous and NONE in system.state_labels:
        raise UnsupportedError(f"robot {shown(robot)} needs labels on its states, to wait for its turn")
    return system


def joint_label(members: list[TransitionSystem], row: Sequence[int]) -> Label:
    cubes, shift = [(0, 0)], 0
    for member, number in zip(members, row, strict=True):
        own = closed_label(0, len(member.props)) if number == NONE else member.labels[number]
        if len(cubes) * len(own.cubes) > caps.LABEL_CUBES:
            raise InputError(f"a label of the team has more than {caps.LABEL_CUBES} cases, the limit")
        cubes = [(yes | y << shift, no | n << shift) for yes, no in cubes for y, n in own.cubes]
        shift += len(member.props)
    return Label(tuple(cubes))
