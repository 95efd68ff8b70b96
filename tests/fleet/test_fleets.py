"""Teams that are not listed, against the listed product."""

import json
import pickle
import random

import pytest

import spot_minviol as mv
from benchmarks import warehouse
from spot_minviol.fleet import listing
from spot_minviol.worlds import team as teams

import problems
from conftest import ROOT
from methods import logged

RULES = [
    "GF {a} & GF {b}", "GF({a} & {b})", "F({a} & F {b})", "!{a} U {b}", "FG {a}", "FG !{a}",
    "G({a} -> G !{b})", "G({a} -> {b})", "G({a} -> X {b})", "F<=3 {a}", "F({a} & {b} & {c})",
    "G({a} -> O {b})",
]  # fmt: skip


@pytest.fixture
def implicit(monkeypatch):
    def team(robots, **settings):
        with monkeypatch.context() as patch:
            patch.setattr(teams, "_LISTED_AT_ONCE", -1)
            return mv.System.team(robots, **settings)

    return team


def any_team(rng):
    """Corridors, open floors or graphs with one-way edges, on which robots may be unable to wait."""
    count, waits = rng.choice([2, 3]), rng.random() < 0.7
    if rng.random() < 0.6:
        rows = rng.choice([["......", "##.###"], ["....", "...."], ["...", ".#.", "..."], ["....."]])
        cells = [(x, y) for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "."]
        regions = {name: rng.sample(cells, rng.choice([1, 1, 2])) for name in "pq"}
        robots = [
            mv.System.grid(rows=rows, start=at, regions=regions, wait=0 if waits else False)
            for at in rng.sample(cells, count)
        ]
    else:
        edges = {state: [(state + 1) % 7, rng.randrange(7), *[state] * waits] for state in range(7)}
        labels = {state: {name: rng.random() < 0.25 for name in "pq"} for state in range(7)}
        robots = [mv.System.explore(start, edges.get, labels.get) for start in rng.sample(range(7), count)]
    names = [f"{who}_{what}" for who in [*(f"r{n}" for n in range(count)), "any", "all"] for what in "pq"]
    texts = [
        rng.choice(RULES).format(**dict(zip("abc", rng.sample(names, 3), strict=True))) for _ in range(5)
    ]
    mission = [
        mv.Spec(text, hard=True) if rng.random() < 0.1 else mv.Spec(text, rng.randint(1, 9)) for text in texts
    ]
    settings = {"mode": rng.choice(teams.MODES), "avoid_collisions": rng.random() < 0.8}
    return {f"r{n}": robot for n, robot in enumerate(robots)}, settings, mission


@pytest.mark.parametrize("seed", problems.seeds(80))
def test_rewards_equal_those_of_the_listed_product(seed, implicit):
    robots, settings, mission = any_team(random.Random(seed))
    whole, finite = mv.System.team(robots, **settings), seed % 4 == 0
    exact = mv.plan(whole, mission, finite=finite)
    with logged() as log:
        plan = mv.plan(implicit(robots, **settings), mission, finite=finite)
    assert log.turns["region abstraction"]
    assert (plan.status, plan.reward) == (exact.status, exact.reward)
    if plan.reward is not None:
        names = [[step.name for step in part] for part in (plan.prefix, plan.cycle)]
        checked = mv.check(whole, mission, *names, finite=finite)
        assert (checked.satisfied, checked.cost.total) == (plan.satisfied, plan.cost.total)


@pytest.mark.parametrize("seed", problems.seeds(80))
def test_without_the_joint_search_no_claim_is_false(seed, implicit, monkeypatch):
    robots, settings, mission = any_team(random.Random(1000 + seed))
    options = {"finite": seed % 4 == 0, "optimize": seed % 3 == 0}
    whole = mv.System.team(robots, **settings)
    exact = mv.plan(whole, mission, **options)
    monkeypatch.setattr(listing, "listed_if_modest", lambda *_: None)
    try:
        with logged() as log:
            plan = mv.explain(mv.plan(implicit(robots, **settings), mission, **options))
    except mv.UnsupportedError as refusal:
        assert "too large to list" in str(refusal)
        return
    finally:
        assert log.turns["region abstraction"]
    if plan.status == "feasible":
        assert plan.reward <= exact.reward <= plan.bound and plan.warnings
        return
    assert (plan.status, plan.reward) == (exact.status, exact.reward)
    if plan.cost and options["optimize"]:
        assert plan.cost.bound <= exact.cost.total <= plan.cost.total
    for name, why in plan.explanations.items():
        if why.conflict is not None:
            specs = [
                mv.Spec(spec.ltl, hard=True) for spec in plan.specs if spec.name in (name, *why.conflict)
            ]
            assert mv.plan(whole, specs, finite=options["finite"]).status == "infeasible"


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    folder = warehouse.fleet(6, random.Random(1)).save(tmp_path_factory.mktemp("fleet"))
    system = mv.load_system(folder / "system.json")
    return folder, system, mv.plan(system, mv.load_mission(folder / "mission.json"))


