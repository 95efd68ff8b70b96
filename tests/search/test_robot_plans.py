"""Cheapest, finite, briefly violating and replanned: against enumeration, alone and in combination."""

import random
from dataclasses import replace
from itertools import pairwise, permutations

import networkx
import pytest
import spot

import spot_minviol as mv

import problems
from oracles import best_worth, feasible_sets, holds, lassos, letters_of, paths, rank, removals, worth


@pytest.mark.parametrize("seed", problems.seeds(150))
def test_finite_plans_match_enumeration(seed):
    rng = random.Random(seed)
    system = problems.graph(rng, rng.randint(2, 5), open_labels=0.1, on_edges=seed % 5 == 0, idle=0.3)
    specs = problems.mission(rng, 3, priorities=seed % 3 == 0, penalties=0.3, finite=True)
    plan = mv.plan(system.system(), specs, finite=True, optimize=seed % 2 == 0)
    options = [
        (r, cost) for letters, cost in set(paths(system, 4)) if (r := rank(specs, letters, ())) is not None
    ]
    if plan.status == "infeasible":
        assert not options
        return
    letters, _ = letters_of(plan)
    assert (plan.status, plan.cycle, plan.word) == ("optimal", [], None)
    assert plan.satisfied == [spec.name for spec in specs if holds(spec, letters, ())]
    assert {name: n.prefix for name, n in plan.violations.items()} == {
        spec.name: removals(spec, letters, ()) for spec in specs if spec.penalty
    }
    found = rank(specs, letters, ()), plan.cost.total if seed % 2 == 0 else 0
    assert all(found <= option for option in options)
    assert len(letters) > 4 or (letters, plan.cost.total) in set(paths(system, 4))


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_patrols_are_the_cheapest_of_the_system(seed):
    """GF goals have one-state automata, so the product's lassos are the system's own."""
    rng = random.Random(seed)
    system = problems.graph(rng, 5, degree=2)
    specs = [mv.Spec(f"GF {problems.literal(rng)}", rng.randint(1, 2), name=str(n)) for n in range(4)]
    plan = mv.plan(system.system(), specs, optimize=True)
    best = min((rank(specs, p, c), a + 10 * b) for p, c, a, b in set(lassos(system, 8)))
    found = rank(specs, *letters_of(plan)), plan.cost.total
    assert found == best or (found < best and len(plan.prefix + plan.cycle) > 8)


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_invariant_penalties_count_the_failing_steps(seed):
    rng = random.Random(seed)
    system = problems.graph(rng, 4, degree=2)
    specs = [mv.Spec("G a", penalty=2), mv.Spec("G !b", penalty=1), mv.Spec("GF c", 3)]

    def score(prefix, cycle):
        once, each_pass = (sum(2 * ("a" not in x) + ("b" in x) for x in part) for part in (prefix, cycle))
        return each_pass, once + 3 * all("c" not in letter for letter in cycle)

    plan = mv.plan(system.system(), specs)
    prefix, cycle = letters_of(plan)
    assert score(prefix, cycle) == min(score(p, c) for p, c, *_ in lassos(system, 9))
    assert plan.violations["G a"] == tuple(
        sum("a" not in letter for letter in part) for part in (prefix, cycle)
    )


@pytest.mark.parametrize("seed", problems.seeds(150))
def test_prefix_penalties_are_least_when_the_cycle_pays_too(seed):
    rng = random.Random(seed)
    system, rules = problems.graph(rng, 4, degree=2), problems.mission(rng, 3, hard=0.1)
    optimize = seed % 3 == 0

    def score(prefix, cycle):
        missed = [spec for spec in rules if not holds(spec, prefix, cycle)]
        once, each_pass = (sum(2 * ("a" not in x) + ("b" in x) for x in part) for part in (prefix, cycle))
        return any(spec.hard for spec in missed), each_pass, once + sum(spec.reward for spec in missed)

    plan = mv.plan(
        system.system(), [*rules, mv.Spec("G a", penalty=2), mv.Spec("G !b", penalty=1)], optimize=optimize
    )
    best = min((score(p, c) for p, c, *_ in set(lassos(system, 6))), default=(True,))
    if plan.status == "infeasible":
        assert best[0]
    else:
        assert score(*letters_of(plan)) <= best


