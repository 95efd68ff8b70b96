"""Random rule books over small ranges, against the same book on a system that lists every value."""

import itertools
import random
import subprocess
import sys
from fractions import Fraction

import pytest

import spot_minviol as mv

from methods import logged

SIGNALS = {
    "x": {"type": "int", "range": [0, 3]},
    "y": {"type": "int", "range": [0, 2]},
    "mode": {"values": ["off", "on"]},
}
ROWS = [dict(zip(SIGNALS, row, strict=True)) for row in itertools.product(range(4), range(3), ["off", "on"])]

# Each comparison, and its meaning on the values now and a step ago.
CONSTANTS = {
    "x > 1": lambda now, _: now["x"] > 1,
    "x < 1": lambda now, _: now["x"] < 1,
    "x == 2": lambda now, _: now["x"] == 2,
    "x != 3": lambda now, _: now["x"] != 3,
    "2 * x >= 2.5": lambda now, _: 2 * now["x"] >= 2.5,
    "abs(x - 2) < 1.5": lambda now, _: abs(now["x"] - 2) < 1.5,
    "y > 2": lambda now, _: now["y"] > 2,
    "max(y, 1) <= 1": lambda now, _: max(now["y"], 1) <= 1,
    "mode = on": lambda now, _: now["mode"] == "on",
    "mode != off": lambda now, _: now["mode"] != "off",
}
RELATIONS = {
    "x < y": lambda now, _: now["x"] < now["y"],
    "x + y == 4": lambda now, _: now["x"] + now["y"] == 4,
    "abs(x - y) >= 2": lambda now, _: abs(now["x"] - now["y"]) >= 2,
    "min(x, y) > 0": lambda now, _: min(now["x"], now["y"]) > 0,
}
CHANGES = {
    "x > prev(x)": lambda now, last: now["x"] > last["x"],
    "abs(x - prev(x)) <= 1": lambda now, last: abs(now["x"] - last["x"]) <= 1,
    "prev(x) == y": lambda now, last: last["x"] == now["y"],
    "prev(x) >= 2": lambda now, last: last["x"] >= 2,
}
SHAPES = [
    "G({} -> {})", "G({} -> X {})", "G({} -> F {})", "F({} & {})", "GF({} & {})", "FG {}", "G {}", "{} & {}",
    "{} U {}", "F<=2 {}", "G[0..5] {}", "F[1..6] {}", "G({} -> Y {})", "X[!] X[!] {}", "F {}",
]  # fmt: skip
KINDS = {
    "constants": [CONSTANTS],
    "relations": [CONSTANTS, RELATIONS],
    "prev": [CONSTANTS, RELATIONS, CHANGES],
}


def listed(atoms, reads_prev):
    """A state is a row, and the x before it. Proposition p0 is the first comparison."""

    def labels(state):
        row, last = state
        return [f"p{at}" for at, holds in enumerate(atoms.values()) if holds(ROWS[row], {"x": last})]

    def before(row):
        return ROWS[row]["x"] if reads_prev else 0

    return mv.System.explore(
        [(row, before(row)) for row in range(len(ROWS))],
        lambda state: [(row, before(state[0])) for row in range(len(ROWS))],
        labels,
    )


def random_book(seed, kind):
    """With comparisons, and with propositions in their place."""
    rng = random.Random(seed)
    atoms = {text: table[text] for table in KINDS[kind] for text in rng.sample(sorted(table), 2)}
    atoms |= {text: CONSTANTS[text] for text in rng.sample(sorted(CONSTANTS), 2)}
    with_numbers, with_labels = [], []
    for number in range(rng.randint(3, 7)):
        shape = rng.choice(SHAPES)
        picks = [(rng.choice(["", "", "!"]), rng.randrange(len(atoms))) for _ in range(2)]
        worth = {"hard": True} if rng.random() < 0.1 else {"reward": rng.randint(1, 5)}
        compared = [f"({sign}({list(atoms)[at]}))" for sign, at in picks]
        labelled = [f"({sign}p{at})" for sign, at in picks]
        with_numbers.append(mv.Spec(shape.format(*compared), name=f"r{number}", **worth))
        with_labels.append(mv.Spec(shape.format(*labelled), name=f"r{number}", **worth))
    return atoms, with_numbers, with_labels


