"""Systems and missions as people have them."""

import codecs
import json
import math
import random
from decimal import Decimal
from itertools import product

import networkx
import pytest
import spot

import spot_minviol as mv

import problems
from oracles import assert_best

HEAD = 'HOA: v1\nStates: 2\nStart: 0\nAP: 2 "a" "b"\nAcceptance: 0 t\n'
HOA = HEAD + '--BODY--\nState: [!0&!1] 0 "café"\n1\nState: [0&!1] 1\n1\n--END--\n'
GRAPH = 'initial = "café"\nedges = [["café", "1"], ["1", "1"]]\n[labels]\n1 = ["a"]\n'
MISSION = [mv.Spec("GF a", Decimal("2.5"), name="café"), mv.Spec("G !b", hard=True, name="safe")]
MISSIONS = {
    "m.toml": '[[spec]]\nname = "café"\nltl = "GF a"\nreward = 2.5\n'
    '[[spec]]\nname = "safe"\nltl = "G !b"\nhard = true\n',
    "m.json": '{"spec": [{"name": "café", "ltl": "GF a", "reward": 2.5},\n'
    '{"name": "safe", "ltl": "G !b", "hard": true}]}\n',
    "m.csv": "name,ltl,reward,hard\ncafé,GF a,2.5,\nsafe,G !b,,yes\n",
}
SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


def shape(system):
    """Each state's name, with the name, letters and cost of each of its edges."""
    model = system._model

    def letters(label):
        cubes = model.labels[label].cubes
        masks = (m for m in range(2 ** len(model.props)) if any(m & y == y and not m & n for y, n in cubes))
        return sorted(sorted(p for i, p in enumerate(model.props) if mask >> i & 1) for mask in masks)

    def name(state):
        return mv.model.names.name_text(model.names[state])

    edges = {
        name(s): sorted(
            (name(model.targets[e]), letters(model.edge_labels[e]), model.cost(e)) for e in model.edges(s)
        )
        for s in range(model.states)
    }
    return edges, sorted(map(name, model.initial))


@pytest.mark.parametrize("saving", SAVINGS)
def test_files_as_really_saved(saving, write):
    for name, text in MISSIONS.items():
        assert mv.load_mission(write(name, SAVINGS[saving](text))) == MISSION
        assert mv.load_mission(write("no-suffix", SAVINGS[saving](text))) == MISSION
    for name, text in (("s.hoa", HOA), ("s.toml", GRAPH)):
        system = mv.load_system(write(name, SAVINGS[saving](text)))
        assert shape(system) == ({"café": [("1", [[]], 1)], "1": [("1", [["a"]], 1)]}, ["café"])


def test_a_code_page_is_guessed_only_for_a_spreadsheet(write):
    path = write("m.csv", MISSIONS["m.csv"].encode("cp1252"))
    with pytest.warns(UserWarning, match="Windows-1252.* --encoding"):
        assert mv.load_mission(path) == MISSION
    assert mv.load_mission(path, encoding="cp1252") == MISSION
    with pytest.raises(mv.InputError, match=r"s\.hoa:7: byte 0xe9"):
        mv.load_system(path := write("s.hoa", HOA.encode("cp1252")))
    assert mv.plan(mv.load_system(path, encoding="cp1252"), []).prefix[0].name == "café"


@pytest.mark.parametrize(
    "text",
    [
        "name;ltl;reward;hard\ncafé;GF a;2,5;\nsafe;G !b;;YES\n",
        "Night shift, v2\n\nName, LTL, Reward, Hard\n,,,\ncafé, GF a, 2.50, FALSE\n\nsafe,G !b,,True\n,,,\n",
        'sep=,\n"hard","ltl","name","reward",\n"no","GF a","café","2,5",\n"x","G !b","safe"\n',
        "name\tltl\treward\thard\ncafé\tGF a\t2,5\t\nsafe\tG !b\t\t1\n",
    ],
)
def test_spreadsheets(text, write):
    assert mv.load_mission(write("m.csv", text)) == MISSION


