"""What every plan promises, under both algorithms."""

import pickle
import random
from decimal import Decimal

import pytest
import spot

import spot_minviol as mv
from spot_minviol.base.spotlib import buddy

import problems
from oracles import assert_best, automaton_of


def graph(edges, labels, initial=0):
    return mv.System.explore(initial, lambda state: edges.get(state, []), lambda state: labels.get(state, []))


def names(steps):
    return [step.name for step in steps]


@pytest.mark.parametrize("seed", problems.seeds(300))
def test_reward_equals_subset_enumeration(seed, algorithm):
    system, specs = problems.any_problem(seed)
    assert_best(mv.plan(system.system(), specs, algorithm=algorithm), system.automaton(), specs)


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_spot_automata_as_systems(seed, algorithm):
    system, specs = problems.any_problem(seed)
    automaton = system.automaton()
    before = automaton.to_str("hoa")
    plan = mv.plan(automaton, specs, algorithm=algorithm)
    assert_best(plan, automaton, specs)
    assert automaton.to_str("hoa") == before
    if plan.run:
        assert [s.name for s in specs if plan.word.intersects(automaton_of(s))] == plan.satisfied
        assert spot.automaton(plan.to_str("hoa") + "\n").intersects(plan.word.as_automaton())
        assert plan.run.replay(spot.ostringstream())
        plan.run.highlight(3)
        assert "spot.highlight.edges" in automaton.to_str("hoa", "1.1")


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_no_system_allows_every_word(seed, algorithm):
    specs = problems.mission(random.Random(seed), priorities=True)
    assert_best(mv.plan(None, specs, algorithm=algorithm), spot.translate("1"), specs)


def test_priority_beats_any_reward(algorithm):
    specs = [mv.Spec("G a", 10**30), mv.Spec("F !a", "0.001", priority=1)]
    plan = mv.plan(None, specs, algorithm=algorithm)
    assert (plan.satisfied, plan.reward) == (["F !a"], Decimal("0.001"))


def test_decimals_add_exactly(algorithm):
    specs = [mv.Spec("G a", 0.1), mv.Spec("G(a & b)", 0.2), mv.Spec("F !a", "0.30000000000000001")]
    assert mv.plan(None, specs, algorithm=algorithm).satisfied == ["F !a"]
    assert mv.plan(None, specs[:2], algorithm=algorithm).to_dict()["reward"] == 0.3


def test_two_hundred_powers_of_two():
    specs = [mv.Spec(f"GF p{i // 2}" if i % 2 else f"FG !p{i // 2}", 2**i) for i in range(200)]
    assert mv.plan(None, specs).reward == sum(2**i for i in range(1, 200, 2))


def test_more_than_32_acceptance_sets():
    ring = graph({n: [(n + 1) % 70] for n in range(70)}, {n: [f"p{n}"] for n in range(70)})
    plan = mv.plan(ring, [" & ".join(f"GF p{n}" for n in range(70))])
    assert (plan.reward, len(plan.prefix), len(plan.cycle)) == (1, 0, 70)


def test_a_deep_system_needs_no_recursion(algorithm):
    depth = 300_000 if algorithm == "auto" else 3_000
    chain = graph(
        {n: [min(n + 1, depth)] for n in range(depth + 1)}, {n: ["a"] for n in range(0, depth + 1, 2)}
    )
    assert len(mv.plan(chain, ["FG a"], algorithm=algorithm).prefix) == depth


def test_psl(algorithm):
    plan = mv.plan(
        None, [mv.Spec("{(a;!a)[*]}!", 1), mv.Spec("{(1;1)[*]}[]=> a", 2), "GF !a"], algorithm=algorithm
    )
    assert plan.reward == 4


def test_one_value_serves_all_specs(algorithm):
    assert mv.plan(spot.translate("G(a | b)"), ["G a", "G !a", "G !b"], algorithm=algorithm).reward == 2


def test_dead_ends(algorithm):
    line = graph({0: [1]}, {1: ["goal"]})
    assert mv.plan(line, ["F goal"], algorithm=algorithm).status == "infeasible"
    plan = mv.plan(line, ["FG goal"], algorithm=algorithm, stutter=True)
    assert (plan.reward, names(plan.prefix), names(plan.cycle), plan.cost.total) == (1, [0], [1], 1)


def test_kripke_graph_keeps_the_label_of_a_dead_end(algorithm):
    kripke = spot.make_kripke_graph(spot._bdd_dict)
    goal = buddy.bdd_ithvar(kripke.register_ap("goal"))
    end, start = kripke.new_state(goal), kripke.new_state(-goal)
    kripke.new_edge(start, end)
    kripke.set_init_state(start)
    plan = mv.plan(kripke, ["!goal & XG goal"], stutter=True, algorithm=algorithm)
    assert (plan.reward, plan.prefix[0].state, plan.cycle[0].state) == (1, start, end)
    assert len(plan.run.cycle) == 1
    with pytest.raises(mv.UnsupportedError, match="make_twa_graph"):
        plan.run.highlight(3)


