"""Robots with variables of their own, against a joint system that is built by hand."""

import json
import pickle
from itertools import product

import pytest

import spot_minviol as mv
from spot_minviol.model.problem import Options, pose
from spot_minviol.worlds import team as teams

ROBOT = {
    "variables": {"load": {"start": "none", "values": ["none", "box"]}},
    "action": [
        {"name": "pick", "when": "shelf & load == none", "set": {"load": "box"}, "cost": 2},
        {"name": "drop", "when": "bay & load == box", "set": {"load": "none"}},
    ],
}
GRID = {"rows": ["...", "..."], "regions": {"shelf": [[0, 0]], "bay": [[2, 0]]}}
STARTS = {"a": (1, 0), "b": (2, 1)}
DELIVERY = "any(F(bay & load == box & X[!] load == none))"
TRACE = [
    "(1,0),(2,1)",
    "(0,0),(2,1) [a: pick]",
    "(0,0),(2,1)",
    "(1,0),(2,1)",
    "(2,0),(2,1) [a: drop]",
    "(2,0),(2,1)",
]


def team(folder, starts=STARTS, grid=GRID, **settings):
    (folder / "robot.json").write_text(json.dumps({"grid": grid, **ROBOT}))
    robots = {name: {"system": "robot.json", "start": start} for name, start in starts.items()}
    document = {"team": {"avoid_collisions": True, "robots": robots, **settings}}
    (folder / "team.json").write_text(json.dumps(document))
    return mv.load_system(folder / "team.json")


@pytest.fixture(params=["listed", "implicit"])
def pair(request, tmp_path, monkeypatch):
    if request.param == "implicit":
        monkeypatch.setattr(teams, "_LISTED_AT_ONCE", 0)
    system = team(tmp_path)
    assert system._model.is_implicit == (request.param == "implicit")
    return system


def own_steps(state):
    (x, y), load = state
    near = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]
    steps = {((u, v), load): 1 for u, v in near if 0 <= u < 3 and 0 <= v < 2} | {state: 0}
    if state == ((0, 0), "none"):
        steps[(0, 0), "box"] = 2
    if state == ((2, 0), "box"):
        steps[(2, 0), "none"] = 1
    return steps


def by_hand(is_synchronous):
    def successors(state):
        found = {}
        for a, b in product(*(own_steps(own).items() for own in state)):
            collides = a[0][0] == b[0][0] or (a[0][0], b[0][0]) == (state[1][0], state[0][0])
            if not collides and (is_synchronous or a[0] == state[0] or b[0] == state[1]):
                found[a[0], b[0]] = a[1] + b[1]
        return found

    def labels(state):
        true = set()
        for robot, (place, load) in zip("ab", state, strict=True):
            true |= {f"{robot}_{name}" for name, [cell] in GRID["regions"].items() if tuple(cell) == place}
            true.add(f"{robot}_{load}")
        return true

    return mv.System.explore([tuple((start, "none") for start in STARTS.values())], successors, labels)


@pytest.mark.parametrize("mode", ["synchronous", "interleaved"])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("any(F(bay & load == box))", "F(a_bay & a_box) | F(b_bay & b_box)"),
        ("F all(load != none)", "F(a_box & b_box)"),
        ("F<=3 b_load == box", "F<=3 b_box"),
        ("F<=4 box = b_load", "F<=4 b_box"),
        ("all(F<=4 load = box)", "F<=4 a_box & F<=4 b_box"),
    ],
)
def test_a_listed_team_is_the_joint_system(tmp_path, mode, ours, theirs):
    system, joint = team(tmp_path, mode=mode), by_hand(mode == "synchronous")
    assert system.num_states() == joint.num_states()
    plan = mv.plan(system, [ours], finite=True, optimize=True)
    expected = mv.plan(joint, [theirs], finite=True, optimize=True)
    assert (plan.reward, plan.cost.total) == (expected.reward, expected.cost.total)
    again = mv.check(system, [ours], plan.prefix, finite=True)
    assert (again.reward, again.cost.total) == (plan.reward, plan.cost.total)


def test_steps_have_an_item_for_each_robot(pair):
    plan = mv.check(pair, [DELIVERY], TRACE, finite=True)
    assert (plan.reward, plan.cost.total) == (1, 6)
    assert [step.action for step in plan.prefix[:2]] == [(None, None), ("pick", None)]
    assert plan.prefix[2].values == ({"load": "box"}, {"load": "none"})
    assert plan.prefix[2].name == plan.prefix[2].position == ((0, 0), (2, 1))
    assert "a_load == box" in plan.prefix[2].true


def test_a_plan_is_saved_and_read_back(pair, tmp_path):
    plan = mv.plan(pair, [DELIVERY], finite=True)
    (tmp_path / "plan.json").write_text(json.dumps(plan.to_dict()))
    assert plan.to_dict()["specs"][0]["ltl"] == DELIVERY
    for copy in (mv.load_plan(tmp_path / "plan.json", pair), pickle.loads(pickle.dumps(plan))):
        assert (copy.status, copy.reward) == ("optimal", 1)
        assert [(step.values, step.action) for step in copy.prefix] == [
            (step.values, step.action) for step in plan.prefix
        ]
        assert copy.replan(pair, after=2).reward == 1


