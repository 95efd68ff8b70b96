import random
from array import array
from dataclasses import replace
from itertools import product

import pytest
import spot
from machines import as_automaton, doorway, game, machine, mask, random_machine

from spot_minviol.base.errors import Error
from spot_minviol.checking.comparisons import consistencies
from spot_minviol.checking.cubes import gaps, is_partition
from spot_minviol.checking.strategies import require_sound
from spot_minviol.model.cells import Cells
from spot_minviol.model.limits import Limits, Stop
from spot_minviol.model.machine import Machine, Transition
from spot_minviol.model.system import NONE

ASSUMPTIONS = [
    "GF i",
    "GF !j",
    "G(i -> X !i)",
    "G(o -> X j)",
    "FG !i",
    "G !(i & j)",
    "G(p -> F i)",
    "GF o",
    "!i",
]
LIMITS = Limits()
PATROL = [{"shut": ("", 0, 0), "!shut": ("", 1, 1)}, {"": ("door", 0, 3)}]


def fault(problem, *machines):
    try:
        require_sound(problem, machines, frozenset(range(len(problem.specs))), Limits())
    except Error as error:
        assert "failed its independent check" in str(error) and "this is a bug" in str(error)
        return str(error)
    return ""


@pytest.mark.parametrize("form", ["ltl", "automaton"])
def test_agrees_with_spot(form):
    rng = random.Random(form)
    formulas = spot.randltl(["i", "j", "o", "p"], seed=1, tree_size=(4, 12), simplify=0)
    verdicts = []
    for _ in range(500 if form == "ltl" else 40):
        formula = rng.choice(["{}", "G({})", "F({})"]).format(next(formulas))
        assumptions = rng.sample([*ASSUMPTIONS, str(next(formulas))], rng.randint(0, 3))
        spec = formula if form == "ltl" else spot.translate(formula, rng.choice(["buchi", "generic"]))
        problem = game([spec], assumptions)
        owners = rng.choice([["o p"], ["o", "p"], ["o"]])
        machines = [random_machine(problem, outputs, rng) for outputs in owners]
        given = [*assumptions, *["G !p"] * (owners == ["o"])]
        breach = " & ".join(f"({each})" for each in [f"!({formula})", *given])
        is_sound = not as_automaton(problem, machines).intersects(spot.translate(breach))
        assert (not fault(problem, *machines)) == is_sound, (formula, assumptions, machines)
        verdicts.append(is_sound)
    assert set(verdicts) == {False, True}  # no closer, since the formulas depend on what Spot has seen before


@pytest.mark.parametrize(
    ("spec", "plain"),
    [
        ("G(i -> F[0..2] o)", "G(i -> (o | X o | XX o))"),
        ("G(Y i -> o)", "G(i -> X o)"),
        ("G(o -> O i)", "!o W i"),
        ("{i;i}[]-> o", "(i & X i) -> X o"),
        ("G({i[+];!i}[]-> o)", "G((i & X !i) -> X o)"),
    ],
)
def test_bounds_the_past_and_psl(spec, plain):
    rng, verdicts = random.Random(0), set()
    for _ in range(25):
        problem = game([spec])
        made = random_machine(problem, "o", rng)
        is_sound = not as_automaton(problem, [made]).intersects(spot.translate(f"!({plain})"))
        assert (not fault(problem, made)) == is_sound
        assert not fault(game([plain], [spec]), made)
        verdicts.add(is_sound)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("rows", "places", "words"),
    [
        (PATROL, [0, 1], ""),
        (PATROL, [1, 0], "initial state"),
        ([{"!shut": ("", 1, 1)}, PATROL[1]], [0, 1], "no answer"),
        ([{"": ("", 0, 0), "!shut": ("", 1, 1)}, PATROL[1]], [0, 1], "or has two"),
        ([{"door": ("", 0, 0), "!door": ("", 1, 1)}, PATROL[1]], [0, 1], "more than inputs"),
        ([{"": ("", 1, 1)}, PATROL[1]], [0, 1], "does not allow"),
        ([PATROL[0], {"": ("", 0, 3)}], [0, 1], "does not allow"),
        ([PATROL[0], {"": ("door", 0, 2)}], [0, 1], "follow the edges"),
        ([PATROL[0], {"": ("door", 0, 0)}], [0, 1], "follow the edges"),
        ([PATROL[0], {"": ("door", 2, 3)}], [0, 1], "no state"),
        ([PATROL[0], {"": ("door shut", 0, 3)}], [0, 1], "may not"),
        ([{"": ("", 0, 0)}], [0], "breaks"),
        ([{"shut": ("", 0, NONE), "!shut": ("", 1, 1)}, PATROL[1]], [0, 1], "stuck"),
    ],
)
def test_mutations_of_a_patrol(rows, places, words):
    problem = game(["GF door"], ["GF !shut"], (), doorway())
    found = fault(problem, machine(problem, "door", rows, places))
    assert words in found and bool(words) == bool(found)


