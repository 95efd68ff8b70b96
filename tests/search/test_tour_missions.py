"""Each tour method alone, on the missions that tours only relax, against the search of the whole product."""

import itertools
import math
import random

import pytest
from search.test_tours import rules

import spot_minviol as mv
from spot_minviol.search.bounds import Bounds
from spot_minviol.search.route.tours import touring

import problems
from methods import logged, switch_off, tune

TOURS = {
    "TourLocalSearch": "tour local search",
    "TourBranchAndCut": "tour branch and cut",
    "TourDynamicProgramming": "tour dynamic programming",
}
RIVALS = ("DeadlineRace", "WithoutLongCounters", "OptimalLassoSearch", "OwnLassos")
GOALS = ["p0", "p1", "p2", "p3"]
PROPS = [*GOALS, "dock", "beep"]
COSTS = [[1], [1, 2, 5], [1, 3, 9, 20], [0, 0.5, 1.25], [0.1, 0.2, 0.7], [1, math.sqrt(2), math.pi]]
FINITE_ENDS = ["FG dock", "GF dock", "F(dock & X false)", "G(!dock -> X[!] true)"]
ENDLESS_ENDS = ["FG dock", "F(dock & G(dock -> X dock))", "FG(dock | p0)", "FG !p1"]
BEEPS = ["F beep", "F(p0 & beep)", "G(p1 -> beep)", "G(beep -> X !beep) & F(p2 & beep)", "!p3 U beep"]
KINDS = [
    "trip", "patrol", "end place", "open proposition", "patrol and visits", "several starts",
    "every place labelled", "edge labels", "acceptance", "ties", "penalties", "merged nodes", "past",
]  # fmt: skip