@pytest.mark.parametrize(
    ("trace", "fault"),
    [
        (["(1,0),(2,1) [a: pick]", "(1,0),(2,1)"], "step 1: robot 'a': no action 'pick'"),
        (["(1,0),(2,1) [pick]", "(1,0),(2,1)"], "say whose action"),
        ([*TRACE[:2], "(1,0),(2,1)"], "step 2: robot 'a': no action 'pick'"),
        (["(1,0),(2,1)", "(2,0),(2,0)"], "collide"),
        (["(1,0),(2,1)", "(0,0),(2,0) [a: pick]", "(0,0),(1,0)", "(0,0),(0,0)"], "collide"),
        ([{"state": "(1,0),(2,1)", "a_load": "box"}], "a_load is none, not box"),
    ],
)
def test_a_wrong_trace_is_named(pair, trace, fault):
    assert fault in mv.check(pair, [DELIVERY], trace, finite=True).fault


def test_a_cycle_is_repeated_until_the_values_repeat(pair):
    plan = mv.check(pair, ["GF a_load == box"], TRACE[:1], [*TRACE[1:], "(1,0),(2,1)"])
    assert (plan.reward, len(plan.cycle)) == (1, 6)


@pytest.mark.parametrize("values", [{"b_load": "box"}, {"b": {"load": "box"}}, ({}, {"load": "box"})])
def test_replanning_takes_each_robots_values(pair, values):
    plan = mv.check(pair, ["F<=3 (b_bay & b_load == box)"], TRACE, finite=True)
    replanned = plan.replan(pair, after=2, values=values)
    assert replanned.prefix[0].values == ({"load": "box"}, {"load": "box"})
    assert (plan.reward, replanned.reward) == (0, 1)


def test_a_new_comparison_judges_the_past(pair):
    plan = mv.check(pair, ["F a_bay"], TRACE, finite=True)
    assert plan.replan(pair, after=5, mission=["X[2!] any(load != none)"]).reward == 1


def test_what_a_robot_did_before_it_left_stays_done(tmp_path):
    mission = [mv.Spec("any(F<=5 (bay & load == box))", 2), "any(G !shelf) & F all(shelf)"]
    plan = mv.check(team(tmp_path), mission, TRACE, finite=True)
    alone = team(tmp_path, {"b": (2, 1)})
    replanned = plan.replan(after=5, system=alone)
    assert replanned.reward == 2
    (tmp_path / "plan.json").write_text(json.dumps(replanned.to_dict()))
    assert mv.load_plan(tmp_path / "plan.json", alone).reward == 2


def test_robots_with_one_file_share_its_world(tmp_path):
    grid = GRID | {"rows": ["." * 9] * 9}
    system = team(tmp_path, {f"r{x}": (x, 8) for x in range(9)}, grid)
    problem = pose(system._model, (mv.Spec(DELIVERY),), Options())
    members = problem.system.team.members
    assert len({id(member.state_labels) for member in members}) == 1
    assert [member.names[member.initial[0]] for member in members] == [(x, 8) for x in range(9)]
    assert len(set(problem.system.team.sites[0])) == 81


def counter(start, values=("none", "box")):
    ground = mv.System.grid(rows=["...."], start=(start, 0), regions={"end": [(3, 0)]})
    variables = {"used": {"start": 0, "range": [0, 2]}, "load": {"start": "none", "values": values}}
    actions = [{"name": "use", "set": {"used": "used + 1", "load": values[1]}}]
    return ground.extend(variables=variables, actions=actions)


@pytest.mark.parametrize(
    ("formula", "reward"),
    [
        ("F any(1 < used)", 1),
        ("F all(used > 0)", 0),
        ("any(used=0) & X any(used=1)", 1),
        ('F "r-1_used" == 2', 1),
        ("F(any(load == box) & any(load == bag))", 1),
        ("G any(load != box) & F any(end & load == box)", 1),
    ],
)
def test_robots_may_differ(formula, reward):
    plain = mv.System.grid(rows=[".."], start=(0, 0))
    system = mv.System.team({"r-1": counter(0), "Fred": counter(1, ("none", "bag")), "c": plain})
    plan = mv.plan(system, [formula], finite=True)
    assert (plan.status, plan.reward) == ("optimal", reward)
    assert plan.prefix[0].values[2] == {}


def test_replanning_may_leave_the_world_that_was_built():
    system = mv.System.team({"a": counter(0), "b": counter(1)})
    plan = mv.plan(system, ["F(a_end & a_used == 0 & a_load == box)"], finite=True)
    assert (plan.reward, plan.replan(system, after=0, values={"a_load": "box"}).reward) == (0, 1)


def test_an_action_that_changes_nothing_is_not_dropped_in_silence():
    robot = mv.System.grid(rows=[".."], start=(0, 0)).extend(actions=[{"name": "beep"}])
    checked = mv.check(mv.System.team({"a": robot}), ["true"], ["(0,0) [a: beep]", "(0,0)"], finite=True)
    assert "'beep' of robot 'a' does the same as a wait" in checked.warnings[0]


def test_a_strategy_has_each_robots_values():
    person = mv.System.grid(rows=[".."], start=(0, 0))
    system = mv.System.team({"a": counter(0), "p": person}, uncontrolled=["p"])
    runner = mv.synthesize(system, ["X any(used == 1)"]).start()
    assert runner.step().action == ("use", None)
    assert runner.place.values == ({"used": 1, "load": "box"}, {})
    assert mv.synthesize(system, ["any(used == 1)"], initial=runner.place).reward == 1


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("F a_load == b_load", "variables of one robot"),
        ("F any(load == bxo)", "'bxo' is no value of load.*box"),
        ("F any(lod == box)", "'lod'.*load"),
        ("F any(load)", "compare it"),
        ("F load == box", r"any\("),
    ],
)
def test_a_bad_comparison_is_named(pair, formula, message):
    with pytest.raises(mv.Error, match=message):
        mv.plan(pair, [formula])


def test_such_a_team_cannot_be_extended(pair):
    with pytest.raises(mv.UnsupportedError, match="variables of their own"):
        pair.extend(variables={"open": False})
