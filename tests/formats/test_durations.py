"""Speeds, durations and waits, from every kind of source to the model."""

import json
import pickle
import random
import warnings
from decimal import Decimal
from fractions import Fraction
from math import ceil

import networkx
import pytest

import spot_minviol as mv
from spot_minviol.base.spotlib import spot
from spot_minviol.formats.results.plan_json import fingerprint
from spot_minviol.model.limits import Limits
from spot_minviol.worlds.extension import world_from

WARD = """
speed = 0.5
wait = 2
initial = "dock"
edges = [["dock", "hall", 12], { from = "hall", to = "ward", cost = 3, duration = 40, name = "lift" }]
labels = { ward = "ward" }
"""
WARD_EDGES = [
    ("dock", "dock", 0.002, "wait", None),
    ("dock", "hall", 12, 24_000, None),
    ("hall", "hall", 0.002, "wait", None),
    ("hall", "ward", 3, 40_000, "lift"),
    ("ward", "ward", 0.002, "wait", None),
]
COUNTER = {"variables": {"n": {"start": 0, "range": [0, 2]}}, "move": {"set": {"n": "n + 1"}}}
WEEKS_7 = 49 * 24 * 3600


def edges_of(system):
    """The ends, cost, milliseconds and name of each edge."""
    model = getattr(system, "_model", system)

    def time(edge):
        if model.timing is None:
            return None
        return "wait" if model.is_wait(edge) else model.timing.durations[edge]

    return [
        (
            model.names[state],
            model.names[model.targets[edge]],
            model.cost(edge),
            time(edge),
            model.action(edge),
        )
        for state in range(model.states)
        for edge in model.edges(state)
    ]


def times_of(system):
    return [edge[3] for edge in edges_of(system)]


def line(*attributes, kind=networkx.DiGraph):
    """From node 0 onwards, with an edge for each dict."""
    graph = kind(initial=0)
    graph.add_edges_from((node, node + 1, data) for node, data in enumerate(attributes))
    graph.nodes[len(attributes)]["label"] = "end"
    return graph


@pytest.fixture
def load(write):
    return lambda text, name="system.toml", **choices: mv.load_system(write(name, text), **choices)


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield


def test_a_graph_has_speed_waits_and_durations(load):
    assert edges_of(load(WARD)) == WARD_EDGES
    plan = mv.plan(load(WARD), ["F ward"], finite=True, optimize=True)
    assert [(step.name, step.time) for step in plan.prefix] == [("dock", 0), ("hall", 24), ("ward", 64)]
    assert plan.cost.total == 15


@pytest.mark.parametrize("name", ["system.json", "system.yaml"])
def test_json_and_yaml_have_the_same_keys(load, name):
    lift = {"from": "hall", "to": "ward", "cost": 3, "duration": 40, "name": "lift"}
    document = {"speed": 0.5, "wait": 2, "initial": "dock", "edges": [["dock", "hall", 12], lift]}
    assert edges_of(load(json.dumps(document), name)) == WARD_EDGES


def test_without_time_a_wait_is_a_loop(load):
    system = load('wait = 2\ninitial = "a"\nedges = [{ from = "a", to = "b" }]')
    assert edges_of(system) == [
        ("a", "a", 2, None, None),
        ("a", "b", 1, None, None),
        ("b", "b", 2, None, None),
    ]
    assert times_of(system.extend(speed=4)) == ["wait", 250, "wait"]


def test_a_listed_loop_is_no_wait(load):
    system = load('speed = 1\nwait = 0\ninitial = "a"\nedges = [["a", "a", 0], ["a", "a", 2]]')
    assert times_of(system) == ["wait", 0, 2000]
    assert times_of(system.extend(wait=False)) == [0, 2000]


@pytest.mark.parametrize(
    ("seconds", "milliseconds"),
    [
        (0, 0),
        (0.1, 100),
        (0.1 + 0.2, 300),
        (2.007, 2007),
        (0.0001, 1),
        (1e-300, 1),
        (Decimal("1.0000000000000000000000000000000001"), 1001),
        (Decimal("1e-999999"), 1),
        (Fraction(1, 3), 334),
        (WEEKS_7, WEEKS_7 * 1000),
    ],
)
def test_durations_round_up(seconds, milliseconds):
    assert times_of(mv.System(line({"cost": 1, "duration": seconds}))) == [milliseconds]


