"""Units of time in formulas: their syntax, their patterns and their truth on a word."""

import pickle
import random
from itertools import accumulate, pairwise

import pytest

import spot_minviol as mv
from spot_minviol.logic.deadlines import only_deadline, with_deadline
from spot_minviol.logic.patterns import RESPONSE, SETTLE, STAY, THROUGHOUT, VISIT, untimed
from spot_minviol.logic.printing import text_of
from spot_minviol.logic.timelines import Period, Timeline, lateness, timeline_of
from spot_minviol.logic.trees import Window
from spot_minviol.logic.vacuity import idle_triggers
from spot_minviol.logic.words import Word

from problems import seeds

HOUR = 3_600_000
LETTERS = [(), ("a",), ("b",), ("a", "b")]
BOOLEANS = [
    "a",
    "b",
    "!a",
    "(a & b)",
    "(a | b)",
    "(!a & !b)",
    "(a xor b)",
    "(a <-> b)",
    "(a -> b)",
    "(a & !b)",
]


def tree(text):
    return mv.Spec(text)._tree


def patterns(text):
    found = mv.Spec(text)._patterns
    return found and [(p.kind, text_of(p.trigger, -1), text_of(p.goal, -1), p.low, p.high) for p in found]


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("F<=2min p", 0, 120_000),
        ("F ≤ 2 min p", 0, 120_000),
        ("F<=1.5s(p)", 0, 1_500),
        ("F<=0.001s !p", 0, 1),
        ("F<=0s p", 0, 0),
        ('F<=7ms"p"', 0, 7),
        ("F<=2h battery > 3", 0, 2 * HOUR),
        ("F<=2h h", 0, 2 * HOUR),
        ("F<=960h p", 0, 960 * HOUR),
        ("F[10min..15min] p", 600_000, 900_000),
        ("F[0..0.1h] p", 0, 360_000),
        ("F[1s to 2s] p", 1_000, 2_000),
        ("F[0 to 2 s] p", 0, 2_000),
        ("F[1.5s:2.5s!] p", 1_500, 2_500),
        ("F[1h..] p", HOUR, None),
        ("G[1h..$] p", HOUR, None),
        ("G[61001ms..959.999h] p", 61_001, 960 * HOUR - 3_600),
        ("G<=30s p", 0, 30_000),
        ("true U<=5s p", 0, 5_000),
    ],
)
def test_a_unit_gives_milliseconds_and_reads_back(text, low, high):
    spec = mv.Spec(text)
    assert spec._is_timed
    assert spec._tree[-1].window == Window(low, high, strong=text[0] != "G", is_timed=True)
    assert tree(text_of(spec._tree, -1)) == spec._tree


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("F<=2h", "F<=2 (h)"),
        ("F<=2s & a", "(F<=2 (s)) & a"),
        ("F<=2s U b", "(F<=2 (s)) U b"),
        ("F<=2s Ub", "(F<=2 (s)) U b"),
        ("F<=2min > 3", "F<=2 (min > 3)"),
        ("F<=2s -1 < x", "F<=2 (s -1 < x)"),
        ("G<=2.5s", 'G<=2 ".5s"'),
    ],
)
def test_text_that_has_a_meaning_without_units_keeps_it(text, meaning):
    assert not mv.Spec(text)._is_timed
    assert tree(text) == tree(meaning)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("F<=2sec p", "'sec' is no unit of time; write ms, s, min or h"),
        ("F<=2m p", "'m' is no unit"),
        ("F<=2 minutes p", "'minutes' is no unit"),
        ("F[1d..2d] p", "'d' is no unit"),
        ("F<=0.5ms p", "whole number of milliseconds"),
        ("F<=1.0001s p", "whole number of milliseconds"),
        ("F<=2.5 p", "add a unit"),
        ("F[1..2s] p", "both ends a unit"),
        ("F[1s..2] p", "both ends a unit"),
        ("F[2s..1s] p", "ends before it begins"),
        ("F[2s] p", "is a range"),
        ("G[0..2s!] p", "always weak"),
        ("X[2s] p", "only F, G and U"),
        ("p W<=2s q", "only F, G and U"),
        ("F<=3456000001ms p", "at most 40 days"),
        (f"F<={'9' * 5000}s p", "digits"),
        ("F<=2s X p", "both steps and a unit"),
        ("F<=2s Y p", "both steps and a unit"),
        ("F<=2s p & F<=2 q", "both steps and a unit"),
        ("F<=2s & F<=2s q", "both steps and a unit"),
        ("F<2min p", "Write F<=2min"),
        ("G>=1h p", "two minutes at least"),
        ("F<=2s p q", "an operator must come here"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_bound_names_its_fault(text, cause):
    with pytest.raises(mv.InputError, match=cause):
        mv.Spec(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("!G[1ms..2ms] p", [(VISIT, "true", "!p", 1, 2)]),
        ("!F[1ms..2ms] p", [(THROUGHOUT, "true", "!p", 1, 2)]),
        ("F(G<=3ms p & q & r)", [(STAY, "q & r", "p", 0, 3)]),
        ("!G(q -> F<=3ms !p)", [(STAY, "q", "p", 0, 3)]),
        ("F G<=3ms p", [(STAY, "true", "p", 0, 3)]),
        ("G(F<=3ms p | !q)", [(RESPONSE, "q", "p", 0, 3)]),
        ("G F<=3ms p", [(RESPONSE, "true", "p", 0, 3)]),
        ("F<=3ms G p", [(SETTLE, "true", "p", 0, 3)]),
        ("G(p -> (F<=1ms q & F<=2ms r))", [(RESPONSE, "p", "q", 0, 1), (RESPONSE, "p", "r", 0, 2)]),
        ("F<=1ms p & G q", [(VISIT, "true", "p", 0, 1), (THROUGHOUT, "true", "q", 0, None)]),
        ("G(q -> F<=3 p)", [(RESPONSE, "q", "p", 0, 3)]),
        ("G(q -> F[0..3] p)", None),
        ("G[0..3!] p", None),
        ("F p & G q", None),
    ],
)
def test_spellings_of_the_patterns(text, expected):
    assert patterns(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "p U<=2s q",
        "F<=1s p | F<=1s q",
        "G(p -> F[1s..2s] q)",
        "F<=1s (p & F q)",
        "F<=1s p & G F q",
        "F<=1s O p",
    ],
)
def test_other_timed_formulas_are_refused_with_the_patterns(text):
    with pytest.raises(mv.UnsupportedError, match=r"(?s)G\(p -> F<=90s q\).*a spec of its own"):
        mv.Spec(text)


