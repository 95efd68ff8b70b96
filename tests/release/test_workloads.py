"""The benchmark's problems have known optima, which its rivals confirm where they can."""

from random import Random

import pytest

import spot_minviol as mv
from benchmarks import families, shapes
from benchmarks.rivals import Rival

OPTIMA = {
    families.patrol: {30: 87, 100: 85, 300: 83},
    families.dense: {1000: 99, 10_000: 110, 100_000: 84},
    families.errands: {6: 136, 8: 168, 12: 318, 40: 945, 100: 2563},
    families.oneway: {2: 63, 4: 127, 8: 182, 12: 236},
    families.free: {12: 124, 20: 235, 40: 408, 60: 637},
}


def reward(folder):
    system = folder / "system.hoa"
    plan = mv.plan(
        mv.load_system(system) if system.exists() else None, mv.load_mission(folder / "mission.toml")
    )
    assert plan.status == "optimal"
    return plan.reward


@pytest.mark.parametrize(("family", "size"), [(family, size) for family in OPTIMA for size in OPTIMA[family]])
def test_known_optima(family, size, tmp_path):
    assert reward(family(size, Random(0)).save(tmp_path / "problem")) == OPTIMA[family][size]


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("family", "size", "method"),
    [
        (families.patrol, 8, "product"),
        (families.dense, 10, "subsets"),  # on seed 2, no state holds f
        (families.dense, 300, "subsets"),
        (families.errands, 4, "cores"),
        (families.oneway, 1, "product"),
        (families.free, 14, "cores"),
        (shapes.team, 3, "cores"),
        (shapes.dwyer, 3, "subsets"),
    ],
)
def test_the_rivals_agree(family, size, method, seed, tmp_path):
    folder = family(size, Random(seed)).save(tmp_path / "problem")
    assert reward(folder) == getattr(Rival(folder), method)()