def roads(rng, size):
    """The cost of each edge of a ring with chords, some of them one-way."""
    costs = rng.choice(COSTS)
    one_way = rng.choice([0, 0, 0.5, 1])
    edges = {}
    chords = [rng.sample(range(size), 2) for _ in range(rng.choice([2, size]))]
    for a, b in [*itertools.pairwise([*range(size), 0]), *chords]:
        edges[a, b] = rng.choice(costs)
        if rng.random() >= one_way:
            edges[b, a] = edges[a, b]
    for state in rng.sample(range(size), rng.choice([size // 2, size])):
        edges[state, state] = rng.choice(costs)
    if rng.random() < 0.2:  # a trap, and a place that nothing reaches
        edges = {(a, b): cost for (a, b), cost in edges.items() if a != size - 1 and b != size - 2}
        edges[size - 1, size - 1] = 1
        edges[size - 3, 0] = 1
        edges[size - 2, 0] = 1
    return dict(sorted(edges.items()))


def town(rng, kinds):
    """As HOA, which can say all that a system may have."""
    size = len(GOALS) + 1 if "every place labelled" in kinds else rng.randint(7, 13)
    edges = roads(rng, size)
    sizes = [2, 3] if "merged nodes" in kinds else [1, 1, 2]
    regions = [rng.sample(range(size), rng.choice(sizes)) for _ in PROPS[:-1]]
    if "every place labelled" in kinds:
        regions = [[state] for state in rng.sample(range(size), size)]

    def label(state):
        literals = [f"{'' if state in region else '!'}{prop}" for prop, region in enumerate(regions)]
        if "open proposition" not in kinds:
            literals.append(f"!{len(regions)}")
        elif rng.random() < 0.1:
            literals.pop(rng.randrange(len(literals)))
        return f"[{'&'.join(literals)}]"

    starts = rng.sample(range(size), 3) if "several starts" in kinds else [0]
    fair = rng.sample(range(size), 2) if "acceptance" in kinds else []
    names = " ".join(f'"{name}"' for name in PROPS)
    lines = ["HOA: v1", f"States: {size}", *(f"Start: {start}" for start in starts)]
    lines.append(f"AP: {len(PROPS)} {names}")
    lines.append("Acceptance: 1 Inf(0)" if fair else "Acceptance: 0 t")
    lines += [f'minviol-weights: "{" ".join(map(str, edges.values()))}"', "--BODY--"]
    for state in range(size):
        marks = "{0}" if state in fair else ""
        targets = [b for a, b in edges if a == state]
        if "edge labels" in kinds:
            lines.append(f"State: {state} {marks}")
            lines += [f"{label(rng.choice([state, target]))} {target}" for target in targets]
        else:
            lines.append(f"State: {label(state)} {state} {marks} {' '.join(map(str, targets))}")
    return "\n".join([*lines, "--END--"])


def mission(rng, kinds):
    """The specs, and whether the plan is finite."""
    is_patrol = rng.random() < 0.35 and not kinds & {"trip", "end place"}
    is_patrol = is_patrol or bool(kinds & {"patrol", "patrol and visits"})
    finite = not is_patrol and "acceptance" not in kinds and rng.random() < 0.5
    texts = [f"{'GF' if is_patrol else 'F'} {name}" for name in GOALS]
    if "patrol and visits" in kinds:
        visits = rng.randint(0, 3)
        texts = [*(f"F {name}" for name in ["dock", *GOALS[:visits]]), *texts[visits:]]
    if "end place" in kinds:
        texts.append(rng.choice(FINITE_ENDS if finite else ENDLESS_ENDS))
    if "open proposition" in kinds:
        texts.append(rng.choice(BEEPS))
    texts += rules(rng, PROPS[:-1], rng.randrange(3))
    if "ties" in kinds:
        a, b = rng.sample(GOALS, 2)
        texts += ["F dock", rng.choice([f"G !{a} | G !{b}", f"G !{a}"])]
    specs = [mv.Spec(text, name=f"spec{number}") for number, text in enumerate(texts)]
    if "penalties" in kinds:
        rule = rng.choice(["G !dock", "G(p0 -> X !p1)", "!p2 W p3"])
        specs.append(mv.Spec(rule, penalty=1, name="penalty"))
    return specs, finite


def planner(seed, kinds, write):
    rng = random.Random(f"{seed} {sorted(kinds)}")
    system = mv.load_system(write("town.hoa", town(rng, kinds)))
    specs, finite = mission(rng, kinds)
    options = {"finite": finite, "optimize": True, "cycle_weight": rng.choice([10, 10, 2, 1.5, 1, 0.5])}
    if "past" not in kinds:
        return lambda: mv.plan(system, specs, **options)
    old = mv.plan(system, specs[2:], **options)
    steps = min(rng.randint(1, 3), len(old.prefix) - 1) if finite else rng.randint(1, 3)
    return lambda: old.replan(system, steps, mission=specs)


def uncapped_bounds(monkeypatch):
    """A bound is cut down to the best plan's cost, which would hide a false one. Lists them as they are."""
    claims = []
    raise_least_cost = Bounds.raise_least_cost

    def note_and_raise(bounds, cost):
        claims.append(cost)
        raise_least_cost(bounds, cost)

    monkeypatch.setattr(touring.Tour, "to_beat", 10_000)
    monkeypatch.setattr(Bounds, "raise_least_cost", note_and_raise)
    return claims


def compare(seed, kinds, write, monkeypatch):
    """Returns the methods that found something, and those that alone reached the least cost."""
    plan_it = planner(seed, kinds, write)
    with monkeypatch.context() as patch:
        switch_off(patch, *TOURS)
        exact = plan_it()
    took_part = set()
    reached = set()
    for method, name in TOURS.items():
        with monkeypatch.context() as patch, logged() as log:
            switch_off(patch, *RIVALS, *TOURS.keys() - {method})
            patch.setattr(touring, "FEWEST_STOPS", 1)
            if "merged nodes" in kinds:
                tune(patch, touring, most_nodes=4 + seed % 6)
            claims = uncapped_bounds(patch) if seed % 2 else []
            plan = plan_it()
        case = (seed, kinds, method)
        if "penalties" not in kinds:  # those are the product's to lower
            assert (plan.status, plan.reward) == (exact.status, exact.reward), case
        if plan.status != "optimal" or exact.status != "optimal":
            continue
        assert max(claims, default=0) <= exact.cost.total + 1e-7, case
        assert plan.cost.bound <= exact.cost.total + 1e-7, case
        assert exact.cost.bound <= plan.cost.total + 1e-7, case
        if log.found[name]:
            took_part.add(method)
            if plan.cost.total <= exact.cost.total + 1e-7:
                reached.add(method)
    return took_part, reached


@pytest.mark.parametrize("kind", KINDS)
def test_each_tour_method_alone_agrees_with_the_whole_product(kind, write, monkeypatch):
    outcomes = [compare(seed, {kind}, write, monkeypatch) for seed in problems.seeds(12)]
    for method in TOURS:
        assert any(method in took_part for took_part, _ in outcomes), method
    assert any(reached for _, reached in outcomes)


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_the_kinds_may_be_mixed(seed, write, monkeypatch):
    compare(seed, set(random.Random(seed).sample(KINDS, 3)), write, monkeypatch)


@pytest.mark.parametrize("goals", [["F a", "F b"], ["F b", "F a"]])
def test_a_symmetric_table_does_not_hide_the_cheaper_direction(goals, monkeypatch):
    """With one node for each region, all distances are 1. Yet a before b costs 3, and b before a costs 7."""
    roads = {
        "start": {"a1": 1, "b2": 1, "b3": 50},
        "a1": {"b1": 1},
        "b1": {"end": 1},
        "b2": {"a2": 5},
        "a2": {"end": 1},
        "b3": {"a3": 1},
        "a3": {"end": 50},
        "end": {"yard0": 1},
    }
    roads |= {f"yard{n}": {f"yard{(n + 1) % 9}": 1} for n in range(9)}  # so the end is floor, and no stop
    system = mv.System.explore("start", roads.get, lambda at: [at.rstrip("0123456789")])
    switch_off(monkeypatch, *RIVALS, *TOURS.keys() - {"TourBranchAndCut"})
    monkeypatch.setattr(touring, "FEWEST_STOPS", 1)
    tune(monkeypatch, touring, most_nodes=2)
    claims = uncapped_bounds(monkeypatch)
    monkeypatch.setattr(touring.Tour, "is_exhausted", False)  # as if the first plan were a poor one
    plan = mv.plan(system, [*goals, "FG(!a & !b & !start)"], finite=True, optimize=True)
    assert max(claims) == plan.cost.total == 3
