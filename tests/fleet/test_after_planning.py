"""Replanning, loading and explaining for a team that is not listed, against the listed team."""

import json
import random
from contextlib import contextmanager

import pytest

import spot_minviol as mv
from spot_minviol.fleet import listing
from spot_minviol.fleet.ahead import ahead_of
from spot_minviol.model.limits import Stop
from spot_minviol.search.planner import Planner
from spot_minviol.worlds import team as teams

import problems
from methods import logged

RULES = [
    "GF {a} & GF {b}", "F({a} & F {b})", "!{a} U {b}", "FG {a}", "G({a} -> G !{b})", "G({a} -> F {b})",
    "G({a} -> X {b})", "F<=2 {a}", "F<=7 {a}", "G({a} -> F<=3 {b})", "G({a} -> O {b})", "G({a} -> O F {b})",
]  # fmt: skip
ROWS = ["....", ".#..", "...."]
CELLS = [(x, y) for y, row in enumerate(ROWS) for x, mark in enumerate(row) if mark == "."]


@pytest.fixture(autouse=True)
def no_team_is_small(monkeypatch):
    monkeypatch.setattr(teams, "_LISTED_AT_ONCE", -1)


@contextmanager
def listing_at_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(teams, "_LISTED_AT_ONCE", 10**9)
        yield


def both(starts, regions, rows=ROWS):
    """The same team twice: implicit, and listed."""
    robots = {f"r{n}": mv.System.grid(rows=rows, start=at, regions=regions) for n, at in enumerate(starts)}
    with listing_at_once():
        listed = mv.System.team(robots, avoid_collisions=True)
    return mv.System.team(robots, avoid_collisions=True), listed


@pytest.fixture
def unlistable(monkeypatch):
    monkeypatch.setattr(listing, "listed_if_modest", lambda *_: None)


def any_teams(rng):
    return both(rng.sample(CELLS, 2), {name: rng.sample(CELLS, rng.choice([1, 2])) for name in "pq"})


def any_mission(rng, penalties=False):
    names = [f"{who}_{what}" for who in ("r0", "r1", "any") for what in "pq"]
    texts = [rng.choice(RULES).format(a=rng.choice(names), b=rng.choice(names)) for _ in range(4)]
    mission = [mv.Spec(text, rng.randint(1, 9)) for text in texts]
    if penalties:
        mission.append(mv.Spec(f"G {rng.choice(['!', ''])}{rng.choice(names)}", penalty=2))
    return mission


def worth(plan):
    """Plans of equal worth may split it otherwise between rewards and penalties."""
    return plan.status, plan._result.score.rank


@pytest.mark.parametrize("seed", problems.seeds(40))
def test_replanning_finds_what_the_listed_team_does(seed, write):
    rng = random.Random(seed)
    implicit, listed = any_teams(rng)
    finite, optimize = seed % 4 == 0, seed % 3 == 0
    penalties = seed % 8 in (0, 2)
    plan = mv.plan(implicit, any_mission(rng, penalties), finite=finite, optimize=optimize)
    for _ in range(2):
        after = rng.choice([1, 3, 40]) if plan.cycle else rng.randrange(len(plan.prefix))
        change = rng.choice(
            [{}, {"state": tuple(rng.sample(CELLS, 2))}, {"mission": any_mission(rng, penalties)}]
        )
        with listing_at_once():
            exact = plan.replan(listed, after, **change)
        plan = plan.replan(implicit, after, **change)
        assert worth(plan) == worth(exact)
        if optimize and exact.cost.proven:
            assert plan.cost.bound <= exact.cost.total
    assert worth(mv.load_plan(write("plan.json", plan.to_str("json")), implicit, timeout=None)) == worth(plan)


@pytest.mark.parametrize("seed", problems.seeds(20))
def test_explanations_and_alternatives_are_those_of_the_listed_team(seed):
    rng = random.Random(100 + seed)
    (implicit, listed), mission = any_teams(rng), any_mission(rng)
    plan = mv.plan(implicit, mission)
    ours, exact = (mv.check(team, mission, *names_of(plan)) for team in (implicit, listed))
    if seed % 2:
        strayed = tuple(rng.sample(CELLS, 2))
        ours = ours.replan(implicit, 4, state=strayed)
        with listing_at_once():
            exact = ours.replan(listed, 0)
    assert reasons(mv.explain(ours)) == reasons(mv.explain(exact))
    ranked = [[each.reward for each in mv.alternatives(team, mission, 3)] for team in (implicit, listed)]
    assert ranked[0] == ranked[1]


