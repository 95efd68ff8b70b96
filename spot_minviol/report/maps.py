"""Routes on a grid or among points, for one robot or a team."""

import base64
import struct
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import NamedTuple

from ..model.names import Cells, Formation, Names
from ..model.result import Result
from ..model.situations import Situations
from ..model.system import TransitionSystem, bits
from .crew import tags_of

Point = tuple[float, float]
_MOST_REGIONS, _MOST_RUNS, _MOST_ROADS = 40, 20_000, 100_000
_MOST_REGIONS_OF_A_TEAM = 200  # of which it names only those of one robot at a time


class Region(NamedTuple):
    name: str
    path: str
    x: float
    y: float


class Track(NamedTuple):
    name: str
    points: list[Point]
    prefix: str
    cycle: str
    shift: float  # keeps the robots' lines apart
    tag: str  # on its marker
    robot: int  # its place in the team


class Map(NamedTuple):
    width: int
    height: int
    unit: float  # the size of text and markers, in cells
    walls: str
    regions: list[Region]
    tracks: list[Track]
    roads: str = ""  # the edges of a graph, which has no walls
    caption: str = "Dark cells are walls."
    deeds: Sequence[tuple[Point, str]] = ()  # where actions are taken


def map_of(result: Result, deeds: dict[int, str]) -> Map | None:
    """`deeds` names the actions that are taken at some states."""
    if (drawn := _map_of(result)) is None:
        return None
    drawn = drawn._replace(regions=list(_stacked(drawn.regions, drawn.unit)))
    if result.route is None:
        return drawn
    states = [move.state for move in result.route.prefix + result.route.cycle]
    points = dict(zip(states, drawn.tracks[0].points, strict=True))
    marks = [(points[state], text) for state, text in deeds.items() if len(drawn.tracks) == 1]
    return drawn._replace(deeds=marks[:_MOST_REGIONS])


def _stacked(regions: list[Region], unit: float) -> Iterator[Region]:
    """Names that would be written in one spot go below each other."""
    written = Counter[Point]()
    for region in regions:
        yield region._replace(y=region.y + 1.1 * unit * written[spot := (round(region.x), region.y)])
        written[spot] += 1


def _map_of(result: Result) -> Map | None:
    system, route = result.problem.system, result.route
    states = [move.state for move in route.prefix + route.cycle] if route else system.initial[:1]
    robots: list[tuple[str, list[Point]]] = []
    if isinstance(system.names, Cells):
        robots.append(("", [system.names.cell(state) for state in states]))
    elif isinstance(team := system.names, Formation):
        for at, (robot, names) in enumerate(zip(team.robots, team.names, strict=True)):
            robots.append((robot, _cells_of(names, [team.members(state)[at] for state in states])))
    elif system.positions and all(system.positions) and len(system.targets) <= _MOST_ROADS:
        return _among_points(result, system, states)
    grids = system.grids or (system,)
    layouts = [grid.names for grid in grids if isinstance(grid.names, Cells)]
    if not robots or not layouts or len({(cells.width, cells.height) for cells in layouts}) > 1:
        return None
    tracks = _tracks(result, robots)
    regions: dict[tuple[str, str], Region] = {}
    most = _MOST_REGIONS_OF_A_TEAM if system.team and result.role != "strategy" else _MOST_REGIONS
    for grid, cells in zip(grids, layouts, strict=True):
        regions |= {region[:2]: region for region in _regions(grid, cells, most)}
    width, height = layouts[0].width, layouts[0].height
    drawn = Map(width, height, _unit(layouts[0]), "", list(regions.values()), tracks)
    frame = layouts[0].frame
    if frame is None:
        return drawn._replace(walls=_walls(layouts))
    size = f"{width * frame.size:.4g} × {height * frame.size:.4g} m"
    is_shared = all(cells.frame == frame for cells in layouts)
    whose = "" if is_shared else f" to {robots[0][0]}"
    caption = (
        f"The map is {size}, in cells of {frame.size:g} m. Dark is occupied, and grey unknown. "
        f"Brown is free floor that the cell size or the radius closes{whose}."
    )
    return drawn._replace(walls=_inline(frame.image), caption=caption)


def _cells_of(names: Names, states: list[int]) -> list[Point]:
    """Empty for a robot that is on no grid."""
    if isinstance(names, Situations):
        return _cells_of(names.ground.names, [names.places[state] for state in states])
    return [names.cell(state) for state in states] if isinstance(names, Cells) else []