@pytest.mark.parametrize(
    ("cell", "reward"), [("1.234,5", "1234.5"), ("1,234.5", "1234.5"), ("1 000", 1000), ("0,125", "0.125")]
)
def test_grouped_numbers(cell, reward, write):
    assert mv.load_mission(write("m.csv", f"ltl;reward\nF a;{cell}\n"))[0].reward == Decimal(reward)


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_missions_round_trip(seed, write):
    specs = problems.mission(random.Random(seed), priorities=True, penalties=0.2)
    rows = [
        {"name": s.name, "ltl": s.ltl, "priority": s.priority}
        | (
            {"hard": True}
            if s.hard
            else {"penalty": float(s.penalty)}
            if s.penalty
            else {"reward": float(s.reward)}
        )
        for s in specs
    ]
    keys = ["name", "ltl", "priority", "hard", "penalty", "reward"]
    texts = {
        "m.json": json.dumps({"spec": rows}),
        "m.toml": "".join(
            "[[spec]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in r.items()) for r in rows
        ),
        "m.csv": "\n".join(
            [",".join(keys), *(",".join(str(row.get(key, "")) for key in keys) for row in rows)]
        ),
    }
    for name, text in texts.items():
        assert mv.load_mission(write(name, text)) == specs
    lines = mv.load_mission(write("m.ltl", "# rules\n" + "".join(f"{s.reward}: {s.ltl}\n\n" for s in specs)))
    assert [(s.ltl, s.reward) for s in lines] == [(s.ltl, s.reward) for s in specs]


@pytest.mark.parametrize("seed", problems.seeds(60))
def test_hoa_round_trips_and_agrees_with_spot(seed, write):
    graph, specs = problems.any_problem(seed)
    system = mv.load_system(write("a.hoa", graph.hoa()))
    again = mv.load_system(write("b.hoa", system.to_str()))
    assert shape(again) == shape(system)
    assert again.to_str() == system.to_str()
    for options in ("i", "l", "s", "t", "1.1"):
        printed = mv.load_system(write("c.hoa", spot.complete(graph.automaton()).to_str("hoa", options)))
        assert_best(mv.plan(printed, specs), graph.automaton(), specs)
    as_spec = mv.load_mission(write("m.toml", '[[spec]]\nautomaton = "a.hoa"\n'))[0]
    assert spot.are_equivalent(spot.automaton(as_spec.hoa + "\n"), graph.automaton())


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_graphs_round_trip(seed, write):
    graph = problems.graph(random.Random(seed), degree=2)
    edges = [[f"s{a}", f"s{b}", cost] for a, b, _, _, cost in graph.edges]
    labels = {f"s{state}": list(letters[0]) for state, letters in graph.letters.items()}
    initial = [f"s{state}" for state in graph.initial]
    expected = {a: sorted((e[1], [labels[a]], e[2]) for e in edges if e[0] == a) for a in labels}, initial
    multigraph = networkx.MultiDiGraph(initial=initial)
    multigraph.add_nodes_from((name, {"ap": set(true)}) for name, true in labels.items())
    multigraph.add_weighted_edges_from(edges)
    toml = f"initial = {initial}\nedges = {edges}\n[labels]\n" + "".join(
        f"{k} = {v}\n" for k, v in labels.items()
    )
    for system in (
        mv.load_system(write("g.json", json.dumps({"initial": initial, "edges": edges, "labels": labels}))),
        mv.load_system(write("g.toml", toml)),
        mv.System(multigraph),
    ):
        assert shape(system) == shape(mv.load_system(write("g.hoa", system.to_str()))) == expected


@pytest.mark.parametrize("seed", problems.seeds(20))
def test_grids_round_trip(seed, write):
    rng = random.Random(seed)
    rows = ["".join(rng.choice("...@T") if x or y else "." for x in range(6)) for y in range(4)]
    write("a.map", "type octile\nheight 4\nwidth 6\nmap\n" + "\n".join(rows))
    grid = mv.load_system(write("g.toml", '[grid]\nmap = "a.map"\nstart = [0, 0]\nmoves = 8\nwait = false\n'))
    free = {(x, y) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell == "."}
    expected = {
        f"{x},{y}": sorted(
            (f"{u},{v}", [[]], math.dist((x, y), (u, v)))
            for u, v in product(range(x - 1, x + 2), range(y - 1, y + 2))
            if (u, v) != (x, y) and {(u, v), (x, v), (u, y)} <= free
        )
        for x, y in free
    }
    assert shape(grid) == shape(mv.load_system(write("g.hoa", grid.to_str()))) == (expected, ["0,0"])


def test_regions_overlap():
    grid = mv.System.grid(
        rows=["...."], start=(0, 0), regions={"a": [[0, 0, 2, 0]], "b": [[3, 0, 2, 0]], "c": []}
    )
    assert [step.true for step in mv.plan(grid, ["F(b & !a)", "G !c"], finite=True).prefix] == [
        ("a",),
        ("a",),
        ("a", "b"),
        ("b",),
    ]