def test_six_robots_are_proven_explained_and_drawn(fleet):
    _, system, plan = fleet
    assert (plan.status, repr(system)) == ("optimal", "<System: a team of 6 robots, 54 propositions>")
    steps = [step.name for step in plan.prefix + plan.cycle + plan.cycle[:1]]
    assert all(len(set(row)) == 6 for row in steps)
    assert (
        max(sum(a != b for a, b in zip(*steps[at : at + 2], strict=True)) for at in range(len(steps) - 1)) > 1
    )
    assert all(
        why.conflict is not None and not why.unproven for why in mv.explain(plan).explanations.values()
    )
    page = pickle.loads(pickle.dumps(plan)).to_str("html")
    assert page.count('class="marker"') == 6 and '<div class="group">Robots</div>' in page


def test_the_log_names_the_methods_of_the_fleet_and_not_those_that_serve_them(implicit, caplog):
    edges = {0: [0, 1], 1: [1]}
    team = implicit({"a": robot(0, edges, {1: ["p"]}), "b": robot(0, edges, {1: ["p"]})})
    with caplog.at_level("INFO", "spot_minviol"):
        mv.plan(team, ["F a_p", "F b_p"], optimize=True)
    methods = [record.method for record in caplog.records if hasattr(record, "method")]
    assert methods == ["region abstraction", "each robot alone"]


def test_saved_plans_and_traces_are_checked_on_the_robots(fleet, cli, write):
    folder, system, plan = fleet
    saved = write("plan.json", plan.to_str("json"))
    assert cli("check", folder / "system.json", "--plan", saved, "--stats", "%r").out == f"{plan.reward}\n"
    first = plan.prefix[0].name
    assert "robot 'r0' has no edge" in mv.check(system, [], [first], [(first[1], first[0], *first[2:])]).fault


def test_replanning_stays_on_course_or_goes_on_without_a_robot(fleet, cli, write):
    folder, system, plan = fleet
    again = plan.replan(system, 5)
    assert (again.reward, [s.name for s in again.prefix]) == (plan.reward, [s.name for s in plan.prefix[5:]])
    fewer = json.loads((folder / "system.json").read_text())
    del fewer["team"]["robots"]["r2"]
    (folder / "fewer.json").write_text(json.dumps(fewer))
    saved = write("plan.json", plan.to_str("json"))
    rest = json.loads(cli("replan", folder / "fewer.json", "--plan", saved, "--after", "5", "--json").out)
    assert (
        rest["status"] == "optimal"
        and rest["reward"] <= plan.reward
        and "no longer has" in rest["warnings"][0]
    )
    assert rest["prefix"][0]["position"] == [
        list(at) for n, at in enumerate(plan.prefix[5].position) if n != 2
    ]


def test_a_deadline_in_a_large_team_is_never_falsely_proven(fleet):
    _, system, _ = fleet
    plan = mv.plan(system, ["F<=2 (r0_p0 & r1_p1)", "GF r2_p2"])
    assert (plan.status, plan.reward, plan.bound) == ("feasible", 1, 2)
    assert "'F<=2 (r0_p0 & r1_p1)': it counts steps" in plan.warnings[0]
    with pytest.raises(mv.UnsupportedError, match="F<=2"):
        mv.plan(system, [mv.Spec("F<=2 (r0_p0 & r1_p1)", hard=True)])
    with pytest.raises(mv.UnsupportedError, match="which ndfs needs"):
        mv.plan(system, ["F r0_p0"], algorithm="ndfs")


def test_a_team_cannot_hold_itself(write):
    with pytest.raises(mv.InputError, match="a robot cannot be a team"):
        mv.load_system(write("team.toml", '[team.robots]\nr1 = "team.toml"'))


def test_the_rescue_mission_from_files():
    folder = ROOT / "examples/rescue"
    plan = mv.plan(mv.load_system(folder / "rescue.toml"), mv.load_mission(folder / "mission.csv"))
    assert (plan.status, plan.reward) == ("optimal", 32)
    assert plan.to_str("html").count('class="marker"') == 3


def robot(start, edges, labels):
    return mv.System.explore(start, edges.get, lambda state: labels.get(state, []))


def test_a_team_may_stutter_in_its_dead_ends(implicit, write):
    team = implicit({"a": robot(0, {0: [1, 2], 1: [], 2: [2]}, {1: ["p"]}), "b": robot(0, {0: [0]}, {})})
    plan = mv.plan(team, ["GF a_p"], stutter=True)
    assert mv.load_plan(write("plan.json", plan.to_str("json")), team).reward == plan.reward == 1
    other = mv.explain(mv.check(team, ["GF a_p"], [(0, 0)], [(2, 0)], stutter=True))
    assert other.explanations["GF a_p"].conflict is None


def test_odd_names_survive_planning_and_saving(implicit, write):
    edges = {"Hall, east": ["lab"], "lab": ["lab", "Hall, east"]}
    team = implicit({"a": robot("Hall, east", edges, {"lab": ['p"x']}), "b": robot("lab", edges, {})})
    plan = mv.plan(team, ['GF "a_p\\"x"'])
    moved = plan.replan(team, 0, state=("lab", "lab"))
    assert [mv.load_plan(write("plan.json", each.to_str("json")), team).reward for each in (plan, moved)] == [
        1,
        1,
    ]


def test_states_of_one_robot_may_share_a_name(implicit, write):
    text = (
        'HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 t --BODY-- State: [!0] 0 "u" 1 State: [0] 1 "u" 0 --END--'
    )
    team = implicit(
        {"a": mv.load_system(write("a.hoa", text)), "b": robot("w", {"w": ["w"]}, {})}, avoid_collisions=True
    )
    assert mv.plan(team, ["GF a_p"]).replan(team, 1).reward == 1
