"""Triggers that cannot occur, against every subset of the kept specs in Spot."""

import pickle
import random

import pytest
import spot

import spot_minviol as mv
from spot_minviol.diagnosis import explanations
from spot_minviol.search.decide.protocol import Undecided
from spot_minviol.search.planner import Planner

import problems
from oracles import finite_automaton

PUMP = ["G(high -> F<=2 pump)", "G(gas -> !pump)", "G(gas -> alarm)", "G(gas -> !alarm)"]
TRIGGERS = ["a", "b", "a & b", "!a & c", "b & !c", "c & X[!] a", "a & !a & b"]
RESPONSES = ["c", "!c", "!b", "X[!] !a", "G b", "F c", "G !c"]


def can_hold(words, formulas, finite):
    formula = spot.formula.And([spot.formula(text) for text in formulas])
    return words.intersects(spot.translate(spot.from_ltlf(formula) if finite else formula))


def random_book(rng):
    """Each rule's text, with its trigger."""
    rules = {}
    for _ in range(rng.randint(2, 7)):
        trigger = rng.choice(TRIGGERS)
        rules[f"G(({trigger}) -> {rng.choice(RESPONSES)})"] = trigger
    return rules


@pytest.mark.parametrize("seed", problems.seeds(120))
def test_against_spot(seed):
    rng, finite = random.Random(seed), seed % 3 == 0
    graph, rules = problems.graph(rng, 4, open_labels=0.7), random_book(rng)
    system = graph.system()
    plan = mv.plan(system, list(rules), finite=finite)
    if plan.status != "optimal":
        return
    words = finite_automaton(graph, ()) if finite else graph.automaton()
    plan = mv.explain(plan)
    assert "not settled" not in str(plan)
    assert set(plan.dead_triggers) <= set(plan.vacuous)
    for name in plan.vacuous:
        goal = f"F({rules[name]})"
        assert (name not in plan.dead_triggers) == can_hold(words, [goal, *plan.satisfied], finite)
    for name, conflict in plan.dead_triggers.items():
        goal = f"F({rules[name]})"
        assert set(conflict) <= set(plan.satisfied)
        assert not can_hold(words, [goal, *conflict], finite)
        assert all(can_hold(words, [goal, *set(conflict) - {spared}], finite) for spared in conflict)


def test_what_the_terminal_and_json_say(cli, write):
    rules = write("pump.ltl", "\n".join(PUMP))
    plain = cli("plan", "--free", "-F", rules).out
    assert plain.startswith("optimal: Reward 4 of 4\n")
    assert "4 of the 4 kept specs hold vacuously" in plain
    assert "--explain" in plain
    explained = cli("plan", "--free", "-F", rules, "--explain").out
    assert "“high” did not occur, but can." in explained
    assert "“gas” cannot occur. These 2 together forbid it:\n        pump.ltl:3" in explained
    plan = mv.explain(mv.plan(None, PUMP))
    assert [spec.get("trigger_conflict") for spec in plan.to_dict()["specs"]] == [None, *[PUMP[2:]] * 3]
    assert pickle.loads(pickle.dumps(plan)).dead_triggers == dict.fromkeys(PUMP[1:], tuple(PUMP[2:]))
    assert mv.plan(None, PUMP).dead_triggers == {}


def test_a_long_table_still_names_who_forbids_a_trigger():
    plan = mv.explain(mv.plan(None, [*PUMP, *(f"G(p{n} -> X q{n})" for n in range(60))]))
    assert str(plan).count("“gas” cannot occur") == 1
    assert "In 3 specs it cannot occur beside the kept specs; in 61 it can" in str(plan)


def test_triggers_that_exclude_each_other_can_each_occur():
    rules = [f"G(p{n} -> G({' & '.join(f'!p{m}' for m in range(9) if m != n)}))" for n in range(9)]
    plan = mv.explain(mv.plan(None, rules))
    assert plan.dead_triggers == {}
    assert str(plan).count("did not occur, but can") == len(plan.vacuous) >= 8


def test_one_dead_trigger_of_several_is_enough():
    plan = mv.explain(mv.plan(None, ["G(a -> X c) & G(b -> X c)", "G !b"]))
    assert plan.dead_triggers == {"G(a -> X c) & G(b -> X c)": ("G !b",)}
    assert "“b” cannot occur: “G !b” forbids it." in str(plan)


@pytest.mark.parametrize(
    ("rule", "start", "is_vacuous"),
    [
        ("G(!p | q)", "G !p", True),
        ("G(!p | !r | X q)", "G !(p & r) & F p & F r", True),
        ("G(!p | q)", "p", False),
        ("G !(p & q)", "G !p", False),
        ("G(!p | !q)", "G !p", False),
        ("G((!p & X p) -> X q) & (p -> q)", "G p", False),
        ("G((!p & X p) -> X q) & (p -> q)", "G !p", True),
        ("G((p & r & X !(p & r)) -> X q) & (!(p & r) -> q)", "G !p", False),
        ("G((!(p & r) & X(p & r)) -> X F<=2 q) & ((p & r) -> F<=2 q)", "G(p & r)", False),
        ("G((!p & X p) -> X q)", "G p", True),
        ("G(p & r & !Y(p & r) -> q)", "G(p & r)", False),
        ("G(p & r & !Y p -> q)", "G p & !r & F r", True),
        ("G((r & X p) -> X q) & (p -> q)", "G(p & !r)", True),
    ],
)
def test_other_spellings(rule, start, is_vacuous):
    assert mv.plan(None, [rule, start]).vacuous == ([rule] if is_vacuous else [])


