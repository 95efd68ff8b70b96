"""Random small games, against Spot's parity games on every subset of the specs."""

import itertools
import random

import pytest
import spot

import spot_minviol as mv
from spot_minviol.games import oracle, solver

from methods import logged, tune

INPUTS, OUTPUTS = ["i", "j"], ["a", "b", "c"]
SHAPES = [
    "G({} -> {})", "G({} -> X {})", "G({} -> F {})", "GF {}", "FG {}", "G !({} & {})", "{} U {}", "F {}",
    "G({} -> F[0..2] {})", "GF {} -> GF {}", "G({} <-> X {})", "GF {} <-> GF {}", "G({} -> ({} W {}))",
    "X {}", "G({} & X {} -> F {})",
]  # fmt: skip
ASSUMPTIONS = ["GF {}", "G({} -> X {})", "G !({} & {})", "FG {}", "G({} -> F {})"]


def formula(rng, shapes, names):
    return rng.choice(shapes).format(*(rng.choice(["", "!"]) + rng.choice(names) for _ in range(3)))


def random_specs(rng, names):
    assumed = [
        formula(rng, ASSUMPTIONS, rng.choice([INPUTS, INPUTS, names])) for _ in range(rng.randint(0, 2))
    ]
    specs = [mv.Spec(text, name=f"assumed {at}", assume=True) for at, text in enumerate(assumed)]
    for at in range(rng.randint(2, 5)):
        worth = {"hard": True} if rng.random() < 0.1 else {"reward": rng.randint(1, 5)}
        specs.append(mv.Spec(formula(rng, SHAPES, names), name=f"rule {at}", **worth))
    return specs


def all_of(specs):
    return spot.formula.And([spot.formula(spec.ltl) for spec in specs])


def is_realizable(goal, outputs):
    return bool(spot.solve_game(spot.ltl_to_game(goal, outputs)))


def best_reward(specs, can_guarantee):
    """None if not even the hard specs can be guaranteed."""
    assumed = all_of(spec for spec in specs if spec.assume)
    hard = [spec for spec in specs if spec.hard and not spec.assume]
    soft = [spec for spec in specs if not spec.hard]
    subsets = [each for size in range(len(soft) + 1) for each in itertools.combinations(soft, size)]
    for subset in sorted(subsets, key=lambda each: -sum(spec.reward for spec in each)):
        if can_guarantee(spot.formula.Implies(assumed, all_of([*hard, *subset]))):
            return sum(spec.reward for spec in subset)
    return None


def assert_best(strategy, specs, can_guarantee):
    expected = best_reward(specs, can_guarantee)
    assert (strategy.status, strategy.reward) == ("infeasible" if expected is None else "optimal", expected)
    if expected is None:
        return
    [machine] = spot.automata(strategy.to_str("hoa"))
    kept = all_of(spec for spec in specs if spec.name in strategy.satisfied)
    promise = spot.formula.Implies(all_of(spec for spec in specs if spec.assume), kept)
    assert not machine.intersects(spot.translate(spot.formula.Not(promise)))


def compare_a_rule_book(seed):
    specs = random_specs(random.Random(seed), INPUTS + OUTPUTS)
    strategy = mv.synthesize(None, specs, inputs=INPUTS)
    assert_best(strategy, specs, lambda goal: is_realizable(goal, OUTPUTS))


@pytest.mark.parametrize("batch", range(4))
def test_rule_books(batch):
    with logged() as log:
        for seed in range(25 * batch, 25 * batch + 25):
            compare_a_rule_book(seed)
    assert log.found["games"]
    assert log.found["implicit hitting sets"]


def test_games_that_are_interrupted_go_on_where_they_stopped(monkeypatch):
    tune(monkeypatch, oracle, first_work=50, shrinking=1)
    with logged() as log:
        for seed in range(200, 215):
            compare_a_rule_book(seed)
    assert log.found["games"]


@pytest.mark.parametrize("batch", range(2))
def test_the_machines_of_pruned_games(batch, monkeypatch):
    tune(monkeypatch, solver, work_unpruned=0)
    for seed in range(300 + 30 * batch, 330 + 30 * batch):
        compare_a_rule_book(seed)


def arbiter(clients):
    """The first rule allows one grant at a time, and each of the last asks for two."""
    pairs = list(itertools.combinations(range(clients), 2))
    mission = [mv.Spec(" & ".join(f"G !(g{a} & g{b})" for a, b in pairs), name="one at a time")]
    mission += [f"G(r{a} -> F g{a})" for a in range(clients)]
    mission += [f"G(r{a} & X r{b} -> F(g{a} & g{b}))" for a, b in pairs]
    return mission, [f"r{a}" for a in range(clients)]


def test_dominated_moves_are_left_out():
    """With every move, the game would have a state for each set of the 36 pending requests."""
    mission, inputs = arbiter(8)
    strategy = mv.synthesize(None, mission, inputs=inputs, max_memory="1G")
    assert (strategy.status, strategy.violated) == ("optimal", ["one at a time"])


def test_a_small_game_answers_only_requests_that_were_made():
    robot = mv.synthesize(None, ["G(call -> X go)"], inputs=["call"]).start()
    steps = [robot.step({"call": call}) for call in (False, False, True, False, False)]
    assert ["go" in step.true for step in steps] == [False, False, False, True, False]


@pytest.mark.parametrize("deadline", [62, 63, 64, 65])
def test_monitors_on_both_sides_of_the_size_that_is_ordered(deadline, monkeypatch):
    tune(monkeypatch, solver, work_unpruned=0)
    for pause, reward in ((deadline - 1, 2), (deadline, 1)):
        mission = [f"G(call -> F<={deadline} go)", f"G(go -> X G<={pause} !go)"]
        assert mv.synthesize(None, mission, inputs=["call"]).reward == reward


