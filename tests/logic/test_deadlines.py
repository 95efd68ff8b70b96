"""Bounds and the past, against their expansion into X and against their definition."""

import pickle
import random

import pytest
import spot

import spot_minviol as mv
from spot_minviol.automata.tableau import tableau_of
from spot_minviol.automata.tables import ALIVE, automaton_of
from spot_minviol.logic.extended import extended_tree
from spot_minviol.logic.printing import text_of
from spot_minviol.logic.words import Word
from spot_minviol.model.budget import OutOfBudget
from spot_minviol.model.limits import Limits
from spot_minviol.search.decide.explicit.method import Explicit

import problems
from definitions import by_definition, with_past, written
from methods import logged, switch_off


def bounded(rng, depth):
    """A formula, and the same with X alone."""
    if not depth or rng.random() < 0.15:
        return (problems.literal(rng),) * 2
    (p, plain_p), (q, plain_q) = bounded(rng, depth - 1), bounded(rng, depth - 2 if depth > 1 else 0)
    low = rng.choice([0, 0, 1, 2])
    high = low + rng.randrange(4)

    def until(low, high):
        if not high:
            return f"({plain_q})"
        later = f"(({plain_p}) & X[!] {until(max(0, low - 1), high - 1)})"
        return later if low else f"(({plain_q}) | {later})"

    unary = ["!", "G", "F", "X", f"X[{high}]", f"X[{high}!]", f"F[{low}..]", f"G[{low}:$!]"]
    unary += [f"{letter}[{low}..{high}{strong}]" for letter in "FG" for strong in ("", "!")]
    pairs = [(each, each) for each in unary]
    pairs += [(f"F<={high}", f"F[0..{high}!]"), (f"G<={high}", f"G[0..{high}]"), ("WX", "X")]
    choices = [(f"{ours} ({p})", str(spot.formula(f"{its} ({plain_p})"))) for ours, its in pairs]
    choices += [
        (f"({p}) {each} ({q})", f"({plain_p}) {each} ({plain_q})") for each in ["&", "|", "->", "U"] * 2
    ]
    choices += [
        (f"({p}) U[{low}..{high}] ({q})", until(low, high)),
        (f"({p}) U<={high} ({q})", until(0, high)),
    ] * 2
    return rng.choice(choices)


@pytest.fixture(params=["every method", "SAT alone"])
def methods(request, monkeypatch):
    def never(self, specs, budget):
        raise OutOfBudget

    if request.param == "SAT alone":
        monkeypatch.setattr(Explicit, "decide", never)
        switch_off(monkeypatch, "BranchAndBound")
    with logged() as log:
        yield
    assert log.found_by_sat or request.param == "every method"


def corridor(cells):
    return mv.System.grid(rows=["." * cells], start=(0, 0), regions={"a": [(0, 0)], "b": [(cells - 1, 0)]})


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("seed", problems.seeds(60))
def test_the_automaton_of_a_bound_is_that_of_its_expansion(seed, finite):
    text, plain = bounded(random.Random(seed), 2)
    tree, formula = mv.Spec(text)._tree, spot.formula(plain)
    assert mv.Spec(text_of(tree, -1))._tree == tree
    table, _ = tableau_of(tree, finite, 10**9, Limits())
    table = table._replace(props=tuple("alive" if name == ALIVE else name for name in table.props))
    assert spot.are_equivalent(
        automaton_of(table, spot._bdd_dict), spot.from_ltlf(formula) if finite else formula
    )


@pytest.mark.parametrize("seed", problems.seeds(200))
def test_a_word_meets_a_bound_as_it_meets_its_expansion(seed):
    rng = random.Random(seed)
    ours, plain = (mv.Spec(text)._tree for text in bounded(rng, 3))
    for _ in range(20):
        letters = [rng.sample("abc", rng.randrange(3)) for _ in range(rng.randint(1, 6))]
        word = Word(letters, rng.randint(0, len(letters)))
        assert word.models(ours) == word.models(plain)


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_plans_with_bounds_earn_what_their_expansions_do(seed, methods):
    rng = random.Random(seed)
    pairs, system = [bounded(rng, 2) for _ in range(3)], problems.graph(rng).system()
    options = {"finite": seed % 2 == 1, "undeclared": "false"}
    ours, plain = (
        mv.plan(system, [mv.Spec(pair[side], 2**at) for at, pair in enumerate(pairs)], **options)
        for side in (0, 1)
    )
    assert (ours.status, ours.reward) == (plain.status, plain.reward)


