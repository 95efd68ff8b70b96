"""Each method, reduction and bound of the default engine, forced to act on problems built to trigger it."""

import random
from collections import Counter
from itertools import combinations

import pytest
import spot

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.model.budget import Budget
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.search.choose import branch_and_bound
from spot_minviol.search.choose.hitting import HittingSets
from spot_minviol.search.decide import portfolio
from spot_minviol.search.decide.explicit import depth_first, emptiness, method, refinement
from spot_minviol.search.decide.explicit.sieve import Sieve
from spot_minviol.search.planner import Planner
from spot_minviol.search.route import shortener

import problems
from methods import logged, set_first_slice, switch_off, tune
from oracles import assert_best, best_worth, feasible_sets


@pytest.fixture
def hitting_sets_only(monkeypatch):
    switch_off(monkeypatch, "BranchAndBound")
    monkeypatch.setattr(depth_first, "TUNING", depth_first.Tuning(patience=0))
    tune(monkeypatch, shortener, exact_work=0)
    with logged() as log:
        yield
    assert log.found["implicit hitting sets"]


@pytest.fixture
def without_sat(monkeypatch):
    tune(monkeypatch, portfolio, work_to_import=2**70)


def counting(monkeypatch, owner, *methods):
    calls = Counter()
    for name in methods:

        def counted(*arguments, name=name, method=getattr(owner, name)):  # noqa: B008
            calls[name] += 1
            return method(*arguments)

        monkeypatch.setattr(owner, name, counted)
    return calls


def planner_for(system, specs):
    return Planner(posed(system, specs, Options()), Limits())


@pytest.mark.parametrize("batch", problems.seeds(1))
def test_hitting_sets_with_every_kind_of_explicit_answer(batch, hitting_sets_only, without_sat, monkeypatch):
    steps = {
        depth_first.DepthFirstCheck: "_study",
        refinement.AbstractionRefinement: "decide",
        Sieve: "decide",
        emptiness.Emptiness: "learn",
    }
    calls = [counting(monkeypatch, owner, name) for owner, name in steps.items()]
    for seed in range(400 * batch, 400 * batch + 400):
        system, specs = problems.any_problem(seed)
        specs = specs if seed % 2 else problems.mission(random.Random(seed), 7, hard=0.05)
        assert_best(mv.plan(system.system(), specs), system.automaton(), specs)
    assert all(calls)


@pytest.mark.parametrize("batch", problems.seeds(1))
def test_the_methods_for_large_systems(batch, hitting_sets_only, without_sat, monkeypatch):
    for module in (branch_and_bound, method, shortener):
        monkeypatch.setattr(module, "LARGE_SPACE", 0)
    calls = counting(monkeypatch, Sieve, "_is_soon_refuted")
    shortcuts = counting(monkeypatch, shortener.Shortener, "_with_shortcuts")
    for seed in range(200 * batch, 200 * batch + 200):
        rng = random.Random(seed)
        system, specs = problems.graph(rng, 9, open_labels=0.1), problems.mission(rng, 6, hard=0.05)
        assert_best(mv.plan(system.system(), specs), system.automaton(), specs)
    assert calls
    assert shortcuts


@pytest.mark.parametrize("batch", problems.seeds(1))
def test_the_sieve_refutes_only_what_spot_finds_empty(batch):
    refuted = 0
    for seed in range(150 * batch, 150 * batch + 150):
        system, specs = problems.any_problem(seed)
        specs = [mv.Spec(spec.ltl or spot.automaton(spec.hoa + "\n"), name=spec.name) for spec in specs]
        sets, encoding = (
            feasible_sets(system.automaton(), specs),
            planner_for(system.system(), specs).encoding,
        )
        sieve = Sieve(emptiness.Emptiness(encoding))
        for chosen in (c for size in (1, 2, 3) for c in combinations(range(len(specs)), size)):
            if sieve.refutes(encoding.parts(chosen), Budget()):
                refuted += 1
                assert {specs[index].name for index in chosen} not in sets
    assert refuted > 50


@pytest.mark.parametrize("seed", problems.seeds(40))
def test_open_labels_without_sat(seed, hitting_sets_only, without_sat):
    rng = random.Random(seed)
    system, specs = problems.graph(rng, open_labels=0.8), problems.mission(rng, 6)
    assert_best(mv.plan(system.system(), specs), system.automaton(), specs)


def test_sat_is_not_believed_when_the_lasso_must_be_long(hitting_sets_only):
    counter = "a & G(a -> X(!a & X(!a & X(!a & X(!a & X(!a & X(!a & X a)))))))"
    plan = mv.plan(None, [counter, "X[9] b", "GF c", "FG !c"])
    assert (plan.reward, len(plan.cycle) % 7) == (3, 0)


@pytest.mark.parametrize("batch", problems.seeds(2))
def test_nogoods(batch, hitting_sets_only):
    learnt = 0
    for seed in range(25 * batch, 25 * batch + 25):
        rng = random.Random(seed)
        rooms = [f"p{n}" for n in range(4)]
        hub = mv.System.explore("hub", lambda s: ["hub", *rooms] if s == "hub" else ["hub"], lambda s: [s])  # noqa: B023
        rules = ["G({} -> G !{})", "G({} -> XX !{})", "!{} U {}"]
        texts = [f"F {p}" for p in rooms] + [
            rng.choice(rules).format(*rng.sample(rooms, 2)) for _ in range(4)
        ]
        specs = [mv.Spec(text, rng.randint(1, 9), name=str(n)) for n, text in enumerate(texts)]
        sets = feasible_sets(spot.automaton(hub.to_str() + "\n"), specs)
        assert [mv.plan(hub, specs).reward] == best_worth(sets, specs)
        planner = planner_for(hub, specs)
        planner.best()
        learnt += len(planner.workspace.product().nogoods(range(len(specs))))
        assert all(
            {str(spec) for spec in conflict} not in sets for conflict in planner.workspace.oracle.conflicts
        )
    assert learnt


