"""YAML, workbooks, graph files and ROS maps."""

import io
import itertools
import json
import math
import random
import struct
import warnings
import zipfile
import zlib

import networkx
import openpyxl
import pytest
import spot
from PIL import Image

import spot_minviol as mv

import problems

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ROS = """image: map.{kind}
resolution: 0.5
origin: [-1.0, 2.0, {yaw}]
negate: {negate}
occupied_thresh: 0.65
free_thresh: 0.196
"""
DOT = """digraph {
  a [initial=true, pos="0,0"]; b [labels="wet,lab", initial=false, pos="3,4"]
  a -> b [cost=2.5, action=ramp]
}"""
LOMAP = """!Ts
directed: true
init: [a]
graph:
  nodes: {a: {position: !!python/tuple [0, 0]}, b: {prop: !!set {wet: null, lab: null}, position: [3, 4]}}
  edges: [[a, b, {control: ramp, weight: 2.5}]]
"""
GEOJSON = {
    "type": "FeatureCollection",
    "features": [
        {"properties": {"id": 7}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
        {"properties": {"id": 9}, "geometry": {"type": "Point", "coordinates": [3, 4]}},
        {"properties": {"id": 10, "startid": 7, "endid": 9}, "geometry": {"type": "MultiLineString"}},
    ],
}


def two_rooms():
    graph = networkx.DiGraph(initial="a")
    graph.add_nodes_from([("a", {"x": 0.0, "y": 0.0}), ("b", {"labels": "wet,lab", "x": 3.0, "y": 4.0})])
    graph.add_edge("a", "b", cost="2.5", action="ramp")
    return graph


def workbook(*rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Rules")
    for row in rows:
        sheet.append(row)
    book.save(data)
    return data.getvalue()


def png(rows):
    data = io.BytesIO()
    Image.frombytes("L", (len(rows[0]), len(rows)), bytes(itertools.chain(*rows))).save(data, "PNG")
    return data.getvalue()


GRAPHS = {
    "g.graphml": "\n".join(networkx.generate_graphml(two_rooms())),
    "g.gml": "\n".join(networkx.generate_gml(two_rooms())),
    "g.dot": DOT,
    "g.yaml": LOMAP,
}


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.fixture
def ros(save):
    def ros(rows, kind="png", negate=0, yaw=0, more=""):
        header = f"P5\n# by hand\n{len(rows[0])} {len(rows)}\n255\n".encode()
        save(f"map.{kind}", png(rows) if kind == "png" else header + bytes(itertools.chain(*rows)))
        return save("map.yaml", ROS.format(kind=kind, negate=negate, yaw=yaw) + more)

    return ros


@pytest.mark.parametrize(
    "spell", [str, lambda t: "\ufeff" + t.replace("\n", "\r\n"), lambda t: t.encode("utf-16")]
)
@pytest.mark.parametrize("has_suffix", [True, False])
@pytest.mark.parametrize("name", GRAPHS)
def test_graph_files_give_labels_costs_positions_and_actions(name, has_suffix, spell, save):
    system = mv.load_system(save(name if has_suffix else "graph", spell(GRAPHS[name])))
    plan = mv.plan(system, ["F lab"], finite=True, optimize=True)
    steps = [(step.name, step.true, step.position, step.action) for step in plan.prefix]
    assert steps == [("a", (), (0, 0), "ramp"), ("b", ("lab", "wet"), (3, 4), None)]
    assert plan.cost.total == 2.5
    assert plan.to_dict()["prefix"][0] == {
        "state": 0,
        "name": "a",
        "true": [],
        "position": [0, 0],
        "action": "ramp",
    }
    assert "at its own coordinates" in plan.to_str("html")


def test_a_route_graph_is_labelled_with_its_ids(save, cli):
    path = save("routes.geojson", json.dumps(GEOJSON))
    assert cli("plan", path, "--initial", "7", "-f", 'F "9"', "--finite", "--stats", "%r %c").out == "1 5\n"
    assert "--initial" in cli("plan", path, "-f", "true").err


def test_initial_gives_a_start_to_any_file(save):
    hoa = save(
        "s.hoa", 'HOA: v1 AP: 1 "a" Acceptance: 0 t --BODY-- State: [!0] 0 0 State: [0] 1 "end" 1 --END--'
    )
    grid = save("grid.yaml", "grid: {rows: ['.#.'], regions: {a: [2, 0]}}")
    assert mv.plan(mv.load_system(hoa, initial="end"), ["a"]).reward == 1
    assert mv.plan(mv.load_system(grid, initial="2,0"), ["a"]).reward == 1


def test_attributes_that_are_passed_over_are_named():
    graph = networkx.DiGraph([("a", "b", {"length": "7"})], initial="a", symbols=["unused"])
    with pytest.warns(UserWarning, match="'length' is passed over"):
        mv.System(graph)
    assert (
        mv.plan(mv.System.from_networkx(graph, cost="length"), ["X[!] !unused"], finite=True).cost.total == 7
    )
    graph = networkx.DiGraph([("a", "b", {"weight": 5}), ("b", "c", {"cost": 2})], initial="a")
    with pytest.warns(UserWarning, match="'cost', and 'weight' is passed over"):
        assert mv.plan(graph, ["X[2!] true"], finite=True).cost.total == 3


def test_yaml_keeps_names_as_names(save):
    system = mv.load_system(
        save("s.yml", "initial: on\nedges: [[on, no, 0.1], [no, 010]]\nlabels: {no: [off], 010: [y]}")
    )
    mission = mv.load_mission(
        save("m.yaml", "spec:\n- {ltl: F off, hard: yes}\n- {ltl: F y, name: no, reward: 0.1}")
    )
    plan = mv.plan(system, mission, finite=True)
    assert ([step.name for step in plan.prefix], plan.satisfied) == (["on", "no", "010"], ["F off", "no"])
    assert (mission[0].hard, mission[1].line, str(plan.reward)) == (True, 3, "0.1")


def bomb():
    return "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))


def swollen(name, content):
    data = io.BytesIO(workbook(["ltl"], ["a"]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("m.yaml", lambda: "- ltl: ! a", "for a tag"),
        ("m.yaml", lambda: "- ltl: !a U b", "for a tag"),
        ("m.yaml", lambda: "- !!python/object/apply:print [1]", "for a tag"),
        ("m.yaml", lambda: "- {ltl: a, ltl: b}", "given twice"),
        ("m.yaml", bomb, "aliases"),
        ("m.yaml", lambda: "[" * 100_000, "nest(ed too deeply|ing depth)"),
        ("m.xlsx", lambda: swollen("xl/big.xml", bytes(2**26)), "unpacks to more"),
        ("m.xlsx", lambda: swollen("xl/e.xml", '<!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        ("m.ods", lambda: workbook(["ltl"]), "save it as .xlsx or CSV"),
        ("m.csv", lambda: "ltl,rewrad\na,1", "did you mean 'reward'"),
        ("m.csv", lambda: "ltl,Reward (points)\na,1", "did you mean 'reward'"),
        ("m", lambda: DOT, "this is Dot"),
    ],
)
def test_bad_missions_are_named(name, content, cause, save):
    with pytest.raises(mv.InputError, match=cause):
        mv.load_mission(save(name, content()))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("g.dot", "digraph { a -> }", "bad Dot: syntax error"),
        ("g.dot", "digraph { a [initial=maybe] }", "true or false"),
        ("map.yaml", ROS.format(kind="png", negate=0, yaw=0), "name it as `map`"),
        ("map", png([[0]]), "this is an image"),
        ("model", "mdp\nmodule m", "PRISM"),
        ("m.csv", "ltl\na", "that is a mission"),
    ],
)
def test_bad_systems_are_named(name, content, cause, save):
    with pytest.raises(mv.InputError, match=cause):
        mv.load_system(save(name, content))


@pytest.mark.parametrize("name", ["m.csv", "m.xlsx"])
def test_sheets_as_people_keep_them(name, save):
    rows = [
        ["Ward rules"], [], ["ID", "Name", "LTL", "Reward", "Penalty", "Hard", "remarks"],
        [1, "#1", "F a", 2.5, 0, 0, "ask"], ["# old", "", "F b", 9], [2, "dry", "G !b", 0, 2, False],
        [3, "home", "GF a", 0, 0, True], [4, "blank", "F c"], ["", "", "", "", "", "", "a note alone"],
    ]  # fmt: skip
    content = workbook(*rows) if name == "m.xlsx" else "\n".join(",".join(map(str, row)) for row in rows)
    with pytest.warns(UserWarning) as told:
        mission = mv.load_mission(save(name, content))
    assert mission == [
        mv.Spec("F a", "2.5", name="#1"),
        mv.Spec("G !b", penalty=2, name="dry"),
        mv.Spec("GF a", hard=True, name="home"),
        mv.Spec("F c", name="blank"),
    ]
    assert [str(each.message).split(": ", 1)[1] for each in told] == [
        "columns that are passed over: 'remarks'",
        "rows that start with '# ' are passed over: 5",
        "an empty reward counts as 1, in row 8",
    ]


def test_odd_corners_of_csv_and_lists(save):
    with pytest.warns(UserWarning, match="--encoding"):
        assert mv.load_mission(save("m.csv", "name,ltl\ncafé,F a".encode("cp1252")))[0].name == "café"
    assert mv.load_mission(save("q.csv", 'name,ltl\n"a ""b"" , c" ,F a'))[0].name == 'a "b" , c'
    assert len(mv.load_mission(save("m.txt", "[] <> a\n<> b"))) == 2


@pytest.mark.parametrize("seed", problems.seeds(24))
def test_costs_on_a_ros_map_are_dijkstra_s(seed, ros):
    rng = random.Random(seed)
    rows = [[rng.choice([254] * 40 + [0, 205]) for _ in range(21)] for _ in range(14)]
    ratio, reach, negate, yaw = rng.choice([1, 2]), rng.choice([0, 1, 1.5]), seed % 2, rng.choice([0, 0.5])
    walls = [(x, 13 - y) for y, row in enumerate(rows) for x, shade in enumerate(row) if shade != 254]
    floor = networkx.grid_2d_graph(21 // ratio, 14 // ratio)
    floor.remove_nodes_from(
        (x // ratio, y // ratio)
        for x in range(21)
        for y in range(14)
        if any(math.dist((x, y), w) <= reach for w in walls)
    )
    first, last = rng.sample(sorted(max(networkx.connected_components(floor), key=len)), 2)

    def centre(cell):
        point = complex(cell[0] + 0.5, cell[1] + 0.5) * ratio / 2 * complex(math.cos(yaw), math.sin(yaw))
        return [point.real - 1, point.imag + 2]

    path = ros(
        [[255 - s if negate else s for s in row] for row in rows], rng.choice(["png", "pgm"]), negate, yaw
    )
    system = mv.System.grid(
        map=path, start=centre(first), regions={"g": centre(last)}, cell=ratio / 2, radius=reach / 2
    )
    plan = mv.plan(system, ["F g"], finite=True, optimize=True)
    assert system.num_states() == len(floor)
    assert plan.cost.total == pytest.approx(networkx.shortest_path_length(floor, first, last) * ratio / 2)
    assert list(plan.prefix[-1].position) == pytest.approx(centre(last))
    assert mv.check(system, ["F g"], [step.name for step in plan.prefix], finite=True).reward == 1


@pytest.mark.parametrize(("mode", "free"), [("trinary", 2), ("scale", 2), ("raw", 1)])
def test_modes(mode, free, ros):
    path = ros([[255, 254, 128, 100, 0]], more=f"mode: {mode}")
    assert mv.System.grid(map=path, start=(1.2 if mode == "raw" else -0.9, 2.1)).num_states() == free


def test_a_mask_is_a_region(ros, save):
    path = ros([[254] * 4] * 3)
    save("keep.png", png([[254, 0, 254, 254], [254, 0, 254, 254], [254] * 4]))
    regions = {"out": str(path.with_name("keep.png")), "g": [[0.5, 3.0, 1.0, 3.5]]}
    system = mv.System.grid(map=path, start=(-0.75, 3.25), regions=regions)
    assert mv.plan(system, ["!out U g"], finite=True, optimize=True).cost.total == 3.5


def test_an_image_that_unpacks_to_gigabytes_is_refused(ros, save):
    path, header = ros([[254]]), b"IHDR" + struct.pack(">2I5B", 9_000, 9_000, 8, 6, 0, 0, 0)
    save("map.png", png([[254]])[:12] + header + struct.pack(">I", zlib.crc32(header)) + png([[254]])[33:])
    with pytest.raises(mv.InputError, match="pixels, which is the limit"):
        mv.System.grid(map=path, start=(0, 0))


def test_a_robot_in_water_stays_in_water():
    assert mv.System.grid(rows=[".WWW"], start=(1, 0)).num_states() == 3
    assert mv.System.grid(rows=[".WWW"], start=(0, 0)).num_states() == 1


PLAIN = 'HOA: v1 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- State: 0 [0] 0 --END--\n'
ONE_OF_TEN = " | ".join("&".join("!" * (a != b) + str(b) for b in range(10)) for a in range(10))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "HOA: v1 States: 1 --ABORT--\n",
        "--ABORT--\n" + PLAIN,
        PLAIN.replace("v1", "v1.2 properties: odd--ABORT--"),
        PLAIN.replace('1 "a"', "10 " + " ".join(f'"{n}"' for n in "abcdefghij")).replace(
            "[0]", f"[!({ONE_OF_TEN})]"
        ),
        'HOA: v1 Start: 0&2 AP: 1 "a" Acceptance: 1 Fin(0) --BODY-- State: 0 {0} [t] 0&2 [t] 2 '
        "State: 1 [!0] 1 State: 2 [t] 2 --END--",
        'DRA v2 explicit\nComment: "States: 900"\nStates: 1\nAcceptance-Pairs: 1\nStart: 0\nAP: 1 "a"\n---\n'
        "State: 0\nAcc-Sig: +0\n0\n0\n",
    ],
)
def test_what_spot_reads_is_read(text, save):
    assert mv.plan(mv.load_system(save("system", text)), ["a"]).reward == 1


def test_weights_survive_among_other_formats(save, cli):
    weighted = PLAIN.replace("--BODY--", 'minviol-weights: "7" --BODY--')
    path = save("mixed", spot.translate("G a", "BA").to_str("spin") + "\n" + weighted)
    assert cli("plan", path, "-f", "a", "--stats", "%c").out == "10\n70\n"


def test_doubtful_automata_are_read_with_a_warning(save):
    save("none.hoa", "HOA: v1 States: 0 Acceptance: 0 f --BODY-- --END--")
    save("named.never", spot.translate("F a", "BA").to_str("spin").replace("never", "never visit"))
    with pytest.warns(UserWarning, match="accepts nothing|holds the negation"):
        mission = mv.load_mission(save("m.yaml", "- automaton: none.hoa\n- automaton: named.never"))
    assert mv.plan(None, mission).satisfied == ["named.never"]


def test_spot_takes_our_hoa_for_a_kripke_structure():
    text = mv.System.grid(rows=[".."], start=(0, 0), regions={"a": [1, 0]}).to_str()
    assert isinstance(spot.automaton(text + "\n", want_kripke=True), spot.kripke_graph)


@pytest.mark.parametrize("name", ["charset=", "x" * 20_000])
def test_graphviz_takes_any_name(name):
    assert "<svg" in mv.plan(mv.System.explore(name, lambda _: ["z"], lambda _: []), ["true"]).to_str("html")


@pytest.mark.parametrize("name", [*GRAPHS, "g.geojson", "m.xlsx", "m.yaml", "map.yaml", "map.png", "map.pgm"])
@pytest.mark.parametrize("seed", problems.seeds(3))
def test_mutations_never_give_a_traceback(name, seed, save, ros):
    rng, read = random.Random(seed), 0
    path = ros([[254, 254], [0, 254]], "pgm" if name == "map.pgm" else "png")
    others = {
        "g.geojson": json.dumps(GEOJSON),
        "m.xlsx": workbook(["ltl"], ["a"]),
        "m.yaml": "spec:\n- &a {ltl: a}\n- *a",
    }
    original = save(name, (GRAPHS | others).get(name) or path.with_name(name).read_bytes()).read_bytes()
    for _ in range(40):
        at, odd = (
            rng.randrange(len(original)),
            [b"", b"[]", b"{}", b"-1", b"1e999", b"null", b'"', b"\xff", b"true"],
        )
        file = save(name, original[:at] + rng.choice(odd) + original[at + rng.randrange(4) :])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                if name.startswith("map"):
                    read += bool(mv.System.grid(map=path, start=(-0.9, 2.9)))
                else:
                    read += bool(
                        mv.load_mission(file)
                        if name[0] == "m"
                        else mv.load_system(file, initial="7" if "geo" in name else None)
                    )
            except mv.Error as error:
                assert error.args
    assert read < 40


def test_a_strip_thinner_than_a_cell_still_blocks(ros):
    regions = {"wet": [-0.02, 2.0, 0.02, 3.5], "g": [0.8, 2.1]}
    system = mv.System.grid(map=ros([[254] * 4] * 3), start=(-0.9, 2.1), regions=regions)
    assert mv.plan(system, ["!wet U g"]).reward == 0


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["ltl", "reward"], ["a", "=2+3"]], "B2 is a formula with no saved value"),
        ([["name", "Formula", "reward"], ["x", "a", 1]], "did you mean 'ltl'"),
    ],
)
def test_a_sheet_is_not_half_read(rows, cause, save):
    with pytest.raises(mv.InputError, match=cause):
        mv.load_mission(save("m.xlsx", workbook(*rows)))
