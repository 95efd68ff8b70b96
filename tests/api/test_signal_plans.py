"""Plans with values: saved, loaded, continued and written out."""

import json
import pickle
from fractions import Fraction
from itertools import islice

import pytest
import spot

import spot_minviol as mv

MISSION = """
inputs = ["level"]
[signals]
level = { range = [0, 100] }
mode = { values = ["off", "auto"] }
limit = 80.5
[[spec]]
name = "start"
ltl = "G(level > limit -> pump)"
reward = 3
[[spec]]
name = "rest"
ltl = "G(mode = off -> !pump)"
reward = 2
[[spec]]
name = "swing"
ltl = "GF(level > limit) & GF(3 * level = 1 & mode = off)"
assume = true
"""


@pytest.fixture
def plan(write):
    return mv.plan(None, mv.load_mission(write("m.toml", MISSION)))


def values(plan, count=6, start=0):
    return [step.values for step in islice(plan.steps(), start, start + count)]


def test_a_saved_plan_needs_no_mission(plan, write, cli):
    file = write("plan.json", plan.to_str("json"))
    loaded = mv.load_plan(file, None)
    assert loaded.to_dict() == plan.to_dict()
    assert {"level": "1/3", "mode": "off"} in values(loaded)
    assert loaded.specs[2].assume
    checked = json.loads(cli("check", "--free", "--plan", file, "--json").out)
    assert (checked["reward"], checked["cycle"]) == (5, plan.to_dict()["cycle"])
    onward = json.loads(
        cli("replan", "--free", "--plan", file, "--after", 3, "--values", "level=99.5", "--json").out
    )
    assert (onward["prefix"] + onward["cycle"])[0]["values"]["level"] == 99.5
    assert mv.load_plan(write("next.json", json.dumps(onward)), None).to_dict() == onward


def test_declarations_in_the_options_are_saved_too(write):
    plan = mv.plan(None, ["F(n > top)"], signals={"n": {"type": "int"}, "top": 0.1}, inputs=["n"])
    assert mv.load_plan(write("plan.json", plan.to_str("json")), None).to_dict() == plan.to_dict()
    assert not {"signals", "inputs", "options"} & mv.plan(None, ["F a"]).to_dict().keys()


def test_a_plan_whose_values_were_edited_loses_its_proof(plan, write):
    data = plan.to_dict()
    for step in data["cycle"]:
        step["values"]["level"] = 2
    assert mv.load_plan(write("plan.json", json.dumps(data)), None).fault == "it breaks the hard spec 'swing'"


def test_other_forms_of_a_plan(plan):
    assert pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()
    assert spot.automaton(plan.to_str("hoa") + "\n").intersects(plan.word.as_automaton())
    assert "level=1/3" in plan.to_str("dot")
    rivals = [mv.Spec("G(x > 2)", 2), mv.Spec("G(x < 1)")]
    [other] = mv.alternatives(None, rivals, 3)
    assert all(Fraction(str(row["x"])) < 1 for row in values(other))
    [many] = mv.plan_many([(None, rivals)])
    assert all(Fraction(str(row["x"])) > 2 for row in values(many))


@pytest.mark.parametrize("after", [0, 1, 5])
def test_the_rest_of_a_best_plan_stays(plan, after):
    onward = plan.replan(None, after)
    assert [step.values for step in onward.history] == values(plan, after)
    assert (onward.status, values(onward)) == ("optimal", values(plan, start=after))


def test_given_values_hold_now_and_then_join_the_past(plan):
    onward = plan.replan(None, 2, values={"level": 90, "mode": "off"})
    assert (values(onward)[0], onward.violated) == ({"level": 90, "mode": "off"}, ["rest"])
    assert "given: mode = off at step 2" in mv.explain(onward).explanations["rest"].conflict
    later = onward.replan(None, 1)
    assert (later.specs, later.violated, later.history[2].values["level"]) == (plan.specs, ["rest"], 90)
    assert values(onward.replan(None, 0, values={"level": "2/7"}))[0] == {"level": "2/7", "mode": "off"}
    assert "pump" in next(plan.replan(None, 1, values={"pump": True}).steps()).true


def test_a_harmless_value_changes_only_its_own_step():
    plan = mv.plan(None, ["GF(x > 5) & GF(x < -5)", "G(y < 3)"])
    onward = plan.replan(None, 4, values={"y": -1.25})
    assert values(onward) == [values(plan, start=4)[0] | {"y": -1.25}, *values(plan, 5, 5)]


def test_prev_reads_the_past():
    plan = mv.plan(None, [mv.Spec("G(abs(x - prev(x)) <= 1)", 2), "x = 10", "F(x >= 13)"])
    assert plan.replan(None, 1, values={"x": 9}).violated == []
    assert plan.replan(None, 1, values={"x": 8}).violated == ["G(abs(x - prev(x)) <= 1)"]


def test_a_new_mission_judges_the_past_by_its_values():
    plan = mv.plan(None, ["x = 7"])
    assert plan.replan(None, 1, mission=["x > 6", "x > 8"]).satisfied == ["x > 6"]
    assert "no value of 'y'" in plan.replan(None, 1, mission=["F(y > 1)"]).warnings[0]


@pytest.mark.parametrize("value", ["semi-auto", "G", "a b", "7"])
def test_any_name_of_a_value_can_be_given(value):
    plan = mv.plan(None, ["GF(mode = off)"])
    assert values(plan.replan(None, 1, values={"mode": value}))[0] == {"mode": value}


def test_a_given_value_is_not_taken_for_a_signal():
    plan = mv.plan(None, ["GF(mode = off & gear = low)"])
    for value in ("gear", "true", 'a" | "b'):
        with pytest.raises(mv.UnsupportedError, match=r"also a name|holds a quote"):
            plan.replan(None, 1, values={"mode": value})


def test_signals_beside_a_system():
    row = mv.System.grid(rows=["..."], start=(0, 0), regions={"dock": [(0, 0)]})
    plan = mv.plan(
        row, ["GF dock", "G(!dock -> v > 2)", "GF(v < 1)", "GF !dock"], signals={"v": {"type": "int"}}
    )
    onward = plan.replan(row, 2, state=(2, 0), values={"v": 17})
    first = next(onward.steps())
    assert (first.name, first.values, onward.violated, onward.warnings) == ((2, 0), {"v": 17}, [], [])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"level": 101}, "'level' cannot be 101"),
        ({"level": "high"}, "'level' is a number"),
        ({"mode": "eco"}, "'mode' cannot be 'eco'"),
        ({"levle": 1}, "did you mean 'level'"),
        ({"limit": 1}, "no variable, signal or open proposition named 'limit'"),
    ],
)
def test_a_value_that_cannot_be_is_refused(plan, given, cause):
    with pytest.raises(mv.InputError, match=cause):
        plan.replan(None, 1, values=given)
