"""What `pose` takes each name for, and what it says when it cannot tell."""

import subprocess
import sys

import pytest

import spot_minviol as mv
from spot_minviol.model.problem import Options, pose
from spot_minviol.model.spec import as_mission
from spot_minviol.model.steps import Step, detailed

MODES = {"mode": {"values": ["off", "auto"]}}


def posed(mission, history=(), **options):
    return pose(None, as_mission(mission), Options(**options), history)


def kinds(mission, **options):
    return {each.name: each.values or each.kind for each in posed(mission, **options).theory.signals}


def row():
    return mv.System.grid(rows=["..."], start=(0, 0), regions={"dock": [(0, 0)], "lab": [(2, 0)]})


def world():
    variables = {"n": {"start": 0, "range": [0, 4]}, "load": {"start": "empty", "values": ["empty", "full"]}}
    return row().extend(variables=variables, move={"set": {"n": "min(n + 1, 4)"}})


def past(*rows):
    return tuple(detailed(Step(0, 0, ("x > 1",)), None, values, None) for values in rows)


def test_kinds():
    assert kinds(["x > y", "z = 2", "w = prev(w)"]) == dict.fromkeys("xyzw", "real")
    assert kinds(["m = on", "c != off", "m = prev(c)"]) == {"m": ("on", "off"), "c": ("on", "off")}
    assert kinds(["level = limit", "level > 3"]) == {"level": "real", "limit": "real"}
    assert kinds(["auto = mode", "cmd = mode"], signals=MODES) == dict.fromkeys(
        ["mode", "cmd"], ("off", "auto")
    )
    assert kinds(["m = cmd", "m = on"], inputs=["cmd"]) == {"m": ("on",), "cmd": ("on",)}
    assert kinds(["k * x > 1", "k > 1"], signals={"k": 2, "unread": {"type": "int"}}) == {"x": "real"}


@pytest.mark.parametrize(
    ("mission", "signals", "reward"),
    [
        (["G(speed > 80)", "F(speed < 20)"], {}, 1),
        (["G(mode = cruise)", "F(mode = hover)"], {}, 1),
        (["G(mode != cruise)", "G(mode != hover)"], {}, 2),
        (["G(mode != off)", "G(mode != auto)"], MODES, 1),
        (["G(m = 0 -> p)", "G(m=1 -> s)", "F(!p & !s)"], {}, 3),
        (["G(m=0 -> p)", "G(m=1 -> s)", "F(!p & !s)"], {"m": {"type": "int"}}, 3),
        (["G !m=1", "G !m=0", "Fm=1"], {"m": {"type": "int"}}, 2),
        (["G(Flow=1)", "F(Flow > 1)"], {}, 1),
        (["G(b = true)", "F !b", "F(b != false)"], {}, 2),
        (["G(a = b)", "F(a & !b)"], {"a": {"type": "bool"}, "b": {"type": "bool"}}, 1),
        (["k > 1", "k > 3"], {"k": 2}, 1),
    ],
)
def test_rewards(mission, signals, reward):
    assert mv.plan(None, mission, signals=signals).reward == reward


def test_a_spec_that_is_read_again_stays_itself():
    spec = mv.Spec("G m=0", 7, name="R1", priority=2)
    spec._notes = (("text", "m is 0"),)
    read = posed([spec, "m > 3"]).specs[0]
    assert (read.name, read.reward, read.priority, read.notes) == ("R1", 7, 2, {"text": "m is 0"})
    assert read._props == ("m == 0",)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["a", "mode > 1"], "have no order"),
        (["a", "mode + 1 = x"], "no numbers"),
        (["x > 1", "x = mode"], "mode takes named values, but x is a number"),
        (["a", "mode = atuo"], "no value of mode; did you mean 'auto'"),
        (["x > 1", "F x"], "uses 'x' as a proposition"),
        (["a", "F mode"], "compare it, as in mode = off"),
        (["a", "prev(b) = true"], "write Y p"),
    ],
)
def test_errors_name_file_and_line(lines, cause, tmp_path):
    (tmp_path / "book.ltl").write_text("\n".join(lines))
    with pytest.raises(mv.InputError, match=f"book.ltl:2: .*{cause}"):
        posed(mv.load_mission(tmp_path / "book.ltl"), signals=MODES)


def test_clashing_declarations_name_both():
    spec = mv.Spec("x > 1")
    spec._signals, spec._source = Options(signals={"x": {"type": "int"}}).signals, ("book.toml", 3)
    assert kinds([spec], signals={"x": {"type": "int"}}) == {"x": "int"}
    with pytest.raises(mv.InputError, match=r"as real from 0 up to 1 in the option .* as int in book.toml"):
        posed([spec], signals={"x": {"range": [0, 1]}})


