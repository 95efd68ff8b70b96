"""The grammar of comparisons. Python evaluates the same text for a second opinion."""

import random
from fractions import Fraction

import pytest
import spot

import spot_minviol as mv
from spot_minviol.logic.printing import spelling, text_of
from spot_minviol.model.problem import Options, pose


def theory_of(text, **signals):
    return pose(None, (mv.Spec(text),), Options(signals=signals)).theory


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("G(level>80->mode=auto)", ["level > 80", "mode == auto"]),
        ("x ≤ 1.5 & x ≥ -.5 | x ≠ 1e-3", ["x <= 1.5", "x >= -.5", "x != 1e-3"]),
        ("F(a + b) <= 3", ["(a + b) <= 3"]),
        ("G((a + b) <= 3 U<=2 c)", ["(a + b) <= 3", "c"]),
        ("y<2*(a+b)", ["y < 2 * (a + b)"]),
        ("STATE = ap & mode = GO & mode = OFF", ["STATE == ap", "mode == GO", "mode == OFF"]),
        ("G(Gap < 2.5) & X Flow = 3", ["Gap < 2.5", "Flow == 3"]),
        ("gear = F | gear = R", ['gear == "F"', "gear == R"]),
        ('"tank 1" > 3 -> m.state = "semi-auto"', ['"tank 1" > 3', 'm.state == "semi-auto"']),
        ("a.b + c > 3", ["a.b + c > 3"]),
        ("!0 < x <= 5", ["0 < x", "x <= 5"]),
        ("H (-x > 3) S O y = 2", ["-x > 3", "y == 2"]),
        ("mode = 0", ["mode == 0"]),
        ("mode = on & Fpump=0", ["mode == on", "pump"]),
        ("F<=90s battery = 3", ["battery == 3"]),
        # These were read before there were signals.
        ("F<=2 a <-> b => <>c", ["a", "b", "c"]),
        ("F<=2(x = 0)", ["x"]),
        ("x=0 + y=1", ["x", "y"]),
        ("Fx > 3", ["Fx > 3"]),
        ("a -1>b + F c", ["a -1 > b", "c"]),
        ("(x > 1) + y > 2", ["x > 1", "y > 2"]),
    ],
)
def test_atoms_and_their_printing(text, names):
    spec = mv.Spec(text)
    assert list(spec._props) == names
    if spec._comparisons:
        again = mv.Spec(text_of(spec._tree, -1))
        assert (again._tree, again._comparisons) == (spec._tree, spec._comparisons)


def test_only_spot_gets_comparisons_in_quotes():
    tree = mv.Spec('G(x > 1 -> F "y>1")')._tree
    assert text_of(tree, -1) == 'G (x > 1 -> F "y>1")'
    assert spot.formula(text_of(tree, -1, spelling)) == spot.formula('G("x > 1" -> F "y>1")')


def random_term(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "k", "2", "0.5", "25e-2"])
    one, other = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    forms = ["{} + {}", "{}-{}", "-{}", "({})", "k*({})", "({}) / 4", "2 * {}", "abs({})", "min({},{})"]
    return rng.choice([*forms, "max({}, {})"]).format(one, other)


def test_terms_mean_what_they_do_in_python():
    rng = random.Random(27)
    for _ in range(500):
        relation = rng.choice(["<", "<=", ">", ">=", "==", "!="])
        text = f"x + {random_term(rng, rng.randrange(4))} {relation} {random_term(rng, rng.randrange(4))}"
        theory = theory_of(text, k=3)
        for _ in range(5):
            values = {"x": rng.randint(-8, 8) / 4, "y": rng.randint(-8, 8) / 4, "k": 3}
            assert bool(theory.true_at([theory.row_of(values)], 0)) == eval(text, values), text


def test_prev_nests_and_starts_with_the_value_itself():
    theory = theory_of("prev(x - prev(x)) = 1")
    rows = [(Fraction(value),) for value in (5, 6, 9, 10, 0)]
    assert [bool(theory.true_at(rows, step)) for step in range(5)] == [False, False, True, False, True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x * y > 1", r"the product x \* y is not linear"),
        ("2 / y > 1", "the division by y is not linear"),
        ("x^2 + y < 1", "the power of x is not linear"),
        ("sqrt(x) > 1", "the function sqrt"),
        ("sin(x) > 1", "the function sin"),
        ("x mod 2 = 0", "mod is not linear"),
        ("x % 2 = 0", "mod is not linear"),
        ("x / (1 - 1) > 1", "divides by 0"),
        ("abs(x, y) > 1", "abs takes one term"),
        ("x > 5V", "'5V' as a number; leave out any unit"),
        ("x > 1e999999999", "as a number"),
        ("x > 1e999 * 1e999", "more than 1000 digits"),
        ("0 < x > 5", "must rise or fall"),
        ("G(mode = auto", "not closed"),
        ("(" * 80 + "x" + ")" * 80 + " > 1.5", "bad formula"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(mv.InputError, match=cause):
        theory_of(text)
