"""Errands by distance and their bounds, against the listed team."""

import random

import pytest

import spot_minviol as mv
from spot_minviol.fleet import listing, portfolio
from spot_minviol.fleet.errands.dispatcher import Dispatcher
from spot_minviol.worlds import team as teams

import problems
from methods import logged

FLOORS = [["....", "....", "...."], [".....", ".#.#.", "....."], ["......", "##.###"], ["...", ".#.", "..."]]
ORDERS = [
    "any(F<={due} (bay{n} & load == o{n}))",
    "F<={due} any(bay{n} & load == o{n})",
    "any(F(shelf{n} & F bay{n}))",
    "any(F[0..{due}] bay{n})",
    "any(F<={due} (shelf{n} & F<=3 bay{n}))",
    "F<={due} r0_shelf{n}",
    "F<={due} r0_bay{n} | F<={due} r1_bay{n}",
    "any(!bay{n} U shelf{n})",
    "any(F[2..{due}!] shelf{n})",
]
RULES = [
    "G !any_wet",
    "G !r1_wet",
    "FG r0_wet",
    "G !(r0_bay0 & r1_bay1)",
    "!r0_bay0 W r1_shelf0",
    "all(F !wet)",
]


@pytest.fixture
def unlisted(monkeypatch):
    """Makes teams that are never listed."""
    monkeypatch.setattr(listing, "listed_if_modest", lambda team, limits: None)

    def team(robots, **settings):
        with monkeypatch.context() as patch:
            patch.setattr(teams, "_LISTED_AT_ONCE", -1)
            return mv.System.team(robots, **settings)

    return team


@pytest.fixture
def errands_alone(monkeypatch):
    rows = tuple(row for row in portfolio.PLAN_THE_TEAM.rows if row.method.startswith("errands."))
    monkeypatch.setattr(portfolio, "PLAN_THE_TEAM", portfolio.PLAN_THE_TEAM._replace(rows=rows))


def carrier(rows, regions, start, orders):
    actions = []
    for n in range(orders):
        actions += [
            {"name": f"pick {n}", "when": f"shelf{n} & load == none", "set": {"load": f"o{n}"}, "cost": 0},
            {"name": f"drop {n}", "when": f"bay{n} & load == o{n}", "set": {"load": "none"}, "cost": 0},
        ]
    loads = {"start": "none", "values": ["none", *(f"o{n}" for n in range(orders))]}
    floor = mv.System.grid(rows=rows, start=start, regions=regions)
    return floor.extend(variables={"load": loads}, actions=actions)


def shift(seed):
    rng = random.Random(seed)
    rows = rng.choice(FLOORS)
    cells = [(x, y) for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "."]
    names = ["wet", *(f"{kind}{n}" for kind in ("shelf", "bay") for n in range(3))]
    regions = {name: rng.sample(cells, rng.choice([1, 1, 1, 2])) for name in names}
    robots = {f"r{n}": carrier(rows, regions, at, 3) for n, at in enumerate(rng.sample(cells, 2))}
    texts = [rng.choice(ORDERS).format(n=n % 3, due=rng.randint(3, 12)) for n in range(rng.randint(2, 4))]
    texts += rng.sample(RULES, rng.randint(0, 2))
    return robots, [mv.Spec(text, rng.randint(1, 9)) for text in texts]


def compare(seed, unlisted, **options):
    """Whether it reaches the listed team's reward."""
    robots, mission = shift(seed)
    options["finite"] = seed % 3 > 0
    whole = mv.System.team(robots, avoid_collisions=True)
    exact = mv.plan(whole, mission, **options)
    plan = mv.plan(unlisted(robots, avoid_collisions=True), mission, **options)
    assert plan.reward <= exact.reward <= plan.bound
    assert plan.status == "feasible" or plan.reward == exact.reward
    checked = mv.check(whole, mission, plan.prefix, plan.cycle, finite=options["finite"])
    assert (checked.satisfied, checked.cost.total) == (plan.satisfied, plan.cost.total)
    if options.get("optimize") and plan.reward == exact.reward:
        assert plan.cost.bound <= exact.cost.total
    return plan.reward == exact.reward