def test_a_cycle_is_excused_only_by_an_assumption():
    problem = game(["GF door"], [], (), doorway())
    assert "breaks" in fault(problem, machine(problem, "door", PATROL, [0, 1]))


@pytest.mark.parametrize(("assumption", "is_excused"), [("G !shut", True), ("GF door", False)])
def test_being_stuck_is_excused_only_by_what_came_before(assumption, is_excused):
    problem = game([], [assumption], (), doorway())
    rows = [{"shut": ("", 2, NONE), "!shut": ("", 1, 1)}, PATROL[1], {"": ("", 2, 0)}]
    assert (not fault(problem, machine(problem, "door", rows, [0, 1, 0]))) == is_excused


def test_being_stuck_is_not_excused_by_a_false_label():
    problem = game([], ["G !door"], (), replace(doorway(), state_labels=array("I", [0, 2])))
    assert "belies" in fault(problem, machine(problem, "door", [{"": ("door", 0, NONE)}]))


def test_the_acceptance_of_the_system():
    problem = game([], ["GF !shut"], (), doorway("Inf(0)"))
    assert not fault(problem, machine(problem, "door", PATROL, [0, 1]))
    assert "acceptance" in fault(problem, machine(problem, "door", [PATROL[0], {"": ("door", 1, 2)}], [0, 1]))


def test_owners_of_outputs():
    problem = game(["G(o | !o | i)"])
    silent = machine(problem, "o", [{"": ("", 0)}])
    assert "output of another" in fault(problem, silent, silent)
    assert "sets an input" in fault(problem, machine(problem, "i", [{"": ("", 0)}]))
    problem = game(["F ghost"], [], (), doorway(), undeclared="false")
    assert "may not" in fault(problem, machine(problem, "door ghost", [{"": ("ghost", 0)}]))


def test_signals_are_consistent():
    problem = game(["G(level > 5 -> o)", "G(level < 2 -> !o)"], inputs=["level"])
    [high] = [mask(problem, [name]) for name in problem.props if "5" in name]
    alarm = mask(problem, ["o"])
    assert not fault(
        problem, Machine(alarm, [0], [[Transition(high, 0, alarm, 0, 0), Transition(0, high, 0, 0, 0)]])
    )
    problem = game(["G(speed > 5)", "G(speed < 2)"])
    assert "no value" in fault(problem, Machine(3, [0], [[Transition(0, 0, 3, 0, 0)]]))


@pytest.mark.parametrize("kind", ["real", "int"])
def test_comparisons_agree_with_the_cells(kind):
    rng = random.Random(kind)
    for _ in range(40):
        terms = ["x", "2 * x", "abs(x - 1)", "max(x, 2 - x)", "abs(abs(x) - 2)", "min(3 * x, 1)"]
        atoms = [
            f"{rng.choice(terms)} {rng.choice(['<', '==', '>='])} {rng.randint(-3, 4)}" for _ in range(4)
        ]
        problem = game([f"F({atom})" for atom in atoms], signals={"x": {"type": kind}})
        cells = Cells(problem.theory, problem.theory.signals[0], list(problem.props))
        [found] = consistencies(problem)
        assert found.possible == {sum(truth << at for at, truth in enumerate(cell)) for cell in cells.values}


def test_many_inputs_are_not_listed():
    inputs = [f"i{k}" for k in range(40)]
    problem = game([f"GF o{k}" for k in range(40)], [f"G(i{k} -> X !i{k})" for k in range(40)], inputs)
    machines = [machine(problem, f"o{k}", [{f"i{k}": ("", 0), f"!i{k}": (f"o{k}", 0)}]) for k in range(40)]
    assert not fault(problem, *machines)
    all_fair = " & ".join(f"GF {name}" for name in inputs)
    problem = game([f"G({' | '.join(inputs)} | o)", "GF o"], [all_fair], inputs)
    assert not fault(problem, machine(problem, "o", [{"": ("o", 0)}]))
    assert "breaks" in fault(problem, machine(problem, "o", [{"": ("", 0)}]))


def test_cubes_agree_with_their_letters():
    rng = random.Random(0)
    everything = [(yes, no) for yes, no in product(range(8), repeat=2) if not yes & no]
    partitions = 0
    for _ in range(4000):
        cubes = rng.choices(everything, k=rng.randint(1, 5))
        counts = [sum(letter & (yes | no) == yes for yes, no in cubes) for letter in range(8)]
        assert is_partition(cubes, LIMITS) == (set(counts) == {1})
        gap = next(gaps(cubes, (0, 0), LIMITS), None)
        assert all(counts) if gap is None else not counts[gap[0]]
        partitions += set(counts) == {1}
    assert partitions
    assert is_partition([(1, 2), (2, 4), (4, 1), (7, 0), (0, 7)], LIMITS)


def test_a_limit_stops_it():
    problem = game(["GF o"])
    with pytest.raises(Stop):
        require_sound(problem, [machine(problem, "o", [{"": ("o", 0)}])], frozenset([0]), Limits(timeout=0))