def names_of(plan):
    return [[step.name for step in part] for part in (plan.prefix, plan.cycle)]


def reasons(plan):
    """A spec may have several minimal conflicts."""
    found = {
        name: (why.conflict is None, why.price, why.least_bound, why.broken_at, why.unproven)
        for name, why in plan.explanations.items()
    }
    return found, list(plan.dead_triggers)


PLACES = {"p": [(3, 0)], "q": [(3, 2)]}
STARTS = [(0, 0), (0, 2)]
CLASH = [mv.Spec("GF r0_p & GF r0_q", 5), mv.Spec("G !r0_p", 2), mv.Spec("F(r1_q & F r1_p)", 1)]


@pytest.mark.parametrize("after", [0, 3, 10_000])
def test_a_proven_plan_goes_on_without_a_search(after, unlistable):
    team, _ = both(STARTS, PLACES)
    plan = mv.plan(team, CLASH)
    with logged() as log:
        again = plan.replan(team, after).replan(team, 2)
    assert (again.status, again.reward, len(again.history)) == ("optimal", 6, after + 2)
    assert not log.turns


def test_the_proof_of_a_cost_goes_on_too():
    team, listed = both(STARTS, PLACES)
    plan = mv.plan(team, ["F r0_q", "F r1_p"], finite=True, optimize=True)
    with logged() as log:
        again = plan.replan(team, 2)
    assert again.cost.proven and not log.turns
    with listing_at_once():
        assert again.cost.total == plan.replan(listed, 2).cost.total


def test_a_proof_does_not_outlive_a_change_of_the_floor():
    walled, _ = both(STARTS, PLACES, ["..#.", "..#.", "..#."])
    opened, _ = both(STARTS, PLACES, ["..#.", "....", "..#."])
    plan = mv.plan(walled, ["F r0_p"])
    assert (plan.status, plan.reward, plan.replan(opened, 3).reward) == ("optimal", 0, 1)


def test_the_word_of_a_file_is_no_proof(write):
    team, _ = both(STARTS, PLACES)
    idle = json.loads(mv.check(team, CLASH, [], [tuple(STARTS)]).to_str("json")) | {"status": "optimal"}
    loaded = mv.load_plan(write("plan.json", json.dumps(idle)), team)
    assert (loaded.status, loaded.reward, loaded.replan(team, 1).reward) == ("feasible", 2, 6)


def test_the_methods_do_not_see_a_long_past(unlistable):
    team, _ = both(STARTS, PLACES)
    mission = [*CLASH, mv.Spec("F(r1_q & O r0_p)", 3), mv.Spec("G !r0_q", penalty=1, priority=-1)]
    again = mv.plan(team, CLASH).replan(team, 10_000, state=((0, 1), (2, 1)), mission=mission)
    assert again.reward == 9
    assert ahead_of(again._result.problem).problem.history == ()


def test_the_rest_of_a_plan_stands_where_no_method_finds_one(unlistable, monkeypatch):
    team, listed = both(STARTS, PLACES)
    mission = [mv.Spec("GF r0_p & GF r0_q", hard=True), mv.Spec("G !r0_p")]
    plan = mv.check(team, mission, *names_of(mv.plan(listed, mission)))
    monkeypatch.setattr("spot_minviol.search.workspace.Workspace.run", lambda *_: True)
    again = plan.replan(team, 1)
    assert again.status == "feasible"
    assert (again.prefix + again.cycle)[0].name == (plan.prefix + plan.cycle)[1].name


# Only the listed team shows that the robots cannot change ends in so few steps.
CORRIDOR = [(0, 0), (4, 0)], {"west": [(0, 0)], "east": [(4, 0)]}, [".....", "##.##"]
SWAP = ["F<=4 (r0_east & r1_west)", "GF r0_west"]


def test_a_team_is_listed_once(monkeypatch, write):
    team, listed = both(*CORRIDOR)
    listings = []
    monkeypatch.setattr(
        listing, "listed_if_modest", lambda *given: listings.append(1) or teams.listed_if_modest(*given)
    )
    saved = write("plan.json", mv.plan(team, SWAP).to_str("json"))
    loaded = mv.explain(mv.load_plan(saved, team, timeout=None))
    exact = mv.explain(mv.load_plan(saved, listed, timeout=None))
    assert (loaded.status, reasons(loaded), len(listings)) == ("optimal", reasons(exact), 1)


