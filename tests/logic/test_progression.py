"""What remains of a formula after some steps, against its truth on the whole word."""

import random

import pytest

import spot_minviol as mv
from spot_minviol.logic.printing import text_of
from spot_minviol.logic.progression import remainder
from spot_minviol.logic.words import Word

import problems

UNARY = [
    "!", "F", "G", "F", "G", "X", "X[!]", "WX", "F[{0}..{1}]", "F[{0}..{1}!]", "G[{0}..{1}]", "G[{0}..{1}!]",
    "X[{0}]", "X[{0}!]", "F<={1}", "F[{0}..$]", "G[{0}..$]",
]  # fmt: skip
BINARY = ["&", "|", "->", "<->", "xor", "U", "R", "W", "M", "U[{0}..{1}]"]
FACTS = [*"abcabc", "Y a", "Y Y b", "O c", "H a", "a S b", "Y(b S !c)"]


def any_formula(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(FACTS)
    ends = sorted([rng.randint(0, 2), rng.randint(0, 5)])
    if rng.random() < 0.55:
        return f"{rng.choice(UNARY).format(*ends)} ({any_formula(rng, depth - 1)})"
    return (
        f"({any_formula(rng, depth - 1)}) {rng.choice(BINARY).format(*ends)} ({any_formula(rng, depth - 1)})"
    )


def any_letters(rng, count):
    return [[name for name in "abc" if rng.random() < 0.5] for _ in range(count)]


def text_after(formula, letters):
    left = remainder(mv.Spec(formula)._tree, Word(letters, len(letters)))
    return None if left is None else text_of(left, -1)


@pytest.mark.parametrize("seed", problems.seeds(10))
def test_the_remainder_holds_just_where_the_whole_word_satisfies_the_formula(seed):
    rng = random.Random(seed)
    for _ in range(80):
        formula, past = any_formula(rng, 4), any_letters(rng, rng.choice([1, 1, 2, 3, 5, 40]))
        past = [letter for letter in past for _ in range(rng.choice([1, 1, 3]))]
        whole, left = mv.Spec(formula)._tree, mv.Spec(text_after(formula, past))._tree
        for _ in range(8):
            rest = any_letters(rng, rng.randint(1, 6))
            loop = rng.choice([len(rest), rng.randrange(len(rest))])
            assert Word(rest, loop).models(left) == Word(past + rest, len(past) + loop).models(whole), formula


@pytest.mark.parametrize(
    ("formula", "left"),
    [
        ("F(a & F b)", "F b"),
        ("GF b", "G F b"),
        ("FG a", "F G a"),
        ("G(a -> G !b)", "G !b"),
        ("F<=1010 b", "F[0..10!] b"),
        ("F<=10 b", "false"),
        ("F b U F c", "F c | (F b & (F b U F c))"),
        ("G(a -> X[500] b)", None),
        ("G(a -> O F b)", None),
    ],
)
def test_the_remainder_does_not_grow_with_the_past(formula, left):
    assert text_after(formula, [["a"]] * 1000) == left