def assert_agrees(seed, kind, **options):
    atoms, with_numbers, with_labels = random_book(seed, kind)
    system = listed(atoms, kind == "prev")
    options |= {"finite": seed % 3 == 0 and "algorithm" not in options}
    expected = mv.plan(system, with_labels, undeclared="false", **options)
    plan = mv.explain(mv.plan(None, with_numbers, signals=SIGNALS, **options))
    if kind == "prev" and plan.status in ("feasible", "unknown"):
        assert plan.warnings
        assert plan.reward == expected.reward
        return False
    assert (plan.status, plan.reward) == (expected.status, expected.reward)
    if options.get("optimize") and plan.cost:
        assert plan.cost.bound <= expected.cost.total
        assert kind == "prev" or (plan.cost.total, plan.cost.proven) == (expected.cost.total, True)

    def can_hold(names):
        specs = [mv.Spec(spec.ltl, hard=True) for spec in with_labels if spec.name in names]
        return mv.plan(system, specs, undeclared="false", finite=options["finite"]).status == "optimal"

    for name, why in plan.explanations.items():
        if "conflict" not in why.unproven:
            assert not can_hold({name, *why.conflict})
            assert all(can_hold({name, *why.conflict} - {other}) for other in why.conflict)
    return True


@pytest.mark.parametrize(
    ("kind", "method"),
    [("constants", "relax and refine"), ("relations", "bounded runs by Z3"), ("prev", "bounded runs by Z3")],
)
def test_rewards_and_conflicts(kind, method):
    with logged() as log:
        proven = sum(assert_agrees(seed, kind) for seed in range(25))
    assert proven >= 23
    assert log.found[method]


@pytest.mark.parametrize("kind", ["constants", "relations", "prev"])
@pytest.mark.parametrize("options", [{"optimize": True}, {"algorithm": "ndfs"}], ids=str)
def test_other_options(kind, options):
    assert sum(assert_agrees(seed, kind, **options) for seed in range(100, 104)) >= 2


def test_facts_are_learnt_where_no_prefix_shows_the_conflict():
    with logged() as log:
        plan = mv.plan(None, ["G(a < b)", "G(b < c)", "F(c < a)"])
    assert (plan.status, plan.reward) == ("optimal", 2)
    assert log.found["comparisons as propositions"]


def test_a_number_that_never_rises_stays_low():
    plan = mv.plan(None, ["level == 3", "G(level <= prev(level))", "F(level > 5)"])
    assert (plan.status, plan.reward) == ("optimal", 2)


@pytest.mark.parametrize(("deadline", "reward"), [(9, 2), (10, 3)])
def test_a_rate_limit_against_a_deadline(deadline, reward):
    mission = ["v == 100", "G(abs(v - prev(v)) <= 10)", mv.Spec(f"F<={deadline} (v <= 0)", name="stop")]
    plan = mv.plan(None, mission)
    assert (plan.status, plan.reward) == ("optimal", reward)


def test_a_long_always_does_not_rule_out_what_comes_after_it():
    plan = mv.plan(None, ["G[0..20](a < b)", "F(a > b)"])
    assert (plan.status, plan.reward) == ("optimal", 2)


def test_a_count_without_end_is_not_called_impossible():
    plan = mv.plan(None, [mv.Spec("X G(n > prev(n))", 5), "F(n == 3)"])
    assert (plan.status, plan.reward, plan.bound) == ("feasible", 1, 6)
    assert any("prev" in warning for warning in plan.warnings)