@pytest.mark.parametrize("seed", problems.seeds(80))
def test_the_past_means_its_definition(seed, methods):
    rng = random.Random(seed)
    formula, letters = (
        with_past(rng, 4),
        [rng.sample("ab", rng.randrange(3)) for _ in range(rng.randint(1, 5))],
    )
    loop = rng.randint(0, len(letters))
    expected = by_definition(formula, letters, loop)
    assert Word(letters, loop).models(mv.Spec(written(formula))._tree) == expected
    ends = loop == len(letters)
    only_word = mv.System.explore(
        0, lambda at: [at + 1] if at + 1 < len(letters) else [loop] * (not ends), lambda at: letters[at]
    )
    whole = [mv.Spec(f"X[{len(letters) - 1}!] true", hard=True)] * ends
    plan = mv.plan(only_word, [written(formula), *whole], finite=ends, undeclared="false")
    assert (plan.status, plan.reward) == ("optimal", expected)


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_text_that_spot_reads_keeps_its_meaning(seed):
    rng = random.Random(seed)
    operands = [
        "a",
        "b",
        "O",
        "S",
        "Y",
        "H",
        "WX",
        "c=0",
        '"d e"',
        "(a|b)",
        "TRUE",
        "Fa",
        "F1",
        "Ya",
        "GO",
        r'"q\"\\"',
    ]
    unary = ["", "", "!", "F[0..2]", "G[1:2] ", "X[2]", "GF[2..1!]", "[]", "<>", "X[!]", "~", "¬"]
    binary = [
        " U ",
        " W ",
        " R ",
        " V ",
        " M ",
        "&",
        "&&",
        "|",
        " xor ",
        "^",
        "->",
        "<->",
        "=>",
        "/\\",
        "+",
        "*",
    ]
    text = "F[0..1]" + "".join(rng.choice(kind) for kind in [unary, operands, binary] * 4) + "a"
    tree, its = extended_tree(text), mv.Spec(str(spot.formula(text)))._tree
    for _ in range(40):
        names = [node.name for node in tree if node.name]
        letters = [[name for name in names if rng.random() < 0.5] for _ in range(5)]
        word = Word(letters, rng.randint(0, 5))
        assert word.models(tree) == word.models(its)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("GO a", "G(O(a))"), ("YY a", "Y(Y(a))"), ("O S H", '"O" S "H"'), ("O S", 'O("S")'), ("H!a", "H(!a)"),
        ("a S b & c", "(a S b) & c"), ("O F<=2 a", "O(F[0..2!] a)"), ("F ≤ 3 a", "F<=3 a"),
        ("Y Fa", "Y(F(a))"),
        ("O Gate", "O(G(ate))"), ("a U[2,4] b", "a U[2..4] b"), ("O Hall", 'O("Hall")'),
    ],
)  # fmt: skip
def test_spellings(text, same):
    assert mv.Spec(text)._tree == mv.Spec(same)._tree


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("F[0..1000001] a", "at most 1,000,000"),
        ("F[3] a", r"F\[0..3\]"),
        ("a W[0..3] b", "only F, G, X and U"),
        ("F<=3", "must follow"),
        ("G(a -> O b", "not closed"),
        ("O a)", "closes nothing"),
        ("O a & {a;b}", "PSL cannot be mixed"),
        ("Y " * 1001 + "a", "nested more than"),
    ],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(mv.InputError, match=cause):
        mv.Spec(text)


@pytest.mark.parametrize(
    ("shape", "least"),
    [
        ("F[0..{}] b", 299),
        ("F<={} b", 299),
        ("!b U[3..{}] b", 299),
        ("GF a & G(a -> F[0..{}] b)", 299),
        ("GF a & G F[0..{}] b", 597),
    ],
)
def test_a_deadline_flips_at_the_distance(shape, least):
    assert mv.plan(corridor(300), [shape.format(least)]).reward == 1
    late = mv.plan(corridor(300), [shape.format(least - 1)])
    assert (late.status, late.reward) == ("optimal", 0)