def fork():
    roads = {"start": ["left", "right"], "left": ["left"], "right": ["right"]}
    return mv.System.explore("start", roads.get, lambda state: [state])


def test_the_steps_already_taken_can_forbid_a_trigger():
    rule = "G(right -> X right)"
    plan = mv.plan(fork(), [rule, mv.Spec("F left", 0)])
    on_the_left = mv.explain(plan.replan(fork(), 1, state="left", mission=[rule]))
    assert on_the_left.dead_triggers == {rule: ()}
    assert "the system and the steps already taken rule it out" in str(on_the_left)


def test_a_trace_is_judged_by_what_it_keeps():
    rule = "G(right -> X right)"
    trace = ["start"], ["left"]
    assert mv.explain(mv.check(fork(), [rule, "F left"], *trace)).dead_triggers == {rule: ("F left",)}
    assert mv.explain(mv.check(fork(), [rule, "F right"], *trace)).dead_triggers == {}


def test_a_timed_trigger_may_occur_between_steps():
    roads = {"a": ["a", "b"], "b": ["b"]}
    system = mv.System.explore("a", roads.get, lambda state: [state]).extend(speed=1)
    between, never = "G((!a & !b) -> F<=5s b)", "G((a & b) -> F<=5s b)"
    assert mv.explain(mv.plan(system, [between, never])).dead_triggers == {never: ()}
    assert mv.explain(mv.plan(system, [between, "G a"])).dead_triggers == {between: ("G a",)}


def test_a_team_that_is_not_listed():
    def robot(x):
        regions = {"dock": [(0, 0)], "lab": [(5, 5)], "wet": [(0, 5)]}
        return mv.System.grid(rows=["......"] * 6, start=(x, 0), regions=regions)

    team = mv.System.team({name: robot(x) for x, name in enumerate("rstuv")}, avoid_collisions=True)
    plan = mv.explain(mv.plan(team, ["G(r_lab -> F r_dock)", "G(s_wet -> F s_dock)", "G !s_wet"]))
    assert plan._result.problem.system.is_implicit
    assert plan.dead_triggers == {"G(s_wet -> F s_dock)": ("G !s_wet",)}
    assert "“r_lab” did not occur, but can." in str(plan)


def assert_nothing_is_claimed(plan):
    assert plan.dead_triggers == {}
    assert str(plan).count("Whether it can is not settled.") == 4
    assert all(spec["unproven"] == ["trigger_conflict"] for spec in plan.to_dict()["specs"])


def test_a_timeout_settles_nothing():
    plan = mv.explain(mv.plan(None, PUMP), timeout=0)
    assert_nothing_is_claimed(plan)
    assert plan.stopped_by == "timeout"


def test_the_search_for_triggers_has_its_own_limit(monkeypatch):
    monkeypatch.setattr(explanations, "_SECONDS_FOR_TRIGGERS", 0)
    plan = mv.explain(mv.plan(None, PUMP))
    assert_nothing_is_claimed(plan)
    assert plan.stopped_by is None


def test_nor_does_a_question_with_no_answer(monkeypatch):
    def undecided(planner, *question):
        raise Undecided

    plan = mv.plan(None, PUMP)
    monkeypatch.setattr(Planner, "conflict_within", undecided)
    assert_nothing_is_claimed(mv.explain(plan))


def comparison(rng, relational):
    left = rng.choice(["x", "y", "x + y", "x - y"] if relational else ["x", "y"])
    return f"{left} {rng.choice(['<', '>', '<=', '>='])} {rng.randint(0, 3)}"


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_with_signals_against_every_pair_of_values(seed):
    rng = random.Random(seed)
    rules = {}
    for _ in range(rng.randint(2, 6)):
        trigger, response = (comparison(rng, seed % 2) for _ in range(2))
        rules[f"G({trigger} -> {response})"] = trigger, response
    number = {"type": "int", "range": [0, 2]}
    plan = mv.explain(mv.plan(None, list(rules), signals={"x": number, "y": number}))

    def can_occur(trigger, names):
        # These rules read one step, and the plan shows that some values keep them all at the other steps.
        return any(
            eval(trigger, values)
            and all(not eval(rules[name][0], values) or eval(rules[name][1], values) for name in names)
            for values in ({"x": x, "y": y} for x in range(3) for y in range(3))
        )

    assert "not settled" not in str(plan)
    for name in plan.vacuous:
        assert (name not in plan.dead_triggers) == can_occur(rules[name][0], plan.satisfied)
    for name, conflict in plan.dead_triggers.items():
        assert not can_occur(rules[name][0], conflict)
        assert all(can_occur(rules[name][0], set(conflict) - {spared}) for spared in conflict)


def test_the_report_marks_the_signals_that_tie_rules_together():
    page = mv.plan(None, ["G(gas > 2 -> X stop)", "G(gas < 1)"]).to_str("html")
    assert "G(<mark>gas</mark> &lt; 1)" in page


def test_a_range_can_forbid_a_trigger():
    plan = mv.explain(mv.plan(None, "G(level > 120 -> X pump)", signals={"level": {"range": [0, 100]}}))
    assert plan.dead_triggers == {"G(level > 120 -> X pump)": ()}
    assert "“level > 120” cannot occur: the values that its signals can take rule it out." in str(plan)
