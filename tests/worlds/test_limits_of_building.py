"""Limits hold while a world or a team is built, and one that is plainly too large is not built at all."""

import json
import pickle
import random

import pytest

import spot_minviol as mv
from spot_minviol import _core
from spot_minviol.worlds import extension
from spot_minviol.worlds.team import can_wait_anywhere
from spot_minviol.worlds.team_size import least_size

COUNTER = """
[variables]
count = {{ start = 0, range = [0, {}] }}
[[action]]
name = "up"
set = {{ count = "count + 1" }}
"""
BATTERY = {"battery": {"start": 1500, "range": [0, 1500]}}
DRAIN = {"set": {"battery": "battery - 1"}}


def floor(side, start=(0, 0)):
    return mv.System.grid(rows=["." * side] * side, start=start, regions={"lab": [(1, 0)]})


@pytest.mark.parametrize(("limit", "value"), [("timeout", 0), ("max_memory", "1M")])
def test_limits_in_python(limit, value, write):
    with pytest.raises(mv.Error, match=limit) as caught:
        floor(60).extend(variables=BATTERY, move=DRAIN, **{limit: value})
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(mv.Error, match=limit):
        mv.load_system(write("world.toml", COUNTER.format(9_000_000)), **{limit: value})
    robot = floor(60).extend(variables={"battery": {"start": 2, "range": [0, 1500]}}, move=DRAIN)
    plan = mv.plan(robot, "F lab", finite=True).replan(robot, 0, values={"battery": 1500}, **{limit: value})
    assert (plan.status, plan.stopped_by, plan.bound) == ("unknown", limit, 1)
    assert "building the system" in plan.warnings[0]
    assert "building the system" in mv.explain(plan).to_str("html")


@pytest.mark.parametrize("words", [["plan"], ["plan", "--jobs", 1], ["check", "--trace", "here"]])
def test_limits_of_the_command(words, cli, write):
    world = write("world.toml", COUNTER.format(9_000_000))
    run = cli(*words, world, "-f", "F(count > 5)", "--finite", "--timeout", 0, "--json")
    result = json.loads(run.out)
    assert (run.code, result["status"], result["stopped_by"]) == (3, "unknown", "timeout")
    assert result["warnings"] == ["The timeout was reached while building the system."]
    assert cli("build", world, "-f", "true", "--timeout", 0).code == 3


def test_the_advice_can_be_followed_from_a_file(write):
    with pytest.raises(mv.InputError, match=r"more than 50 states.*max_states, a key at the top"):
        mv.load_system(write("small.toml", "max_states = 50" + COUNTER.format(50)))
    assert mv.load_system(write("raised.toml", "max_states = 51" + COUNTER.format(50))).num_states() == 51


def test_a_large_world_is_refused_unbuilt(write, monkeypatch):
    allowed, build = [], _core.build_world
    monkeypatch.setattr(_core, "build_world", lambda *given: allowed.append(given[-2][0]) or build(*given))
    with pytest.raises(mv.InputError, match="more than 300,000 states"):
        mv.load_system(write("world.toml", "max_states = 300000" + COUNTER.format(300_000)))
    assert allowed == [extension.BUILT_UNCOUNTED]


@pytest.mark.parametrize("seed", range(20))
def test_the_census_agrees_with_the_builder(seed, monkeypatch):
    rng = random.Random(seed)
    ground = floor(rng.randint(2, 4))
    rules = {
        "variables": {
            "n": {"start": 0, "range": [-rng.randint(1, 4), 900]},
            "load": {"start": "b", "values": ["a", "b", "c"]},
        },
        "move": {"when": "n < 9", "into": "!lab | load != a", "set": {"n": f"n + {rng.randint(1, 2)}"}},
        "actions": [
            {"name": "swap", "when": "lab", "set": {"load": rng.choice("ac")}},
            {"name": "rest", "when": f"n < {rng.randint(2, 7)}", "set": {"n": "n - 1"}},
        ],
    }
    states = ground.extend(**rules).num_states()
    verdicts, count = [], _core.world_exceeds
    monkeypatch.setattr(extension, "BUILT_UNCOUNTED", 1)
    monkeypatch.setattr(_core, "world_exceeds", lambda *given: verdicts.append(count(*given)) or verdicts[-1])
    assert ground.extend(**rules, max_states=states).num_states() == states
    with pytest.raises(mv.InputError):
        ground.extend(**rules, max_states=states - 1)
    assert verdicts == [False, True]


@pytest.mark.parametrize(("robots", "side"), [(3, 20), (3, 14), (6, 15)])
def test_a_large_team_is_refused_unlisted(robots, side, monkeypatch):
    monkeypatch.delattr(_core, "build_team")
    team = mv.System.team({f"r{n}": floor(side, (n, 0)) for n in range(robots)}, avoid_collisions=True)
    with pytest.raises(mv.InputError, match="too large to list"):
        team.extend(variables={"loaded": False})


def test_the_least_size_of_a_team_is_a_lower_bound():
    exact = 0
    for seed in range(60):
        rng = random.Random(seed)
        rows = ["".join(rng.choices(".#", [5, 1], k=4)) for _ in range(rng.choice([1, 3, 4]))]
        free = [(x, y) for y, row in enumerate(rows) for x in range(4) if row[x] == "."]
        starts = rng.sample(free, min(len(free), rng.randint(2, 3)))
        team = mv.System.team(
            {f"r{n}": mv.System.grid(rows=rows, start=start) for n, start in enumerate(starts)},
            mode=rng.choice(["synchronous", "interleaved"]),
            avoid_collisions=rng.random() < 0.8,
        )
        parts = team._model.team
        states, edges = least_size(parts, all(map(can_wait_anywhere, parts.members)))
        assert states <= team.num_states() and edges <= team.num_edges()
        exact += states == team.num_states()
    assert exact > 20
