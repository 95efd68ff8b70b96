"""Several robots as one system."""

from array import array
from collections.abc import Hashable
from dataclasses import replace

from .. import _core
from ..base import caps
from ..base.errors import InputError, UnsupportedError, shown
from ..model.limits import Limits
from ..model.names import Cells, Formation
from ..model.situations import Situations
from ..model.system import NONE, Label, TransitionSystem, closed_label


def build_team(
    robots: dict[str, TransitionSystem],
    synchronous: bool,
    avoid_collisions: bool,
    most_states: int,
    limits: Limits,
) -> TransitionSystem:
    if not 0 < len(robots) <= caps.ROBOTS:
        raise InputError(f"a team has 1 to {caps.ROBOTS} robots")
    props = tuple(f"{robot}_{prop}" for robot, system in robots.items() for prop in system.props)
    if len(set(props)) < len(props) or len(props) > caps.PROPOSITIONS:
        raise InputError("the robots' propositions clash or are too many, once prefixed; rename a robot")
    members = [_member(robot, system, synchronous) for robot, system in robots.items()]
    sites: dict[Hashable, int] = {}
    places = [
        array("I", (sites.setdefault(member.names[state], len(sites)) for state in range(member.states)))
        if avoid_collisions
        else array("I")
        for member in members
    ]
    built = _core.build_team(members, places, synchronous, most_states, caps.EDGES, limits.poll)
    if built is None:
        raise InputError(f"the team has more than {most_states} states or {caps.EDGES} edges; see max_states")
    columns, initial, states, rows = built
    if not initial:
        raise InputError("two robots start in the same place")
    labels = [_joint_label(members, rows[at : at + len(members)]) for at in range(0, len(rows), len(members))]
    names = Formation(tuple(robots), tuple(member.names for member in members), states)
    grids = tuple(member for member in members if isinstance(member.names, Cells))
    warnings = tuple(dict.fromkeys(warning for member in members for warning in member.warnings))
    return TransitionSystem(*columns, props, labels, initial, names, grids=grids, warnings=warnings)


def listed(system: TransitionSystem, limits: Limits) -> TransitionSystem:
    return system


def with_state_labels(system: TransitionSystem) -> TransitionSystem:
    """A state whose edges all read the same has that label itself."""
    state_labels = array("I", system.state_labels)
    for state in range(system.states) if NONE in state_labels else ():
        labels = [system.edge_labels[edge] for edge in system.edges(state)]
        if len({system.labels[label].cubes for label in labels}) == 1:
            state_labels[state] = labels[0]
    return replace(system, state_labels=state_labels)


def _member(robot: str, system: TransitionSystem, synchronous: bool) -> TransitionSystem:
    if system.acceptance != "t":
        raise UnsupportedError(f"robot {shown(robot)} has an acceptance condition; state it as a hard spec")
    if isinstance(system.names, Situations):
        raise UnsupportedError(f"robot {shown(robot)} has variables; extend the team with them instead")
    system = with_state_labels(system)
    if not synchronous and NONE in system.state_labels:
        raise UnsupportedError(f"robot {shown(robot)} needs labels on its states, to wait for its turn")
    return system


def _joint_label(members: list[TransitionSystem], row: "array[int]") -> Label:
    cubes, shift = [(0, 0)], 0
    for member, number in zip(members, row, strict=True):
        own = closed_label(0, len(member.props)) if number == NONE else member.labels[number]
        if len(cubes) * len(own.cubes) > caps.LABEL_CUBES:
            raise InputError(f"a label of the team has more than {caps.LABEL_CUBES} cases, the limit")
        cubes = [(yes | y << shift, no | n << shift) for yes, no in cubes for y, n in own.cubes]
        shift += len(member.props)
    return Label(tuple(cubes))