def test_a_cost_at_a_speed_agrees_with_exact_arithmetic():
    chance = random.Random(1)
    costs = [Fraction(chance.randrange(10**5), 10 ** chance.randrange(1, 5)) for _ in range(2000)]
    system = mv.System(line(*({"cost": float(cost)} for cost in costs)))
    for speed in ("0.1", "0.3", "0.35", "0.7", "1", "1.1", "2.5", "13.9"):
        expected = [ceil(1000 * cost / Fraction(speed)) for cost in costs]
        assert times_of(system.extend(speed=float(speed))) == expected


@pytest.mark.parametrize(
    ("top", "edge", "message"),
    [
        ("speed = 0", "", "speed must be more than 0"),
        ("speed = -1", "", "speed must be more than 0"),
        ("speed = nan", "", "speed must be"),
        ("speed = inf", "", "speed must be"),
        ('speed = "1 m/s"', "", "speed must be a number"),
        ("speed = true", "", "speed must be a number"),
        ("speed = 1e-9", "", "the edge from 'a' to 'b' takes more than seven weeks"),
        ("wait = true", "", "wait, if not false, must be a number"),
        ("wait = -1", "", "wait, if not false, must be between"),
        ("sped = 1", "", "did you mean 'speed'"),
        ("", ", duration = 1", "the edge from 'b' to 'a' has no duration.*`speed`"),
        ("", ", duration = -1", "the duration from 'a' to 'b' must be between"),
        ("", ", duration = nan", "must be between"),
        ("", ", duration = 1e999999", "seven weeks"),
        ("", f", duration = {WEEKS_7}.001", "seven weeks"),
        ("", ', duration = "2min"', "must be a number of seconds"),
        ("", ", duration = true", "must be a number of seconds"),
        ("", ", durations = 1", "did you mean 'duration'"),
        ("", ", name = 1", "the name of an edge is text"),
        ("labels = { speed = 1 }", "", r"goes above \[labels\]"),
        (
            'action = [{ name = "rest", duration = 1 }]',
            "",
            "the edge from 'a' to 'b' has no duration.*`speed`",
        ),
        ('action = [{ name = "rest", duration = -1 }]', "", "action 'rest'.duration"),
        ('speed = 1\naction = [{ name = "rest", cost = 1e9 }]', "", "'rest' takes more than seven weeks"),
    ],
)
def test_bad_values(load, top, edge, message):
    with pytest.raises(mv.InputError, match=message):
        load(f'{top}\ninitial = "a"\nedges = [{{ from = "a", to = "b"{edge} }}, ["b", "a"]]')


def test_an_action_needs_a_duration_or_a_speed(load):
    with pytest.raises(mv.InputError, match=r"the action 'rest' has no duration.*`speed`"):
        load('initial = "a"\nedges = [{ from = "a", to = "b", duration = 1 }]\naction = [{ name = "rest" }]')


def test_grids(load):
    grid = '[grid]\nrows = ["..", ".."]\nstart = [0, 0]\nmoves = 8\n'
    plain = mv.System.grid(rows=["..", ".."], start=(0, 0), moves=8)
    timed = mv.System.grid(rows=["..", ".."], start=(0, 0), moves=8, speed=2)
    assert times_of(timed) == ["wait", 500, 500, 708] * 4
    for same in (load("speed = 2\n" + grid), load(grid + "speed = 2"), plain.extend(speed=2)):
        assert edges_of(same) == edges_of(timed)
    assert times_of(load("wait = false\nspeed = 2\n" + grid)) == [500, 500, 708] * 4
    assert edges_of(timed.extend(wait=5))[0] == ((0, 0), (0, 0), 0.005, "wait", None)
    assert times_of(timed.extend(wait=False).extend(speed=1)) == [1000, 1000, 1415] * 4
    assert plain._model.timing is None
    with pytest.raises(mv.InputError, match="speed is given both"):
        load("speed = 2\n" + grid + "speed = 2")


