"""Why a strategy gives a spec up: conflicts, prices, plays and remedies, against Spot's own games."""

import random
from itertools import combinations

import pytest
import spot

import spot_minviol as mv

INPUTS, OUTPUTS = ["a", "b"], ["x", "y"]
SHAPES = [
    "G({i} -> X {o})",
    "G({i} -> F {o})",
    "G({i} -> {o})",
    "GF({i} & {o})",
    "FG {o}",
    "G({o} -> {i})",
    "GF {o}",
]


def realizable(assumptions, guarantees):
    sides = (spot.formula.And([spot.formula(each) for each in side]) for side in (assumptions, guarantees))
    formula = spot.formula.Implies(*sides)
    return spot.solve_game(spot.ltl_to_game(formula, OUTPUTS))


def holds_on(play, formula):
    def letter(step):
        return " & ".join(name if name in step.true else f"!{name}" for name in INPUTS + OUTPUTS)

    text = (
        "".join(f"{letter(step)}; " for step in play.prefix)
        + f"cycle{{{'; '.join(map(letter, play.cycle))}}}"
    )
    return spot.translate(formula).intersects(spot.parse_word(text).as_automaton())


def random_book(seed):
    rng = random.Random(seed)

    def literal(names):
        return rng.choice(["", "!"]) + rng.choice(names)

    rules = {
        rng.choice(SHAPES).format(i=literal(INPUTS), o=literal(OUTPUTS)): rng.randint(1, 5) for _ in range(5)
    }
    return rng.sample(["GF a", "G(b -> X !b)"], rng.randint(0, 1)), rules


@pytest.mark.parametrize("seed", range(12))
def test_explanations_agree_with_spots_games(seed):
    assumed, rules = random_book(seed)
    mission = [*(mv.Spec(each, assume=True) for each in assumed), *(mv.Spec(*rule) for rule in rules.items())]
    strategy = mv.explain(mv.synthesize(None, mission, inputs=INPUTS))
    subsets = (each for size in range(len(rules) + 1) for each in combinations(rules, size))
    winnable = [each for each in subsets if realizable(assumed, each)]
    assert list(strategy.explanations) == strategy.violated
    for name, why in strategy.explanations.items():
        assert why.unproven == ()
        assert set(why.conflict) <= set(strategy.satisfied)
        assert not realizable(assumed, [name, *why.conflict])
        assert all(realizable(assumed, [name, *set(why.conflict) - {spare}]) for spare in why.conflict)
        best = max((sum(map(rules.get, each)) for each in winnable if name in each), default=None)
        assert why.price == (None if best is None else strategy.reward - best)
        assert all(holds_on(why.play, each) for each in [*assumed, *strategy.satisfied])
        assert not holds_on(why.play, name)
        assert set(why.remedies) == set(remedies(assumed, [name, *strategy.satisfied]))


def remedies(assumed, wanted):
    for name in INPUTS:
        for operator in ("GF", "G"):
            tried = [f"{operator} !{name}", f"{operator} {name}"]
            works = [each for each in tried if realizable([*assumed, each], wanted)]
            works = [each for each in works if not realizable([*assumed, each], ["0"])]
            yield from works
            if works:
                break


def explained(*mission, inputs=("a", "b"), **options):
    return mv.explain(mv.synthesize(None, list(mission), inputs=list(inputs), **options))


def test_an_assumption_that_the_robot_can_break_is_no_remedy():
    strategy = explained(mv.Spec("G(x -> X a)", assume=True), "G !a")
    assert strategy.explanations["G !a"].remedies == ()


def test_a_remedy_about_a_signal_can_be_assumed_as_it_is_written():
    rule = mv.Spec("GF(level < 20 & pump)", name="pumps")
    [remedy] = explained(rule, inputs=["level"]).explanations["pumps"].remedies
    assert remedy == "GF (level < 20)"
    assert mv.synthesize(None, [rule, mv.Spec(remedy, assume=True)], inputs=["level"]).violated == []


def test_of_a_signals_comparisons_only_the_weakest_that_works_is_named():
    rules = [mv.Spec("G(level < 80)", name="low"), "G(level > 20 -> pump)"]
    assert explained(*rules, inputs=["level"]).explanations["low"].remedies == ("G (level < 80)",)


def test_hard_specs_have_a_conflict_and_remedies():
    hard = [mv.Spec(each, hard=True) for each in ("G(a -> x)", "GF y", "GF !x")]
    strategy = explained(mv.Spec("GF b", assume=True), *hard)
    assert (strategy.status, strategy.conflict) == ("infeasible", ("G(a -> x)", "GF !x"))
    assert "Assuming &#8220;GF !a&#8221; would save" in strategy.to_str("html")


def test_a_missed_deadline_says_what_it_needs():
    rest = mv.Spec("G(x -> G[1..4] !x)", hard=True)
    strategy = explained(rest, mv.Spec("G(a -> F[0..2] x)", name="hurry"))
    why = strategy.explanations["hurry"]
    assert why.least_bound == 4
    steps = why.play.prefix + why.play.cycle * 4
    assert "a" in steps[why.broken_at - 2].true
    assert not any("x" in step.true for step in steps[why.broken_at - 2 : why.broken_at + 1])
    assert "a deadline of 4 steps" in strategy.to_str("html")


def test_a_limit_leaves_everything_marked_as_unproven():
    strategy = mv.explain(mv.synthesize(None, ["G(a -> x)", "GF !x"], inputs=["a"]), timeout=0)
    [why] = strategy.explanations.values()
    assert {"conflict", "play", "remedies"} <= set(why.unproven)
    assert (strategy.stopped_by, why.play, why.remedies) == ("timeout", None, ())


def test_a_play_shows_where_a_member_went_and_no_name_of_ours():
    def floor(start):
        return mv.System.grid(rows=["...."] * 2, start=start, regions={"b": [(3, 0)]})

    team = mv.System.team({"r": floor((0, 0)), "p": floor((3, 1))}, uncontrolled=["p"])
    strategy = mv.explain(mv.synthesize(team, ["G !p_b"]))
    play = strategy.explanations["G !p_b"].play
    assert {name for step in play.prefix + play.cycle for name in step.true} <= {"p_b", "any_b"}
    assert not any("p_pick" in strategy.to_str(kind) for kind in ("text", "json"))
