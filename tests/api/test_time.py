"""Checking, replanning and explaining on systems with time."""

import json
import pickle
import random
from itertools import islice, pairwise, permutations, product

import networkx as nx
import pytest

import spot_minviol as mv

CORRIDOR = [("dock", "hall", 10), ("hall", "ward", 20), ("hall", "lab", 30)]
JOB = [mv.Spec("F<=40s ward", 3, name="ward"), mv.Spec("F<=100s lab", 2, name="lab")]
STAY = ["F(ward & G<=30s ward) & F<=45s ward", "F<=120s lab"]


@pytest.fixture
def floor(write):
    """Edges are (from, to, seconds) both ways, or tables. Each state is its own label."""

    def floor(edges=CORRIDOR, **keys):
        tables = []
        for edge in edges:
            if isinstance(edge, dict):
                tables.append(edge)
            else:
                tables += [{"from": a, "to": b, "cost": edge[2]} for a, b in permutations(edge[:2])]
        labels = {table[end]: [table[end]] for table in tables for end in ("from", "to")}
        keys = {key: value for key, value in ({"speed": 1} | keys).items() if value is not None}
        floor.path = write(
            "floor.json", json.dumps({"initial": "dock", "labels": labels, "edges": tables} | keys)
        )
        return mv.load_system(floor.path)

    return floor


def timeline(steps):
    return [(step.name, step.time) for step in steps]


def arrival(plan, name):
    return next(step.time for step in (*plan.history, *islice(plan.steps(), 100)) if step.name == name)


def reloaded(plan, system, write):
    return mv.load_plan(write("plan.json", plan.to_str("json")), system, timeout=60)


LIFT_AND_STAIRS = [
    {"from": "dock", "to": "ward", "cost": 1, "duration": 60},
    {"from": "dock", "to": "ward", "cost": 5, "duration": 20},
]

# Checking


def test_times_fix_the_waits(floor):
    system = floor(wait=1)
    for leaves, kept in ((59.999, []), (60, STAY[:1])):
        steps = ["dock", "hall@10", "ward@30s", f"ward@{leaves}s", f"hall@{leaves + 20:.3f}s"]
        checked = mv.check(system, STAY[:1], steps, finite=True)
        assert (checked.satisfied, checked.cost.total) == (kept, pytest.approx(leaves + 20))


def test_open_waits_get_their_best_lengths(floor):
    checked = mv.check(floor(wait=1), ["F[50s..60s] ward"], ["dock", "dock", "hall", "ward"], finite=True)
    assert (checked.reward, timeline(checked.prefix)[-1], checked.cost.total) == (1, ("ward", 50), 50)
    assert mv.check(floor(wait=1), ["F[50s..60s] ward"], ["dock", "hall", "ward"], finite=True).reward == 0


def test_a_time_after_open_steps_is_shared_among_their_waits(floor):
    trace = ["dock", "dock", "hall", "hall", "ward@100s"]
    checked = mv.check(floor(wait=0), ["G[0s..79s] !hall"], trace, finite=True)
    assert (checked.reward, checked.prefix[-1].time) == (1, 100)
    assert mv.check(floor(wait=0), ["G[0s..80s] !hall"], trace, finite=True).reward == 0


@pytest.mark.parametrize(
    ("trace", "fault"),
    [
        (["dock", "hall@9s"], "step 1: the step from 'dock' to 'hall' takes 10 s, not 9 s"),
        (["dock@1s", "hall"], "step 0: the trace starts at 0 s, not 1 s"),
        (["dock", "dock@0s"], "step 1: the step from 'dock' to 'dock' takes at least 0.001 s, not 0 s"),
        (["dock", "hall@10s", "dock@5s"], "step 2: its time, 5 s, is before that of step 1, 10 s"),
        (["dock", "hall", "ward@31s"], "step 2: the steps before it cannot bring it to 31 s"),
    ],
)
@pytest.mark.parametrize("mission", [JOB, ["F ward"]])
def test_a_time_that_the_edges_cannot_give(floor, trace, fault, mission):
    checked = mv.check(floor(wait=0), mission, trace, finite=True)
    assert (checked.status, checked.fault) == ("infeasible", fault)


def test_parallel_edges_are_chosen_by_time_then_by_cost(floor):
    system = floor(LIFT_AND_STAIRS)
    for mission, last, expected in (
        ("F<=30s ward", "ward", (1, 5)),
        ("F<=60s ward", "ward", (1, 1)),
        ("F<=30s ward", "ward@1min", (0, 1)),
        ("F ward", "ward@20s", (1, 5)),
        ("F ward", "ward", (1, 1)),
    ):
        checked = mv.check(system, [mission], ["dock", last], finite=True)
        assert (checked.reward, checked.cost.total) == expected
    assert mv.plan(system, ["F<=30s ward"], finite=True, optimize=True).cost.total == 5


