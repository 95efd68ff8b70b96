"""The manual's code and commands run, and print what it says. So do the examples."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spot_minviol as mv

from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A block is a file to save if the text before it ends with the file's name.
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path}
    )
    assert not done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(console|pycon)", p.read_text())], ids=lambda page: page.name
)
def test_code_and_commands(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    session = ""
    for file, language, body in BLOCK.findall(page.read_text()):
        if file:
            Path(file).write_text(body)
        elif language == "pycon":
            session += body + "\n"
        elif language == "console":
            for command, printed in COMMAND.findall(body):
                assert shell(command) == printed
    test = doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall("(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_every_public_name_and_flag_is_in_the_manual(cli):
    api, commands = ((ROOT / "docs" / name).read_text() for name in ("api.md", "command-line.md"))
    assert [name for name in mv.__all__ if f"`{name}" not in api] == []
    for command in ("plan", "synthesize", "check", "replan", "build", "convert"):
        flags = set(re.findall(r"--[a-z][a-z-]*[a-z]\b", cli(command, "--help").out)) - {"--help"}
        assert [flag for flag in flags if flag not in commands] == []


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        ("cheapest_tour.py", "proven least"),
        ("control_loop.py", "visits: {'dock': 6, 'store': 10, 'ward': 5}"),
        ("doors/patrol.py", "assumptions broken: none"),
        ("paper_steps.py", "the default engine agrees: True"),
        ("replan.py", "Reward 10 of 14"),
        ("team.py", "Reward 13 of 15"),
    ],
)
def test_example_scripts(script, printed, capsys):
    runpy.run_path(str(ROOT / "examples" / script))
    assert printed in capsys.readouterr().out


def test_the_car_leaves_its_lane_only_beside_the_van():
    folder = ROOT / "examples/overtake"
    road, mission = mv.load_system(folder / "road.toml"), mv.load_mission(folder / "mission.toml")
    plan = mv.plan(road, mission, finite=True, optimize=True)
    assert [step.name[0] for step in plan.prefix if "oncoming_lane" in step.true] == [5, 6, 7, 8]


def test_the_rescue_mission():
    rescue = runpy.run_path(str(ROOT / "examples/rescue/rescue.py"))
    world, mission = rescue["system"](), rescue["mission"]
    plan = mv.plan(world, mission())
    events = list(rescue["events"](plan))
    assert (plan.status, plan.reward, mv.plan(world, mission(False)).reward) == ("optimal", 32, 42)
    assert [event for event in events if "picks up" in event] == ["V3 picks up F1", "V3 picks up F3"]
    assert sum("is lost" in event for event in events) == 1
    assert mv.plan(world, [mv.Spec(spec.ltl, hard=True) for spec in mission()[:2]]).status == "infeasible"
