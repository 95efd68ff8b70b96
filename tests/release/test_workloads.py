"""The benchmark's problems have known optima, which its rivals confirm where they can."""

import subprocess
import sys
from importlib.util import find_spec
from random import Random

import pytest

import spot_minviol as mv
from benchmarks import families, shapes
from benchmarks.games import arenas, study
from benchmarks.games.rival import Arena, Book
from benchmarks.measure import Run
from benchmarks.orders import order_files
from benchmarks.rivals import Rival
from benchmarks.routes import EXPERTS
from benchmarks.scenario import save_as_json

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


@pytest.mark.parametrize(
    ("family", "size", "optimum"),
    [(arenas.doors, 2, 14), (arenas.doors, 4, 34), (arenas.calls, 2, 25), (arenas.visitor, 2, 26)],
)
def test_known_optima_of_arenas(family, size, optimum, tmp_path):
    folder = family(size, Random(0)).save(tmp_path)
    strategy = mv.synthesize(mv.load_system(folder / "system.json"), mv.load_mission(folder / "mission.json"))
    assert (strategy.status, strategy.reward) == ("optimal", optimum)
    assert Arena(folder).reward() == optimum


def test_the_rival_gives_up_the_cheaper_side_of_a_conflict(tmp_path):
    specs = [
        {"ltl": "GF !busy", "assume": True},
        {"ltl": "G(busy -> !send)", "reward": 4},
        {"ltl": "GF send", "reward": 2},
        {"ltl": "G(send | X send)", "reward": 3},
    ]
    save_as_json({"book": {"inputs": ["busy"], "spec": specs}}, tmp_path)
    assert Book(tmp_path / "book.json").reward() == 6


@pytest.mark.parametrize(("failure", "earned", "bound"), [(None, 4, 4), ("error", 3, 4), ("error", 6, 7)])
def test_a_claim_against_the_known_optimum_ends_the_study(failure, earned, bound):
    attempt = study.Attempt(Run("", 1, 1, failure), earned, bound)
    attempt.check("book", str(earned), "answers.csv")
    with pytest.raises(SystemExit, match="says 5"):
        attempt.check("book", "5", "answers.csv")


@pytest.mark.skipif(find_spec("ortools") is None, reason="needs ortools")
def test_the_known_least_cost_of_orders(tmp_path):
    folder = save_as_json(order_files(6, Random(0)), tmp_path)
    assert subprocess.check_output([sys.executable, EXPERTS, "orders", folder], text=True) == "510\n"