def test_rewards(unlisted):
    with logged() as log:
        assert sum(compare(seed, unlisted) for seed in range(40)) >= 38
    assert log.found["errands by distance"]
    assert log.found["assignment bound on the reward"]


def test_errands_alone_and_their_cost(unlisted, errands_alone):
    with logged() as log:
        assert sum(compare(seed, unlisted, optimize=True) for seed in range(100, 112)) >= 10
    assert log.found["assignment bound on the cost"]


def hall(unlisted, robots=4, **regions):
    floor = {"rows": ["." * 12] * 12, "regions": regions}
    members = {f"r{n}": mv.System.grid(start=(n, 0), **floor) for n in range(robots)}
    return unlisted(members, avoid_collisions=True)


@pytest.mark.parametrize(("due", "reward"), [(2, 1), (3, 2)])
def test_each_robot_goes_at_its_own_pace(unlisted, errands_alone, due, reward):
    team = hall(unlisted, near=[(0, 3)], far=[(11, 11)])
    plan = mv.plan(team, [f"F<={due} r0_near", "F r1_far"], finite=True)
    assert (plan.status, plan.reward, len(plan.prefix)) == ("optimal", reward, 22)


@pytest.mark.parametrize(("robots", "reward"), [(2, 5), (3, 6)])
def test_deadlines_that_need_a_robot_each(unlisted, errands_alone, robots, reward):
    team = hall(unlisted, robots, a=[(0, 11)], b=[(11, 0)], c=[(6, 6)])
    mission = [mv.Spec(f"any(F<=12 {place})", worth) for worth, place in enumerate("abc", 1)]
    plan = mv.plan(team, mission, finite=True)
    assert (plan.status, plan.reward) == ("optimal", reward)


def test_robots_make_room_at_a_shared_bay(unlisted, errands_alone):
    team = hall(unlisted, bay=[(5, 5)])
    plan = mv.plan(team, ["all(F<=14 bay)"], optimize=True)
    assert (plan.status, plan.reward) == ("optimal", 1)
    assert plan.cost.bound == 10 + 9 + 8 + 7 <= plan.cost.total <= 34 + 3


@pytest.mark.parametrize(("worth", "lost"), [(1, "G !any_wet"), (9, "any(F goal)")])
def test_the_cheaper_of_a_rule_and_an_errand_gives_way(unlisted, errands_alone, worth, lost):
    team = hall(unlisted, wet=[(0, 5, 11, 5)], goal=[(3, 9)])
    plan = mv.plan(team, [mv.Spec("G !any_wet", worth), mv.Spec("any(F goal)", 5)], finite=True)
    assert (plan.status, plan.violated) == ("optimal", [lost])


@pytest.mark.parametrize(("due", "reward"), [(10, 0), (11, 1)])
def test_a_deadline_that_starts_at_the_shelf(unlisted, due, reward):
    team = hall(unlisted, 2, shelf=[(0, 11)], bay=[(11, 11)])
    plan = mv.plan(team, [f"any(F<=40 (shelf & F<={due} bay))"], finite=True)
    assert plan.reward == reward


def test_a_schedule_that_jams_is_made_anew(unlisted, errands_alone, monkeypatch):
    route = Dispatcher.route
    monkeypatch.setattr(Dispatcher, "route", lambda self: route(self) if self._seed else None)
    with logged() as log:
        plan = mv.plan(hall(unlisted, bay=[(5, 5)]), ["any(F<=9 bay)"], finite=True)
    assert (plan.status, plan.reward) == ("optimal", 1)
    assert log.found["errands assigned anew"]