def test_a_cycle_may_start_before_the_specs_settle():
    moves = {"dock": ["aisle", "mud"], "aisle": ["dock"], "mud": ["mud"]}
    system = mv.System.explore("dock", moves.get, {"dock": ["home"], "aisle": ["dry"]}.get)
    plan = mv.plan(system, ["home", mv.Spec("G dry", penalty=3)])
    assert (plan.prefix, plan.violations["G dry"]) == ([], (0, 1))


def test_a_cheaper_cycle_may_start_at_once():
    moves = {"dock": {"aisle": 5, "side": 1}, "aisle": {"dock": 0}, "side": {"side": 5}}
    system = mv.System.explore("dock", moves.get, {"dock": ["home"]}.get)
    assert mv.plan(system, "home", optimize=True).cost.total == 50


@pytest.mark.parametrize("seed", problems.seeds(12))
def test_tours_on_grids_match_dijkstra_and_permutations(seed):
    rng = random.Random(seed)
    field = networkx.grid_2d_graph(12, 12)
    field.remove_nodes_from(rng.sample(sorted(field), 30))
    start, *goals = rng.sample(sorted(max(networkx.connected_components(field), key=len)), 6)
    rows = ["".join("." if (x, y) in field else "#" for x in range(12)) for y in range(12)]
    grid = mv.System.grid(rows=rows, start=start, regions={f"g{n}": [goal] for n, goal in enumerate(goals)})
    distance = {cell: networkx.shortest_path_length(field, cell) for cell in (start, *goals)}
    best = min(sum(distance[a][b] for a, b in pairwise([start, *order])) for order in permutations(goals))
    plan = mv.plan(grid, [f"F g{n}" for n in range(5)], optimize=True, finite=seed % 2 == 0)
    assert (plan.cost.total, plan.cost.proven) == (best, True)


@pytest.mark.parametrize(("swapped", "violations", "cost"), [(False, [0, 2], 1), (True, [1, 1], 0)])
def test_the_intersection_scenario(swapped, violations, cost):
    """The facts are those of TuLiP's minimum-violation test."""

    def part(start, moves):
        return mv.System.explore(start, moves.get, lambda state: [state])

    car = part("a8", {"a8": {"a8": 1, "a4": 0}, "a4": {"a4": 1, "a9": 0}, "a9": {"a9": 0}})
    other = part("h3", {"h3": {"h4": 0}, "h4": {"h5": 0}, "h5": {"h6": 0}, "h6": {"h6": 0}})
    light = part("green", {"green": {"red": 0}, "red": {"red": 0}})
    specs = [
        mv.Spec("F c_a9", hard=True),
        mv.Spec("G !(c_a4 & o_h4)", penalty=1, priority=int(not swapped)),
        mv.Spec("G !(l_red & (c_a4 | c_a8))", penalty=1, priority=int(swapped)),
    ]
    plan = mv.plan(mv.System.team({"c": car, "o": other, "l": light}), specs, finite=True, optimize=True)
    assert [counts.prefix for counts in plan.violations.values()] == violations
    assert plan.cost.total == cost


@pytest.mark.parametrize("seed", problems.seeds(80))
def test_replanning_twice_matches_planning_behind_the_past(seed):
    rng = random.Random(seed)
    specs = problems.mission(rng, 4, hard=0.05, priorities=seed % 3 == 0)
    plan = mv.plan(problems.graph(rng, 4, degree=2).system(), specs)
    for _ in range(2):
        if not plan.cycle:
            return
        changed, after, strayed = (
            problems.graph(rng, 4, open_labels=0.2),
            rng.randrange(6),
            rng.choice((None, 1)),
        )
        specs = [*specs[1:], mv.Spec(problems.formula(rng), 2, name=f"new {rng.random()}")]
        steps = plan.prefix + plan.cycle * 6
        past, start = plan.history + steps[:after], steps[after].state if strayed is None else strayed
        plan = plan.replan(changed.system(), after, state=strayed, mission=specs)
        chain = [(4 + n, 5 + n if n + 1 < len(past) else start, [s.true], [], 0) for n, s in enumerate(past)]
        whole = replace(changed, states=4 + len(past), initial=[4 if past else start], letters={})
        whole.edges = changed.edges + chain
        best = best_worth(feasible_sets(whole.automaton(), specs), specs)
        assert best == (worth(specs, plan.satisfied) if plan.cycle else None)
        assert plan.history == past
        assert not plan.cycle or (plan.prefix + plan.cycle)[0].state == start