def test_a_limit_in_the_listed_search_loses_neither_plan_nor_bounds(monkeypatch):
    team, _ = both(STARTS, PLACES)
    mission, options = ["GF(r0_p & r1_q)", "GF(r0_q & r1_p)"], {"optimize": True}
    with monkeypatch.context() as patch:
        patch.setattr(listing, "listed_if_modest", lambda *_: None)
        unlisted = mv.plan(both(STARTS, PLACES)[0], mission, **options)

    def out_of_memory(planner, bounds):
        if not planner.problem.free and planner.problem.system.team:
            raise Stop("max_memory")
        find_the_route(planner, bounds)

    find_the_route = Planner._find_the_route
    monkeypatch.setattr(Planner, "_find_the_route", out_of_memory)
    plan = mv.plan(team, mission, **options)
    assert (plan.status, plan.reward, plan.stopped_by) == ("optimal", 2, "max_memory")
    assert unlisted.cost.bound <= plan.cost.bound <= plan.cost.total <= unlisted.cost.total


def test_alternatives_say_when_they_end_for_want_of_a_proof(unlistable):
    team, _ = both(*CORRIDOR)
    assert [each.reward for each in mv.alternatives(team, [mv.Spec("G r0_west", 2), "F !r0_west"], 3)] == [1]
    with pytest.warns(RuntimeWarning, match="too large to list"):
        assert mv.alternatives(team, [mv.Spec("G r0_west", 2), SWAP[0]], 3) == []


def test_a_roomy_team_is_not_listed_in_vain_for_its_cost(monkeypatch):
    monkeypatch.setattr(listing, "listed_if_modest", lambda *_: pytest.fail("it was listed"))
    floor = {"rows": ["." * 12] * 12, "regions": {"p": [(5, 5)], "q": [(9, 9)]}}
    team = mv.System.team({f"r{n}": mv.System.grid(start=(n, 0), **floor) for n in range(4)})
    plan = mv.plan(team, ["GF(r0_p & r1_q)", "GF(r0_q & r1_p)"], optimize=True)
    assert plan.status == "optimal" and plan.cost.bound < plan.cost.total


KEEPS_THE_PAST = mv.Spec("G(r1_b -> X !r1_a)", penalty=1)


def hall(*starts, first=0, **settings):
    floor = {"rows": ["." * 12] * 12, "regions": {"a": [(0, 0)], "b": [(11, 11)]}, **settings}
    return {f"r{n}": mv.System.grid(start=at, **floor) for n, at in enumerate(starts, first)}


def test_a_proof_is_not_carried_over_to_other_values(unlistable):
    pick = {"name": "pick", "when": "a & !full", "set": {"full": True}}
    robots = hall((10, 10), (5, 8), (7, 2))
    team = mv.System.team(
        {
            name: robot.extend(variables={"full": {"start": False}}, actions=[pick])
            for name, robot in robots.items()
        }
    )
    plan = mv.plan(team, [mv.Spec("any(F<=8 (b & full))", 5), "F r1_b"], finite=True)
    again = plan.replan(team, 1, values={"r0_full": True})
    assert [(each.status, each.reward) for each in (plan, again)] == [("optimal", 1), ("optimal", 6)]


@pytest.mark.parametrize("finite", [False, True])
def test_robots_that_cannot_wait_have_a_past(unlistable, finite):
    team = mv.System.team(hall((2, 2), (9, 9), (5, 5), wait=False))
    plan = mv.plan(team, [mv.Spec("F r0_a", 2), KEEPS_THE_PAST], finite=finite)
    again = plan.replan(team, 1, state=((3, 3), (9, 9), (5, 5)))
    assert (again.status, again.reward) == ("optimal", 2)


@pytest.mark.parametrize("job", ["F r0_a", "any(F<=2 a)", "F<=2 any_a"])
def test_what_a_robot_did_counts_after_it_has_left(unlistable, job):
    mission = [mv.Spec(job, hard=True), mv.Spec("F r1_b", 2), KEEPS_THE_PAST]
    plan = mv.plan(mv.System.team(hall((1, 0), (9, 9), (8, 8))), mission, finite=True)
    again = plan.replan(mv.System.team(hall((9, 9), (8, 8), first=1)), 2)
    assert (again.status, again.reward) == ("optimal", 2)
