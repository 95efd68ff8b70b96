"""Worlds with inputs, against a step function written by hand."""

import itertools
import json
import pickle
import random

import pytest
import spot

import spot_minviol as mv
from spot_minviol.games.posing import pose_game
from spot_minviol.model.environment import controls, input_letter, place_of, shown_inputs
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options

INPUTS = ["shut", "call", "smoke"]
ROW = {"rows": ["...."], "start": (0, 0), "regions": {"dock": [(0, 0)], "door": [(2, 0)], "lab": [(3, 0)]}}


def ward(**more):
    return mv.System.grid(**ROW, **more).extend(
        inputs=INPUTS,
        variables={"asked": False, "fuel": {"start": 4, "range": [0, 4]}},
        propositions={"blocked": "door & shut"},
        move={
            "when": "!smoke | dock",
            "into": "!blocked",
            "set": {"fuel": "fuel - 1", "asked": "asked | call"},
        },
        actions=[
            {"name": "fill", "when": "(dock | lab) & call == smoke", "set": {"fuel": 4, "asked": "shut"}}
        ],
    )


def steps_by_hand(x, asked, fuel, shut, call, smoke):
    yield x, asked, fuel
    for to in (x - 1, x + 1):
        if 0 <= to < 4 and fuel and (not smoke or x == 0) and not (to == 2 and shut):
            yield to, asked or call, fuel - 1
    if x in (0, 3) and call == smoke:
        yield x, shut, 4


def letter_by_hand(x, asked, fuel, shut, call, smoke):
    places = {"dock": x == 0, "door": x == 2, "lab": x == 3}
    return places | {"asked": asked, "blocked": x == 2 and shut, "shut": shut, "call": call, "smoke": smoke}


def ward_by_hand():
    graph = spot.make_twa_graph()
    states = [(0, False, 4)]
    graph.new_state()
    for number in itertools.takewhile(lambda number: number < len(states), itertools.count()):
        for inputs in itertools.product([False, True], repeat=3):
            letter = letter_by_hand(*states[number], *inputs) | {"low": states[number][2] < 2}
            text = " & ".join(name if holds else f"!{name}" for name, holds in letter.items())
            for to in steps_by_hand(*states[number], *inputs):
                if to not in states:
                    states.append(to)
                    graph.new_state()
                condition = spot.formula_to_bdd(spot.formula(text), graph.get_dict(), graph)
                graph.new_edge(number, states.index(to), condition)
    graph.register_aps_from_dict()
    return graph


def game(system, *specs, initial=None, **options):
    model = system and mv.System(system)._model
    specs = tuple(spec if isinstance(spec, mv.Spec) else mv.Spec(spec) for spec in specs)
    return pose_game(model, specs, Options(**options), Limits(), initial)


def test_each_step_is_the_one_worked_out_by_hand():
    problem = game(ward(), "GF(fuel < 2)")
    system = problem.system

    def situation(state):
        return system.names[state][0], *system.names.values(state).values()

    for state, inputs in itertools.product(range(system.states), itertools.product([False, True], repeat=3)):
        given = dict(zip(INPUTS, inputs, strict=True))
        letter = input_letter(problem, state, given)
        assert shown_inputs(problem, state, letter) == given
        expected = letter_by_hand(*situation(state), *inputs) | {"fuel < 2": situation(state)[2] < 2}
        reached = set()
        for edge in system.edges(state):
            for yes, no in system.labels[system.edge_labels[edge]].cubes:
                if not (yes & problem.environment & ~letter or no & letter):
                    assert set(problem.true_in(yes | letter)) == {name for name in expected if expected[name]}
                    reached.add(situation(system.targets[edge]))
        assert reached == set(steps_by_hand(*situation(state), *inputs))


def test_its_hoa_has_the_same_words():
    printed = spot.automaton(ward().to_str() + "\n")
    by_hand = spot.remove_ap()
    by_hand.add_ap("low")
    assert spot.are_equivalent(printed, by_hand.strip(ward_by_hand()))


@pytest.mark.parametrize("seed", range(24))
def test_plans_agree_with_those_on_a_system_made_by_hand(seed):
    rng = random.Random(seed)
    pool = [
        "F lab", "GF lab", "GF dock", "G shut", "GF shut", "G(door -> smoke)", "G !call", "F asked",
        "F blocked", "G(shut | call)", "G !asked", "F[0..3] lab", "F[0..60] lab", "G(X door -> shut)",
        "G !low", "F(low & dock)",
    ]  # fmt: skip
    texts = {text: rng.randint(1, 9) for text in rng.sample(pool, 4)}
    options = {"optimize": seed % 2 == 0}
    mission = [mv.Spec(text.replace("low", "(fuel < 2)"), reward) for text, reward in texts.items()]
    system = ward(wait=1)
    plan = mv.plan(system, mission, **options)
    expected = mv.plan(ward_by_hand(), [mv.Spec(*item) for item in texts.items()], **options)
    assert (plan.status, plan.reward) == (expected.status, expected.reward)
    if options["optimize"]:
        assert plan.cost.total == expected.cost.total
    assert any("chose the inputs itself" in warning for warning in plan.warnings)
    assert mv.check(system, mission, plan.prefix, plan.cycle).reward == plan.reward