def test_a_state_may_have_a_name_like_a_time(floor):
    system = floor([("dock", "ward", 1), ("dock", "ward@1s", 7)])
    assert timeline(mv.check(system, [], ["dock", "ward@1s"], finite=True).prefix)[1] == ("ward@1s", 7)
    assert mv.check(system, [], ["dock", "ward@1s@7s"], finite=True).status == "feasible"


@pytest.mark.parametrize("step", ["ward [back]@20s", "ward@20s [back]"])
def test_a_step_with_an_action_and_a_time(floor, step):
    system = floor([*LIFT_AND_STAIRS, {"from": "ward", "to": "dock", "name": "back"}])
    assert mv.check(system, [], ["dock", step, "dock@21"], finite=True).cost.total == 6


def test_a_cycle_must_take_time(floor):
    instant = [{"from": a, "to": b, "cost": 1, "duration": 0} for a, b in permutations(["dock", "ward"])]
    assert mv.check(floor(instant), ["GF ward"], [], ["dock", "ward"]).fault == "the cycle takes no time"
    checked = mv.check(floor([*instant, LIFT_AND_STAIRS[1]]), ["GF ward"], [], ["dock", "ward"])
    assert (checked.status, checked.cost.cycle) == ("feasible", 6)


def test_the_last_wait_of_a_cycle_keeps_its_length(floor, write):
    system = floor(wait=1)
    mission = ["G F<=45s hall"]
    data = mv.check(system, mission, ["dock"], ["hall@10s", "ward@30s", "hall@50s", "hall@51s"]).to_dict()
    assert data["reward"] == 1
    data["cycle_time"] = 50
    loaded = mv.load_plan(write("longer.json", json.dumps(data)), system)
    assert loaded.cost.cycle == mv.check(system, mission, loaded.prefix, loaded.cycle).cost.cycle == 50
    assert [step.time for step in islice(loaded.steps(), 10)] == [0, 10, 30, 50, 51, 60, 80, 100, 101, 110]


def test_other_durations_are_a_fault_only_for_timed_specs(floor):
    plan = mv.plan(floor(), ["F ward"], finite=True)
    slower = floor(speed=0.5)
    checked = mv.check(slower, ["F ward"], plan.prefix, finite=True)
    assert (checked.status, arrival(checked, "ward")) == ("feasible", 60)
    assert "takes 20 s, not 10 s" in checked.warnings[0]
    assert "takes 20 s, not 10 s" in mv.check(slower, JOB, plan.prefix, finite=True).fault


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("optimize", [False, True])
def test_timed_plans_round_trip(floor, write, finite, optimize):
    system = floor(wait=0.5)
    plan = mv.plan(system, [*STAY, "F[3min..200.5s] dock"], finite=finite, optimize=optimize)
    assert (plan.status, plan.reward) == ("optimal", 3)
    assert (
        reloaded(plan, system, write).to_dict()
        == plan.to_dict()
        == pickle.loads(pickle.dumps(plan)).to_dict()
    )
    checked = mv.check(system, plan.specs, plan.prefix, plan.cycle, finite=finite)
    assert (checked.reward, checked.cost.total) == (3, plan.cost.total)


# Replanning


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize(
    ("time", "kept"),
    [(None, ["ward", "lab"]), (20, ["ward", "lab"]), (20.001, ["lab"]), (70, ["lab"]), (70.001, [])],
)
def test_a_late_robot_learns_what_to_drop(floor, time, kept, finite):
    system = floor()
    onward = mv.plan(system, JOB, finite=finite).replan(system, 1, time=time)
    assert (onward.status, onward.satisfied) == ("optimal", kept)
    assert timeline([*onward.history, next(onward.steps())]) == [("dock", 0), ("hall", time or 10)]


@pytest.mark.parametrize("optimize", [False, True])
def test_a_robot_on_time_stays_on_its_plan(floor, optimize):
    system = floor(wait=1)
    plan = mv.plan(system, [*STAY, "G F<=200s dock", "GF lab"], optimize=optimize)
    planned = timeline(islice(plan.steps(), 60))
    for after in range(0, 30, 3):
        onward = plan.replan(system, after)
        assert timeline([*onward.history, *islice(onward.steps(), 60 - after)]) == planned


def test_an_early_robot_squeezes_its_past(floor):
    system = floor()
    onward = mv.plan(system, JOB, finite=True, optimize=True).replan(system, 3, time=25)
    assert timeline(onward.history) == [("dock", 0), ("hall", 10), ("ward", 25)]
    assert timeline(onward.prefix) == [("hall", 25), ("lab", 55)]


