"""Signals in the terminal and in the report: what they were taken for, and their values."""

import re

import pytest
from playwright.sync_api import expect
from test_report import HOSTILE, browser, visit  # noqa: F401

import spot_minviol as mv

from conftest import ROOT


@pytest.fixture(scope="module")
def pump():
    return mv.explain(mv.plan(None, mv.load_mission(ROOT / "examples/pump/pump.xlsx")))


def test_the_pump_has_one_conflict_and_one_dead_trigger(pump):
    ids = {spec.name: spec.notes["id"] for spec in pump.specs}

    def by_id(reasons):
        return {ids[name]: {ids[other] for other in others} for name, others in reasons.items()}

    assert by_id({name: why.conflict for name, why in pump.explanations.items()}) == {
        "P-07": {"P-06", "P-08"}
    }
    assert by_id(pump.dead_triggers) == {"P-13": {"P-11", "P-12"}}


def test_the_table_says_what_was_taken_for_what_even_with_no_plan():
    rules = [mv.Spec("G(n > top & x < 2 & mode = auto & go) & F(n < top)", hard=True)]
    text = str(
        mv.plan(None, rules, signals={"n": {"type": "int", "range": [0, 9]}, "top": 2.5}, inputs=["go", "x"])
    )
    lines = [" ".join(line[8:].split()) for line in text[text.index("\nsignals ") + 1 :].splitlines()]
    assert sorted(lines) == [
        "go true or false (input)",
        "mode one of auto, or any other name (inferred)",
        "n a whole number from 0 to 9 (declared)",
        "top 2.5 (constant)",
        "x a real number (inferred, input)",
    ]


def test_of_many_signals_a_step_shows_those_that_change():
    first = {f"s{n}": n for n in range(35)}
    rules = [f"G({name} < 50)" for name in first]
    text = str(mv.check(None, rules, [first], [first | {"s7": 0.5}]))
    prefix, cycle = text[text.index("prefix ") :].split("cycle ")
    assert dict(re.findall(r"(s\d+)=(\d+)", prefix)) == {name: str(n) for name, n in first.items()}
    assert cycle.strip() == "1: s7=0.5"


def test_a_line_lies_on_the_right_side_of_its_thresholds(visit):  # noqa: F811
    plan = mv.check(None, ["G(abs(2 * x - 100) <= 60)"], [{"x": 19.9}, {"x": 80}], [{"x": 80.1}])
    page = visit(plan.to_str("html"))
    expect(page.locator(".curve .threshold")).to_have_text(["80", "20"])
    expect(page.locator(".curve b")).to_have_text(["19.9", "80", "80.1"])
    high, low = (each.bounding_box()["y"] for each in page.locator(".curve .threshold").all())
    boxes = [each.bounding_box() for each in page.locator(".curve b").all()]
    first, second, third = (box["y"] + box["height"] / 2 for box in boxes)
    assert (first > low + 5, abs(second - high) < 2, third < high - 5) == (True, True, True)
    assert boxes[1]["x"] < page.locator(".lap").bounding_box()["x"] < boxes[2]["x"]


def test_focus_leaves_the_signals_and_thresholds_of_the_conflict(pump, visit):  # noqa: F811
    page = visit(pump.to_str("html"))
    expect(page.locator(".signal:visible")).to_have_count(4)
    page.locator("[data-focus='6']").click()
    expect(page.locator(".signal:visible > .name")).to_have_text(["mode", "level", "speed"])
    expect(page.locator(".threshold small:visible")).to_have_text(["95", "90", "2400", "1800"])


def test_names_of_values_stay_text(visit):  # noqa: F811
    plan = mv.check(None, ["GF(mode = off)"], [], [{"mode": name} for name in [*HOSTILE, "\x1b[2J"]])
    assert "\x1b" not in str(plan)
    page = visit(plan.to_str("html"))
    assert page.locator(".signal em").all_text_contents()[:-1] == HOSTILE
