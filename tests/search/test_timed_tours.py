"""Timed missions whose zone graph is too large, against every order of their places."""

import itertools
import random

import networkx
import pytest
from search.test_tours import hall, streets

import spot_minviol as mv
from spot_minviol.search.route.timed_tours import lateness, local_search

import problems
from methods import logged, switch_off, tune


def town(rng, places, large=0):
    graph, regions, system = streets(rng, 20, places, large=large)
    return (
        dict(networkx.all_pairs_dijkstra_path_length(graph, weight="cost")),
        regions,
        system.extend(speed=1),
    )


def patrol(seed):
    """Each gap is just as long as the shortest round needs."""
    far, regions, system = town(random.Random(seed), 4)
    first, *others = (states[0] for states in regions.values())
    rounds = ([first, *order, first] for order in itertools.permutations(others))
    shortest = min(sum(far[a][b] for a, b in itertools.pairwise(each)) for each in rounds)
    gap = shortest + far[0][first]
    plan = mv.plan(system, [f"G F<={gap}s {name}" for name in regions])
    assert (plan.status, plan.reward) == ("optimal", 4)


def paid(plan):
    return sum(spec.penalty * plan.violations[spec.name].prefix for spec in plan.specs if spec.penalty)


def late_deliveries(seed, places=5):
    rng = random.Random(seed)
    far, regions, system = town(rng, places)
    jobs = [(states[0], rng.randint(1, 30), rng.randint(1, 4)) for states in regions.values()]

    def penalty(order):
        legs = (far[a][b] for a, b in itertools.pairwise([0, *(place for place, _, _ in order)]))
        arrivals = zip(itertools.accumulate(legs), order, strict=True)
        return sum(weight * max(0, time - due) for time, (_, due, weight) in arrivals)

    specs = [
        mv.Spec(f"F<={due}s {name}", penalty=weight)
        for name, (_, due, weight) in zip(regions, jobs, strict=True)
    ]
    plan = mv.plan(system, specs, finite=seed % 2 == 0)
    assert (plan.status, paid(plan)) == ("optimal", min(map(penalty, itertools.permutations(jobs))))


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_the_bound_on_lateness_agrees_with_the_zone_graph(seed, monkeypatch):
    """With regions, a hard window, a reward, and a robot that is running late."""
    rng = random.Random(seed)
    _, regions, system = town(rng, 5, large=0.5)
    a, b, *others = regions
    specs = [mv.Spec(f"F<={rng.randint(1, 25)}s {name}", penalty=rng.randint(1, 4)) for name in others]
    specs += [mv.Spec(f"F[{rng.randint(0, 20)}s..90s] {a}", hard=True), mv.Spec(f"F<=15s {b}", 20)]
    exact = mv.plan(system, specs, finite=True)
    after = rng.randrange(len(exact.prefix))
    again = {"after": after, "time": exact.prefix[after].time + rng.randint(0, 9)}
    replanned = exact.replan(system, **again)
    switch_off(monkeypatch, "ZoneOptimization")
    for best, plan in (
        (exact, mv.plan(system, specs, finite=True)),
        (replanned, exact.replan(system, **again)),
    ):
        if plan.status == "optimal":
            assert plan.reward - paid(plan) == best.reward - paid(best)


def floor(places):
    system, names = hall(places)
    return system.extend(speed=1), names


def test_a_patrol_with_many_gaps():
    system, names = floor(8)
    gap = mv.plan(system, [f"GF {name}" for name in names], optimize=True).cost
    with logged() as log:
        plan = mv.plan(system, [f"G F<={gap.cycle + gap.prefix}s {name}" for name in names], max_memory="1G")
    assert (plan.status, plan.reward) == ("optimal", 8)
    assert log.found["timed local search"]


def test_visits_that_each_call_for_a_timely_response():
    system, names = floor(12)
    pairs = zip(names[:6], names[6:], strict=True)
    specs = [spec for call, answer in pairs for spec in (f"F {call}", f"G({call} -> F<=60s {answer})")]
    assert mv.plan(system, specs, finite=True, max_memory="1G").reward == 12


def test_many_stays_are_a_plain_tour():
    system, names = floor(12)
    ending = mv.Spec(f"FG {names[0]}", hard=True)
    options = {"finite": True, "optimize": True, "max_memory": "1G"}
    plain = mv.plan(system, [*(f"F {name}" for name in names), ending], **options)
    plan = mv.plan(system, [*(f"F({name} & G<=30s {name})" for name in names), ending], **options)
    assert (plan.reward, plan.cost.total, plan.cost.proven) == (12, plain.cost.total, True)


@pytest.mark.parametrize(("labels", "status"), [(10**6, "optimal"), (3, "feasible")])
def test_every_delivery_is_made_whether_or_not_the_lateness_is_proven(labels, status, monkeypatch):
    switch_off(monkeypatch, "ZoneOptimization")
    tune(monkeypatch, lateness, most_labels=labels)
    tune(monkeypatch, local_search, shakes=3)
    system, names = floor(10)
    plan = mv.plan(system, [mv.Spec(f"F<=30s {name}", penalty=1) for name in names], finite=True)
    assert plan.status == status
    assert set(names) <= {name for step in plan.prefix for name in step.true}
    assert "earns at most" not in str(plan)


@pytest.mark.parametrize(("demands", "stops", "takes_part"), [(3, 4, True), (4, 4, False), (3, 3, False)])
def test_the_sizes_that_local_search_takes(demands, stops, takes_part, monkeypatch):
    switch_off(monkeypatch, "ImplicitHittingSets")
    tune(monkeypatch, local_search, fewest_demands=demands, most_stops=stops)
    system, names = floor(3)
    with logged() as log:
        mv.plan(system, [f"G F<=1h {name}" for name in names])
    assert bool(log.found["timed local search"]) == takes_part


def test_a_wait_gives_way_to_a_cheaper_loop_of_its_length(write):
    edges = '[{from="a", to="a", cost=1, duration=2}, {from="a", to="b", cost=3, duration=1}]'
    system = mv.load_system(write("row.toml", f'initial="a"\nwait=5\nedges={edges}\nlabels={{b=["goal"]}}'))
    plan = mv.plan(system, ["F[3s..3s] goal", "G<=2s !goal"], finite=True)
    assert mv.load_plan(write("plan.json", plan.to_str("json")), system).cost.total == plan.cost.total
