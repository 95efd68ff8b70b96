"""Teams with members that the environment moves, against the rules of a step."""

import itertools
import json

import pytest

import spot_minviol as mv
from spot_minviol.games.posing import pose_game
from spot_minviol.model.environment import controls, hidden, input_letter, place_of, shown_inputs
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.model.system import bits

ROWS = ["...", ".#."]
CELLS = [(x, y) for y, row in enumerate(ROWS) for x, cell in enumerate(row) if cell == "."]


def near(cell):
    return [to for to in CELLS if abs(to[0] - cell[0]) + abs(to[1] - cell[1]) <= 1]


def team(names, uncontrolled, **more):
    members = {
        name: mv.System.grid(rows=ROWS, start=start, regions={"dock": [(0, 0)]})
        for name, start in zip(names, CELLS, strict=False)
    }
    return mv.System.team(members, uncontrolled=uncontrolled, **more)


def game(system, initial=None):
    return pose_game(system._model, (mv.Spec("GF any_dock"),), Options(), Limits(), initial)


def allowed(problem, state, letter):
    system = problem.system
    for edge in system.edges(state):
        cubes = system.labels[system.edge_labels[edge]].cubes
        if any(not (yes & problem.environment & ~letter or no & letter) for yes, no in cubes):
            yield edge


@pytest.mark.parametrize("avoids", [False, True])
@pytest.mark.parametrize(("names", "others"), [("rp", "p"), ("prq", "pq"), ("rps", "p")])
def test_the_robots_answer_every_pick(names, others, avoids):
    problem = game(team(names, list(others), avoid_collisions=avoids))
    system = problem.system
    assert hidden(problem) == problem.environment
    picks = [1 << bit for bit in bits(problem.environment)]
    letters = [sum(each) for each in itertools.product(*((0, bit) for bit in picks))]
    for state in range(system.states):
        now = dict(zip(names, system.names[state], strict=True))
        assert {c.name: {o.value for o in c.options} for c in controls(problem, state)} == {
            name: set(near(now[name])) for name in others
        }
        for letter in letters:
            given = shown_inputs(problem, state, letter)
            assert shown_inputs(problem, state, input_letter(problem, state, given)) == given
            expected = set()
            for row in itertools.product(*([given[n]] if n in others else near(now[n]) for n in names)):
                to = dict(zip(names, row, strict=True))
                pairs = [(a, b) for a in names for b in names if a != b and a not in others]
                if not (
                    avoids and any(to[a] == to[b] or (to[a], to[b]) == (now[b], now[a]) for a, b in pairs)
                ):
                    expected.add(row)
            assert {
                system.names[system.targets[edge]] for edge in allowed(problem, state, letter)
            } == expected


def test_the_others_walk_on_during_an_action_and_drain_no_battery():
    world = team("rp", ["p"]).extend(
        inputs=["power"],
        variables={"battery": {"start": 1, "range": [0, 2]}},
        move={"set": {"battery": "battery - 1"}},
        actions=[{"name": "charge", "when": "r_dock & any_dock & power", "set": {"battery": 2}}],
    )
    problem = game(world)
    system = problem.system
    edges = allowed(problem, 0, input_letter(problem, 0, {"p": (2, 0), "power": True}))
    places = [place_of(problem, system.targets[edge]) for edge in edges]
    assert {(place[0], place.values["battery"]) for place in places} == {
        ((0, 0), 1), ((0, 0), 2), ((1, 0), 0), ((0, 1), 0)
    }  # fmt: skip
    assert {place[1] for place in places} == {(2, 0)}
    again = game(world, places[-1])
    assert place_of(again, 0) == places[-1]
    assert place_of(again, 0).values == places[-1].values


def test_a_member_stays_at_a_dead_end_and_cannot_jump(tmp_path):
    files = {
        "robot": {"grid": {"rows": ["."], "start": [0, 0], "regions": {"dock": [[0, 0]]}}},
        "cat": {"initial": "roof", "edges": [["roof", "yard"]]},
        "team": {"team": {"robots": {"r": "robot.json", "cat": {"system": "cat.json", "controlled": False}}}},
    }
    for name, content in files.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(content))
    problem = game(mv.load_system(tmp_path / "team.json"))
    assert list(problem.system.targets) == [1, 1]
    with pytest.raises(mv.InputError, match="cannot stay"):
        input_letter(problem, 0, {})
    with pytest.raises(mv.InputError, match="cannot go from 'yard' to 'roof'"):
        input_letter(problem, 1, {"cat": "roof"})


def test_a_plan_says_that_it_moved_them():
    plan = mv.plan(team("rp", ["p"]), ["F p_dock"])
    assert plan.reward == 1
    assert any("not controlled" in warning for warning in plan.warnings)


def test_teams_that_make_no_game_are_refused():
    with pytest.raises(mv.UnsupportedError, match="interleaved"):
        game(team("rp", ["p"], mode="interleaved"))
    with pytest.raises(mv.InputError, match="no member"):
        team("rp", ["q"])
    hall = mv.System.grid(rows=["." * 30] * 30, start=(0, 0), regions={"dock": [(0, 0)]})
    with pytest.raises(mv.InputError, match="fewer members"):
        game(mv.System.team(dict.fromkeys("rsp", hall), uncontrolled=["p"]))
