"""What a reader of many rules needs in the terminal: handles, conflicts as lists, vacuity and changes."""

import json
import pickle
import random

import pytest

import spot_minviol as mv
from spot_minviol.diagnosis import breaking, explanations
from spot_minviol.model.limits import Stop

import problems
from conftest import ROOT
from oracles import holds, letters_of

LIFT = ROOT / "examples/lift/rules.ltl"
LONG = "G(dock -> F shelf) & G(dock -> X(!dock U shelf)) & G(hall -> F dock)"


def rows(plan):
    return [line[2:].split("  ")[0] for line in str(plan).splitlines() if line.endswith(("kept", "given up"))]


def test_a_spec_knows_its_file_and_line(write):
    sheet = write("m.csv", f"name,ltl\n\nfirst,F a\n,{LONG}\n")
    first, second = specs = mv.load_mission(sheet)
    assert (first.file, first.line, second.line, mv.Spec("a").file) == (str(sheet), 3, 4, None)
    plan = mv.plan(None, specs)
    assert "m.csv:4" in str(plan)
    assert plan.satisfied == [spec["name"] for spec in plan.to_dict()["specs"]] == ["first", LONG]


def test_no_two_rows_look_alike(write, tmp_path):
    (tmp_path / "b").mkdir()
    middle = [
        f"{LONG[:40]}{extra}{LONG[40:]} & GF dock".replace("U shelf", f"U {extra}shelf")
        for extra in (" ", "")
    ]
    files = [write(name, f"{LONG} & GF dock & GF hall") for name in ("r.ltl", "b/r.ltl")]
    named = [
        mv.Spec("F a", name=name) for name in ("a b", "a  b", *(f"{'x' * 40}{n}{'x' * 40}" for n in (1, 2)))
    ]
    plan = mv.plan(
        None, [*middle, middle[0], *named, *(spec for file in files for spec in mv.load_mission(file))]
    )
    lines = [
        " ".join(line.split())
        for line in str(plan).splitlines()[4:]
        if line.startswith("  ") and line[2] != " "
    ]
    assert len(set(lines)) == len(lines) == 9


def test_a_conflict_is_one_rule_a_line(cli):
    lines = cli("plan", "--free", "-F", LIFT, "--explain").out.splitlines()
    first = lines.index("      It conflicts with these 5 together:")
    assert [line.split()[:2] for line in lines[first + 1 : first + 6]] == [
        [f"rules.ltl:{line}", str(worth)] for line, worth in ((4, 9), (13, 8), (16, 9), (18, 7), (19, 6))
    ]


def test_so_is_a_conflict_among_hard_specs():
    specs = [mv.Spec(text, hard=True) for text in ("a", "G(a -> X b)", "G(b -> X c)", "G !c", "F d")]
    lines = str(mv.explain(mv.plan(None, specs))).splitlines()
    assert lines[1:4] == [
        "These hard specs cannot hold together:",
        "  #1  hard  a",
        "  #2  hard  G(a -> X b)",
    ]
    assert len(lines) == 6


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_vacuity_against_spot(seed):
    rng, finite = random.Random(seed), seed % 4 == 0
    shapes = [
        "G(({0}) -> ({1}))",
        "F c & G(({0}) -> ({1}))",
        "G((a -> a | b) & (({0}) -> ({1})))",
        "F(({0}) -> ({1}))",
    ]
    triggers = [rng.choice(["a & b", "!a & c", "X b & c", "F(a & !c)"]) for _ in range(3)]
    chosen = [rng.choice(shapes) for _ in triggers]
    texts = [
        shape.format(p, rng.choice(["F !b", "X c", "b U c"]))
        for shape, p in zip(chosen, triggers, strict=True)
    ]
    specs = [mv.Spec(text, name=str(n)) for n, text in enumerate(texts)]
    plan = mv.plan(problems.graph(rng, 4, degree=2).system(), specs, finite=finite)

    def never(trigger):
        return not holds(mv.Spec(f"F({trigger})"), *letters_of(plan))

    idle = [never(p) or ("(a ->" in shape and never("a")) for shape, p in zip(chosen, triggers, strict=True)]
    expected = [name for name in plan.satisfied if idle[int(name)] and chosen[int(name)] != shapes[-1]]
    assert plan.vacuous == expected == pickle.loads(pickle.dumps(plan)).vacuous
    assert [spec["name"] for spec in plan.to_dict()["specs"] if spec.get("vacuous")] == expected
    assert str(plan).count("kept vacuously") == len(expected)


