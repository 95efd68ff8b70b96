"""Proven costs and penalties, against every short lasso of the system itself."""

import json
import random
from math import sqrt

import networkx
import pytest
import spot

import spot_minviol as mv
from spot_minviol.search import portfolio as stages
from spot_minviol.search.choose import branch_and_bound
from spot_minviol.search.decide import portfolio
from spot_minviol.search.decide.explicit import method
from spot_minviol.search.route import lassos, shortener

import problems
from methods import set_first_slice, tune
from oracles import fair_lassos, letters_of, standing

ENOUGH_LASSOS = 150
HARMLESS = ["G(a | !a)", "F(b | !b)", "G(c -> F c)", "a | X !b | X b"]


def random_problem(seed):
    rng = random.Random(seed)
    system = problems.graph(
        rng,
        rng.randint(2, 5),
        degree=2,
        waits=rng.choice((0, 0, 0.4)),
        open_labels=rng.choice((0, 0, 0, 0.15)),
        idle=rng.choice((0, 0.5)),
        on_edges=rng.random() < 0.15,
        acceptance=rng.random() < 0.15,
    )
    specs = problems.mission(
        rng, rng.randint(1, 4), 0.1, rng.random() < 0.5, penalties=rng.choice((0, 0.5)), automata=0.15
    )
    return system, specs, {"optimize": rng.random() < 0.8, "cycle_weight": rng.choice((0.5, 1, 2, 10))}


def compare(plan, system, specs, optimize, cycle_weight):
    """Nothing beats what the plan claims, and no bound is above a real lasso."""
    longest = next((n for n in range(2, 8) if len(fair_lassos(system, n)) > ENOUGH_LASSOS), 8)
    rivals = [
        (rank, prefix_cost + cycle_weight * cycle_cost)
        for prefix, cycle, prefix_cost, cycle_cost in fair_lassos(system, longest)
        if (rank := standing(specs, prefix, cycle)) is not None
    ]
    if plan.status == "infeasible":
        assert not rivals
        return
    rank = standing(specs, *letters_of(plan))
    if len(plan.prefix + plan.cycle) <= longest:
        assert (rank, plan.cost.total) in rivals
    assert plan.status == "feasible" or all(rank <= other for other, _ in rivals)
    if optimize:
        assert plan.cost.proven == (plan.cost.bound == plan.cost.total)
        assert all(plan.cost.bound <= cost for other, cost in rivals if other == rank)


def is_proven(plan):
    return plan.status == "infeasible" or (
        plan.status == "optimal" and plan.cost.bound in (None, plan.cost.total)
    )


@pytest.mark.parametrize("seed", problems.seeds(400))
def test_no_lasso_of_the_system_does_better(seed):
    system, specs, options = random_problem(seed)
    plan = mv.plan(system.system(), specs, **options)
    compare(plan, system, specs, **options)
    assert is_proven(plan)
    assert plan.stopped_by is None


