"""Timed missions against the same system cut into milliseconds, and against every short walk."""

import random
from typing import NamedTuple

import pytest

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.checking.scoring import score
from spot_minviol.formats.spot_objects import from_printed
from spot_minviol.model.budget import Budget
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.model.route import Move, Route
from spot_minviol.model.system import NONE
from spot_minviol.search.clocks import selection
from spot_minviol.search.clocks.product import Question
from spot_minviol.search.workspace import Workspace

import problems
from methods import logged, tune

GOALS = ("a", "b", "c", "!a", "!b", "(a | b)", "(a & !c)", "(b xor c)")

# Each with a unit, and as the same on a system in which every step takes a millisecond.
TIMED = (
    ("F<={high}ms {p}", "F[0..{high}!] {p}"),
    ("F[{low}ms..{high}ms] {p}", "F[{low}..{high}!] {p}"),
    ("F[{low}ms..] {p}", "X[{low}!] F {p}"),
    ("F({p} & G<={span}ms {q})", "F({p} & G[0..{span}] {q})"),
    ("F({p} & G<={span}ms {p})", "F({p} & G[0..{span}] {p})"),
    ("G[{low}ms..{high}ms] {p}", "G[{low}..{high}] {p}"),
    ("G[{low}ms..] {p}", "X[{low}] G {p}"),
    ("G({p} -> F<={span}ms {q})", "G({p} -> F[0..{span}!] {q})"),
    ("G F<={high}ms {p}", "G F[0..{high}!] {p}"),
    ("F<={high}ms G {p}", "F[0..{high}!] G {p}"),
)
# Those without a unit are read on the steps alone.
UNTIMED = (
    ("F {p}", "F(step & {p})"),
    ("G {p}", "G(step -> {p})"),
    ("G F {p}", "G F(step & {p})"),
    ("F G {p}", "F G(step -> {p})"),
    ("{p} U {q}", "(step -> {p}) U (step & {q})"),
    ("G({p} -> F {q})", "G(step & {p} -> F(step & {q}))"),
)


class Floor(NamedTuple):
    letters: list
    edges: list  # of (source, target, cost, milliseconds)
    waits: dict  # the cost of a millisecond, in the states that have one

    def system(self):
        edges = self.edges + [(state, state, 1000 * cost, None) for state, cost in self.waits.items()]
        edges.sort(key=lambda edge: edge[0])
        durations = " ".join("wait" if edge[3] is None else str(edge[3] / 1000) for edge in edges)
        return system_of(self.letters, edges, f'minviol-durations: "{durations}"')

    def in_milliseconds(self):
        letters = [{*letter, "step"} for letter in self.letters]
        edges = [(state, state, cost) for state, cost in self.waits.items()]
        for source, target, cost, duration in self.edges:
            inner = range(len(letters), len(letters) + duration - 1)
            letters += [set(self.letters[source]) & set(self.letters[target]) for _ in inner]
            ends = zip([source, *inner], [*inner, target], strict=True)
            edges += [(here, there, 0 if at else cost) for at, (here, there) in enumerate(ends)]
        return system_of(letters, sorted(edges, key=lambda edge: edge[0]))


def system_of(letters, edges, header=""):
    props = (*problems.PROPS, "step")
    weights = " ".join(str(edge[2]) for edge in edges)
    lines = [f'HOA: v1 States: {len(letters)} Start: 0 AP: 4 "a" "b" "c" "step" Acceptance: 0 t {header}']
    lines.append(f'minviol-weights: "{weights}" --BODY--')
    for state, letter in enumerate(letters):
        cube = "&".join(("" if prop in letter else "!") + str(at) for at, prop in enumerate(props))
        lines.append(f"State: [{cube}] {state} " + " ".join(str(e[1]) for e in edges if e[0] == state))
    return mv.System(from_printed("\n".join([*lines, "--END--"]), Limits()))


