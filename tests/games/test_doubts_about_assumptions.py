import pytest
from machines import doorway, game, machine

import spot_minviol as mv
from spot_minviol.games import doubts
from spot_minviol.games.doubts import warnings_about
from spot_minviol.model.limits import Limits

from methods import tune

ENTER = {"shut": ("", 0, 0), "!shut": ("", 1, 1)}
PATROL, LINGER = [ENTER, {"": ("door", 0, 3)}], [ENTER, {"": ("door", 1, 2)}]


def named(problem, *machines):
    warnings = warnings_about(problem, machines, Limits())
    assert len(warnings) <= 1
    return [spec.name for spec in problem.specs if any(spec.name in warning for warning in warnings)]


@pytest.mark.parametrize(
    ("assumptions", "names", "words"),
    [
        (["GF j", "GF i", "G(j -> X j)", "FG !i"], ["a1", "a3"], "contradict each other"),
        (["GF j", "G i & F !i"], ["a1"], "cannot hold."),
        (["F(level > 5)", "G(level < 2)"], ["a0", "a1"], "contradict each other"),
        (["GF j", "door"], ["a1"], "cannot hold on this system"),
        (["G shut", "GF j", "F door"], ["a0", "a2"], "cannot hold together on this system"),
    ],
)
def test_contradictions(assumptions, names, words):
    inputs = [name for name in ("i", "j", "level") if name in " ".join(assumptions)]
    problem = game([], assumptions, inputs, doorway(), undeclared="free")
    assert named(problem) == names
    assert words in warnings_about(problem, (), Limits())[0]


@pytest.mark.parametrize(
    ("assumptions", "rows", "names"),
    [
        (["GF !shut", "GF !door"], LINGER, ["a1"]),
        (["GF !shut", "GF !door"], PATROL, []),
        (["GF shut", "G(door -> !shut)"], LINGER, ["a1"]),
        (["GF shut", "G(door -> !shut)"], PATROL, []),
        (["G(door -> X(!shut W door))"], PATROL, []),
        (["GF door"], PATROL, []),
        (["G !door"], PATROL, ["a0"]),
    ],
)
def test_a_robot_in_a_doorway(assumptions, rows, names):
    problem = game([], assumptions, (), doorway())
    assert named(problem, machine(problem, "door", rows, [0, 1])) == names


@pytest.mark.parametrize(
    ("assumptions", "answer", "names"),
    [
        (["G(i -> !o)"], {"i": ("o", 0), "!i": ("", 0)}, ["a0"]),
        (["G(i -> !o)"], {"i": ("", 0), "!i": ("o", 0)}, []),
        (["G(o -> X i)", "G(p -> X !i)"], {"j": ("o p", 0), "!j": ("o", 0)}, ["a0", "a1"]),
        (["G(o -> X i)", "GF j"], {"": ("o", 0)}, []),
        (["FG(o -> i)"], {"": ("o", 0)}, []),
        (["G !(i & j)", "G !o"], {"i j": ("o", 0), "i !j": ("", 0), "!i": ("", 0)}, []),
        (["G !o", "G !p"], {"i": ("o", 0), "!i j": ("p", 0), "!i !j": ("", 0)}, ["a0", "a1"]),
    ],
)
def test_outputs_that_falsify_an_assumption(assumptions, answer, names):
    problem = game(["F(i | j | o | p)"], assumptions)
    assert named(problem, machine(problem, "o p", [answer])) == names


@pytest.mark.parametrize(("work", "words"), [(10**12, "can break the assumption"), (1, "too many plays")])
def test_the_search_for_a_broken_assumption_has_a_budget(work, words, monkeypatch):
    tune(monkeypatch, doubts, work_for_traps=work)
    echoes = " & ".join(f"G(i{at} & o{at} -> X i{(at + 1) % 9})" for at in range(9))
    mission = [mv.Spec(f"{echoes} & G(i0 -> !o0)", assume=True), "G o0"]
    strategy = mv.synthesize(None, mission, inputs=[f"i{at}" for at in range(9)])
    [warning] = strategy.warnings
    assert strategy.status == "optimal"
    assert words in warning