def test_networkx_attributes_are_selectable():
    graph = networkx.Graph()
    graph.add_node((0, 0), here=True)
    graph.add_node("far", sensors={"goal"})
    graph.add_edge("far", (0, 0), metres=7, weight=1)
    system = mv.System.from_networkx(graph, label="sensors", cost="metres", initial="here")
    plan = mv.plan(system, ["GF goal"])
    assert ([step.name for step in plan.cycle], plan.cost.cycle) == ([(0, 0), "far"], 14)
    with pytest.raises(mv.InputError, match="did you mean 'metres'"):
        mv.System.from_networkx(graph, cost="meters", initial=(0, 0))
    with pytest.raises(mv.InputError, match="to start from"):
        mv.plan(graph, [])


@pytest.mark.parametrize("seed", problems.seeds(30))
def test_teams_match_their_definition(seed):
    rng = random.Random(seed)
    one, two = (problems.graph(rng, 4, degree=2) for _ in range(2))
    one.initial, two.initial, avoid, together = [0], [1], seed % 2 == 0, seed % 4 < 2

    def moves(state):
        a, b = state
        first, second = ([(e[1], e[4]) for e in graph.leaving(at)] for graph, at in ((one, a), (two, b)))
        pairs = (
            product(first, second)
            if together
            else [(m, (b, 0)) for m in first] + [((a, 0), m) for m in second]
        )
        return [((c, d), x + y) for (c, x), (d, y) in pairs if not avoid or (c != d and (c, d) != (b, a))]

    expected, waiting = {}, [(0, 1)]
    while waiting:
        a, b = state = waiting.pop()
        if f"{a},{b}" not in expected:
            true = [f"x_{p}" for p in one.letters[a][0]] + [f"y_{p}" for p in two.letters[b][0]]
            expected[f"{a},{b}"] = sorted((f"{c},{d}", [true], cost) for (c, d), cost in moves(state))
            waiting += [target for target, _ in moves(state)]
    mode = "synchronous" if together else "interleaved"
    team = mv.System.team({"x": one.system(), "y": two.system()}, mode=mode, avoid_collisions=avoid)
    assert shape(team) == (expected, ["0,1"])


def test_builders_stop_at_their_limit():
    with pytest.raises(mv.InputError, match="more than 100 states"):
        mv.System.explore(0, lambda n: [n + 1], lambda n: [], max_states=100)
    grid = mv.System.grid(rows=["." * 9] * 9, start=[0, 0])
    with pytest.raises(mv.InputError, match="more than 100 states"):
        mv.System.team({"a": grid, "b": grid}, max_states=100)


def test_the_corners_of_hoa(write):
    text = """/* a /* nested */ comment --END-- */ HOA: v1 name: "--END-- \\" [" Start: 2 Start: 1
        AP: 2 "a" "b" Alias: @x 0 | !1 Alias: @y !(@x & t) Acceptance: 1 Fin(!0) minviol-weights: "4 1.5"
        extra: 1 "x" --BODY-- State: 2 [@y] 0 State: [f] 1 State: 0 {0} [!!@x /* ] */] 0 --END--"""
    edges, initial = shape(mv.load_system(write("s.hoa", text)))
    assert edges == {"0": [("0", [[], ["a"], ["a", "b"]], 1.5)], "1": [], "2": [("0", [["b"]], 4)]}
    assert initial == ["1", "2"]