def random_floor(rng, durations=(1, 1, 2, 3, 5)):
    states = range(rng.randint(2, 5))
    letters = [rng.choice(problems.LETTERS) for _ in states]
    edges = [
        (state, rng.choice(states), rng.choice((0, 1, 2, 5)), rng.choice(durations))
        for state in states
        for _ in range(rng.randint(1, 3))
    ]
    share, cost = rng.choice((0, 0.5, 1)), rng.choice((0, 0, 1))
    return Floor(letters, edges, {state: cost for state in states if rng.random() < share})


def filled_in(rng, forms):
    low = rng.randint(1, 7)
    values = {"low": low, "high": low + rng.randint(0, 4), "span": rng.randint(0, 4)}
    values |= {"p": rng.choice(GOALS), "q": rng.choice(GOALS)}
    return [form.format(**values) for form in rng.choice(forms)]


def random_mission(rng):
    """With units, and in steps of a millisecond."""
    missions = [], []
    for index in range(rng.randint(1, 4)):
        texts = filled_in(rng, TIMED if index == 0 or rng.random() < 0.7 else UNTIMED)
        if "ms" in texts[0] and rng.random() < 0.2:
            texts = [f"({one}) & ({two})" for one, two in zip(texts, filled_in(rng, TIMED), strict=True)]
        keys = {"hard": True} if rng.random() < 0.15 else {"reward": rng.randint(1, 5)}
        for mission, text in zip(missions, texts, strict=True):
            mission.append(mv.Spec(text, name=f"s{index}", **keys))
    return missions


def agrees_with_milliseconds(seed, finite, optimize=False):
    rng = random.Random(seed)
    floor = random_floor(rng)
    timed, counted = random_mission(rng)
    plan = mv.plan(floor.system(), timed, finite=finite, optimize=optimize)
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, selection, least_steps=10**6)
        ends_at_a_step = mv.Spec("G F step", hard=True)
        right = mv.plan(floor.in_milliseconds(), [*counted, ends_at_a_step], finite=finite, optimize=optimize)
    assert (plan.status, plan.reward) == (right.status, right.reward)
    if optimize and plan.status == "optimal":
        assert plan.cost.bound <= right.cost.total + 1e-9
        assert right.cost.bound <= plan.cost.total + 1e-9
        assert plan.cost.proven or not finite
    return plan


@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("seed", problems.seeds(60))
def test_every_pattern_agrees_with_steps_of_a_millisecond(seed, finite, optimize):
    agrees_with_milliseconds(seed, finite, optimize)


def bounds_in_steps(seed, finite, optimize=False):
    rng = random.Random(seed)
    system = random_floor(rng).in_milliseconds()
    _, specs = random_mission(rng)
    plans = []
    for least_steps in (0, 10**6):
        with pytest.MonkeyPatch.context() as patch:
            tune(patch, selection, least_steps=least_steps)
            plans.append(mv.plan(system, specs, finite=finite, optimize=optimize))
    clocks, counters = plans
    assert (clocks.status, clocks.reward) == (counters.status, counters.reward)
    if optimize and clocks.status == "optimal":
        assert (clocks.cost.total, clocks.cost.proven) == (counters.cost.total, counters.cost.proven)


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("seed", problems.seeds(40))
def test_clocks_agree_with_counters_on_bounds_in_steps(seed, finite):
    bounds_in_steps(seed, finite, optimize=seed % 2 == 0)


@pytest.mark.parametrize("shorter", [0, 1])
def test_only_a_long_bound_in_steps_gets_a_clock(shorter):
    bound = selection.TUNING.least_steps - shorter
    hall = mv.System.grid(rows=["." * 12], start=(0, 0), regions={"a": [(bound, 0)], "b": [(bound + 1, 0)]})
    with logged() as log:
        plan = mv.plan(hall, [f"F<={bound} a", f"F<={bound} b"], finite=True)
    assert (plan.status, plan.reward) == ("optimal", 1)
    assert bool(log.found["zone search"]) != shorter