@pytest.mark.parametrize("seed", problems.seeds(160))
def test_on_either_side_of_each_threshold(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(lassos, "BOUND_ROOM", rng.choice((0, 5, 2**23)))
    tune(monkeypatch, shortener, exact_work=rng.choice((0, 10**9)))
    monkeypatch.setattr(shortener, "LARGE_SPACE", rng.choice((0, 10**9)))
    monkeypatch.setattr(method, "LARGE_SPACE", rng.choice((0, 10**9)))
    set_first_slice(monkeypatch, rng.choice((50, 10**9)))
    tune(monkeypatch, branch_and_bound, few_specs=rng.choice((3, 32)))
    tune(monkeypatch, portfolio, tiny_system=rng.choice((0, 10**9)), work_to_import=rng.choice((0, 10**7)))
    system, specs, options = random_problem(10**6 + seed)
    plan = mv.plan(system.system(), specs, **options)
    compare(plan, system, specs, **options)
    assert is_proven(plan)


@pytest.mark.parametrize("batch", problems.seeds(2))
def test_bounds_are_true_when_the_proof_runs_out(batch, monkeypatch):
    unproven = 0
    for seed in range(75 * batch, 75 * batch + 75):
        tune(monkeypatch, stages, proof_work=(0, 1, 3000)[seed % 3], proof_share=0)
        system, specs, options = random_problem(2 * 10**6 + seed)
        plan = mv.plan(system.system(), specs, **options)
        compare(plan, system, specs, **options)
        assert plan.stopped_by is None
        assert ("Proven" in str(plan)) == (plan.status == "optimal") or plan.status == "infeasible"
        unproven += not is_proven(plan)
    assert unproven > 10


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_a_harmless_spec_changes_nothing(seed):
    system, specs, options = random_problem(3 * 10**6 + seed)
    options["optimize"] = True
    extra = mv.Spec(HARMLESS[seed % len(HARMLESS)], hard=True)
    plain, padded = (mv.plan(system.system(), mission, **options) for mission in (specs, [*specs, extra]))
    assert plain.status == padded.status
    if plain.cost:
        assert (padded.cost.total, padded.cost.proven) == (plain.cost.total, True)
        assert standing(specs, *letters_of(plain)) == standing(specs, *letters_of(padded))


@pytest.mark.parametrize("seed", problems.seeds(40))
def test_landmarks_on_floors_change_no_cost(seed, monkeypatch):
    """Lassos on a floor are too long to list, so the plain search stands in for the list."""
    rng = random.Random(seed)
    cells = rng.sample([(x, y) for x in range(7) for y in range(6)], 5)
    regions = {"a": cells[:1], "b": cells[1:2], "c": cells[2:4]}
    floor = mv.System.grid(
        rows=["." * 7] * 6, start=cells[4], regions=regions, wait=rng.choice((False, 0, 1)), moves=8
    )
    specs = ["GF a", *problems.mission(rng, 3, 0, penalties=0.2)]
    options = {"optimize": True, "cycle_weight": rng.choice((0.5, 1, 10))}
    guided = mv.plan(floor, specs, **options)
    monkeypatch.setattr(lassos, "BOUND_ROOM", 0)
    plain = mv.plan(floor, specs, **options)
    assert guided.cost.proven and plain.cost.proven
    assert guided.cost.total == pytest.approx(plain.cost.total)


@pytest.mark.parametrize("size", [(12, 6), (220, 90)])
def test_a_rule_that_every_patrol_gives_up_does_not_raise_its_cost(size):
    width, height = size
    regions = {"dock": [(0, 0)], "bay": [(width - 1, height - 1)], "wet": [(5, 0, 5, height - 1)]}
    floor = mv.System.grid(rows=["." * width] * height, start=(0, 0), moves=8, regions=regions)
    plan = mv.plan(floor, [mv.Spec("GF dock", hard=True), mv.Spec("GF bay", 5), "G !wet"], optimize=True)
    assert plan.cost.proven
    assert plan.cost.total == pytest.approx(20 * (width - height + (height - 1) * sqrt(2)))


@pytest.mark.parametrize("form", [str, spot.translate, lambda text: spot.translate(text, "parity", "det")])
def test_a_goal_may_be_met_inside_the_cycle(form):
    row = mv.System.grid(rows=["...."], start=(0, 0), wait=False, regions={"a": [(0, 0)], "b": [(3, 0)]})
    plan = mv.plan(row, [form("F b"), form("GF a")], optimize=True, cycle_weight=1)
    assert (plan.cost, plan.cost.bound) == ((0, 6, 6, True), 6)


def test_an_automaton_may_need_several_passes_to_come_round():
    ring = mv.System.explore(0, lambda state: [0], lambda state: ["a"])
    plan = mv.plan(ring, ["{(1;1;1)[*]}[]=> a", mv.Spec("G !a", penalty=1)], optimize=True)
    assert (plan.violations["G !a"], plan.cost.total, plan.cost.proven) == ((0, 1), 10, True)


def test_a_lower_priority_pays_nothing_needless_when_a_higher_one_pays_in_the_cycle():
    graph = networkx.DiGraph(networkx.star_graph(["hub", "quiet", "loud"]), initial="hub")
    networkx.set_node_attributes(graph, {"hub": {"dust"}, "loud": {"din", "goal"}}, "labels")
    mission = [mv.Spec("G !dust", penalty=1, priority=1), mv.Spec("G !din", penalty=9), "G(dust -> F goal)"]
    plan = mv.plan(graph, mission)
    assert (plan.status, plan.violations) == ("optimal", {"G !dust": (0, 1), "G !din": (0, 0)})


def test_what_is_not_proven_says_so_in_every_format(cli, write, monkeypatch):
    tune(monkeypatch, stages, proof_work=0, proof_share=0)
    row = write(
        "row.toml", '[grid]\nrows=["...."]\nstart=[0,0]\nwait=false\nregions={a=[0,0], b=[3,0], c=[1,0,2,0]}'
    )
    costly = ["plan", row, "-f", "F b", "-f", "GF a", "--optimize"]
    run = cli(*costly)
    assert (run.code, run.out.splitlines()[-1]) == (
        0,
        "cost    25 = 5 + 10 × 2, not proven least: the least is 22 or more",
    )
    assert json.loads(cli(*costly, "--json").out)["cost"] == {
        "prefix": 5, "cycle": 2, "total": 25, "proven": False, "bound": 22,
    }  # fmt: skip
    mission = write("m.csv", "ltl,penalty\nF b,\nGF a & GF b,\nG !c,1\nG !a,1\nG !b,1")
    run, data = cli("plan", row, "-m", mission), json.loads(cli("plan", row, "-m", mission, "--json").out)
    assert (run.code, data["status"], data["penalty"]["bound"]) == (3, "feasible", 1)
    assert "Not proven best" in run.out and "pays at least 1 a cycle" in run.out


def test_a_limit_leaves_a_true_bound_on_the_cost():
    def stop_the_proof(progress):
        if progress.stage == "lowering the cost":
            raise KeyboardInterrupt

    goals = {f"g{n}": [(n * 7 % 60, n * 11 % 59)] for n in range(9)}
    floor = mv.System.grid(rows=["." * 60] * 60, start=(30, 30), regions=goals)
    mission = [f"F({name} & X {name})" for name in goals]
    stopped = mv.plan(floor, mission, optimize=True, progress=stop_the_proof)
    assert (stopped.stopped_by, stopped.cost.proven) == ("interrupt", False)
    assert stopped.cost.bound <= mv.plan(floor, mission, optimize=True).cost.bound <= stopped.cost.total


@pytest.mark.parametrize("seed", problems.seeds(120))
def test_a_saved_plan_has_its_own_cost_among_parallel_edges(seed, write):
    rng = random.Random(seed)
    system = problems.graph(rng, 3, open_labels=0.3, on_edges=seed % 2, acceptance=seed % 3 == 0)
    twins = [(a, b, letters, [m for m in (0, 1) if rng.random() < 0.3] if marks else [], rng.randint(0, 9))
             for a, b, letters, marks, _ in system.edges]  # fmt: skip
    system.edges = sorted(twins + system.edges, key=lambda edge: edge[0])
    options = {"algorithm": "ndfs"} if seed % 4 == 1 else {"finite": seed % 4 == 2 and seed % 3 > 0}
    plan = mv.plan(system.system(), problems.mission(rng, 2, 0), **options)
    if plan.cost:
        assert mv.load_plan(write("plan.json", plan.to_str("json")), system.system()).cost == plan.cost


@pytest.mark.parametrize("algorithm", ["auto", "ndfs"])
def test_of_parallel_edges_a_plan_takes_the_cheapest(algorithm):
    graph = networkx.MultiDiGraph(initial="down")
    graph.add_weighted_edges_from(
        [("down", "up", 40), ("down", "up", 3), ("down", "up", 9), ("up", "down", 1)]
    )
    assert mv.plan(graph, [], algorithm=algorithm).cost.cycle == 4