def test_a_ros_map_has_metres_a_second(load, write):
    write("hall.pgm", "P2 6 3 255\n" + "254 " * 18)
    write(
        "hall.yaml",
        "image: hall.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2",
    )
    system = load('speed = 0.3\n[grid]\nmap = "hall.yaml"\ncell = 0.15\nstart = [0.05, 0.05]')
    assert times_of(system) == ["wait", 500] * 2


def test_a_new_speed_keeps_own_durations(load):
    system = load(WARD)
    faster = system.extend(speed=2)
    assert times_of(faster) == ["wait", 6000, "wait", 40_000, "wait"]
    assert faster._model.names is system._model.names  # it is no world
    assert edges_of(system) == WARD_EDGES
    assert times_of(faster.extend(**COUNTER)) == times_of(faster)


def test_spot_automata():
    body = "State: [0] 0 1 State: [!0] 1 0 --END--"
    automaton = spot.automaton(f'HOA: v1 States: 2 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- {body}\n')
    system = mv.System(automaton).extend(speed=2, wait=0)
    assert times_of(system) == ["wait", 500] * 2
    assert mv.plan(system, ["G a"]).reward == 1
    assert mv.plan(automaton, ["G a"]).reward == 0


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("0 t --BODY-- State: 0 [0] 0 [!0] 0", "a label on each state"),
        ("1 Inf(0) --BODY-- State: [0] 0 0 {0} 0", "no acceptance"),
    ],
)
def test_automata_that_cannot_wait(load, rest, message):
    system = load(f'HOA: v1 States: 1 Start: 0 AP: 1 "a" Acceptance: {rest} --END--', "system.hoa")
    assert times_of(system.extend(speed=1)) == [1000, 1000]
    with pytest.raises(mv.UnsupportedError, match=message):
        system.extend(wait=0)


def test_a_world_takes_the_time_of_its_ground(load):
    actions = [{"name": "sign", "when": "ward", "duration": 30}, {"name": "beep", "when": "ward", "cost": 2}]
    world = load(WARD).extend(**COUNTER, actions=actions)
    in_ward = [("ward", "ward", 1, 30_000, "sign"), ("ward", "ward", 2, 4000, "beep")]
    assert edges_of(world) == WARD_EDGES + in_ward  # a wait that counted would give more states
    ground, rules = world._model.names.ground, world._model.names.rules
    assert edges_of(world_from(ground, rules, [1], Limits())) == WARD_EDGES[:3]
    with pytest.raises(mv.UnsupportedError, match="along with them"):
        world.extend(speed=1)


def test_a_world_of_one_place(load):
    action = 'action = [{ name = "boil", duration = 90 }]'
    assert times_of(load(action)) == [90_000]
    assert times_of(load("wait = 0\n" + action)) == ["wait", 90_000]


def test_stutter_adds_waits(load):
    edges = '[["a", "b"], ["a", "c", 2], ["c", "d", 3, "last"]]'
    model = load(f'speed = 1\ninitial = "a"\nedges = {edges}')._model.stuttering()
    assert edges_of(model) == [
        ("a", "b", 1, 1000, None),
        ("a", "c", 2, 2000, None),
        ("b", "b", 0, "wait", None),
        ("c", "d", 3, 3000, "last"),
        ("d", "d", 0, "wait", None),
    ]


@pytest.mark.parametrize("wait", [0, 0.7, 1.1, 4.35, 123456.789])
def test_a_team_counts_steps(wait):
    def team(**time):
        robots = {
            name: mv.System.grid(rows=["..."], start=(x, 0), wait=wait, **time) for x, name in enumerate("ab")
        }
        return mv.System.team(robots)

    assert edges_of(team(speed=3)) == edges_of(team())
    with pytest.raises(mv.UnsupportedError, match="a team"):
        team(speed=3).extend(speed=1)
    with pytest.raises(mv.UnsupportedError, match="a team"):
        team(speed=3).extend(actions=[{"name": "rest", "duration": 1}])


