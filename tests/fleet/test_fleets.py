"""Teams that are not listed, against the listed product."""

import json
import pickle
import random

import pytest

import spot_minviol as mv
from benchmarks import warehouse
from spot_minviol.fleet import listing, portfolio, solving
from spot_minviol.fleet.errands.decider import ErrandDecider
from spot_minviol.search.decide.protocol import NOT_YET
from spot_minviol.worlds import team as teams

import problems
from conftest import ROOT
from methods import logged, tune

RULES = [
    "GF {a} & GF {b}", "GF({a} & {b})", "F({a} & F {b})", "!{a} U {b}", "FG {a}", "FG !{a}",
    "G({a} -> G !{b})", "G({a} -> {b})", "G({a} -> X {b})", "F<=3 {a}", "F({a} & {b} & {c})",
    "G({a} -> O {b})",
]  # fmt: skip


TIMED_RULES = [
    "F<=4 ({a} & {b})", "F<=6 ({a} & F<=3 {b})", "F[3..5] {a}", "GF<=6 {a}", "G({a} -> F<=4 {b})", "F<=2 {a}",
    "F<=5 {a}", "GF {a} & GF {b}", "GF({a} & {b})", "!{a} U {b}", "F({a} & G<=2 {a})",
]  # fmt: skip


@pytest.fixture(autouse=True)
def without_errands(monkeypatch):
    """They would settle many of these missions before region abstraction has its turn."""
    rows = tuple(row for row in portfolio.PLAN_THE_TEAM.rows if not row.method.startswith("errands"))
    monkeypatch.setattr(portfolio, "PLAN_THE_TEAM", portfolio.PLAN_THE_TEAM._replace(rows=rows))
    monkeypatch.setattr(ErrandDecider, "decide", lambda *_: NOT_YET)


@pytest.fixture
def unlisted(monkeypatch):
    monkeypatch.setattr(listing, "listed_if_modest", lambda *_: None)


@pytest.fixture
def implicit(monkeypatch):
    def team(robots, **settings):
        with monkeypatch.context() as patch:
            patch.setattr(teams, "_LISTED_AT_ONCE", -1)
            return mv.System.team(robots, **settings)

    return team


def any_team(rng, rules=RULES):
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
        rng.choice(rules).format(**dict(zip("abc", rng.sample(names, 3), strict=True))) for _ in range(5)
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


def compare_deadlines(seed, implicit):
    """Whether the plan earns what the listed team's does, and whether that is proven."""
    robots, settings, mission = any_team(random.Random(2000 + seed), TIMED_RULES)
    whole, finite = mv.System.team(robots, **settings), seed % 4 == 0
    exact = mv.plan(whole, mission[:3], finite=finite)
    try:
        with logged() as log:
            plan = mv.plan(implicit(robots, **settings), mission[:3], finite=finite)
    except mv.UnsupportedError as refusal:
        assert "too large to list" in str(refusal)
        return False, False
    finally:
        assert log.turns["region abstraction"]
    if plan.status == "feasible":
        assert plan.reward <= exact.reward <= plan.bound and plan.warnings, seed
    else:
        assert (plan.status, plan.reward) == (exact.status, exact.reward), seed
    return plan.reward == exact.reward, plan.status == exact.status


def test_deadlines_are_mostly_met_and_proven_without_the_joint_search(implicit, unlisted):
    results = [compare_deadlines(seed, implicit) for seed in problems.seeds(30)]
    reached, proven = map(sum, zip(*results, strict=True))
    assert reached >= 0.85 * len(results) and proven >= 0.75 * len(results)


def hall(**settings):
    """Four robots in the corner of an empty floor. For r0, near is 3 steps away, side 9 and far 22."""
    regions = {"near": [(0, 3)], "far": [(11, 11)], "side": [(9, 0)], "bay": [(5, 2)]}
    wait = settings.pop("wait", 0)
    robots = {
        f"r{n}": mv.System.grid(rows=["." * 12] * 12, start=(n, 0), regions=regions, wait=wait)
        for n in range(4)
    }
    return mv.System.team(robots, avoid_collisions=True, **settings)


def first_step(plan, prop):
    return next(at for at, step in enumerate(plan.prefix + plan.cycle) if prop in step.true)