@pytest.mark.parametrize("batch", problems.seeds(2))
def test_guesses_that_recurring_goals_rule_out(batch, monkeypatch):
    calls = counting(monkeypatch, emptiness.Emptiness, "learn")
    rules = ["F{2} -> (!{0} U {1})", "G({0} & F{2} -> !{1} U {2})", "FG !{0}", "G({0} -> X(G !{1} | X {2}))"]
    for seed in range(30 * batch, 30 * batch + 30):
        rng = random.Random(seed)
        texts = ["GF a", "GF b", *(rng.choice(rules).format(*rng.sample("abc", 3)) for _ in range(3))]
        specs = [mv.Spec(text, name=str(n)) for n, text in enumerate(texts)]
        system = problems.graph(rng, 8, open_labels=0.1)
        sets = feasible_sets(system.automaton(), specs)
        search = refinement.AbstractionRefinement(
            emptiness.Emptiness(planner_for(system.system(), specs).encoding)
        )
        for chosen in (c for size in range(5, 0, -1) for c in combinations(range(5), size)):
            is_refuted = bool(search.decide(chosen, Budget()).conflicts)
            assert is_refuted == (set(map(str, chosen)) not in sets)
    assert calls


@pytest.mark.parametrize("batch", problems.seeds(4))
def test_collapsed_areas(batch):
    collapsed = spared = 0
    for seed in range(50 * batch, 50 * batch + 50):
        rng = random.Random(seed)
        system, specs = problems.graph(rng, 12, idle=0.8, degree=2), problems.mission(rng, 3, automata=0.2)
        assert_best(mv.plan(system.system(), specs), system.automaton(), specs)
        encoding = planner_for(system.system(), specs).encoding
        collapsed += encoding.areas.collapsed.nodes < encoding.whole.nodes
        spared += encoding.areas.collapsed.nodes == encoding.whole.nodes
    assert collapsed > 10
    assert spared


@pytest.mark.parametrize("seed", range(3))
def test_errands_under_rules_of_order_are_run_without_wandering(seed):
    rng, rooms = random.Random(seed), range(60)
    corridor = mv.System.explore(
        (0, False),
        lambda s: [(s[0], not s[1])] + [(n, False) for n in (s[0] - 1, s[0] + 1) if n in rooms and not s[1]],
        lambda s: [f"p{s[0]}"] * s[1],
    )
    bans = {tuple(sorted(rng.sample(rooms, 2))) for _ in range(70)}
    plan = mv.plan(corridor, [f"F p{n}" for n in rooms] + [f"G(p{a} -> G !p{b})" for a, b in sorted(bans)])
    assert not plan.violated
    # Within a quarter of the obvious plan: walk to the far end, and enter each room on the way back.
    assert len(plan.prefix) + len(plan.cycle) <= 1.25 * 4 * len(rooms)


def test_a_counted_stretch_is_not_collapsed():
    line = mv.System.explore(0, lambda n: [min(n + 1, 9)], lambda n: ["a"] * (n == 6))
    assert mv.plan(line, ["X[6] a", "X[5] a", "X[2] a"]).satisfied == ["X[6] a"]


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_horizons_on_one_way_systems(seed):
    rng = random.Random(seed)
    system = problems.graph(rng, 10, open_labels=0.1, idle=0.4, waits=0.4, degree=2)
    system.edges = [(a, max(a, b), *rest) for a, b, *rest in system.edges]
    specs = problems.mission(rng, 6, hard=0.05)
    assert_best(mv.plan(system.system(), specs), system.automaton(), specs)


@pytest.mark.parametrize("seed", problems.seeds(90))
def test_reward_and_bound_are_true_at_every_moment(seed, monkeypatch, request):
    set_first_slice(monkeypatch, 50)
    if seed % 3 == 0:
        request.getfixturevalue("hitting_sets_only")
    rng = random.Random(seed)
    system, specs, seen = problems.graph(rng, 8), problems.mission(rng, 7, 0, priorities=seed % 2), []
    plan = mv.plan(system.system(), specs, progress=seen.append)
    assert_best(plan, system.automaton(), specs)
    if plan.reward is not None:
        assert all(progress.bound is None or progress.bound >= plan.reward for progress in seen)
        assert seed % 2 or all((progress.reward or 0) <= plan.reward for progress in seen)


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_cheapest_hitting_set(seed):
    rng = random.Random(seed)
    prices = {n: rng.choice((1, 2, 7, 2**90)) for n in range(9)}
    conflicts = [
        frozenset(rng.sample(range(9), rng.choice((1, 2, 2, 3, 3)))) for _ in range(rng.randint(1, 9))
    ]
    choices = ({n for n in prices if mask >> n & 1} for mask in range(2**9))
    best = min(sum(prices[n] for n in chosen) for chosen in choices if all(c & chosen for c in conflicts))
    dropped = HittingSets(prices, Limits()).cheapest(conflicts, Budget())
    assert all(conflict & dropped for conflict in conflicts)
    assert sum(prices[n] for n in dropped) == best
