"""Tours and deadlines, against exhaustive search."""

import itertools
import math
import random

import networkx
import pytest

import spot_minviol as mv
from spot_minviol.model.limits import Limits
from spot_minviol.search.abstraction import counters
from spot_minviol.search.bounds import Bounds
from spot_minviol.search.route.tours import repair, touring

import problems
from methods import logged, switch_off, translate_first, tune

RULES = [
    "!{b} U {a}", "F({a} & F {b})", "G({a} -> F {b})", "G({a} -> !{c} U {b})", "G !{a}", "F({a} | {b})",
    "G({a} -> G !{b})", "G({b} -> O {a})", "F({a} & F({b} & F {a}))", "F({a} & {b})", "!{a} W {b}",
]  # fmt: skip


def streets(rng, size, places, large=0.25):
    """A ring with chords, some of them one-way. Regions may have several states, and overlap."""
    graph, costs = networkx.DiGraph(), rng.choice([[1], [1, 2, 5], [0, 0.5, 1.25]])
    one_way = rng.choice([0, 0, 0.4])
    for a, b in [*itertools.pairwise([*range(size), 0]), *(rng.sample(range(size), 2) for _ in range(size))]:
        if not graph.has_edge(a, b):
            graph.add_edge(a, b, cost=(cost := rng.choice(costs)))
            if rng.random() >= one_way:
                graph.add_edge(b, a, cost=cost)
    graph.add_edges_from(((state, state) for state in range(size) if rng.random() < 0.8), cost=1)
    regions = {f"p{n}": rng.sample(range(size), 1 + 2 * (rng.random() < large)) for n in range(places)}
    system = mv.System.explore(
        0,
        lambda state: {target: data["cost"] for target, data in graph[state].items()},
        lambda state: [name for name, states in regions.items() if state in states],
    )
    return graph, regions, system


def rules(rng, names, count):
    return [
        rng.choice(RULES).format(**dict(zip("abc", rng.sample(names, 3), strict=True))) for _ in range(count)
    ]


@pytest.fixture
def tours_first(monkeypatch):
    monkeypatch.setattr(touring, "FEWEST_STOPS", 2)


def batches(count):
    """Of 20 seeds, since a single seed need not call for a method. The sanitizer runs `batch1`."""
    return [pytest.param(range(20 * n, 20 * n + 20), id=f"batch{n}") for n in problems.seeds(count)]


@pytest.mark.parametrize("local_search", [False, True])
@pytest.mark.parametrize("seeds", batches(6))
def test_tours_agree_with_the_whole_product(seeds, local_search, monkeypatch):
    if not local_search:
        switch_off(monkeypatch, "TourLocalSearch", "TourDynamicProgramming")
    with logged() as log:
        for seed in seeds:
            compare_tours(seed, monkeypatch)
    assert log.found["tour dynamic programming" if local_search else "tour branch and cut"]
    assert bool(log.found["tour local search"]) == local_search


def compare_tours(seed, monkeypatch):
    rng = random.Random(seed)
    _, regions, system = streets(rng, 16, 5)
    finite, names = seed % 3 == 0, list(regions)
    goals = [
        rng.choice([["F {}", "!{0} U {0}"], ["F {}"], ["GF {}"] * 6 + ["F {}"]][seed % 3]).format(n)
        for n in names
    ]
    mission = [mv.Spec(text, rng.randint(1, 2)) for text in goals + rules(rng, names, rng.randrange(4))]
    options = {"finite": finite, "optimize": True, "cycle_weight": rng.choice([10, 10, 1, 0.5])}
    monkeypatch.setattr(touring, "FEWEST_STOPS", 99)
    exact = mv.plan(system, mission, **options)
    monkeypatch.setattr(touring, "FEWEST_STOPS", 2)
    plan = mv.plan(system, mission, **options)
    assert plan.reward == exact.reward
    assert plan.cost.bound <= exact.cost.total + 1e-9 and exact.cost.bound <= plan.cost.total + 1e-9
    assert plan.cost.proven or not exact.cost.proven


@pytest.mark.parametrize(
    ("method", "rival"),
    [("tour branch and cut", "TourDynamicProgramming"), ("tour dynamic programming", "TourBranchAndCut")],
)
@pytest.mark.parametrize("seed", problems.seeds(30))
def test_a_tour_alone_proves_the_best_of_all_orders(seed, method, rival, tours_first, monkeypatch):
    switch_off(monkeypatch, "OptimalLassoSearch", "OwnLassos", rival)
    rng = random.Random(seed)
    graph, regions, system = streets(rng, 30, 6, large=0)
    far = dict(networkx.all_pairs_dijkstra_path_length(graph, weight="cost"))
    orders = itertools.permutations(states[0] for states in regions.values())
    least = min(sum(far[a][b] for a, b in itertools.pairwise([0, *order])) for order in orders)
    with logged() as log:
        cost = mv.plan(system, [f"F {name}" for name in regions], finite=True, optimize=True).cost
    assert (cost.total, cost.proven) == (least, True)
    assert log.found[method] or least == 0


