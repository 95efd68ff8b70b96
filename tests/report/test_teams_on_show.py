"""Who does what, in the terminal and in the report of a team."""

import json
import random
import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect
from test_report import HOSTILE, browser, visit  # noqa: F401

import spot_minviol as mv
from spot_minviol.report.book import Book
from spot_minviol.report.crew import tags_of

CARRIER = {
    "grid": {"rows": [".....", "....."], "regions": {"shelf": [[2, 0]], "bay": [[4, 1]]}},
    "variables": {"load": {"start": "none", "values": ["none", "box"]}},
    "action": [
        {"name": "pick", "when": "shelf & load == none", "set": {"load": "box"}},
        {"name": "drop", "when": "bay & load == box", "set": {"load": "none"}},
    ],
}


@pytest.fixture
def carriers(write):
    write("robot.json", json.dumps(CARRIER))
    robots = {name: {"system": "robot.json", "start": [x, 0]} for name, x in (("ann", 0), ("bob", 1))}
    return mv.load_system(
        write("team.json", json.dumps({"team": {"avoid_collisions": True, "robots": robots}}))
    )


def lanes(names):
    """Each robot has a row of the floor to itself, with its goal at the far end."""
    goals = {f"goal{y}": [(7, y)] for y in range(len(names))}
    rows = ["." * 8] * len(names)
    robots = {name: mv.System.grid(rows=rows, start=(0, y), regions=goals) for y, name in enumerate(names)}
    return mv.System.team(robots, avoid_collisions=True)


@pytest.fixture(scope="module")
def twenty():
    mission = [mv.Spec(f"F r{y}_goal{y}", name=f"order {y}") for y in range(20)]
    return mv.plan(lanes([f"r{y}" for y in range(20)]), mission, finite=True)


def test_the_terminal_says_who_serves_what_and_what_each_robot_does(carriers):
    order = mv.Spec("any(F<=9 (bay & load == box))", name="order")
    text = str(mv.plan(carriers, [order], finite=True, optimize=True))
    assert "kept: bob at step 5, due by 9" in text
    assert "bob     1,0 to 4,1 in 4 moves; 1 pick at 2,0 (load=box)" in text
    assert "ann     stays at 0,0" in text


@pytest.mark.parametrize("seed", range(12))
def test_an_order_is_served_by_the_robot_that_is_first_done(seed):
    rng = random.Random(seed)
    cells = rng.sample([(x, y) for x in range(4) for y in range(2)], 5)
    regions = {name: [cell] for name, cell in zip("abc", cells[2:], strict=True)}
    robots = {f"r{at}": mv.System.grid(rows=["...."] * 2, start=cells[at], regions=regions) for at in (0, 1)}
    mission = ["any(F(a & F b))", "F(r0_c & F r0_a) & F(r1_b & F r1_a)", "GF r1_c & GF r1_b"]
    plan = mv.plan(mv.System.team(robots, avoid_collisions=True), mission)
    steps = [*plan.prefix, *plan.cycle * 3]
    done = {}
    for robot in (0, 1):
        places = [step.name[robot] for step in steps]
        if cells[2] in places and cells[3] in places[places.index(cells[2]) :]:
            done[robot] = places.index(cells[3], places.index(cells[2]))
    shown = re.search(r"any\(F\(a & F b\)\) .* kept: r(\d) at step (\d+)", str(plan))
    assert int(shown[2]) == done[int(shown[1])] == min(done.values())


def test_steps_and_deadlines_count_from_the_new_start(carriers):
    mission = [mv.Spec("any(F<=9 (bay & load == box))", name="order"), mv.Spec("any(F shelf)", name="early")]
    plan = mv.plan(carriers, mission, finite=True, optimize=True)
    text = str(plan.replan(carriers, 3))
    assert "kept: bob at step 2, due by 6" in text
    assert "kept: bob, in the steps already taken" in text


def test_a_rule_and_a_spec_given_up_name_no_robot(carriers):
    plan = mv.plan(carriers, ["G all(!bay)", "any(F<=2 bay)"], finite=True)
    assert Book(plan._result).services == {}


@pytest.mark.parametrize(
    ("names", "tags"),
    [(["r0", "r12"], ["0", "12"]), (["ann", "bob"], ["A", "B"]), (["a1", "b1", "ab"], ["1", "2", "3"])],
)
def test_tags(names, tags):
    assert tags_of(names) == tags


def test_twenty_robots_have_a_colour_and_a_label_each(twenty, visit):  # noqa: F811
    page = visit(twenty.to_str("html"))
    colours = [
        page.locator(where).evaluate_all("parts => parts.map(part => getComputedStyle(part).color)")
        for where in (".marker", ".chart [data-pick] b", ".picks b")
    ]
    assert len(set(colours[0])) == 20
    assert colours[0] == colours[1] == colours[2]
    assert page.locator(".marker text").all_text_contents() == [str(y) for y in range(20)]


def test_a_robot_is_shown_alone_by_keyboard_and_mouse(twenty, visit):  # noqa: F811
    page = visit(twenty.to_str("html"))
    markers, rows = page.locator(".marker:visible"), page.locator(".timeline .row:not(.axis):visible .name")
    assert rows.all_text_contents() == [f"order {y}" for y in range(20)]
    page.locator(".chart").get_by_role("button", name="r17").press("Enter")
    expect(markers).to_have_text(["17"])
    expect(page.locator("output")).to_have_text("Step 0: r17 at 0,17")
    assert rows.all_text_contents() == ["r17_goal17", "order 17"]
    page.keyboard.press("Escape")
    expect(markers).to_have_count(20)
    markers.nth(3).click()
    expect(markers).to_have_text(["3"])
    page.get_by_role("button", name="Show all robots").click()
    expect(markers).to_have_count(20)


def test_the_chart_and_the_trails_follow_the_player(twenty, visit):  # noqa: F811
    page, places = visit(twenty.to_str("html")), [step.name[4] for step in twenty.prefix]
    assert not page.locator(".line:visible").count()
    page.locator(".shift .served").nth(4).click()
    step = places.index((7, 4))
    expect(page.locator("output")).to_contain_text(f"Step {step}:")
    assert page.locator(".trail").nth(4).get_attribute("d").endswith(" 7,4")
    travel = page.locator(".shift .travels").nth(4).get_attribute("d")
    assert sum(map(int, re.findall(r"h(\d+)", travel))) == sum(a != b for a, b in pairwise(places))


def test_a_phone_shows_whole_names_and_scrolls_only_the_chart(twenty, visit):  # noqa: F811
    page = visit(twenty.to_str("html"), viewport={"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    buttons = page.locator("button[data-pick]")
    assert buttons.evaluate_all("parts => parts.every(part => part.scrollWidth <= part.clientWidth)")
    page.locator(".player input").fill(str(len(twenty.prefix) - 1))
    assert 0 < page.locator(".present").bounding_box()["x"] < 390


def test_names_stay_text(carriers, visit):  # noqa: F811
    mission = [mv.Spec("any(F<=9 bay)", name=name) for name in HOSTILE]
    page = visit(mv.plan(carriers, mission, finite=True).to_str("html"))
    assert page.locator(".crew tbody td:first-child").all_text_contents() == HOSTILE
    assert page.locator(".shift .due").count() <= 1
