"""Strategies as users get them: their verdicts, their runs, and their machines as Spot reads them."""

import json
import pickle
import random
import subprocess
import sys

import pytest

import spot_minviol as mv
from spot_minviol.base.spotlib import buddy, spot
from spot_minviol.formats.results import mealy

from conftest import ROOT

DOORS = ROOT / "examples/doors"
RULES = [
    "G(a -> F x)", "G(b -> X y)", "G !(x & y)", "G(x -> a)", "GF y", "G(a <-> z)", "FG !z", "F a",
    "GF a <-> GF x", "G(w -> X !w)", "G(b -> F w)", "G(y -> X y)",
]  # fmt: skip


@pytest.fixture(scope="module")
def floor():
    return mv.load_system(DOORS / "floor.toml")


@pytest.fixture(scope="module")
def mission():
    return mv.load_mission(DOORS / "mission.toml")


@pytest.fixture(scope="module")
def strategy(floor, mission):
    return mv.explain(mv.synthesize(floor, mission))


def machine_of(strategy):
    return spot.automaton(strategy.to_str("hoa") + "\n")


def claim_of(strategy):
    assumed = [f"({spec.ltl})" for spec in strategy.specs if spec.assume]
    kept = [f"({spec.ltl})" for spec in strategy.specs if spec.name in strategy.satisfied]
    return spot.formula(f"({' & '.join(assumed) or 1}) -> ({' & '.join(kept) or 1})")


def assert_spot_agrees(strategy):
    machine = machine_of(strategy)
    assert spot.is_mealy(machine) and spot.is_deterministic(machine)
    assert not machine.intersects(spot.translate(spot.formula.Not(claim_of(strategy))))
    outputs = spot.get_synthesis_outputs(machine)
    for state in range(machine.num_states()):
        answered = buddy.bddfalse
        for edge in machine.out(state):
            answered |= buddy.bdd_exist(edge.cond, outputs)
        assert answered == buddy.bddtrue
    return machine


def follow(machine, state, true):
    letter = buddy.bddtrue
    for name in machine.ap():
        variable = machine.register_ap(name)
        letter &= buddy.bdd_ithvar(variable) if name.ap_name() in true else buddy.bdd_nithvar(variable)
    [target] = [edge.dst for edge in machine.out(state) if edge.cond & letter != buddy.bddfalse]
    return target


def test_the_verdict(strategy):
    assert (strategy.status, strategy.reward, strategy.bound) == ("optimal", 5, 5)
    assert (strategy.satisfied, strategy.violated) == (["recharge", "ward round"], ["lab round"])
    assert repr(strategy) == "<Strategy: optimal, reward 5>"
    assert "<iframe" in strategy._repr_html_()


def test_an_explanation_has_a_play_and_remedies(strategy):
    why = strategy.explanations["lab round"]
    assert len(why) == 6 and why.conflict == () and "GF !lab_shut" in why.remedies
    assert not any("samples" in step.true for step in why.play.cycle)
    assert any("ward_shut" not in step.true for step in why.play.cycle)
    saved = json.loads(strategy.to_str("json"))
    assert [spec["satisfied"] for spec in saved["specs"]] == [None, True, True, False]
    assert saved["specs"][3]["remedies"] == list(why.remedies)
    assert [step["name"] for step in saved["specs"][3]["play"]["cycle"]] == [s.name for s in why.play.cycle]
    assert not {"prefix", "cycle", "cost"} & saved.keys()


def test_the_robot_passes_only_open_doors_as_its_machine_does(strategy):
    chance, robot = random.Random(1), pickle.loads(pickle.dumps(strategy)).start()
    machine = assert_spot_agrees(strategy)
    state, places = machine.get_init_state_number(), []
    for _ in range(60):
        doors = {"ward_shut": chance.random() < 0.5, "lab_shut": chance.random() < 0.5}
        here = robot.place
        step = robot.step(doors)
        assert step.name == here == machine.get_state_names()[state]
        assert not doors.get(f"{robot.place}_shut")
        state = follow(machine, state, step.true)
        places.append(robot.place)
    assert places.count("ward") > 3 and places.count("dock") > 3 and robot.broken == []


@pytest.mark.parametrize("seed", range(25))
def test_spot_checks_the_machine_and_the_run_follows_it(seed, monkeypatch):
    chance = random.Random(seed)
    if seed % 2:
        monkeypatch.setattr(mealy, "_MOST_SEPARATED_EDGES", 0)
    mission = [mv.Spec(rule, chance.randint(1, 5)) for rule in chance.sample(RULES, 5)]
    mission += [mv.Spec(rule, assume=True) for rule in chance.sample(["GF !b", "G(b -> X !b)"], seed % 3)]
    strategy = mv.synthesize(None, mission, inputs=["a", "b"])
    machine, robot = assert_spot_agrees(strategy), strategy.start()
    assert seed % 2 or spot.is_separated_mealy(machine)
    state = machine.get_init_state_number()
    for _ in range(20):
        state = follow(machine, state, robot.step({name: chance.random() < 0.5 for name in "ab"}).true)


def test_many_sensors_are_not_enumerated():
    inputs = [f"in{at}" for at in range(24)]
    strategy = mv.synthesize(None, [f"G({name} <-> {name}_lamp)" for name in inputs], inputs=inputs)
    assert machine_of(strategy).num_edges() < 10
    assert strategy.start().step({"in7": True}).true == ("in7", "in7_lamp")


def test_too_large_a_product_is_refused(monkeypatch):
    monkeypatch.setattr(mealy, "_MOST_SEPARATED_EDGES", 10)
    monkeypatch.setattr(mealy, "_MOST_EDGES", 10)
    strategy = mv.synthesize(None, [f"G({name} <-> X {name}2)" for name in "abc"], inputs=list("abc"))
    with pytest.raises(mv.UnsupportedError, match="side by side"):
        strategy.to_str("hoa")
    assert strategy.to_str("dot").count("shape=point") == 3


