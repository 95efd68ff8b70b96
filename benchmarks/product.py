"""One whole product, explored by the core or by Spot: `python -m benchmarks.product SIDE FOLDER`.

Both take every completed automaton on the system as it is: nothing is collapsed and nothing cut off.
"""

import resource
import sys
import time
from functools import reduce
from pathlib import Path

import spot

import spot_minviol as mv
from spot_minviol import _core
from spot_minviol.api.planning import posed
from spot_minviol.model.limits import Limits, resident_bytes
from spot_minviol.model.problem import Options
from spot_minviol.search.planner import Planner

from . import families
from .measure import Settings, print_table, run
from .races import saved


def explore(side: str, folder: Path) -> tuple[int, float, int]:
    """States, seconds, and the growth of the peak memory in bytes."""
    automata = [spot.translate(spec.ltl, "complete") for spec in mv.load_mission(folder / "mission.toml")]
    joint = reduce(spot.product, automata)
    # No run is accepted, which no single letter shows, so the core can neither prune nor stop early.
    joint.set_acceptance(0, spot.acc_code("t"))
    for edge in joint.edges():
        edge.acc = spot.mark_t()
    joint.prop_reset()
    joint = spot.product(joint, spot.translate("GF(a & X b)", "deterministic", "complete"))
    if side == "spot":
        system = spot.automaton(str(folder / "system.hoa"))
        before, start = resident_bytes(), time.perf_counter()
        product = spot.product(system, joint)
        spot.scc_info(product)
        states = product.num_states()
    else:
        mission = [mv.Spec(joint)]
        encoding = Planner(
            posed(mv.load_system(folder / "system.hoa"), mission, Options()), Limits()
        ).encoding
        before, start = resident_bytes(), time.perf_counter()
        states = _core.explore(encoding.whole, encoding.query([0], {}), encoding.limits.poll).states
    seconds = time.perf_counter() - start
    return states, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 - before


def whole_product(settings: Settings) -> None:
    def row(side: str) -> list[object]:
        figures = run(
            ["-m", "benchmarks.product", side, saved(settings.scratch, families.patrol, 50)], 120
        ).output
        states, seconds, grown = map(float, figures.split())
        return [
            side,
            f"{states:,.0f}",
            f"{seconds:.3f} s",
            f"{seconds / states * 1e9:.0f} ns",
            f"{grown / states:.0f}",
        ]

    print_table("One product", "by; states; time; a state; bytes a state", map(row, ("core", "spot")))


if __name__ == "__main__":
    print(*explore(sys.argv[1], Path(sys.argv[2])))