def test_a_missed_deadline_says_how_long_it_needs():
    plan = mv.explain(
        mv.plan(corridor(40), [mv.Spec("GF a", 5), "G F<=20 b", "F<=3 b & F<=4 !a", "F<=9 (a & b)"])
    )
    assert [why.least_bound for why in plan.explanations.values()] == [77, None, None]
    assert "It would hold with a deadline of 77 steps." in str(plan)
    assert plan.to_dict()["specs"][1]["least_bound"] == 77
    assert pickle.loads(pickle.dumps(plan)).explanations["G F<=20 b"].least_bound == 77
    assert plan.explanations["G F<=20 b"].broken_at == 20


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("allowed", [2, 20, 39])
def test_a_penalty_counts_the_steps_of_lateness(allowed, finite):
    mission = [mv.Spec(f"F<={allowed} b", penalty=1), mv.Spec("F b", hard=True)]
    plan = mv.plan(corridor(40), mission, finite=finite)
    assert (plan.status, plan.violations[mission[0].name]) == ("optimal", (39 - allowed, 0))


def test_the_past_can_carry_a_penalty_but_liveness_cannot():
    plan = mv.plan(corridor(3), [mv.Spec("G(b -> Y a)", penalty=1), mv.Spec("F b", 5)])
    assert list(plan.violations.values()) == [(1, 0)]
    with pytest.raises(mv.InputError, match="needs a safety property"):
        mv.plan(corridor(3), [mv.Spec("G(O a -> F b)", penalty=1)])


def test_overlapping_windows_have_a_limit():
    assert mv.plan(corridor(3), ["GF a & G(a -> F[64..70] b)"]).reward == 1
    with pytest.raises(mv.UnsupportedError, match="the limit is n = 64"):
        mv.plan(corridor(3), ["GF a & G(a -> F[65..70] b)"])
    assert mv.plan(corridor(3), ["F(a & X[500] b)", "G F[500..600] b"]).reward == 2


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ("F[0..5] b", True),
        ("a & XF b", True),
        ("X[3] b", True),
        ("WX b", False),
        ("F<=5 b", False),
        ("G a", False),
    ],
)
def test_running_off_the_end_is_pointed_out(formula, warns):
    plan = mv.plan(corridor(3), [formula], finite=True, optimize=True)
    assert (plan.reward, len(plan.warnings)) == (1, warns)


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_a_finite_automaton_is_a_spec_of_a_finite_plan(seed, methods):
    rng = random.Random(seed)
    texts, system = [problems.formula(rng, 3, True) for _ in range(3)], problems.graph(rng).system()
    automata = [
        spot.to_finite(spot.translate(spot.from_ltlf(spot.formula(t)), "Buchi", "SBAcc")) for t in texts
    ]
    ours, theirs = (
        mv.plan(
            system, [mv.Spec(spec, 2**at) for at, spec in enumerate(specs)], finite=True, undeclared="false"
        )
        for specs in (automata, texts)
    )
    assert (ours.status, ours.reward) == (theirs.status, theirs.reward)


def test_acceptance_on_edges_has_no_finite_meaning():
    with pytest.raises(mv.UnsupportedError, match="accepting states"):
        mv.plan(corridor(3), [spot.translate("GF a & GF b")], finite=True)


def test_a_proposition_named_xor_survives():
    assert mv.Spec(spot.formula.F(spot.formula.ap("xor")))._props == ("xor",)


def test_a_long_sequence_is_no_trouble_to_translate():
    line = mv.System.grid(rows=["." * 22], start=(0, 0), regions={f"g{i}": [(i, 0)] for i in range(22)})
    assert mv.plan(line, [" & ".join(f"F(g{i}" for i in range(22)) + ")" * 22]).reward == 1


def test_a_line_break_in_a_proposition_of_an_automaton_survives():
    assert mv.plan(None, [spot.translate(spot.formula.G(spot.formula.ap("a\nb")))]).cycle[0].true == ("a\nb",)
