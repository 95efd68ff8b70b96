"""A robot that keeps replanning keeps arriving."""

import json
import pickle
import random
from itertools import islice

import pytest

import spot_minviol as mv

import problems


def names(plan, count):
    return [step.name for step in islice(plan.steps(), count)]


def corridor(length=7, start=0, **regions):
    ends = {"left": [(0, 0)], "right": [(length - 1, 0)]}
    return mv.System.grid(rows=["." * length], start=(start, 0), regions=ends | regions)


def test_steps_go_round_the_cycle_and_a_finite_plan_ends():
    assert names(mv.plan(corridor(3, 1), "GF left & GF right"), 9)[::4] == [(1, 0)] * 3
    assert names(mv.plan(corridor(3), "F right", finite=True), 9) == [(0, 0), (1, 0), (2, 0)]
    assert names(mv.plan(corridor(3), mv.Spec("right", hard=True)), 9) == []


@pytest.mark.parametrize("seed", problems.seeds(150))
def test_on_an_unchanged_system_the_plan_goes_on(seed):
    rng = random.Random(seed)
    finite = seed % 5 == 0
    graph = problems.graph(rng, 5, open_labels=0.2, acceptance=seed % 5 == 1, degree=2)
    specs = problems.mission(rng, 4, 0.05, priorities=seed % 2, finite=finite)
    plan = mv.plan(graph.system(), specs, optimize=seed % 3 > 0, finite=finite)
    expected, done = list(islice(plan.steps(), 40)), 0
    while len(expected) > done + (after := rng.randint(0, 5)) and done < 12:
        plan, done = plan.replan(graph.system(), after), done + after
        assert plan.status == "optimal"
        assert list(islice(plan.steps(), 20)) == expected[done : done + 20]


def floor_with_doors(rng):
    """Two rings of corridors. Any one door may shut without cutting the floor."""
    rows = [".........", ".###.###.", ".........", ".###.###.", "........."]
    free = [(x, y) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell == "."]
    start, *posts = rng.sample(free, 4)

    def build(shut):
        cells = [["#" if (x, y) == shut else c for x, c in enumerate(row)] for y, row in enumerate(rows)]
        regions = {name: [cell] for name, cell in zip("abc", posts, strict=True)}
        return mv.System.grid(rows=list(map("".join, cells)), start=start, regions=regions)

    return build, [cell for cell in free if cell not in (start, *posts)]


@pytest.mark.parametrize("seed", problems.seeds(24))
def test_each_recurring_goal_is_visited_again_and_again(seed):
    rng = random.Random(seed)
    build, doors = floor_with_doors(rng)
    mission = [
        mv.Spec("GF a", hard=True),
        *rng.choice((["GF b", "GF c"], ["GF b & GF c"], ["GF b", "G(b -> F c)"])),
    ]
    plan, shut, seen = mv.plan(build(None), mission, optimize=seed % 2 == 0), None, []
    while len(seen) < 300:
        *driven, here = islice(plan.steps(), rng.randint(1, 5) + 1)
        seen += [step.true for step in driven]
        if rng.random() < 0.5:
            shut = rng.choice([door for door in doors if door != here.name])
        plan = plan.replan(build(shut), len(driven))
        assert (plan.status, plan.violated) == ("optimal", [])
    for first in (0, 150):
        assert {name for true in seen[first : first + 150] for name in true} == set("abc")


@pytest.mark.parametrize("optimize", [False, True])
def test_goals_are_served_even_if_no_plan_survives_a_step(optimize):
    """The system has new names for its far end each time, so the old plan never fits."""

    def build(turn, here):
        def name(x):
            return (x, 0) if abs(x - here) <= 1 else (x, turn + 1)

        return mv.System.explore(
            (here, 0),
            lambda state: [name(x) for x in (state[0] - 1, state[0] + 1) if 0 <= x < 7],
            lambda state: {"left": state[0] == 0, "right": state[0] == 6},
        )

    plan, track = mv.plan(build(0, 0), ["GF left", "GF right"], optimize=optimize), []
    for turn in range(1, 26):
        track.append(names(plan, 2)[1][0])
        plan = plan.replan(build(turn, track[-1]), 1)
    assert track == [*[1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1, 0] * 2, 1]


def test_a_robot_that_strays_heads_for_the_goal_that_has_waited_longest():
    plan = mv.plan(corridor(), [mv.Spec("GF left", hard=True), "GF right"])
    assert names(plan.replan(corridor(), 7, state=(4, 0)), 2) == [(4, 0), (3, 0)]
    assert names(plan.replan(corridor(), 1, state=(2, 0)), 2) == [(2, 0), (3, 0)]


def test_a_change_elsewhere_leaves_the_plan_and_a_shortcut_is_taken():
    def ring(middle):
        return mv.System.grid(
            rows=["...", middle, "..."], start=(1, 0), regions={"a": [(1, 0)], "b": [(1, 2)]}
        )

    for optimize, steps in ((False, 8), (True, 4)):
        plan = mv.plan(ring(".#."), ["GF a", "GF b"], optimize=optimize)
        later = plan.replan(ring("..."), 8)
        assert (len(later.cycle), later.cost.proven, later.warnings) == (steps, optimize, [])


def test_going_on_is_not_called_cheapest_when_it_is_not(cli, write):
    edges = [["s", "far", 0], ["far", "x", 25], ["x", "y", 1], ["y", "x", 1], ["y", "z", 0], ["z", "z", 1.95]]
    system = write("s.json", json.dumps({"initial": "s", "edges": edges}))
    saved = write("p.json", cli("plan", system, "-f", "1", "--optimize", "--json").out)
    later = json.loads(cli("replan", system, "--plan", saved, "--after", 3, "--json").out)
    assert [step["name"] for step in later["cycle"]] == ["y", "x"]
    assert (later["cost"]["total"], later["cost"]["proven"], later["cost"]["bound"]) == (20, False, 19.5)
    assert "a cheaper one starts from here" in later["warnings"][0]


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_a_saved_plan_loads_as_it_was(seed, write):
    rng = random.Random(seed)
    system = None if seed % 6 == 0 else problems.graph(rng, 5, open_labels=0.2, degree=2).system()
    specs = problems.mission(rng, 3, 0, priorities=seed % 2, penalties=0.2)
    plan = mv.plan(system, specs, optimize=seed % 3 == 1)
    plan = plan.replan(system, 3) if seed % 4 == 0 else plan
    loaded = mv.load_plan(write("plan.json", plan.to_str("json")), system, timeout=None)
    assert loaded.to_dict() == plan.to_dict() == pickle.loads(pickle.dumps(loaded)).to_dict()
    assert list(islice(loaded.steps(), 20)) == list(islice(plan.steps(), 20))
    assert loaded.replan(system, 2).to_dict() == plan.replan(system, 2).to_dict()


def test_a_saved_plan_is_not_taken_at_its_word(write):
    mission = ["GF left", "GF spare"]
    saved = write("plan.json", mv.plan(corridor(spare=[]), mission).to_str("json"))
    assert mv.load_plan(saved, corridor(spare=[])).status == "optimal"
    assert mv.load_plan(saved, corridor(spare=[]), timeout=0).status == "feasible"
    assert mv.load_plan(saved, corridor(spare=[(3, 0)])).status == "feasible"
    moved = mv.load_plan(saved, corridor(start=2, spare=[]))
    assert (moved.status, list(moved.steps())) == ("infeasible", [])
    assert "not an initial state" in moved.fault
    assert moved.replan(corridor(spare=[(3, 0)]), 1).reward == 2
