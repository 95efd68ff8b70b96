"""Spot's arenas as games, against Spot's own solver."""

import random

import pytest
import spot

import spot_minviol as mv
from spot_minviol.base.spotlib import buddy
from spot_minviol.games.posing import pose_game
from spot_minviol.model.environment import input_letter, shown_inputs
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options

FORK = """HOA: v1 States: 4 Start: 0 AP: 2 "i" "o" Acceptance: 0 t
controllable-AP: 1 spot-state-player: 0 1 1 0
--BODY-- State: 0 [0] 1 [t] 2 State: 1 "left" [1] 0 State: 2 "right" [!1] 3 State: 3 [0] 1 --END--
"""


def loaded(tmp_path, text):
    (tmp_path / "arena.hoa").write_text(text)
    return mv.load_system(tmp_path / "arena.hoa")


def game(system, **options):
    return pose_game(mv.System(system)._model, (), Options(**options), Limits())


def is_won(system, *assumed):
    return mv.synthesize(system, [*assumed, mv.Spec("true", hard=True)]).status == "optimal"


def random_arena(rng):
    """Split, and with choices that the inputs do not settle. Every state has an edge."""
    acceptance = rng.choice(["Inf(0)", "Fin(0)", "Fin(0) & Inf(1)", "Inf(0) | Fin(1)"])
    lines = [f'HOA: v1 States: 6 Start: 0 AP: 3 "i" "j" "o" Acceptance: 2 {acceptance}']
    lines += ["controllable-AP: 2", "spot-state-player: 0 1 0 1 0 1", "--BODY--"]
    for state in range(6):
        lines.append(f"State: {state}")
        for _ in range(rng.randint(1, 3)):
            label = rng.choice(["2", "!2", "t"] if state % 2 else ["0", "!0", "0&1", "!0|1", "t"])
            marks = rng.choice(["", "", "{0}", "{1}"])
            lines.append(f"[{label}] {rng.randrange(1 - state % 2, 6, 2)} {marks}")
    return "\n".join([*lines, "--END--\n"])


@pytest.mark.parametrize("seed", range(40))
def test_the_winner_is_spots(seed, tmp_path):
    text = random_arena(random.Random(seed))
    arena = spot.automaton(text)
    system = arena if seed % 2 else loaded(tmp_path, text)
    assert game(system).system.acceptance == "t"
    won = is_won(system)
    parity = spot.acd_transform(arena, True)
    spot.set_state_players(parity, [state % 2 == 1 for state in parity.get_original_states()])
    assert won == spot.solve_game(parity)


@pytest.mark.parametrize(
    "formula", ["G(i -> F o)", "G(o <-> X i)", "GF i <-> GF o", "FG o <-> FG i", "F(i & o)"]
)
def test_games_that_spot_makes_of_formulas(formula):
    split = spot.ltl_to_game(formula, ["o"])
    unsplit = spot.translate(formula, "parity", "deterministic")
    spot.set_synthesis_outputs(unsplit, buddy.bdd_ithvar(unsplit.register_ap("o")))
    assert is_won(split) == is_won(unsplit) == spot.solve_game(split)


def test_the_environment_names_its_choice(tmp_path):
    problem = game(loaded(tmp_path, FORK))
    for given in (
        {"i": True, "choice": "left"},
        {"i": True, "choice": "right"},
        {"i": False, "choice": "right"},
    ):
        assert shown_inputs(problem, 0, input_letter(problem, 0, given)) == given
    assert shown_inputs(problem, 0, 0) == {"i": False, "choice": "right"}
    with pytest.raises(mv.InputError, match="only to 'right'"):
        input_letter(problem, 0, {"choice": "left"})
    assert [spec.assume for spec in problem.specs] == [True]
    assert problem.warnings == problem.system.warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0 1 1 0", "0 1 1", "each of the 4 states"),
        ("0 1 1 0", "0 1 1 1", "moves twice"),
        ("Start: 0", "Start: 1", "cannot start"),
        ("AP: 1", "AP: 7", "not the number"),
        ("AP: 1", "AP: 0", "controllable"),
    ],
)
def test_a_faulty_arena_is_refused_only_as_a_game(old, new, cause, tmp_path):
    system = loaded(tmp_path, FORK.replace(old, new))
    assert mv.plan(system, ["F o"]).reward == 1
    with pytest.raises(mv.Error, match=cause):
        game(system)


def test_an_arena_that_spot_cannot_print_is_still_a_game():
    arena = spot.translate("G(o & i)", "deterministic")
    other = spot.translate("elsewhere")
    outputs = buddy.bdd_ithvar(arena.register_ap("o")) & buddy.bdd_ithvar(other.register_ap("elsewhere"))
    spot.set_synthesis_outputs(arena, outputs)
    assert game(arena).inputs == ("i",)
    assert not is_won(arena)