@pytest.mark.parametrize("seeds", batches(3))
def test_deadlines_agree_with_the_whole_product(seeds, monkeypatch):
    with logged() as log:
        for seed in seeds:
            with monkeypatch.context() as patch:
                compare_deadlines(seed, patch)
    assert log.found["orienteering"]
    assert log.found["deadline race"]


def compare_deadlines(seed, monkeypatch):
    rng = random.Random(seed)
    _, regions, system = streets(rng, 40, 6)
    shape = rng.choice(["F<={} {}", "F[0..{}] {}"])
    texts = [shape.format(rng.randint(1, 9), name) for name in regions] + rules(rng, list(regions), seed % 3)
    mission = [
        mv.Spec(text, hard=True) if rng.random() < 0.1 else mv.Spec(text, rng.randint(1, 9)) for text in texts
    ]
    options = {"finite": seed % 2 == 0, "optimize": seed % 4 < 2}
    tune(monkeypatch, counters, least_counter=99)
    exact = mv.plan(system, mission, **options)
    tune(monkeypatch, counters, least_counter=2)
    switch_off(monkeypatch, "BranchAndBound")
    translate_first(monkeypatch)
    plan = mv.plan(system, mission, **options)
    assert (plan.status, plan.reward) == (exact.status, exact.reward)
    if plan.cost and plan.cost.proven and exact.cost.proven:
        assert plan.cost.total == pytest.approx(exact.cost.total)


def hall(places, side=30):
    cells = random.Random(places).sample(list(itertools.product(range(1, side), repeat=2)), places)
    regions = {f"p{n}": [cell] for n, cell in enumerate(cells)}
    return mv.System.grid(rows=["." * side] * side, start=(0, 0), regions=regions), list(regions)


@pytest.mark.parametrize("places", [touring.FEWEST_STOPS - 1, touring.FEWEST_STOPS, 30])
@pytest.mark.parametrize(("shape", "finite"), [("F {}", True), ("!{0} U {0}", False), ("GF {}", False)])
def test_tours_are_proven_on_both_sides_of_the_threshold(places, shape, finite):
    system, names = hall(places)
    told = []
    plan = mv.plan(
        system, [shape.format(n) for n in names], finite=finite, optimize=True, progress=told.append
    )
    assert plan.cost.proven
    assert all(each.cost_bound <= plan.cost.total <= each.cost for each in told if each.cost is not None)


def ring(places, gap=3):
    """A two-way ring with a dock at the start, and evenly spaced places."""
    size = gap * (places + 1)
    names = [f"p{n}" for n in range(places)]
    labels = {gap * n: [name] for n, name in enumerate(["dock", *names])}
    system = mv.System.explore(
        0, lambda at: [(at + step) % size for step in (-1, 0, 1)], lambda at: labels.get(at, [])
    )
    return system, names


@pytest.fixture
def tours_alone(monkeypatch):
    switch_off(monkeypatch, "WithoutLongCounters", "OptimalLassoSearch", "OwnLassos")


@pytest.mark.parametrize("places", [touring.FEWEST_STOPS - 1, touring.FEWEST_STOPS])
def test_tours_take_part_from_the_threshold_on(places, tours_alone):
    system, names = ring(places)
    with logged() as log:
        plan = mv.plan(system, [f"F {name}" for name in names], finite=True, optimize=True)
    applies = places >= touring.FEWEST_STOPS
    assert bool(log.turns["tour local search"]) == plan.cost.proven == applies


@pytest.mark.parametrize(
    ("end", "finite", "least"),
    [
        ("FG dock", False, 63 + 10),
        ("F(dock & G(dock -> X dock))", False, 63 + 10),
        ("FG dock", True, 63),
        ("GF dock", True, 63),
        ("F(dock & X false)", True, 63),
    ],
)
@pytest.mark.parametrize("hard", [False, True])
def test_a_tour_with_a_place_to_end_at_is_proven(end, finite, least, hard, tours_alone):
    system, names = ring(20)
    mission = [*(f"F {name}" for name in names), mv.Spec(end, hard=hard)]
    plan = mv.plan(system, mission, finite=finite, optimize=True)
    assert (plan.violated, plan.cost.total, plan.cost.proven) == ([], least, True)


def test_a_patrol_of_one_place_waits_there_after_its_visits(tours_alone):
    system, names = hall(20)
    *visits, dock = names
    goals = [f"F {name}" for name in visits]
    resting = mv.plan(system, [*goals, f"FG {dock}"], optimize=True)
    returning = mv.plan(system, [*goals, f"GF {dock}"], optimize=True)
    assert resting.cost.proven
    assert returning.cost.total <= resting.cost.total


def test_a_free_proposition_changes_no_tour(tours_alone):
    system, names = hall(16, side=12)
    goals = [f"F {name}" for name in names]
    plain = mv.plan(system, goals, finite=True, optimize=True)
    plan = mv.plan(system, [*goals, "F beep"], finite=True, optimize=True, undeclared="free")
    assert (plan.violated, plan.cost.total, plan.cost.proven) == ([], plain.cost.total, True)