def test_only_a_deadline_or_a_window_can_be_late():
    assert mv.Spec("F[1s..2s] p", penalty=1).penalty == 1
    for text in ["F[1s..] p", "G<=1s p", "G F<=1s p", "F<=1s p & F<=2s q"]:
        with pytest.raises(mv.UnsupportedError, match="single deadline or window"):
            mv.Spec(text, penalty=1)


def test_a_pickle_keeps_the_unit_but_not_the_patterns():
    spec = mv.Spec("F<=1s p")
    copy = pickle.loads(pickle.dumps(spec))
    assert "_patterns" not in vars(copy)
    assert copy._is_timed
    assert copy._patterns == spec._patterns


def test_an_eased_deadline_keeps_its_unit():
    window = tree("F[1s..2s] p")
    assert with_deadline(window, only_deadline(window), 2_500) == tree("F[1s..2.5s] p")


def random_pattern(rng, unit="ms"):
    p, q = rng.choices(BOOLEANS, k=2)
    low = rng.randrange(12)
    high = f"{rng.randrange(7)}{unit}"
    window = f"{low}{unit}..{rng.choice(['', f'{low + rng.randrange(4)}{unit}'])}"
    forms = [
        f"F<={high} {p}",
        f"F[{window}!] {p}",
        f"G[{window}] {p}",
        f"!F[{window}!] {p}",
        f"F({q} & G<={high} {p})",
        f"G({q} -> F<={high} {p})",
        f"G F<={high} {p}",
        f"F<={high} G {p}",
    ]
    return rng.choice(forms)