def test_the_past_counts_when_its_states_are_gone():
    old = mv.System.explore("a", {"a": ["b"], "b": ["c"], "c": ["c"]}.get, {"a": ["key"], "b": ["mud"]}.get)
    new = mv.System.explore("c", {"c": ["c"]}.get, lambda state: [])
    plan = mv.plan(old, ["F key", "G !mud", mv.Spec("G !key", penalty=2)]).replan(new, after=2)
    assert (plan.satisfied, plan.violations["G !key"]) == (["F key"], (1, 0))
    assert mv.explain(plan).explanations["G !mud"].broken_at == -1
    with pytest.raises(mv.InputError, match="the robot is at 'a'"):
        mv.plan(old, ["F key"]).replan(new, after=0)


@pytest.mark.parametrize("seed", problems.seeds(120))
def test_every_combination_works_or_is_refused(seed):
    rng = random.Random(seed)
    options = {name: rng.random() < 0.4 for name in ("finite", "optimize", "stutter")}
    options["algorithm"] = rng.choice(["auto"] * 5 + ["ndfs"])
    part = problems.graph(rng, 3, open_labels=0.2, on_edges=rng.random() < 0.2, acceptance=rng.random() < 0.1)
    specs = problems.mission(
        rng, 4, priorities=seed % 2, penalties=0.25, finite=options["finite"], automata=0.05
    )
    try:
        system = part.system()
        if rng.random() < 0.3:
            system = mv.System.team(
                {"x": system, "y": system}, mode=rng.choice(("synchronous", "interleaved"))
            )
            options["undeclared"] = "free"
            specs.append(mv.Spec("G(a <-> x_a) & G(b <-> y_b)", hard=True))
        plans = [mv.plan(system, specs, timeout=rng.choice((None, None, None, 0)), **options)]
    except mv.UnsupportedError:
        return
    if steps := plans[0].prefix + plans[0].cycle:
        checked = mv.check(system, specs, plans[0].prefix, plans[0].cycle, **options)
        assert (checked.status, checked.satisfied) == ("feasible", plans[0].satisfied)
        assert checked.violations == plans[0].violations or part.acceptance != "t"
        plans += [checked, plans[0].replan(system, rng.randrange(len(steps)))]
        assert plans[-1].status == "optimal"
    for plan in map(mv.explain, plans):
        assert list(plan.explanations) == plan.violated
        assert spot.automaton(plan.to_str("hoa") + "\n").num_states()
        assert all(plan.to_str(format) for format in ("text", "json", "dot", "html"))


@pytest.mark.parametrize(
    ("specs", "options", "message"),
    [
        ([mv.Spec("F a", penalty=1)], {}, "safety property"),
        ([mv.Spec(spot.translate("GF a"), penalty=1)], {}, "safety property"),
        ([mv.Spec("G a", penalty=1)], {"algorithm": "ndfs"}, "penalty"),
        (["F a"], {"algorithm": "ndfs", "finite": True}, "does not cover finite"),
        (["F a"], {"algorithm": "ndfs", "optimize": True}, "does not cover optimize"),
        (["{a;b}"], {"finite": True}, "not PSL"),
        (["F a"], {"cycle_weight": 0}, "above 0"),
    ],
)
def test_refusals(specs, options, message):
    with pytest.raises(mv.InputError, match=message):
        mv.plan(None, specs, **options)


def test_a_penalty_on_an_automaton():
    line = mv.System.explore(0, lambda n: [min(n + 1, 3)], lambda n: ["a"] * (n in (0, 2)))
    assert mv.plan(line, [mv.Spec(spot.translate("G !a"), name="x", penalty=1)]).violations == {"x": (2, 0)}