def test_a_sample_of_the_specs_shows_a_conflict_in_a_game_that_is_too_large(monkeypatch):
    tune(monkeypatch, oracle, first_work=300_000)
    found, lost_sample = [], oracle.Games._lost_sample

    def noted(*arguments):
        found.append(lost_sample(*arguments))
        return found[-1]

    monkeypatch.setattr(oracle.Games, "_lost_sample", noted)
    echoes = [f"G(r{at} <-> X X X (g & h{at}))" for at in range(4)]
    strategy = mv.synthesize(None, [*echoes, "GF g", "FG !g"], inputs=[f"r{at}" for at in range(4)])
    assert any(found)
    assert (strategy.status, strategy.reward) == ("optimal", 5)


def random_arena(rng):
    """Four states, labelled by a and b, as HOA and as a formula for Spot's robot. It can always move."""
    lines = ["HOA: v1", "States: 4", "Start: 0", 'AP: 4 "a" "b" "i" "j"', "Acceptance: 0 t", "--BODY--"]
    in_hoa = ["!0&!1", "0&!1", "!0&1", "0&1"]
    in_ltl = ["!a & !b", "a & !b", "!a & b", "a & b"]
    moves = []
    for state in range(4):
        lines.append(f"State: {state}")
        guards = [("2", "i"), ("!2", "!i"), rng.choice([("3", "j"), ("t", "1"), ("2&!3", "i & !j")])]
        ways = []
        for guard, text in guards:
            target = rng.randrange(4)
            lines.append(f"[{in_hoa[state]}&{guard}] {target}")
            ways.append(f"({text} & X({in_ltl[target]}))")
        moves.append(f"G(({in_ltl[state]}) -> ({' | '.join(ways)}))")
    return "\n".join([*lines, "--END--\n"]), spot.formula(" & ".join([in_ltl[0], *moves]))


def with_labels_chosen_early(goal):
    """A state is chosen before the next inputs are seen. So its labels are outputs of the step before."""
    text = str(goal)
    for name in "ab":
        text = text.replace(name, f"({name}0)")
    remembered = "!a0 & !b0 & G(a1 <-> X a0) & G(b1 <-> X b0)"
    return spot.formula(f"{remembered} & ({text})")


@pytest.mark.parametrize("batch", range(2))
def test_arenas(batch, write):
    for seed in range(20 * batch, 20 * batch + 20):
        rng = random.Random(seed)
        hoa, legal = random_arena(rng)
        specs = random_specs(rng, ["i", "j", "a", "b", "a", "b"])
        strategy = mv.synthesize(mv.load_system(write("arena.hoa", hoa)), specs, inputs=INPUTS)

        def can_guarantee(goal, legal=legal):
            whole = with_labels_chosen_early(spot.formula.And([legal, goal]))
            return is_realizable(whole, ["a0", "b0", "a1", "b1"])

        assert_best(strategy, specs, can_guarantee)


@pytest.mark.parametrize(("deadline", "reward"), [(1199, 2), (1200, 3)])
def test_a_game_larger_than_its_first_look(deadline, reward):
    mission = [mv.Spec("G(call -> G[0..1199] !go)", 2), mv.Spec(f"F<={deadline} go", 1)]
    assumed = mv.Spec("X G !call", assume=True)
    strategy = mv.synthesize(None, [assumed, *mission], inputs=["call"])
    assert (strategy.status, strategy.reward) == ("optimal", reward)


def test_independent_rules_stay_apart():
    mission = [f"G(sensor{at} <-> lamp{at})" for at in range(40)]
    strategy = mv.synthesize(None, mission, inputs=[f"sensor{at}" for at in range(40)])
    assert (strategy.status, strategy.reward) == ("optimal", 40)
    assert strategy.start().step({"sensor7": True}).true == ("lamp7", "sensor7")


def test_either_of_two_doors_guarantees_neither_goal():
    mission = [mv.Spec("G open1 | G open2", assume=True), "F(open1 & a)", "F(open2 & b)"]
    assert mv.synthesize(None, mission, inputs=["open1", "open2"]).reward == 0


def test_the_robot_cannot_win_against_arithmetic():
    mission = [mv.Spec("G !(speed > 5 & speed < 3)", assume=True), "G alarm"]
    assert mv.synthesize(None, mission, inputs=["alarm"]).reward == 0


def test_the_past_and_signals():
    mission = ["G(level > 80 & Y(level > 80) -> speed >= 10)", mv.Spec("G(level > 90 -> speed < 5)", 2)]
    assert mv.synthesize(None, mission, inputs=["level"]).reward == 2
    assumed = mv.Spec("G(level <= 90)", assume=True)
    assert mv.synthesize(None, [assumed, *mission], inputs=["level"]).reward == 3


def test_ctrl_c_gives_the_best_strategy_so_far():
    pairs = itertools.permutations(range(7), 2)
    mission = [f"G(r{a} & X r{b} -> F(g{a} & X g{b}))" for a, b in pairs]
    mission += [f"G !(g{a} & g{b})" for a, b in itertools.combinations(range(7), 2)]

    def press(progress):
        if progress.reward and progress.stage == "solving games":
            raise KeyboardInterrupt

    strategy = mv.synthesize(None, mission, inputs=[f"r{at}" for at in range(7)], progress=press)
    assert (strategy.status, strategy.stopped_by) == ("feasible", "interrupt")
    assert 0 < strategy.reward < strategy.bound <= len(mission)
