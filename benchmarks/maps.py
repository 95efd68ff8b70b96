"""Cheapest routes on a map of rooms, against networkx, and the cost of loading larger maps."""

from collections.abc import Iterator, Sequence
from math import hypot, isclose
from pathlib import Path
from random import Random

import networkx

import spot_minviol as mv

from .measure import Settings, print_table, run, timed

ROOM = 32
Cell = tuple[int, int]


def rooms(side: int, draw: Random) -> list[str]:
    """Square rooms, with a door somewhere in each wall."""
    cells = [["." if x % ROOM and y % ROOM else "@" for x in range(side)] for y in range(side)]
    for wall in range(ROOM, side, ROOM):
        for corner in range(0, side, ROOM):
            cells[wall][corner + draw.randrange(1, ROOM)] = cells[corner + draw.randrange(1, ROOM)][wall] = (
                "."
            )
    return ["".join(row) for row in cells]


def octile_graph(rows: list[str]) -> networkx.Graph:
    floor = {(x, y) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell == "."}
    graph = networkx.Graph()
    for x, y in sorted(floor):
        for dx, dy in ((1, 0), (0, 1), (1, 1), (1, -1)):
            if {(x + dx, y + dy), (x + dx, y), (x, y + dy)} <= floor:
                graph.add_edge((x, y), (x + dx, y + dy), weight=hypot(dx, dy))
    return graph


def routes(seeds: int) -> Iterator[Sequence[object]]:
    for seed in range(seeds):
        draw = Random(seed)
        graph = octile_graph(rows := rooms(512, draw))
        regions = {f"g{n}": [cell] for n, cell in enumerate(draw.sample(sorted(graph), 8))}
        system = mv.System.grid(rows=rows, start=(1, 1), moves=8, regions=regions | {"far": [(510, 510)]})
        theirs, (length, _) = timed(lambda g=graph: networkx.single_source_dijkstra(g, (1, 1), (510, 510)))
        mine, plan = timed(lambda s=system: mv.plan(s, "F far", optimize=True))
        assert plan.cost.proven and isclose(plan.cost.total, length)
        eight, tour = timed(lambda s=system, r=regions: mv.plan(s, [f"F {g}" for g in r], optimize=True))
        assert tour.cost.proven
        yield seed, f"{mine:.3f} s", f"{theirs:.3f} s", f"{theirs / mine:.1f}×", f"{eight:.2f} s"


def loading(scratch: Path) -> Iterator[Sequence[object]]:
    for side in (512, 1632):
        rows = "\n".join(rooms(side, Random(0)))
        (scratch / "rooms.map").write_text(f"type octile\nheight {side}\nwidth {side}\nmap\n{rows}\n")
        (grid := scratch / "rooms.toml").write_text(
            '[grid]\nmap = "rooms.map"\nstart = [1, 1]\nmoves = 8\n'
            f"regions.far = [[{side - 2}, {side - 2}]]\n"
        )
        load = run(["-P", "-c", "import sys, spot_minviol as mv; mv.load_system(sys.argv[1])", grid], 60)
        yield f"{side} × {side}", load, run(["-P", "-m", "spot_minviol", "plan", grid, "-f", "F far"], 60)


def maps(settings: Settings) -> None:
    print_table("Cheapest routes", "seed; one goal; networkx; gain; eight goals", routes(settings.seeds))
    print_table("Maps by size", "cells; load; load and plan", loading(settings.scratch))