def test_formats_that_spot_reads(write):
    automaton = spot.translate("a U b", "BA", "sbacc")
    alternating = (
        'HOA: v1 States: 2 Start: 0&1 AP: 2 "a" "b" Acceptance: 1 Fin(0) --BODY-- '
        "State: 0 [0] 0 State: 1 {0} [!1] 1 [1] 0 --END--"
    )
    for text, kept in (
        (automaton.to_str("spin"), "F b"),
        (automaton.to_str("lbtt"), "F b"),
        (alternating, "F b"),
    ):
        assert mv.plan(mv.load_system(write("s", text)), ["G !b", "F b"]).satisfied == [kept]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("s.hoa", "", "empty"),
        ("s.hoa", HOA[:-20], r"s\.hoa:\d+: .*(cut off|never closed)"),
        ("s.hoa", HOA.replace("States: 2", "States: 2000000000"), "s.hoa:2: .* over the limit"),
        ("s.hoa", HOA.replace("States: 2", "States: 40000000"), "too short"),
        ("s.hoa", HOA.replace("Start: 0\n", ""), "no initial state"),
        ("s.hoa", HOA.replace("[0&!1]", "[0&!2]"), "s.hoa:9: proposition 2 is not declared"),
        ("s.hoa", HOA.replace("[0&!1]", f"[{'(' * 5000}0{')' * 5000}]"), "nested"),
        ("s.hoa", HOA.replace("0 t", "1 Inf(1)"), "no acceptance condition"),
        ("s.hoa", HOA.replace("--BODY", 'minviol-weights: "1 -2"\n--BODY'), "s.hoa:6: .* between 0"),
        ("s.hoa", HOA.replace("--BODY", 'minviol-weights: "1 nan"\n--BODY'), "between 0"),
        ("s.hoa", HOA.replace("--BODY", 'minviol-weights: "1"\n--BODY'), "1 numbers for 2 edges"),
        ("s.hoa", HOA + HOA, "expected one automaton"),
        ("s.dstar", "DRA v2 explicit\nStates: 2000000000\n", "more states"),
        ("s.never", "never { oops", "s.never:1: bad automaton"),
        ("s.toml", GRAPH.replace("edges", "egdes"), "did you mean 'edges'"),
        ("s.toml", GRAPH.replace('"1"]]', '"1", -1]]'), "the cost from '1' to '1'"),
        ("s.toml", GRAPH.replace('"1"]]', '"1", nan]]'), "the cost from '1' to '1'"),
        ("s.toml", GRAPH.replace("1 = ", "cafe = "), "did you mean 'café'"),
        ("s.toml", GRAPH[:30], "bad TOML"),
        ("s.json", "[" * 100_000, "nested too deeply"),
        ("s.json", '{"initial": 1, "initial": 2}', "given twice"),
        ("s.toml", '[grid]\nrows = [".#"]\nstart = [1, 0]', "inside a wall"),
        ("s.toml", '[grid]\nrows = [".#"]\nstart = [0, 1]', "outside the grid"),
        ("s.toml", '[grid]\nrows = ["..", "."]\nstart = [0, 0]', "row 1 has 1 cells"),
        ("s.toml", '[grid]\nmap = "none.map"\nstart = [0, 0]', "none.map: cannot read"),
        ("s.map", "type octile\nheight 1\nwidth 1\nmap\n.\n", r"\[grid\]"),
        ("s.toml", MISSIONS["m.toml"], "this is a mission"),
        ("m.toml", MISSIONS["m.toml"].replace("reward", "rewrd"), "m.toml:3: .* did you mean 'reward'"),
        (
            "m.toml",
            MISSIONS["m.toml"].replace("G !b", "G (b &"),
            r"m.toml:7: bad formula.*\n  G \(b &\n {8}\^",
        ),
        ("m.toml", MISSIONS["m.toml"].replace("2.5", "nan"), "finite and not negative"),
        ("m.json", MISSIONS["m.json"].replace("2.5", "-1"), "m.json:1: .* not negative"),
        ("m.csv", MISSIONS["m.csv"].replace("safe", "café"), "m.csv:3: two specs are named"),
        ("m.csv", MISSIONS["m.csv"].replace("2.5,", "2,5,no"), "m.csv:2: hard must be yes or no"),
        ("m.csv", "ltl,reward\nF a,2,5", "no header"),
        ("m.csv", "ltl;reward\nF a;1.000", "ambiguous"),
        ("m.csv", "formula,reward\nF a,1", "did you mean 'ltl'"),
        ("m.csv", "ltl,reward\n", "no specs"),
        ("m.csv", b"PK\3\4", "workbook"),
        ("m.ltl", "F a\n" + "(" * 60_000 + "a" + ")" * 60_000, "m.ltl:2: the formula is nested"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_bad_files_name_their_cause(name, text, message, write):
    with pytest.raises(mv.InputError, match=message):
        (mv.load_mission if name.startswith("m.") else mv.load_system)(write(name, text))


@pytest.mark.parametrize("stray", ["Hall", " hall", "hall.", "ｈａｌｌ"])
def test_a_stray_spelling_is_not_taken_for_a_new_state(stray, write):
    graph = f'initial = "dock"\nedges = [["dock", "{stray}"], ["hall", "dock"], ["hall", "hall"]]\n'
    with pytest.raises(mv.InputError, match="did you mean 'hall'"):
        mv.load_system(write("s.toml", graph))
    assert mv.load_system(write("s.toml", f'{graph}labels = {{ "{stray}" = [] }}')).num_states() == 3