def test_undeclared_propositions(algorithm):
    system = graph({0: [0]}, {0: ["Goal", "home"]})
    with pytest.raises(mv.InputError, match="did you mean 'home'"):
        mv.plan(system, ["F hom"], algorithm=algorithm)
    with pytest.raises(mv.InputError, match='Goal was read as G oal; write "Goal"'):
        mv.plan(system, ["F Goal"], algorithm=algorithm)
    assert mv.plan(system, ['F "Goal"', "F x"], algorithm=algorithm, undeclared="false").reward == 1
    assert mv.plan(system, ['F "Goal"', "F x"], algorithm=algorithm, undeclared="free").reward == 2


def test_plans_are_short(algorithm):
    field = mv.System.grid(rows=["." * 9] * 9, start=[0, 0], regions={"a": [[4, 0]], "b": [[4, 3]]})
    plan = mv.plan(field, ["GF a", "GF b"], algorithm=algorithm)
    assert (len(plan.prefix), len(plan.cycle)) == (4, 6)


def test_the_cycle_starts_before_the_goals_are_met():
    rooms = graph({0: [1], 1: [0, 2, 3], 2: [1], 3: [2]}, {0: ["home"], 2: ["stock"], 3: ["sample"]})
    plan = mv.plan(rooms, ["GF stock & GF home", "F(sample & F home)"])
    assert len(plan.prefix + plan.cycle) <= 7


def test_the_same_input_gives_the_same_plan(algorithm):
    for seed in range(20):
        system, specs = problems.any_problem(seed)
        first, second = (mv.plan(system.system(), specs, algorithm=algorithm) for _ in range(2))
        assert first.to_dict() == second.to_dict() == pickle.loads(pickle.dumps(first)).to_dict()


def test_an_empty_mission_is_met_by_any_run(algorithm):
    assert mv.plan(graph({0: [0]}, {}), [], algorithm=algorithm).reward == 0


def test_unnamed_twins_are_told_apart():
    assert mv.plan(None, ["F a", "F a"]).satisfied == ["F a", "F a (2)"]


def test_a_wrong_plan_is_never_returned(monkeypatch):
    from spot_minviol.product.encoding import Encoding

    honest = Encoding.route
    monkeypatch.setattr(Encoding, "route", lambda *a: honest(*a)._replace(cycle=honest(*a).cycle[:1]))
    with pytest.raises(mv.Error, match="independent check"):
        mv.plan(None, ["GF a", "GF !a"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mv.Spec("F a", -1), "not negative"),
        (lambda: mv.Spec("F a", float("nan")), "finite"),
        (lambda: mv.Spec("F a", True), "must be a number"),
        (lambda: mv.Spec("F a", "1e999999999"), "digits"),
        (lambda: mv.Spec("F a", 1, hard=True), "only one"),
        (lambda: mv.Spec("F a", priority=1.5), "whole number"),
        (lambda: mv.Spec("F (a &"), r"F \(a &\n +\^"),
        (lambda: mv.Spec("X[99999999] a"), "at most 1,000,000"),
        (lambda: mv.Spec("a U " * 60_000 + "a"), "nested"),
        (lambda: mv.Spec("F" * 60_000 + "a"), "nested"),
        (lambda: mv.Spec(3), "a formula or a Spot automaton"),
        (lambda: mv.plan("depot.hoa", ["F a"]), "load_system"),
        (lambda: mv.plan(None, 3), "a list of specs"),
        (lambda: mv.plan(None, ["F a"], algorithm="fast"), "'auto' or 'ndfs'"),
        (lambda: mv.plan(None, ["F a"], timeout=-1), "timeout"),
        (lambda: mv.plan(None, ["F a"], max_memory="lots"), "500M"),
        (lambda: mv.plan(None, [mv.Spec("a", name="x"), mv.Spec("b", name="x")]), "two specs are named"),
        (lambda: mv.plan(spot.make_twa_graph(), ["F a"]), "no states"),
        (lambda: mv.check(None, ["F a"], [], [0], finit=True), "did you mean 'finite'"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(mv.InputError, match=message):
        call()


def test_a_system_with_eight_rabin_pairs(algorithm):
    edges = "".join(f"[{'!' * (mark != 13)}0] 0 {{{mark}}}\n" for mark in range(16))
    header = f'HOA: v1\nStart: 0\nAP: 1 "a"\nAcceptance: 16 {spot.acc_code("Rabin 8")}\n'
    system = spot.automaton(f"{header}--BODY--\nState: 0\n{edges}--END--\n")
    plan = mv.plan(system, [mv.Spec("FG a", 2), "FG !a"], algorithm=algorithm, timeout=30)
    assert (plan.status, plan.reward) == ("optimal", 2)


@pytest.mark.parametrize("goal", [(0, 0), (4, 0), (2, 2), (0, 2)])
def test_a_plan_stays_at_its_last_goal(goal):
    grid = mv.System.grid(rows=["....."] * 3, start=(2, 1), regions={"goal": [goal]})
    plan = mv.plan(grid, "F goal")
    assert [step.name for step in plan.cycle] == [goal]
    assert len(plan.prefix) == abs(goal[0] - 2) + 1