def test_values_are_exact():
    [step] = mv.plan(None, ["G(3 * a == 1 & b == a + 0.5 & c == 0.1)"]).cycle
    assert step.values == {"a": "1/3", "b": "5/6", "c": 0.1}
    assert Fraction(step.values["b"]) - Fraction(step.values["a"]) == Fraction(1, 2)


@pytest.mark.parametrize(("kind", "reward"), [("real", 1), ("int", 0)])
def test_only_reals_lie_between_whole_numbers(kind, reward):
    for formula in ("F(n > 1 & n < 2)", "F(n > m & n < m + 1 & m == 4)"):
        plan = mv.plan(None, [formula], signals={"n": {"type": kind}})
        assert (plan.status, plan.reward) == ("optimal", reward)


def test_an_inferred_mode_may_be_none_of_the_named():
    mission = ["F(mode = up)", "F(mode = down)", "F(mode != up & mode != down)"]
    assert mv.plan(None, mission).reward == 3
    assert mv.plan(None, mission, signals={"mode": {"values": ["up", "down"]}}).reward == 2


@pytest.mark.parametrize("rule", ["G(speed <= 1 | !lab)", "G(speed + load <= 1 | !lab) & G(load >= 0)"])
def test_signals_beside_a_system(rule):
    row = mv.System.grid(rows=["....."], start=(0, 0), regions={"lab": [(4, 0)]})
    mission = [mv.Spec(rule, hard=True), mv.Spec("F lab", 3), mv.Spec("G(speed > 2)", 2)]
    signals = {"speed": {"range": [0, 5]}, "load": {}}
    plan = mv.plan(row, mission, signals=signals, finite=True, optimize=True)
    assert (plan.status, plan.reward, plan.cost.total, plan.cost.proven) == ("optimal", 3, 4, True)
    assert plan.prefix[-1].values["speed"] <= 1


def test_penalties_count_the_steps_that_the_numbers_force():
    mission = [mv.Spec("F(level > 90)", hard=True), mv.Spec("G(level < 50)", penalty=2)]
    plan = mv.plan(None, mission)
    assert (plan.status, tuple(plan.violations["G(level < 50)"])) == ("optimal", (1, 0))


@pytest.mark.parametrize(
    ("formula", "imports"), [("GF a", False), ("F(abs(x - 3) > 2 & m = on)", False), ("F(x > y)", True)]
)
def test_z3_is_imported_only_where_two_signals_meet(formula, imports):
    program = f"import sys, spot_minviol as mv; mv.explain(mv.plan(None, [{formula!r}]))"
    program += "; print('z3' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == str(imports)


def test_a_timeout_stops_z3():
    names = [f"n{at}" for at in range(14)]
    all_differ = " & ".join(f"{a} != {b}" for a, b in itertools.combinations(names, 2))
    signals = {name: {"type": "int", "range": [1, 13]} for name in names}
    plan = mv.plan(None, [f"G({all_differ})"], signals=signals, timeout=0.5)
    assert (plan.stopped_by, plan.bound) == ("timeout", 1)


def test_an_unchanged_plan_with_a_long_past_is_not_sought_again():
    plan = mv.plan(None, ["G(abs(x - prev(x)) <= 1)", "GF(x > 8)", "GF(x < 1)"])
    with logged() as log:
        again = plan.replan(None, 300)
    assert (again.status, again.reward) == ("optimal", 3)
    assert not log.turns["bounded runs by Z3"]


def test_a_question_with_no_answer_does_not_hold_a_good_plan_up():
    def stop_at_the_best(progress):
        if progress.reward == 15:
            raise KeyboardInterrupt

    counting = ["n = 0", "G(Y tick -> n = prev(n) + 1)", "G(!Y tick -> n = prev(n))"]
    mission = [*(mv.Spec(rule, 5) for rule in counting), mv.Spec("GF tick", 3)]
    with logged() as log:
        plan = mv.plan(
            None, mission, signals={"n": {"type": "int", "range": [0, 5]}}, progress=stop_at_the_best
        )
    assert plan.violated == ["GF tick"]
    assert log.found["specs one by one"]
