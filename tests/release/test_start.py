"""A plain plan loads only the modules that it uses, which keeps its start short."""

import subprocess
import sys
from pathlib import Path

import pytest

import spot_minviol as mv

DEPOT = Path(__file__).parents[2] / "examples" / "depot"
RING = (
    'HOA: v1 States: 2 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- State: [0] 0 1 State: [!0] 1 0 --END--\n'
)
SPECS = ["-f", "5:GF a", "-f", "2:FG !a"]
UNUSED = {
    "the paper's steps": "layered api.paper",
    "batches": "api.batch api.workers",
    "strategies": "games api.synthesis model.machine",
    "explanations and replanning": "diagnosis replan",
    "time": "logic.patterns logic.timelines logic.timed_words report.punctuality report.timetable",
    "signals": "signals model.theory logic.reader report.signals",
    "teams": "model.team worlds.team fleet.listing fleet.planner",
    "other readers": "formats.maps.attributes formats.hoa.spot_parser formats.missions.headers",
    "other writers": "formats.results.plan_json formats.hoa.writer report.page",
    "methods that get no turn": "search.abstraction search.sat search.decide.sat search.clocks.product",
}


def modules_after(code):
    script = f"import sys\n{code}\nprint(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], input=RING, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "optimal" in done.stdout
    return {name.removeprefix("spot_minviol.") for name in done.stderr.split() if "spot_minviol." in name}


def command(*words):
    return f"from spot_minviol.cli import main\nmain(['plan', *{list(map(str, words))}])"


@pytest.mark.parametrize(
    "code",
    [
        command("--free", *SPECS),
        command("-", *SPECS),
        command(DEPOT / "depot.toml", "-m", DEPOT / "mission.toml"),
        "import spot_minviol as mv\nprint(mv.plan(None, [mv.Spec('GF a', 5), mv.Spec('FG !a', 2)]).status)",
    ],
    ids=["free", "hoa", "toml", "python"],
)
def test_a_plain_plan_loads_nothing_that_it_does_not_use(code):
    loaded = modules_after(code)
    assert "search.planner" in loaded
    assert [
        (group, name) for group, names in UNUSED.items() for name in names.split() if name in loaded
    ] == []


def test_the_modules_that_must_not_load_exist():
    package = Path(mv.__file__).parent
    for name in " ".join(UNUSED.values()).split():
        path = package.joinpath(*name.split("."))
        assert path.is_dir() or path.with_suffix(".py").is_file(), name


def test_every_public_name_loads_on_demand():
    names = {}
    exec("from spot_minviol import *", names)
    assert set(mv.__all__) <= names.keys() & set(dir(mv))
    assert not hasattr(mv, "no_such_name")


@pytest.mark.parametrize("switch", ["enable", "disable"])
def test_importing_leaves_the_collector_as_it_was(switch):
    script = f"import gc; gc.{switch}(); import spot_minviol; print(gc.isenabled())"
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == str(switch == "enable")