GRAPH_FILES = {
    "g.graphml": """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="t" for="edge" attr.name="KEY" attr.type="string"/>
        <key id="c" for="edge" attr.name="cost" attr.type="int"/>
        <graph edgedefault="directed"><node id="a"/><node id="b"/>
        <edge source="a" target="b"><data key="t">2.007</data><data key="c">4</data></edge>
        </graph></graphml>""",
    "g.gml": """graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]
        edge [ source 0 target 1 cost 4 KEY 2.007 ] ]""",
    "g.dot": 'digraph { a -> b [cost=4, KEY="2.007"] }',
    "g.geojson": """{"features": [
        {"properties": {"id": "a"}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
        {"properties": {"id": "b"}, "geometry": {"type": "Point", "coordinates": [0, 4]}},
        {"properties": {"startid": "a", "endid": "b", "metadata": {"KEY": 2.007}}}]}""",
    "g.yaml": "speed: fast\ngraph: {nodes: {a: {}, b: {}}, edges: [[a, b, {weight: 4, KEY: 2.007}]]}",
}


@pytest.mark.parametrize("name", GRAPH_FILES)
@pytest.mark.parametrize(("key", "chosen"), [("duration", None), ("travel_time", None), ("time", "time")])
def test_graph_files(load, name, key, chosen):
    system = load(GRAPH_FILES[name].replace("KEY", key), name, initial="a", duration=chosen)
    assert edges_of(system) == [("a", "b", 4, 2007, None)]


def test_an_undirected_edge_takes_its_time_both_ways():
    graph = line({"cost": 1, "t": 1}, {"cost": 1, "t": 2}, kind=networkx.Graph)
    assert times_of(mv.System.from_networkx(graph, duration="t")) == [1000, 1000, 2000, 2000]


def test_a_duration_is_pointed_out_only_where_there_is_no_cost():
    with pytest.warns(UserWarning, match="each edge is 1, and 'duration' is passed over as a cost"):
        assert edges_of(mv.System(line({"duration": 5}))) == [(0, 1, 1, 5000, None)]
    assert edges_of(mv.System.from_networkx(line({"duration": 5}), cost="duration")) == [
        (0, 1, 5, 5000, None)
    ]
    with pytest.warns(UserWarning, match="'travel_time' is passed over; choose it with --duration"):
        assert times_of(mv.System(line({"cost": 1, "duration": 5, "travel_time": 6}))) == [5000]


def test_a_gap_in_an_unasked_attribute_leaves_no_time():
    graph = line({"cost": 2, "duration": 5}, {"cost": 3})
    system = mv.System(graph)
    assert times_of(system) == [None, None]
    assert mv.plan(system, ["F end"], finite=True).cost.total == 5
    with pytest.raises(mv.Error, match="the edge from '1' to '2' has no 'duration'") as caught:
        mv.plan(system, ["F<=9s end"], finite=True)
    assert "speed" in str(caught.value)
    assert times_of(system.extend(speed=1)) == [5000, 3000]
    with pytest.raises(mv.InputError, match=r"the edge from '1' to '2' has no 'duration'.*`speed`"):
        mv.System.from_networkx(graph, duration="duration")


@pytest.mark.parametrize("value", ["00:05", -1, float("nan"), float("inf"), 1e12, True, [1]])
def test_an_unasked_attribute_need_not_be_a_duration(value):
    graph = line({"cost": 2, "duration": 5}, {"cost": 3, "duration": value})
    with pytest.warns(UserWarning, match="no time, because of 'duration' of the edge from '1' to '2'"):
        assert edges_of(mv.System(graph)) == [(0, 1, 2, None, None), (1, 2, 3, None, None)]
    with pytest.raises(mv.InputError, match="'duration' of the edge from '1' to '2': a duration must be"):
        mv.System.from_networkx(graph, duration="duration")


def test_an_unasked_attribute_asks_nothing_of_actions():
    system = mv.System(line({"cost": 2, "duration": 5}))
    rest = {"name": "rest", "when": "end"}
    assert times_of(system.extend(actions=[rest])) == [None, None]
    assert times_of(system.extend(actions=[rest], speed=1)) == [5000, 1000]
    assert times_of(system.extend(actions=[rest | {"duration": 2}])) == [5000, 2000]