def test_each_robot_goes_at_its_own_pace():
    plan = mv.plan(hall(), ["F r0_near", "F r1_far", "GF r2_bay & GF r2_side"])
    assert [first_step(plan, prop) for prop in ("r0_near", "r1_far")] == [3, 21]
    assert len(plan.cycle) == 12


@pytest.mark.parametrize(
    "mission, reward",
    [
        (["F<=15 r0_near", "F r1_far"], 2),
        (["F<=15 r0_near", "F r1_far", "!r1_far U (r0_near & !r1_far)"], 3),
        (["F<=8 (r0_near & r1_side)", "GF r0_far & GF r0_bay", "GF r1_far"], 3),
        (["F<=7 (r0_near & r1_side)", "GF r0_far & GF r0_bay", "GF r1_far"], 2),
        (["F<=15 r0_side", "F<=15 r0_near"], 2),  # only with near first
        (["F<=14 r0_side", "F<=14 r0_near"], 1),
        (["F<=20 r0_near", "!r0_near U r1_far"], 1),
        (["GF<=12 r2_bay", "GF r2_side", "F r1_far"], 3),
    ],
)
def test_deadlines_are_met_or_proven_out_of_reach(mission, reward):
    plan = mv.plan(hall(), mission)
    assert (plan.status, plan.reward) == ("optimal", reward)


@pytest.mark.parametrize("mode", teams.MODES)
def test_robots_that_cannot_wait_are_routed(mode):
    team = hall(wait=False, mode=mode)
    for mission in (["G !r0_near"], ["GF r1_bay & GF r1_near", "F r0_far", "GF r2_side"]):
        plan = mv.plan(team, mission)
        assert (plan.status, plan.reward) == ("optimal", len(mission))


def test_robots_on_cells_of_unlike_colour_never_arrive_together():
    plan = mv.plan(hall(wait=False), ["F(r0_near & r1_side)", "F(r0_near & r2_side)"])
    assert (plan.status, plan.violated) == ("optimal", ["F(r0_near & r1_side)"])


def test_only_the_cheapest_spec_to_blame_is_given_up(implicit, unlisted):
    """The robots cannot pass each other in the corridor, which the relaxation does not see."""
    regions = {"west": [(0, 0), (1, 0), (2, 0)], "east": [(38, 0), (39, 0), (40, 0)], "home": [(41, 0)]}
    robots = {
        name: mv.System.grid(rows=["." * 42], start=(x, 0), regions=regions)
        for name, x in {"a": 10, "b": 30}.items()
    }
    mission = [mv.Spec("F b_east", 1), mv.Spec("F a_west", 1), mv.Spec("F(a_east & b_west)", 5)]
    plan = mv.plan(implicit(robots, avoid_collisions=True), [*mission, mv.Spec("GF b_home", 9)])
    assert (plan.status, plan.violated, plan.bound) == ("feasible", ["F(a_east & b_west)"], 16)
    assert "'F(a_east & b_west)': no path was found for" in plan.warnings[0]


def test_distances_that_make_the_relaxation_too_hard_are_forgotten(monkeypatch):
    tune(monkeypatch, solving, work_with_distances=1)
    plan = mv.plan(hall(), ["F<=2 r0_near", "GF r1_far"])
    assert (plan.status, plan.reward, plan.bound) == ("feasible", 1, 2)
    assert "the steps that 'F<=2 r0_near' counts" in plan.warnings[0]


def test_too_many_letters_are_refused_at_once(implicit, unlisted):
    ring = robot(0, {n: [n, (n + 1) % 256] for n in range(256)}, {n: [f"p{n}"] for n in range(256)})
    mission = [f"GF a_p{n}" for n in range(256)]
    with pytest.raises(mv.UnsupportedError, match="256 situations of one robot"):
        mv.plan(implicit({"a": ring, "b": ring}), mission)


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
    assert page.count('class="marker"') == 6 and "Who does what" in page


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


def test_distances_prove_that_a_deadline_cannot_be_met(fleet):
    _, system, _ = fleet
    plan = mv.plan(system, ["F<=2 (r0_p0 & r1_p1)", "GF r2_p2"])
    assert (plan.status, plan.reward) == ("optimal", 1)
    assert mv.plan(system, [mv.Spec("F<=2 (r0_p0 & r1_p1)", hard=True)]).status == "infeasible"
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