def random_word(rng, durations):
    letters = rng.choices(LETTERS, k=rng.randint(1, 5))
    loop = rng.choice([len(letters), rng.randrange(len(letters))])
    lengths = rng.choices(durations, k=len(letters) - (loop == len(letters)))
    if loop < len(letters) and not any(lengths[loop:]):
        lengths[-1] = 1
    return Word(letters, loop, list(accumulate(lengths, initial=rng.choice([0, 7]))))


def unrolled(word, passes):
    """Each step, as its time and its letter."""
    steps = list(zip(word.times, word.letters, strict=False))
    lap = steps[word.loop :]
    for number in range(1, passes):
        steps += [(time + number * (word.times[-1] - lap[0][0]), letter) for time, letter in lap]
    return steps


def every_position(steps):
    positions = []
    for (time, letter), (arrival, following) in pairwise(steps):
        positions.append((time, letter))
        positions += [(between, set(letter) & set(following)) for between in range(time + 1, arrival)]
    return [*positions, steps[-1]]


def cut_into_milliseconds(word):
    if word.finite:
        letters = [letter for _, letter in every_position(unrolled(word, 1))]
        return Word(letters, len(letters))
    steps = unrolled(word, 2)[: len(word.letters) + 1]
    return Word([letter for _, letter in every_position(steps)[:-1]], word.times[word.loop] - word.times[0])


def by_definition(pattern, word):
    """On enough passes that each position of the first sees all of its window, and a whole pass more."""
    positions = every_position(unrolled(word, 20))
    first_pass = [at for at, (time, _) in enumerate(positions) if time <= word.times[-1]]

    def holds(formula, at):
        return Word([positions[at][1]], 1).models(formula)

    def window(at, low, high):
        delays = [(later, positions[later][0] - positions[at][0]) for later in range(at, len(positions))]
        covered = [later for later, delay in delays if low <= delay and (high is None or delay <= high)]
        return (holds(pattern.goal, later) for later in covered)

    if pattern.kind == VISIT:
        return any(window(0, pattern.low, pattern.high))
    if pattern.kind == THROUGHOUT:
        return all(window(0, pattern.low, pattern.high))
    if pattern.kind == SETTLE:
        in_time = [at for at, (time, _) in enumerate(positions) if time - word.times[0] <= pattern.high]
        return any(all(window(at, 0, None)) for at in in_time)
    triggers = [at for at in first_pass if holds(pattern.trigger, at)]
    if pattern.kind == STAY:
        return any(all(window(at, 0, pattern.high)) for at in triggers)
    return all(any(window(at, 0, pattern.high)) for at in triggers)


@pytest.mark.parametrize("seed", seeds(10))
def test_truth_agrees_with_the_word_cut_into_milliseconds(seed):
    rng = random.Random(seed)
    for _ in range(100):
        text = " & ".join(random_pattern(rng) for _ in range(rng.choice([1, 1, 2])))
        word = random_word(rng, [1, 1, 2, 3, 6])
        in_steps = tree(text.replace("ms", ""))
        assert word.models(tree(text)) == cut_into_milliseconds(word).models(in_steps), text


@pytest.mark.parametrize("seed", seeds(10))
def test_truth_agrees_with_the_definition_where_steps_share_a_time(seed):
    rng = random.Random(seed)
    for _ in range(60):
        spec = mv.Spec(random_pattern(rng))
        word = random_word(rng, [0, 0, 1, 2, 4])
        [pattern] = spec._patterns
        is_kept = by_definition(pattern, word)
        assert word.models(spec._tree) == is_kept, spec
        assert not is_kept or word.models(untimed(pattern)), spec


