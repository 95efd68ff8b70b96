"""The report of a strategy in headless Chromium. Its simulator must answer as the runner does."""

import json
import random

from playwright.sync_api import expect
from test_report import HOSTILE, browser, visit, warehouse  # noqa: F401

import spot_minviol as mv
from spot_minviol.report import simulator

DOORS = {
    "grid": {
        "rows": [".....", ".#.#.", ".#.#."],
        "start": [0, 0],
        "regions": {
            "dock": [[0, 0]],
            "door0": [[2, 1]],
            "door1": [[4, 1]],
            "lab": [[2, 2]],
            "ward": [[4, 2]],
        },
    },
    "inputs": ["shut0", "shut1"],
    "move": {"into": "(!door0 | !shut0) & (!door1 | !shut1)"},
}


def doors(write):
    mission = [
        mv.Spec("GF !shut0", assume=True),
        mv.Spec("GF dock", hard=True),
        "GF lab",
        "GF ward",
        "F door1",
    ]
    return mv.synthesize(mv.load_system(write("doors.json", json.dumps(DOORS))), mission)


def last_row(page):
    return page.locator(".history tbody tr").last.locator("td").all_text_contents()


def press(page, name):
    page.locator(".simulator").get_by_role("button", name=name).click()


def test_the_robot_moves_as_the_runner_does(write, visit):  # noqa: F811
    strategy = doors(write)
    page, robot, rng = visit(strategy.to_str("html")), strategy.start(), random.Random(1)
    marker = page.locator(".simulator .marker")
    for _ in range(12):
        inputs = {name: rng.random() < 0.4 for name in DOORS["inputs"]}
        for name, value in inputs.items():
            page.get_by_role("checkbox", name=name).set_checked(value)
        press(page, "Step")
        before = robot.place
        step = robot.step(inputs)
        expect(marker).to_have_attribute("transform", "translate({} {})".format(*robot.place))
        assert set(", ".join(last_row(page)[2:]).replace(",", " ").split()) == set(step.true)
    press(page, "Back")
    expect(marker).to_have_attribute("transform", "translate({} {})".format(*before))
    expect(page.locator(".history tbody tr")).to_have_count(11)
    press(page, "Reset")
    expect(marker).to_have_attribute("transform", "translate(0 0)")
    expect(page.locator(".history tbody tr")).to_have_count(0)


def test_signals_several_machines_and_a_broken_assumption(visit):  # noqa: F811
    mission = [mv.Spec("G(a -> X !a)", assume=True, name="pause"), "G(a <-> X x)", "G(level > 80 <-> X X y)"]
    strategy = mv.synthesize(None, mission, inputs=["a", "level"])
    page, robot, rng = visit(strategy.to_str("html")), strategy.start(), random.Random(2)
    for pressed in [True, False, False, True, False, True, True, False]:
        page.get_by_role("checkbox").set_checked(pressed)
        [choice] = page.get_by_role("combobox").select_option(index=rng.randrange(2))
        press(page, "Step")
        step = robot.step({"a": pressed, "level": float(choice.removeprefix("= "))})
        assert last_row(page)[-1] == ", ".join(name for name in step.true if name in ("x", "y"))
        assert page.get_by_role("alert").is_visible() == bool(robot.broken)
    expect(page.get_by_role("alert")).to_contain_text("“pause” is broken")


def test_the_reader_walks_an_uncontrolled_member(write, visit):  # noqa: F811
    rows = ["...", "...", "..."]
    write("robot.json", json.dumps({"grid": {"rows": rows, "start": [0, 0], "regions": {"dock": [[0, 0]]}}}))
    write("person.json", json.dumps({"grid": {"rows": rows, "start": [2, 2], "regions": {"desk": [[2, 2]]}}}))
    members = {"robot": {"system": "robot.json"}, "person": {"system": "person.json", "controlled": False}}
    team = mv.load_system(
        write("team.json", json.dumps({"team": {"avoid_collisions": True, "robots": members}}))
    )
    strategy = mv.synthesize(team, ["GF robot_dock", "GF person_desk"])
    page, robot, rng = visit(strategy.to_str("html")), strategy.start(), random.Random(3)
    menu = page.get_by_role("combobox")
    for _ in range(10):
        [choice] = menu.select_option(index=rng.randrange(menu.locator("option").count()))
        press(page, "Step")
        robot.step({"person": choice.removeprefix("to ")})
        for marker, place in zip(page.locator(".simulator .marker").all(), robot.place, strict=True):
            expect(marker).to_have_attribute("transform", "translate({} {})".format(*place))


def test_each_play_has_its_own_player_and_a_lane_for_its_inputs(write, visit):  # noqa: F811
    page = visit(doors(write).to_str("html"))
    expect(page.locator(".losses")).to_contain_text("GF !shut1")
    first, second = page.locator(".play").all()
    expect(first.locator("[data-input=shut1]")).to_be_visible()
    page.get_by_role("link", name="See how").last.click()
    second.get_by_label("Next step").press("ArrowRight")
    expect(second.locator("output")).to_contain_text("Step 1")
    expect(first.locator("output")).to_contain_text("Step 0")


def test_a_large_strategy_is_cut_and_says_so(write, visit, monkeypatch):  # noqa: F811
    monkeypatch.setattr(simulator, "MOST_TRANSITIONS", 2)
    page = visit(doors(write).to_str("html"))
    expect(page.locator(".simulator")).to_contain_text("only its states within 2 steps")
    for _ in range(4):
        page.get_by_role("checkbox").first.press("Enter")
    expect(page.locator(".history tbody tr")).to_have_count(2)
    expect(page.get_by_role("alert")).to_contain_text("no more of it")


def test_hostile_names_stay_text(visit):  # noqa: F811
    name = "</script><img src=x onerror=alert(1)>"
    mission = [mv.Spec(f'G !"{name}"', assume=True, name=HOSTILE[0]), mv.Spec("GF b", name=HOSTILE[2])]
    page = visit(mv.synthesize(None, mission, inputs=[name, "b"]).to_str("html"))
    page.get_by_role("checkbox", name=name).check()
    press(page, "Step")
    assert last_row(page)[1] == name
    expect(page.get_by_role("alert")).to_contain_text(HOSTILE[0])
    expect(page.locator(".play > summary")).to_contain_text(HOSTILE[2])
    expect(page.locator("img")).to_have_count(0)


def test_a_plans_report_has_nothing_of_this():
    assert "simulator" not in warehouse().to_str("html").lower()