def test_a_robot_that_has_not_set_out_is_late_too(floor):
    system = floor()
    plan = mv.plan(system, JOB, finite=True)
    assert plan.replan(system, 0, time=10).reward == 5
    assert plan.replan(system, 0, time=11).satisfied == ["lab"]
    untimed = mv.plan(system, ["F ward"], finite=True).replan(system, 0, time=11)
    assert (untimed.history, arrival(untimed, "ward")) == ([], 41)
    assert untimed.replan(system, 1, mission=JOB).satisfied == ["lab"]


def test_replanning_in_the_middle_of_a_stay(floor):
    system = floor(wait=1)
    plan = mv.plan(system, STAY, finite=True, optimize=True)
    assert timeline(plan.prefix[2:4]) == [("ward", 30), ("ward", 60)]
    waiting = plan.replan(system, 3, time=45)
    assert (waiting.reward, arrival(waiting, "lab"), waiting.warnings) == (2, 110, [])
    for now in (50, 55, 59):
        waiting = waiting.replan(system, 0, time=now)
        assert (waiting.reward, arrival(waiting, "lab"), len(waiting.history)) == (2, 110, 3)
    just_come = plan.replan(system, 2, time=35)
    assert (just_come.reward, arrival(just_come, "lab")) == (2, 115)
    assert "replan after step 3" in just_come.warnings[0]


def test_a_wait_absorbs_a_delay(floor):
    system = floor(wait=0)
    plan = mv.check(system, ["F[100s..101s] ward"], ["dock", "hall@10", "hall@80", "ward@100"], finite=True)
    for now in (5, 40, 80):
        onward = plan.replan(system, 1, time=now)
        assert (onward.reward, arrival(onward, "ward")) == (1, 100)


@pytest.mark.parametrize("seed", range(4))
def test_a_robot_that_replans_at_every_step_arrives(floor, seed):
    chance = random.Random(seed)
    system = floor(wait=1)
    plan = mv.plan(system, ["GF ward", "GF lab", "G F<=10min dock"], optimize=seed % 2 == 1)
    for _ in range(30):
        here, there = islice(plan.steps(), 2)
        plan = plan.replan(system, 1, time=max(here.time, there.time + chance.randint(-3, 3)))
        assert plan.reward == 3
    assert {step.name for step in plan.history[15:]} == {"dock", "hall", "ward", "lab"}


def test_a_changed_system_with_timed_specs(floor):
    plan = mv.plan(floor(wait=1), ["GF ward", "GF lab", "F[200s..201s] dock", "G F<=10min dock"])
    changed = floor([*CORRIDOR[::2], ("lab", "ward", 7)], wait=1)
    onward = plan.replan(changed, 0, time=4)
    assert (onward.status, onward.reward) == ("optimal", 4)


def test_a_continued_plan_saves_loads_and_replans(floor, write):
    system = floor(wait=1)
    onward = mv.plan(system, STAY, optimize=True).replan(system, 1, time=12.5)
    loaded = reloaded(onward, system, write)
    assert (loaded.status, timeline(loaded.prefix)) == ("optimal", timeline(onward.prefix))
    again = loaded.replan(system, 1, time=46)
    assert (timeline(again.history), again.reward) == ([("dock", 0), ("hall", 12.5)], 1)


@pytest.mark.parametrize("time", [-1, float("nan"), float("inf"), "5", True, 1.8e9])
def test_bad_times(floor, time):
    system = floor()
    plan = mv.plan(system, ["F ward"])
    with pytest.raises(mv.InputError, match=r"^time "):
        plan.replan(system, 1, time=time)


def test_a_late_team_is_asked_for_its_state(floor):
    team = mv.System.team({"a": floor(speed=None)})
    plan = mv.plan(team, ["F a_ward"], finite=True)
    with pytest.raises(mv.InputError, match="if a robot is late, give the team's state"):
        plan.replan(team, 1, time=3)


def test_between_systems_with_time_and_without(floor):
    timed = floor()
    untimed = floor(speed=None)
    plain = mv.plan(untimed, ["F ward"], finite=True)
    with pytest.raises(mv.InputError, match="the system has no time"):
        plain.replan(untimed, 1, time=3)
    assert arrival(plain.replan(timed, 1, time=15), "ward") == 35
    assert plain.replan(timed, 0, mission=JOB).reward == 5
    with pytest.raises(mv.InputError, match="made without time"):
        plain.replan(timed, 1, mission=JOB)
    assert mv.check(timed, JOB, plain.prefix, finite=True).replan(timed, 1).reward == 5
    plan = mv.plan(timed, JOB, finite=True)
    with pytest.raises(mv.Error, match="speed"):
        plan.replan(untimed, 1)
    onward = plan.replan(untimed, 1, mission=["F lab"])
    assert {step.time for step in (*onward.history, *onward.prefix)} == {None}