@pytest.mark.parametrize("assumption", ["G(a -> X !a)", "G(a -> !Y a)", "G F[0..1] !a"])
def test_a_broken_assumption_is_named_and_the_robot_goes_on(assumption):
    mission = [mv.Spec(assumption, name="rare", assume=True), "G(a -> x)", "G(x -> X !x)"]
    strategy = mv.synthesize(None, mission, inputs=["a"])
    robot, seen = strategy.start(), []
    for a in (True, False, True, True, False):
        robot.step({"a": a})
        seen.append(robot.broken)
    assert strategy.reward == 2 and seen == [[], [], [], ["rare"], ["rare"]]
    assert strategy.start().broken == []


def test_signals_have_values():
    signals = {"level": {"type": "real", "range": [0, 100]}, "speed": {"type": "int", "range": [0, 9]}}
    rules = ["G(level > 80 -> speed >= 7)", "G(level <= 80 -> speed < 2)"]
    robot = mv.synthesize(None, rules, inputs=["level"], signals=signals).start()
    high, low = robot.step({"level": 80.5}).values, robot.step({"level": 80}).values
    assert high["level"] == 80.5 and 7 <= high["speed"] <= 9 and 0 <= low["speed"] < 2


def test_a_robot_answers_a_visitor():
    bot = mv.System.grid(rows=["..."], start=(0, 0), regions={"home": [(0, 0)]})
    man = mv.System.grid(rows=["..."], start=(2, 0), regions={"near": [(1, 0)]})
    team = mv.System.team({"bot": bot, "man": man}, uncontrolled=["man"])
    strategy = mv.synthesize(team, ["G(X bot_home <-> man_near)"])
    robot = strategy.start()
    assert robot.step({"man": (1, 0)}).true == ("bot_home",) and robot.place == ((1, 0), (1, 0))
    assert robot.step().true == ("man_near",) and robot.place == ((0, 0), (1, 0))
    assert "man to 1,0" in strategy.to_str("dot")
    assert all("pick" not in strategy.to_str(format) for format in ("text", "json", "dot"))


def test_a_wrong_input_takes_no_step(strategy):
    robot = strategy.start()
    with pytest.raises(mv.InputError, match="ward_shut"):
        robot.step({"ward_shot": True})
    assert robot.place == "dock"


def test_starting_afresh(floor, mission, strategy):
    robot = strategy.start()
    robot.step({})
    assert mv.synthesize(floor, mission, initial=robot.place).start().place == robot.place == "hall"
    with pytest.raises(mv.InputError, match="initial"):
        mv.synthesize(None, ["F a"], initial="hall")


def test_with_no_strategy():
    rules = [mv.Spec(rule, hard=True) for rule in ("G(a -> x)", "GF y", "G(b -> !x)")]
    strategy = mv.explain(mv.synthesize(None, rules, inputs=["a", "b"]))
    assert (strategy.status, strategy.conflict) == ("infeasible", ("G(a -> x)", "G(b -> !x)"))
    assert machine_of(strategy).is_empty() and "No strategy exists" in strategy.to_str("dot")
    assert "plan" not in str(strategy)
    with pytest.raises(mv.InputError, match="no strategy"):
        strategy.start()


@pytest.mark.parametrize(
    "option", [{"finite": True}, {"optimize": True}, {"algorithm": "ndfs"}, {"cycle_weight": 2}]
)
def test_options_of_plans_are_refused(option):
    with pytest.raises(mv.UnsupportedError, match=f"{next(iter(option))}|ndfs"):
        mv.synthesize(None, ["F a"], **option)


def test_a_strategy_is_no_plan(strategy, floor, write, cli):
    with pytest.raises(AttributeError, match="start afresh"):
        strategy.replan(floor, 1)
    saved = write("strategy.json", strategy.to_str("json"))
    with pytest.raises(mv.InputError, match="summary of a strategy"):
        mv.load_plan(saved, floor)
    assert "summary of a strategy" in cli("replan", DOORS / "floor.toml", "--plan", saved, "--after", 0).err


def test_the_command(cli, strategy, tmp_path):
    words = ["synthesize", DOORS / "floor.toml", "-m", DOORS / "mission.toml"]
    assert cli(*words, "--explain") == (0, f"{strategy}\n", "")
    assert cli(*words, "--stats", "%s %r %K/%V").out == "optimal 5 recharge,ward round/lab round\n"
    assert cli(*words, "--assume", "GF !lab_shut", "--stats", "%r").out == "7\n"
    assert 'State: 0 "lab"' in cli(*words, "--initial", "lab", "-H").out
    assert cli(*words, "--html", tmp_path / "report.html").code == 0
    assert "lab round" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--finite"], "finite"),
        (["--optimize"], "optimize"),
        (["--algorithm", "ndfs"], "ndfs"),
        (["--alternatives", "2"], "not to strategies"),
        (["--stats", "%w"], "a strategy has none"),
    ],
)
def test_flags_of_plans_are_refused(cli, flags, cause):
    run = cli("synthesize", "--free", "-f", "F a", *flags)
    assert (run.code, run.out) == (2, "") and cause in run.err


def test_a_plan_loads_nothing_of_strategies():
    script = "import sys, spot_minviol.cli as c; c.main(['plan', '--free', '-f', 'F a']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    words = ("games", "api.strategy", "api.synthesis", "api.runner", "mealy", "guarantees", "environment")
    own = [name for name in loaded.split() if name.startswith("spot_minviol")]
    assert own and [name for name in own if any(word in name for word in words)] == []