def _tracks(result: Result, robots: list[tuple[str, list[Point]]]) -> list[Track]:
    loop, tracks = len(result.route.prefix) if result.route else 1, []
    tags = tags_of([name for name, _ in robots])
    for number, (name, points) in enumerate(robots):
        if not points:
            continue
        lap = points[loop:] + points[loop : loop + 1]
        shift = 0.4 * ((number + 0.5) / len(robots) - 0.5)
        prefix = _line(points[: loop + 1])
        tracks.append(Track(name, points, prefix, _line(lap), round(shift, 3), tags[number], number))
    return tracks


def _among_points(result: Result, graph: TransitionSystem, states: list[int]) -> Map:
    """North is up, and the longer side is as many units long as a grid's."""
    xs, ys = zip(*filter(None, graph.positions), strict=True)
    left, top, span = min(xs), max(ys), max(max(xs) - min(xs), max(ys) - min(ys)) or 1
    points = [
        (round(2 + 47 * (x - left) / span, 2), round(1 + 47 * (top - y) / span, 2))
        for x, y in zip(xs, ys, strict=True)
    ]
    pairs = {
        tuple(sorted((at, graph.targets[edge]))) for at in range(graph.states) for edge in graph.edges(at)
    }
    roads = "".join("M{},{} {},{}".format(*points[a], *points[b]) for a, b in sorted(pairs))
    read, holding = {name for spec in result.problem.specs for name in spec._props}, dict[str, list[Point]]()
    for state, label in enumerate(graph.state_labels):
        for name in read.intersection(graph.props[prop] for prop in bits(graph.labels[label].cubes[0][0])):
            holding.setdefault(name, []).append(points[state])
    regions = [
        Region(
            name,
            "".join(f"M{x - 0.25:g},{y - 0.25:g}h1.5v1.5h-1.5z" for x, y in at[:500]),
            at[0][0] + 0.5,
            at[0][1] - 0.25,
        )
        for name, at in sorted(holding.items())[:_MOST_REGIONS]
    ]
    width, height = (ceil(max(point[side] for point in points)) + 3 - side for side in (0, 1))
    tracks = _tracks(result, [("", [points[state] for state in states])])
    return Map(width, height, 1, "", regions, tracks, roads, "The graph is drawn at its own coordinates.")


def _unit(cells: Cells) -> float:
    return max(cells.width, cells.height, 12) / 52


def _line(points: Sequence[Point]) -> str:
    moves = [f"{x},{y}" for (x, y), _ in groupby(points)]
    return "M" + " ".join(moves) if len(moves) > 1 else ""


def _regions(grid: TransitionSystem, cells: Cells, most: int) -> list[Region]:
    runs: dict[int, list[tuple[int, int, int]]] = {}
    # Along a row, a run of free cells keeps the same offset between cell and state.
    keys = (
        (label, place // cells.width, place - state)
        for state, (label, place) in enumerate(zip(grid.state_labels, cells.places, strict=True))
    )
    state = 0
    for (label, y, _), run in groupby(keys):
        length = sum(1 for _ in run)
        for prop in bits(grid.labels[label].cubes[0][0]):
            runs.setdefault(prop, []).append((cells.cell(state)[0], y, length))
        state += length
    regions = []
    for prop, found in sorted(runs.items())[:most]:
        x, y, length = found[(len(found) - 1) // 2]
        path = "".join(f"M{x},{y}h{n}v1h-{n}z" for x, y, n in found[: _MOST_RUNS // min(len(runs), most)])
        half = min(0.33 * len(grid.props[prop][:24]) * _unit(cells), cells.width / 2)  # of the written name
        regions.append(Region(grid.props[prop], path, min(max(x + length / 2, half), cells.width - half), y))
    return regions


def _walls(layouts: list[Cells]) -> str:
    """A PNG with a pixel for each cell, which stays small whatever the map."""
    width, height = layouts[0].width, layouts[0].height
    pixels = bytearray([0x55]) * (width * height)
    for cells in layouts:
        for place in cells.places:
            pixels[place] = 0xFF
    rows = b"".join(b"\0" + pixels[y * width : (y + 1) * width] for y in range(height))
    chunks = (
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 0, 0, 0, 0),
        b"IDAT" + zlib.compress(rows),
        b"IEND",
    )
    body = b"".join(struct.pack(f">I{len(c)}sI", len(c) - 4, c, zlib.crc32(c)) for c in chunks)
    return _inline(b"\x89PNG\r\n\x1a\n" + body)


def _inline(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