def test_a_trigger_in_the_past_is_no_vacuity():
    line = mv.System.explore(0, lambda n: [min(n + 1, 2)], {0: ["call"], 1: ["serve"]}.get)
    assert mv.plan(line, "G(call -> F serve)").replan(line, 2).vacuous == []


def test_a_plan_with_open_labels_shows_what_changes():
    text = str(mv.plan(None, ["a & b & c & d & !e", "X(!a & b & c & d & e)", "XXG(!a & b & !c & d & e)"]))
    assert text.splitlines()[-3:] == ["prefix  0: +a +b +c +d", "        1: +e -a", "cycle   2: -c"]
    ring = mv.System.explore("x", {"x": ["y"], "y": ["x"]}.get, lambda state: [])
    text = str(mv.plan(ring, "on & G(on <-> X !on)", undeclared="free"))
    assert text.splitlines()[-3:-1] == ["cycle   0 x: +on", "        1 y: -on"]


def test_a_clipped_plan_says_how_to_get_the_whole():
    wide = str(mv.plan(None, [f"G a_rather_long_name_{n}" for n in range(50)]))
    for size, is_clipped in ((24, False), (25, True)):
        ring = mv.System.explore(0, lambda n, size=size: [(n + 1) % size], lambda n: [])
        assert ("--json" in str(mv.plan(ring, []))) == is_clipped
    assert "--json" in wide
    assert max(map(len, wide.splitlines())) <= 110


def test_a_limit_costs_only_the_prices(monkeypatch):
    def stop(_):
        raise Stop("timeout")

    monkeypatch.setattr(explanations.Explainer, "_prices", stop)
    [why] = mv.explain(mv.plan(None, mv.load_mission(LIFT))).explanations.values()
    assert (len(why.conflict), why.unproven) == (5, ("price",))


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_breaking_points_are_the_same_without_automata(seed, monkeypatch):
    rng = random.Random(seed)
    specs = problems.mission(rng, 5, 0, finite=seed % 2)
    plan = mv.plan(problems.graph(rng, 4, degree=2).system(), specs, finite=seed % 2 == 1)
    expected = mv.explain(plan).explanations
    monkeypatch.setattr(breaking, "affordable_tables", lambda *_: None)
    assert mv.explain(plan).explanations == expected


def test_a_spec_too_large_to_translate_is_explained_in_full(cli):
    run = cli("plan", "--free", "--hard", "a & G !b", "-f", "G(a -> X[30] b)", "--explain", "--json")
    spec = json.loads(run.out)["specs"][1]
    assert (run.code, spec["conflict"], spec["price"], spec["broken_at"]) == (0, ["a & G !b"], None, 30)


def test_cut_changes_are_not_called_missing_steps():
    text = str(mv.plan(None, [" & ".join(f"G sensor_{number}" for number in range(30))]))
    assert "Some changes are left out" in text
    assert "Part of the plan" not in text
    assert "Part of the plan" in str(mv.plan(None, ["G[0..30] !a & F a"]))


def test_a_price_is_not_called_a_cost():
    assert "Insisting on it would lose 3." in str(mv.explain(mv.plan(None, [mv.Spec("G a", 4), "F !a"])))


def test_a_priority_in_words_says_what_to_write(write):
    with pytest.raises(mv.InputError, match=r"m.csv:2: .*'Must'.*make the spec hard"):
        mv.load_mission(write("m.csv", "ltl,Priority\nG a,Must\n"))