def short_routes(system, longest, longest_wait, finite):
    def extend(moves, state):
        if finite:
            yield Route([*moves, Move(state, NONE, letter(state))], [])
        for start, move in enumerate(moves):
            if move.state == state and not finite:
                yield Route(moves[:start], moves[start:])
        for edge in system.edges(state) if len(moves) < longest else ():
            has_waited = moves and system.is_wait(moves[-1].edge)
            lengths = range(1, longest_wait + 1) if system.is_wait(edge) else [1]
            for wait in lengths[:1] if has_waited else lengths:
                yield from extend([*moves, Move(state, edge, letter(state), wait)], system.targets[edge])

    def letter(state):
        return system.labels[system.state_labels[state]].cubes[0][0]

    return extend([], 0)


def assert_no_short_walk_is_better(system, specs, **options):
    plan = mv.plan(system, specs, **options)
    problem = posed(system, specs, Options(**options))
    finite, optimize = problem.options.finite, problem.options.optimize
    own = None if plan.status == "infeasible" else plan._result.score
    for route in short_routes(problem.system, 3, 6, finite):
        times = route.times(problem)
        if route.cycle and times[-1] == times[len(route.prefix)]:
            continue
        other = score(problem, route, Limits())
        if any(spec.hard and index not in other.satisfied for index, spec in enumerate(specs)):
            continue
        assert own is not None
        assert own.rank <= other.rank
        if optimize and own.rank == other.rank:
            assert plan.cost.bound <= route.cost(problem).total + 1e-9
    assert plan.status != "feasible"
    if finite and optimize and own is not None:
        assert plan.cost.proven


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("seed", problems.seeds(40))
def test_no_short_walk_does_better(seed, finite):
    """With what steps of a millisecond lack: edges that take no time, and lateness."""
    rng = random.Random(seed)
    system = random_floor(rng, durations=(0, 0, 1, 2, 5)).system()
    specs = random_mission(rng)[0][:2]
    for index in range(rng.randint(0, 2)):
        text = filled_in(rng, TIMED[:2])[0]
        specs.append(mv.Spec(text, name=f"late{index}", penalty=rng.choice((500, 2000)), priority=index))
    assert_no_short_walk_is_better(system, specs, finite=finite, optimize=True)


@pytest.mark.parametrize("finite", [False, True])
def test_lateness_is_exact_where_a_later_window_holds_the_robot_back(finite):
    """It can wait only at the start, so to meet the window at b it must come later to a."""
    floor = Floor([(), ("a",), ("b",)], [(0, 1, 1, 2), (1, 2, 1, 2), (2, 0, 1, 50)], {0: 0})
    for reward, late in [(5, 1), (7, 7)]:
        specs = [mv.Spec("F<=1ms a", name="late", penalty=1000), mv.Spec("F[10ms..12ms] b", reward)]
        plan = mv.plan(floor.system(), specs, finite=finite)
        assert (plan.status, 1000 * plan.violations["late"].prefix) == ("optimal", late)


def test_a_wait_is_no_longer_than_it_need_be():
    floor = Floor([(), ("a",), ("b",)], [(0, 1, 1, 2), (1, 2, 1, 2)], {1: 0})
    plan = mv.plan(floor.system(), ["F[2min..3min] a", "F b"], finite=True)
    assert [step.time for step in plan.prefix] == [0, 0.002, 120, 120.002]


def test_an_hour_in_milliseconds_is_no_more_work_than_ten():
    def work_for(unit):
        floor = Floor([(), ("a",), ("b",)], [(0, 1, 1, 2), (1, 2, 1, 2), (2, 0, 1, 2)], {0: 0, 1: 0, 2: 0})
        specs = [
            f"F[{9 * unit}ms..{10 * unit}ms] a",
            f"F(b & G<={10 * unit}ms b)",
            f"G(a -> F<={10 * unit}ms b)",
        ]
        workspace = Workspace(posed(floor.system(), specs, Options()), Limits())
        return workspace.clocked.search(Question(frozenset(range(3))), Budget())

    short, long = work_for(1), work_for(360_000)
    assert short.route and long.route
    assert long.work <= 2 * short.work