def any_formula(rng, depth):
    """Of one robot. It may be a tautology, read the past, or hold without ever being done."""
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["a", "b", "c", "a", "b", "!a", "!c"])
    low = rng.randint(0, 3)
    shapes = [
        "F<={due} {0}", "F<={due} {0}", "F {0}", "F<={due}({0} & F<={low} {1})", "F[{low}..{due}] {0}",
        "(F {0} -> F<={due} {0})", "G({0} -> F<={due} {1})", "({0} & {1})", "({0} | {1})", "({0} U {1})",
        "({0} U[{low}..{due}] {1})", "F({0} & Y {1})", "F<={due}({0} & O {1})", "X {0}", "G<={low} {0}",
    ]  # fmt: skip
    operands = (f"({any_formula(rng, depth - 1)})" for _ in range(2))
    return rng.choice(shapes).format(*operands, low=low, due=low + rng.randint(0, 6))


def compare_the_bounds(seed, unlisted):
    """On a long floor, whose regions have cells far apart."""
    rng = random.Random(seed)
    cells = [(x, y) for x in range(9) for y in range(2)]
    regions = {name: rng.sample(cells, rng.randint(1, 2)) for name in "abc"}
    robots = {f"r{n}": mv.System.grid(rows=["." * 9] * 2, start=(0, n), regions=regions) for n in range(2)}
    texts = [f"{rng.choice(['any', 'any', 'all'])}({any_formula(rng, rng.randint(1, 2))})" for _ in range(3)]
    mission = [mv.Spec(text, rng.randint(1, 9), name=f"s{at}") for at, text in enumerate(texts)]
    options = {"finite": seed % 2 == 0, "optimize": seed % 4 == 0}
    exact = mv.plan(mv.System.team(robots, avoid_collisions=True), mission, **options)
    try:
        plan = mv.plan(unlisted(robots, avoid_collisions=True), mission, **options)
    except mv.UnsupportedError:  # no spec is an errand
        return
    assert plan.reward <= exact.reward <= plan.bound, texts
    if options["optimize"] and plan.reward == exact.reward:
        assert plan.cost.bound <= exact.cost.total, texts


def test_bounds_are_true_of_any_formula(unlisted, errands_alone):
    with logged() as log:
        for seed in problems.seeds(60):
            compare_the_bounds(seed, unlisted)
    assert log.found["assignment bound on the reward"]


@pytest.mark.parametrize("finite", [False, True])
def test_a_deadline_that_binds_only_those_who_go(unlisted, finite):
    team = hall(unlisted, 3, bay=[(11, 11)])
    plan = mv.plan(team, [mv.Spec("all(F bay -> F<=15 bay)", 10), "any(F bay)"], finite=finite)
    assert (plan.status, plan.reward) == ("optimal", 10)


def test_one_shelf_near_the_robots_and_another_near_the_bay(unlisted):
    team = hall(unlisted, 3, tea=[(2, 1), (11, 10)], bay=[(11, 11)])
    plan = mv.plan(team, ["any(F<=5 (tea & F<=5 bay))"], finite=True)
    assert (plan.status, plan.reward) == ("optimal", 0)


def test_an_order_that_is_spelt_with_the_past(unlisted, errands_alone):
    regions = {"shelf0": [(0, 5)], "bay0": [(5, 5)]}
    robots = {f"r{n}": carrier(["." * 6] * 6, regions, (n, 0), 1) for n in range(3)}
    mission = ["any(F<=12 (load == none & Y(load == o0)))"]
    plan = mv.plan(unlisted(robots, avoid_collisions=True), mission, finite=True)
    assert (plan.status, plan.reward) == ("optimal", 1)


def test_a_soft_order_between_two_robots_errands(unlisted, errands_alone):
    team = hall(unlisted, 2, near=[(0, 3)], far=[(11, 11)])
    plan = mv.plan(team, ["F r0_near", "F r1_far", "!r1_far U r0_near"], finite=True)
    assert (plan.status, plan.reward) == ("optimal", 3)