def test_a_patrol_is_proven_where_every_place_has_a_label(tours_alone):
    """The places are on a circle, so the best cycle goes round it."""
    angles = random.Random(0).sample(range(360), 16)
    points = {f"p{a}": (1000 * math.cos(math.radians(a)), 1000 * math.sin(math.radians(a))) for a in angles}

    def roads(at):
        return {other: round(math.dist(points[at], points[other])) for other in points if other != at}

    system = mv.System.explore(f"p{angles[0]}", roads, lambda at: [at])
    plan = mv.plan(system, [f"GF {name}" for name in points], optimize=True)
    rim = [f"p{angle}" for angle in sorted(angles)]
    least = sum(roads(a)[b] for a, b in itertools.pairwise([*rim, rim[0]]))
    assert (plan.cost.total, plan.cost.proven) == (10 * least, True)


@pytest.mark.parametrize(
    ("shape", "rule", "finite"),
    [
        ("F {}", "F(p3 & beep)", True),
        ("F {}", "F(p3 & beep)", False),
        ("F {}", "F(p3 & X p3)", True),
        ("F {}", "F(p3 & X p3)", False),
        ("GF {}", "GF(p3 & beep)", False),
        ("F {}", "G(p3 -> X !p4) & G(p4 -> X !p3)", True),
        ("GF {}", "G(p3 -> X !p4) & G(p4 -> X !p3)", False),
    ],
)
def test_the_product_repairs_a_tour_that_breaks_a_spec(shape, rule, finite, tours_alone, monkeypatch):
    switch_off(monkeypatch, "TourBranchAndCut", "TourDynamicProgramming")
    repaired = []
    offer_lasso = repair.offer_lasso

    def offer_and_note(bounds, *arguments):
        alone = Bounds(bounds.problem, bounds.weights, Limits(), optimize=True)
        offer_lasso(alone, *arguments)
        repaired.append(alone.incumbent)
        offer_lasso(bounds, *arguments)

    monkeypatch.setattr(repair, "offer_lasso", offer_and_note)
    system, names = ring(9, gap=1)
    mission = [*(shape.format(name) for name in names), rule]
    options = {"finite": finite, "optimize": True, "undeclared": "free"}
    mv.plan(system, mission, **options)
    monkeypatch.undo()
    monkeypatch.setattr(touring, "FEWEST_STOPS", 99)
    exact = mv.plan(system, mission, **options)
    assert [each.loss for each in repaired] == [0]
    assert exact.cost.total <= repaired[0].travel <= 1.5 * exact.cost.total  # it keeps to the tour's order


def test_a_plan_is_short_without_optimize():
    system, names = hall(40)
    short, best = (
        mv.plan(system, [f"F {n}" for n in names], finite=True, optimize=flag) for flag in (False, True)
    )
    assert short.cost.total <= 1.05 * best.cost.total


def test_a_missed_deadline_among_many_is_explained():
    system, names = hall(14)
    plan = mv.explain(mv.plan(system, [*(f"F<=60 {name}" for name in names), "GF p0"]))
    assert plan.status == "optimal" and plan.violated and "GF p0" in plan.satisfied
    assert all(why.least_bound > 60 and not why.unproven for why in plan.explanations.values())


@pytest.mark.parametrize("optimize", [False, True])
def test_many_penalties_cost_what_their_best_order_does(optimize):
    jobs = [f"t{n}" for n in range(6)]
    system = mv.System.explore("idle", lambda _: jobs, lambda state: [state])
    pairs = list(itertools.combinations(jobs, 2))
    mission = [mv.Spec(text, hard=True) for text in [*(f"F {job}" for job in jobs), "!t1 U t4"]]
    mission += [mv.Spec(text, penalty=1) for a, b in pairs for text in (f"!{b} W {a}", f"G({b} -> G !{a})")]
    orders = (order for order in itertools.permutations(jobs) if order.index("t4") < order.index("t1"))
    least = min(2 * sum(order.index(a) > order.index(b) for a, b in pairs) for order in orders)
    plan = mv.plan(system, mission, finite=True, optimize=optimize)
    assert (plan.status, sum(each.prefix for each in plan.violations.values())) == ("optimal", least)


def test_a_spec_that_is_a_deadline_and_a_zone_is_lost_once():
    regions = {"a": [0, 0], "b": [32, 0, 32, 59], "c": [59, 0], "d": [59, 59]}
    system = mv.System.grid(rows=["." * 60] * 60, start=(30, 0), regions=regions)
    plan = mv.plan(system, [mv.Spec("F<=60 a & G !b", 5), mv.Spec("F<=60 c", 4), mv.Spec("F<=120 d", 4)])
    assert (plan.status, plan.reward) == ("optimal", 8)


def test_a_spec_worth_nothing_may_conflict_beside_a_penalty(monkeypatch):
    switch_off(monkeypatch, "BranchAndBound")
    system = mv.System.grid(rows=["...."], start=(0, 0), regions={"mud": [1, 0], "a": [3, 0]})
    plan = mv.plan(system, [mv.Spec("F a", 5), mv.Spec("G !a", 0), mv.Spec("G !mud", penalty=1)])
    assert (plan.status, plan.reward) == ("optimal", 5)