@pytest.mark.parametrize("finite", [False, True])
def test_a_tour_opens_the_doors_that_no_spec_reads(finite):
    system = mv.System.grid(**ROW, speed=1).extend(inputs=["open"], move={"into": "!door | open"})
    for goal in ("F lab", "F<=5s lab"):
        plan = mv.plan(system, [goal], optimize=True, finite=finite)
        assert (plan.reward, plan.cost.total) == (1, 3)
        assert "open" in plan.prefix[1].true
    assert mv.plan(system, [mv.Spec("G !open", 2), "F lab"], optimize=True, finite=finite).reward == 2


def test_forty_inputs_give_one_edge_for_each_move(tmp_path):
    doors = range(40)
    grid = {"rows": ["." * 41], "start": [40, 0], "regions": {f"door{k}": [[k, 0]] for k in doors}}
    into = " & ".join(f"(!door{k} | !shut{k})" for k in doors)
    path = tmp_path / "hall.json"
    path.write_text(json.dumps({"grid": grid, "inputs": [f"shut{k}" for k in doors], "move": {"into": into}}))
    system = mv.load_system(path)._model
    assert len(system.targets) == 41 + 2 * 40
    assert all(len(label.cubes) == 1 for label in system.labels)


def test_a_game_restarts_with_the_values_of_its_place():
    system = ward()
    problem = game(system, "GF lab")
    place = pickle.loads(pickle.dumps(place_of(problem, problem.system.states - 1)))
    assert place == problem.system.names[problem.system.states - 1]
    again = game(system, "GF lab", initial=place)
    restart = place_of(again, again.system.initial[0])
    assert (restart, restart.values) == (place, place.values)
    assert place.values != {"asked": False, "fuel": 4}


def test_signals_become_comparisons():
    problem = game(None, "G(level > 80 -> stop)", inputs="level", signals={"level": {"range": [0, 100]}})
    assert problem.true_in(input_letter(problem, 0, {"level": 81})) == ("level > 80",)
    assert input_letter(problem, 0, {"level": 80}) == 0
    [control] = controls(problem, 0)
    assert [option.value > 80 for option in control.options] == [False, True]
    for given, cause in [({"level": 101}, "cannot be"), ({}, "needs a value"), ({"stop": 1}, "no input")]:
        with pytest.raises(mv.InputError, match=cause):
            input_letter(problem, 0, given)


@pytest.mark.parametrize(
    ("spec", "options", "cause"),
    [
        ("F a", {"finite": True}, "finite"),
        ("F a", {"optimize": True}, "optimize"),
        ("F a", {"algorithm": "ndfs"}, "ndfs"),
        (mv.Spec("G a", penalty=1), {}, "penalty"),
        ("F<=2s a", {}, "unit of time"),
        ("G(x < y + 1)", {}, "with each other"),
        ("G(prev(x) < 1)", {}, "earlier value"),
    ],
)
def test_what_strategies_do_not_cover_is_refused(spec, options, cause):
    with pytest.raises(mv.UnsupportedError, match=cause):
        game(None, spec, **options)


def test_inputs_that_cannot_be_are_named():
    row = mv.System.grid(**ROW)
    with pytest.raises(mv.InputError, match="has this name already"):
        row.extend(inputs=["door"])
    with pytest.raises(mv.InputError, match="label of the system"):
        game(row, "GF lab", inputs="door")
    assert "Nothing reads an input" in game(row, "GF lab").warnings[-1]
    assert game(ward(), "GF lab").warnings == ()


def test_only_a_plan_that_exists_is_said_to_have_chosen_the_inputs():
    assert mv.plan(None, [mv.Spec("G rain & F !rain", hard=True)], inputs=["rain"]).warnings == []
    [warning] = mv.plan(None, ["F rain"], inputs=["rain"]).warnings
    assert warning.endswith("Use synthesize for that.")
    [warning] = mv.plan(None, ["F(level > 2 * limit)"], inputs=["level"]).warnings
    assert warning.endswith("not that they can for all.")  # synthesize would refuse it