def test_beside_a_system():
    mission = ["G(lab -> level > 3)", "F(lab = true)", "F rain"]
    with pytest.raises(mv.InputError, match=r"'level' is no declared signal.* Declare it"):
        mv.plan(row(), mission)
    assert mv.plan(row(), mission, signals={"level": {"range": [0, 9]}}, inputs=["rain"]).reward == 3
    assert mv.plan(row(), mission, signals={"level": {"range": [0, 2]}}, undeclared="free").reward == 2


@pytest.mark.parametrize(
    ("new", "old"),
    [
        ("n = 2 & load = empty", "n == 2 & load == empty"),
        ("n=1", "n == 1"),
        ("abs(n - k) ≤ 0 & 1 < n < 4", "n == 3"),
        ("n > 2 * (n - 1) & n > 0", "n == 1"),
        ("n > 2 * (dock + lab) & !dock", "n > 2 & lab"),
    ],
)
def test_worlds(new, old):
    mission = [mv.Spec(f"F(({new}) xor ({old}))", 2), f"F({new})"]
    assert mv.plan(world(), mission, signals={"k": 3}).reward == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [("n > 0.5", "whole"), ("n / 2 > 1", "no /"), ("prev(n) > 1", "not prev"), ("n > x", "the signal x")],
)
def test_what_worlds_refuse(text, cause):
    with pytest.raises(mv.UnsupportedError, match=cause):
        mv.plan(world(), [text], signals={"x": {"type": "int"}})


def test_a_timed_spec_reads_no_signal():
    timed = mv.System.grid(rows=[".."], start=(0, 0), speed=1)
    with pytest.raises(mv.UnsupportedError, match="cannot read signals"):
        mv.plan(timed, ["F<=2s (x > 1)"], undeclared="free")


def test_the_past_is_judged_anew():
    problem = posed(["x > 1", "x > prev(x)"], past({"x": "1/3"}, {"x": 0.5}, {}))
    assert [step.true for step in problem.history] == [(), ("x > prev(x)",), ()]
    assert problem.history[2].values == {"x": 0}
    assert "no value of 'x'" in problem.warnings[0]
    with pytest.raises(mv.InputError, match=r"x is 0.5 at step 0, but it must be a whole number"):
        posed(["x > 1"], past({"x": 0.5}), signals={"x": {"type": "int"}})


@pytest.mark.parametrize(
    ("mission", "options", "warning"),
    [
        (['G "speed>80"', 'F "speed<20"'], {}, "drop the quotes"),
        (['G "mode=OFF"', "mode = ON"], {}, "drop the quotes"),
        (["G(mode=0 -> p)", "F mode=1"], {}, "no third value"),
        (["F<=2(x + y = 1)"], {}, "read as a formula"),
        (["F rain"], {"inputs": ["rain"]}, "chose the inputs itself"),
        ([mv.Spec("F rain", assume=True)], {}, "assumptions as hard"),
        (["F rain"], {"inputs": ["rian"]}, "No spec reads the input 'rian'; did you mean 'rain'"),
        (["level = limit", "level > 3"], {}, "'limit' was taken for a number"),
        (["m = atuo", "m = auto"], {}, "two values of m"),
        (["m = OFF", "m = off"], {}, "two values of m"),
        (["m = semi-auto"], {}, "subtraction"),
        (["Gmode = on", "mode = off"], {}, "write G mode"),
        (["GFx>3"], {}, "write GF x"),
        (["G(Flood -> a)"], {"signals": {"Flood": {"type": "bool"}}}, "was read as F lood"),
    ],
)
def test_warnings(mission, options, warning):
    (given,) = posed(mission, **options).warnings
    assert warning in given


def test_no_false_warnings():
    values = ["gear1", "gear2", "gear12", "open", "opened", "lock", "unlock", "on", "no"]
    assert posed([*(f"m = {value}" for value in values), 'F "x>1"', "F a=0", "d = p-q"]).warnings == ()
    labelled = mv.System.grid(rows=[".."], start=(0, 0), regions={"bay=2": [(0, 0)], "bay=3": [(1, 0)]})
    assert not mv.plan(labelled, ['F "bay=2"', 'F "bay=3"']).warnings
    with pytest.raises(mv.InputError, match='for its label, write "bay=3"'):
        mv.plan(labelled, ["F bay=3"])


def test_a_mission_without_comparisons_imports_none_of_this():
    code = "import sys, spot_minviol as mv; mv.plan(None, ['G(a -> F<=2 b)']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "model.problem" in modules
    assert not any(name in modules for name in ("logic.arithmetic", "model.vocabulary", "model.doubts"))
