"""The paper's nested DFS: how it grows with the system, and how it fares against trying subsets."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from random import Random

import spot_minviol as mv

from . import families
from .measure import Settings, ours, print_table, rival, timed
from .races import saved
from .scenario import Scenario, kripke_hoa

PLACES, SIDE = 6, 64
BUILD = """
import sys, time, spot_minviol as mv
system = mv.load_system(sys.argv[1] + "/system.hoa")
automaton = mv.weighted_buchi(mv.load_mission(sys.argv[1] + "/mission.toml")[:4])
start = time.perf_counter()
product = mv.weighted_product(system, automaton)
print(time.perf_counter() - start)
"""


def contested(conflicts: int, draw: Random) -> Scenario:
    """Six rooms to patrol and six cells to avoid, of which the first few are the ways into the rooms."""
    graph, holds = families.floor_plan(SIDE, draw), {}
    for number, cell in enumerate(draw.sample(range(len(graph)), PLACES)):
        doorway, room, closet = range(len(graph), len(graph) + 3)
        graph[cell] += [doorway, closet]
        graph += [[cell, room], [doorway], [cell]]
        holds |= {room: {f"p{number}"}, doorway if number < conflicts else closet: {f"q{number}"}}
    formulas = [f"{shape}{number}" for shape in ("GF p", "G !q") for number in range(PLACES)]
    return Scenario(families.rewarded(formulas, draw), kripke_hoa(graph, holds))


def nested_dfs(settings: Settings) -> None:
    def growth() -> Iterator[Sequence[object]]:
        for side in (10, 32, 100):
            folder = saved(settings.scratch, families.patrol, side)
            system = mv.load_system(folder / "system.hoa")
            automaton = mv.weighted_buchi(mv.load_mission(folder / "mission.toml")[:4])
            product = mv.weighted_product(system, automaton)
            seconds, _ = timed(lambda product=product: mv.weighted_nested_dfs(product))
            edges = product.num_edges()
            yield system.num_states(), edges, f"{seconds:.2f} s", f"{seconds / edges * 1e6:.1f} µs"

    def claim() -> Iterator[Sequence[object]]:
        for conflicts in range(PLACES + 1):
            folder = saved(settings.scratch, contested, conflicts)
            layered = ours(folder, "--algorithm", "ndfs")
            yield conflicts, layered, rival("subsets", folder, 120, layered.output or None), ours(folder)

    def building() -> Iterator[Sequence[object]]:
        folder = saved(settings.scratch, families.patrol, 100)
        now, before = (
            min(float(subprocess.check_output([python, "-Pc", BUILD, folder])) for _ in range(3))
            for python in (sys.executable, settings.release)
        )
        yield f"{now:.2f} s", f"{before:.2f} s", f"{before / now:.1f}"

    if settings.release:
        print_table("The weighted product", "now; the release; times faster", building())
    print_table("Nested DFS by size", "system states; product edges; search; an edge", growth())
    print_table("Nested DFS by conflicts", "conflicts; ndfs; subsets; default engine", claim())
