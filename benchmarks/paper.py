"""The paper's nested DFS: how it grows with the system, and how it fares against trying subsets."""

from collections.abc import Iterator, Sequence
from random import Random

import spot_minviol as mv

from . import families
from .measure import Settings, ours, print_table, rival, timed
from .races import saved
from .scenario import Scenario, kripke_hoa

PLACES = 6


def contested(conflicts: int, draw: Random) -> Scenario:
    """Six rooms to patrol and six cells to avoid, of which the first few are the ways into the rooms."""
    graph, holds = families.floor_plan(12, draw), {}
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

    print_table("Nested DFS by size", "system states; product edges; search; an edge", growth())
    print_table("Nested DFS by conflicts", "conflicts; ndfs; subsets; default engine", claim())