@pytest.mark.parametrize("seed", seeds(10))
def test_a_pattern_breaks_at_the_first_step_that_nothing_can_mend(seed):
    rng = random.Random(seed)

    def can_be_kept(formula, steps):
        times, letters = zip(*steps, strict=True)
        endings = (Word([*letters, last], len(steps), [*times, times[-1], times[-1] + 1]) for last in LETTERS)
        return any(ending.models(formula) for ending in endings)

    for _ in range(30):
        spec = mv.Spec(random_pattern(rng))
        word = random_word(rng, [0, 1, 2, 4])
        steps = unrolled(word, 20)
        [pattern] = spec._patterns
        broken = timeline_of(pattern, word).broken_step
        if broken is None:
            assert pattern.kind == STAY or can_be_kept(spec._tree, steps), spec
        else:
            assert not can_be_kept(spec._tree, steps[: broken + 1]), spec
            assert broken == 0 or can_be_kept(spec._tree, steps[:broken]), spec


def test_a_goal_that_holds_only_between_steps():
    word = Word([("a",), ("b",)], 2, [0, 5])
    spec = mv.Spec("F<=1s (!a & !b)")
    assert word.models(spec._tree)
    assert word.models(untimed(spec._patterns[0]))
    assert idle_triggers(tree("G((!a & !b) -> F<=1s b)"), word) == []
    assert len(idle_triggers(tree("G((a & b) -> F<=1s b)"), word)) == 1


@pytest.mark.parametrize(
    ("text", "implied"),
    [
        ("F[1s..2s] (a & !b)", "F (a & !b)"),
        ("F<=1s (!a & !b)", "F !a"),
        ("G[0s..] a", "G a"),
        ("G<=1s a", "a"),
        ("G[1s..] a", "true"),
        ("F(a & G<=1s b)", "F (a & b)"),
        ("G(a -> F<=1s b)", "G (a -> F b)"),
        ("F<=1s G a", "F G a"),
    ],
)
def test_what_a_pattern_implies_on_the_steps(text, implied):
    assert text_of(untimed(mv.Spec(text)._patterns[0]), -1) == implied


def test_a_short_cycle_under_a_long_bound_is_not_unrolled():
    word = Word([(), ("a",), ("b",)], 1, [0, 900 * HOUR, 900 * HOUR + 1, 900 * HOUR + 2])
    assert word.models(tree("F[960h..960h] a"))
    assert not word.models(tree("F[960h..960h] b"))
    assert word.models(tree("G[900h..960h] (a | b) & G F<=900h a"))
    assert not word.models(tree("G F<=900h b"))
    assert timeline_of(mv.Spec("G[950h..] a")._patterns[0], word).broken_step == 50 * HOUR + 2


def test_the_timeline_of_each_pattern():
    word = Word([("call",), ("ward",), ("ward",), ("call",), ("ward",)], 5, [0, 40, 70, 80, 200])

    def timeline(text):
        return timeline_of(mv.Spec(text)._patterns[0], word)

    assert timeline("F[50ms..60ms] ward") == Timeline(50, [Period(50, 60, 50)])
    assert timeline("F<=10ms ward") == Timeline(40, [Period(0, 10, 40)], 10, 1)
    assert timeline("G[60ms..90ms] ward") == Timeline(None, [Period(60, 90)], 71, 3)
    assert timeline("F G<=30ms ward") == Timeline(40, [Period(40, 70, 40)])
    answers = [Period(0, 50, 40), Period(80, 130, 200)]
    assert timeline("G(call -> F<=50ms ward)") == Timeline(None, answers, 130, 4)
    assert timeline("F<=50ms G ward") == Timeline(200, [Period(0, 50, 200)], 71, 3)
    late = [
        lateness(mv.Spec(text)._patterns[0], word) for text in ("F[71ms..90ms] ward", "F<=1s ward", "F<=1s x")
    ]
    assert late == [110, 0, None]