def test_the_command(floor, cli, write):
    floor(wait=0)
    mission = ["-f", "3:F<=40s ward", "-f", "2:F<=100s lab"]
    saved = write("plan.json", cli("plan", floor.path, *mission, "--json").out)
    assert cli("check", floor.path, "--plan", saved, "--stats", "%r").out == "5\n"
    for time, reward in (("10", "5"), ("0.5min", "2"), ("10 s 1 ms", "2"), ("1min 59s", "0"), ("2h", "0")):
        run = cli("replan", floor.path, "--plan", saved, "--after", 0, "--time", time, "--stats", "%r")
        assert run.out == f"{reward}\n"
    for time in ("soon", "4 s 1 min", "1 min 4"):
        run = cli("replan", floor.path, "--plan", saved, "--after", 0, "--time", time)
        assert run.code == 2 and "expected seconds" in run.err
    for left, reward in ((10, "3\n"), (11, "0\n")):
        trace = f"dock; dock@{left}s; hall; cycle{{ward}}"
        assert cli("check", floor.path, *mission, "--trace", trace, "--stats", "%r").out == reward


# Explaining


@pytest.mark.parametrize(
    ("missed", "least"),
    [
        ("F<=50s lab", 80.5),
        ("F[10s..20s] lab", 80.5),
        ("F<=1min G lab", 80.5),
        ("G(ward -> F<=5s lab)", 50.25),
    ],
)
def test_the_least_bound_is_in_seconds(floor, missed, least):
    system = floor([("dock", "hall", 10), ("hall", "ward", 20.25), ("hall", "lab", 30)], wait=0)
    why = mv.explain(mv.plan(system, [JOB[0], missed])).explanations[missed]
    assert (why.least_bound, why.unproven) == (least, ())
    if missed == "F<=50s lab":
        assert (why.conflict, why.price) == (("ward",), 2)


def test_no_bound_is_enough(floor):
    plan = mv.plan(floor(), [mv.Spec("G !lab", 5), "F<=1h lab"])
    assert mv.explain(plan).explanations["F<=1h lab"].least_bound is None


def test_hard_deadlines_in_conflict(floor):
    mission = [mv.Spec(text, hard=True) for text in ("F<=40s ward", "F<=1h dock", "F<=50s lab")]
    assert mv.explain(mv.plan(floor(), mission)).conflict == ("F<=40s ward", "F<=50s lab")


@pytest.mark.parametrize("seed", range(8))
def test_replans_and_least_bounds_against_shortest_paths(floor, seed):
    chance = random.Random(seed)
    names = ["dock", "a", "b", "c", "d"]
    pairs = [*pairwise(names), *((u, v) for u, v in product(names[:2], names[3:]) if chance.random() < 0.5)]
    graph = nx.Graph((u, v, {"weight": chance.randint(1, 400) / 8}) for u, v in pairs)
    system = floor(list(graph.edges(data="weight")), wait=0)
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    due = {name: chance.randint(10, 100) for name in names[1:]}
    worth = dict(zip(due, chance.sample([1, 2, 4, 8], 4), strict=True))
    start = chance.randint(1, 20)

    def schedules(places):
        for order in permutations(places):
            times = {"dock": start}
            for here, there in pairwise(["dock", *order]):
                times[there] = times[here] + distance[here][there]
            yield times

    mission = [mv.Spec(f"F<={due[name]}s {name}", worth[name], name=name) for name in due]
    plan = mv.explain(mv.plan(system, mission, finite=True).replan(system, 0, time=start))
    assert plan.reward == max(sum(worth[n] for n in due if times[n] <= due[n]) for times in schedules(due))
    for name in plan.violated:
        orders = schedules([*plan.satisfied, name])
        least = min(times[name] for times in orders if all(times[n] <= due[n] for n in plan.satisfied))
        assert plan.explanations[name].least_bound == least


def test_alternatives(floor):
    [other] = mv.alternatives(floor(), [JOB[0], "F<=50s lab"], 5)
    assert (other.satisfied, arrival(other, "lab")) == (["F<=50s lab"], 40)


def test_batches_and_limits(floor):
    system = floor(wait=0)
    plans = list(mv.plan_many([(system, JOB), (system, STAY)], jobs=2))
    assert [plan.reward for plan in plans] == [5, 2]
    assert plans[0].replan(system, 0, time=11).reward == 2
    assert plans[0].replan(system, 0, time=11, timeout=0).stopped_by == "timeout"
    assert mv.explain(mv.plan(system, ["F<=1s lab"]), timeout=0).explanations["F<=1s lab"].unproven
