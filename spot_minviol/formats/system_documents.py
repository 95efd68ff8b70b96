"""Systems in TOML, JSON and YAML: our own graphs and grids, and the documents of other tools."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..base.caps import MOST_STATES
from ..base.errors import InputError, suggestion
from ..model.limits import Limits
from ..model.system import TransitionSystem
from .choices import Choices
from .documents import Document, table
from .files import PathLike, beside, file_name

_EXTENSIONS = ("variables", "propositions", "move", "action", "inputs")
_PACE = ("speed", "wait")
# Reads a file of any kind. A team's file names one for each robot.
SystemReader = Callable[[PathLike, str | None, Choices, Limits], TransitionSystem]


def system_in(
    value: Any,
    path: PathLike,
    encoding: str | None,
    choices: Choices,
    limits: Limits,
    read_robot: SystemReader,
) -> TransitionSystem:
    document = dict(table(value, "a system"))
    if document.keys().isdisjoint(_EXTENSIONS) or not document.keys().isdisjoint(("spec", "features")):
        return _ground_in(document, path, encoding, choices, limits, read_robot)
    from ..worlds.extension import extend, one_place
    from ..worlds.team import state_cap

    parts = [document.pop(key, None) for key in _EXTENSIONS]
    most_states = state_cap(document.pop("max_states", MOST_STATES))
    if "actions" in document:
        raise InputError("unknown key 'actions'; in a file each action is an [[action]]")
    if document.keys() - _PACE:
        ground = _ground_in(document, path, encoding, choices, limits, read_robot)
    else:
        ground = _paced(starting_at(one_place(), choices.initial), document)
    if choices.extensions is not None:
        choices.extensions.append((parts, most_states))
        return ground
    return extend(ground, parts, most_states, limits)


def _ground_in(
    document: Document,
    path: PathLike,
    encoding: str | None,
    choices: Choices,
    limits: Limits,
    read_robot: SystemReader,
) -> TransitionSystem:
    if "spec" in document:
        raise InputError("this is a mission, not a system")
    if "levels" in document:
        raise InputError(
            "this is an Open-RMF building map, which is not read; export a Nav2 route graph from it"
        )
    if {"image", "resolution"} <= document.keys():
        raise InputError(
            "a ROS map has no start or regions: name it as `map` in the [grid] table of a TOML file"
        )
    if "features" in document or ("graph" in document and "edges" not in document):
        from .maps.attributes import from_networkx
        from .maps.graph_files import from_geojson, from_lomap

        return from_networkx(
            (from_geojson if "features" in document else from_lomap)(document), choices, True
        )
    require_no_attributes(choices)
    if "team" in document:
        if given := [key for key in _PACE if key in document]:
            raise InputError(f"a team has no `{given[0]}`; each robot has its own, and a team counts steps")
        settings = table(document, "a team's file", ("team", *_EXTENSIONS))["team"]
        return _team_in(settings, path, encoding, choices, limits, read_robot)
    if "grid" not in document:
        from .maps.graph import read_graph

        start = {} if choices.initial is None else {"initial": choices.initial}
        return _paced(read_graph(document | start), document)
    from .maps.grid import read_grid

    return read_grid(_with_start(_grid_in(document), choices.initial), path, encoding)


def _paced(system: TransitionSystem, document: Document) -> TransitionSystem:
    if document.keys().isdisjoint(_PACE) and not system.stated:
        return system
    from ..worlds.extension import paced
    from ..worlds.timing import with_time

    has_durations = system.stated is not None
    system = paced(system, document.get("speed"), document.get("wait"))
    return with_time(system, None) if has_durations and not system.timing else system


def _grid_in(document: Document) -> Document:
    """The [grid] table, with the keys that may also stand above it."""
    if extra := [key for key in document if key not in ("grid", *_PACE)]:
        hint = suggestion(extra[0], _EXTENSIONS + _PACE)
        raise InputError(f"a system with [grid] has no other keys like {extra[0]!r}{hint}")
    grid = table(document["grid"], "[grid]")
    above = {key: document[key] for key in _PACE if key in document}
    if twice := [key for key in above if key in grid]:
        raise InputError(f"{twice[0]} is given both in [grid] and above it")
    return grid | above


def _team_in(
    settings: Any,
    path: PathLike,
    encoding: str | None,
    choices: Choices,
    limits: Limits,
    read_robot: SystemReader,
) -> TransitionSystem:
    from .robot_files import RobotFile
    from .teams import read_team

    if choices.is_robot or choices.initial is not None:
        raise InputError(
            "a robot cannot be a team" if choices.is_robot else "each robot of a team has its own start"
        )

    def robot(written: Any, start: Any) -> RobotFile:
        file = beside(path, written)
        extensions: list[Any] = []
        ground = read_robot(
            file, encoding, Choices(initial=start, is_robot=True, extensions=extensions), limits
        )
        return RobotFile(file_name(file), ground, extensions[0] if extensions else None)

    return read_team(settings, robot, limits)


def require_no_attributes(choices: Choices) -> None:
    if choices.label is not None or choices.cost is not None:
        raise InputError("label and cost choose among a graph's attributes, and this kind of file has none")
    if choices.duration is not None:
        raise InputError("duration chooses among a graph's attributes, and this kind of file has none")


def starting_at(system: TransitionSystem, initial: Any) -> TransitionSystem:
    if initial is None:
        return system
    names = initial if isinstance(initial, list) else [initial]
    return replace(system, initial=list(dict.fromkeys(map(system.find, names))))


def _with_start(grid: Document, initial: Any) -> Document:
    """On the command line a place is text, as in 3,4."""

    def place(given: Any) -> Any:
        if not isinstance(given, str):
            return given
        try:
            return [int(n) if n.strip().isdigit() else float(n) for n in given.strip("()[] ").split(",")]
        except ValueError:
            raise InputError(f"a start on a grid is x,y, not {given!r}") from None

    if initial is None:
        return grid
    return grid | {"start": list(map(place, initial)) if isinstance(initial, list) else place(initial)}
