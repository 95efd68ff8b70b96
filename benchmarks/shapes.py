"""Problems of other shapes, on which the engine was not designed."""

import runpy
from pathlib import Path
from random import Random

import spot
import spot.gen

import spot_minviol as mv

from .families import floor_plan, rewarded
from .scenario import Scenario, kripke_hoa

RESCUE = Path(__file__).parents[1] / "examples/rescue/rescue.py"
DWYER_PATTERNS = 55


def rescue(_size: int, _draw: Random) -> Scenario:
    """The paper's mission, as the example rebuilds it."""
    example = runpy.run_path(str(RESCUE))
    return Scenario([(spec.ltl, spec.reward) for spec in example["mission"]()], example["system"]().to_str())


def team(side: int, draw: Random) -> Scenario:
    """Two robots in step on one open floor, without collisions, under rules that tie them together."""
    cells = draw.sample([[x, y] for x in range(side) for y in range(side)], 6)
    regions = {name: [cell] for name, cell in zip("abcd", cells, strict=False)}
    robots = {
        name: mv.System.grid(rows=["." * side] * side, start=start, regions=regions)
        for name, start in zip(("r1", "r2"), cells[4:], strict=True)
    }
    rules = (
        "GF r1_a & GF r1_b; GF r2_c & GF r2_d; GF(r1_a & r2_c); F(r1_c & r2_c); FG r2_d; G(r1_b -> G !r2_d); "
        "G(r1_a -> X(!r1_a U r2_b)); !r1_d U r2_a; G(r2_a -> F r1_d); FG !r1_d; F(r1_d & X r2_b); G !r2_b"
    )
    return Scenario(rewarded(rules.split("; "), draw), mv.System.team(robots, avoid_collisions=True).to_str())


def dwyer(count: int, draw: Random) -> Scenario:
    """Patterns of Dwyer, Avrunin and Corbett (1998) about eight places on a grid, each also a goal."""
    graph, places = floor_plan(30, draw), [f"x{number}" for number in range(8)]
    holds = {cell: {name} for cell, name in zip(draw.sample(range(1, len(graph)), 8), places, strict=True)}
    formulas = [f"GF {place}" for place in places]
    for number in draw.sample(range(1, DWYER_PATTERNS + 1), count):
        pattern, renaming = spot.gen.ltl_pattern(spot.gen.LTL_DAC_PATTERNS, number), spot.relabeling_map()
        for atom, place in zip(spot.atomic_prop_collect(pattern), draw.sample(places, 8), strict=False):
            renaming[atom] = spot.formula.ap(place)
        formulas.append(str(spot.relabel_apply(pattern, renaming)))
    return Scenario(rewarded(formulas, draw), kripke_hoa(graph, holds))