def test_unasked_durations_of_zero_change_no_plan():
    graph = line({"cost": 2, "duration": 0})
    graph.add_edge(1, 0, cost=3, duration=0)
    plan = mv.plan(graph, ["GF end"], optimize=True)
    assert (plan.status, plan.reward, plan.cost.cycle) == ("optimal", 1, 5)


def test_the_flag(cli, write):
    path = write("g.dot", "digraph { a -> b [cost=4, secs=1.5] }")
    assert 'minviol-durations: "1.5"' in cli("convert", path, "--initial", "a", "--duration", "secs").out
    assert "did you mean 'secs'" in cli("convert", path, "--initial", "a", "--duration", "sec").err
    assert "has none" in cli("convert", write("g.toml", WARD), "--duration", "secs").err


def test_hoa_keeps_time(load):
    text = load(WARD).to_str()
    assert (
        'minviol-durations: "wait 24 wait 40 wait"\nminviol-speed: "0.5"\nminviol-weights: "2 12 2 3 2"'
        in text
    )
    again = load(text, "system.hoa")
    assert [edge[:4] for edge in edges_of(again)] == [edge[:4] for edge in WARD_EDGES]
    assert again.to_str() == text
    assert spot.automaton(text + "\n").num_edges() == 5


def test_the_hoa_of_a_plan_keeps_time(load):
    plan = mv.plan(load(WARD), ["F ward"], finite=True, optimize=True)
    assert times_of(load(plan.to_str("hoa"), "plan.hoa")) == [24_000, 40_000]


def hoa_with(header):
    body = "State: 1 [t] 1 State: 0 [f] 0 [t] 1"
    return f"HOA: v1 States: 2 Start: 0 Acceptance: 0 t\n{header}\n--BODY-- {body} --END--"


def test_hoa_lists_durations_in_file_order(load):
    system = load(hoa_with('minviol-durations: "wait 7 0.25"'), "system.hoa")
    assert edges_of(system) == [(0, 1, 1, 250, None), (1, 1, 0.001, "wait", None)]
    assert times_of(load(hoa_with('minviol-speed: "4"'), "system.hoa")) == [250, 250]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ('minviol-durations: "1"', "1 numbers for 3 edges"),
        ('minviol-durations: "1 1 soon"', "a number of seconds"),
        ('minviol-durations: "1 1 sNaN"', "between 0"),
        ('minviol-durations: "1 1 wait"', "no loop"),
        ('minviol-speed: "0"', "more than 0"),
        ('minviol-speed: "fast"', "must be a number"),
    ],
)
def test_bad_headers(load, header, message):
    with pytest.raises(mv.InputError, match=f"system.hoa:2: .*{message}"):
        load(hoa_with(header), "system.hoa")


def test_the_fingerprint_sees_durations():
    grid = mv.System.grid(rows=["..."], start=(0, 0))
    prints = [fingerprint(each._model) for each in (grid, grid.extend(speed=1), grid.extend(speed=2))]
    assert len(set(prints)) == 3
    assert prints[0] == "a8867962fdbfc736"  # as in release 1.1.0


def test_a_duration_that_no_spec_reads_leaves_the_fingerprint_alone():
    def saved(spec, **time):
        graph = networkx.DiGraph(initial="x")
        graph.add_node("x", labels=["a"])
        graph.add_edge("x", "x", cost=1, **time)
        return mv.plan(graph, [spec], optimize=True).to_dict()["system"]

    assert saved("GF a", duration=3) == saved("GF a")
    assert saved("G F<=9s a", duration=3) != saved("G F<=9s a", duration=4)


def test_pickles(load):
    assert times_of(pickle.loads(pickle.dumps(load(WARD))).extend(speed=1))[1] == 12_000
    old = mv.System.grid(rows=[".."], start=(0, 0))
    for field in ("timing", "stated", "why_untimed"):
        del vars(old._model)[field]
    assert times_of(pickle.loads(pickle.dumps(old)).extend(speed=1)) == ["wait", 1000] * 2
