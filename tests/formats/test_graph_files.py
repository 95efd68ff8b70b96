"""GraphML, GML, Dot and GeoJSON: all that could change a plan is read, or else named."""

import json
import random

import networkx
import pytest

import spot_minviol as mv

import problems

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
KEYS = """<key id="l" for="node" attr.name="labels" attr.type="string"/>
<key id="c" for="edge" attr.name="cost" attr.type="double"/>
<key id="n" for="node" yfiles.type="nodegraphics"/><key id="e" for="edge" yfiles.type="edgegraphics"/>"""
NODES = '<node id="a"/><node id="b"/>'
FORWARD = [("a", "b", 1)]
BACKWARD = [("b", "a", 1)]
BOTH = FORWARD + BACKWARD


def graphml(body, keys=KEYS, direction='edgedefault="directed"'):
    spaces = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml"'
    return f"<graphml {spaces}>{keys}<graph {direction}>{body}</graph></graphml>"


def yed_node(name, *labels):
    texts = "".join(f"<y:NodeLabel>{label}</y:NodeLabel>" for label in labels)
    return f'<node id="{name}"><data key="n"><y:ShapeNode>{texts}</y:ShapeNode></data></node>'


def yed_edge(tail, head, ends='source="a" target="b"'):
    arrows = f'<y:PolyLineEdge><y:Arrows source="{tail}" target="{head}"/></y:PolyLineEdge>'
    return f'<edge {ends}><data key="e">{arrows}</data></edge>'


def gml(edge, head="directed 1", before=""):
    nodes = 'node [ id 0 label "a" ] node [ id 1 label "b" ]'
    return f"{before}\ngraph [ {head} {nodes} edge [ source 0 target 1 {edge} ] ]"


def edges_of(system):
    model = system._model
    return sorted(
        (model.names[state], model.names[model.targets[edge]], model.cost(edge))
        for state in range(model.states)
        for edge in model.edges(state)
    )


def where(system, name):
    model = system._model
    bit = 1 << model.props.index(name)
    states = [
        state for state in range(model.states) if model.labels[model.state_labels[state]].cubes[0][0] & bit
    ]
    return [model.names[state] for state in states]


@pytest.fixture
def load(tmp_path):
    def load(text, initial="a", **choices):
        (tmp_path / "graph").write_text(text, encoding="utf-8")
        return mv.load_system(tmp_path / "graph", initial=initial, **choices)

    return load


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (graphml(NODES + '<edge source="a" target="b" directed="false"/>'), BOTH),
        (
            graphml(NODES + '<edge source="a" target="b" directed="1"/>', KEYS, 'edgedefault="undirected"'),
            FORWARD,
        ),
        (graphml('<edge source="a" target="b"/>'), FORWARD),
        (graphml(NODES + '<edge id="e" source="a" target="b"/>' * 2), FORWARD * 2),
        (graphml(NODES + yed_edge("none", "standard")), FORWARD),
        (graphml(NODES + yed_edge("diamond", "standard")), FORWARD),
        (graphml(NODES + yed_edge("delta", "none")), BACKWARD),
        (graphml(NODES + yed_edge("standard", "standard")), BOTH),
        (graphml(NODES + yed_edge("none", "none") + '<edge source="b" target="a"/>'), BOTH),
        (gml("", head=""), BOTH),
        (gml("directed 1", head=""), FORWARD),
        (gml("directed 0"), BOTH),
        (gml("# a note\r weight 2", head="Creator Gephi directed 1"), [("a", "b", 2)]),
        (gml('graphics [ sourceArrow "standard" ]'), BACKWARD),
        (gml('graphics [ arrow "both" ]'), BOTH),
        (gml("graphics [ width 2 ]"), FORWARD),
        (gml("weight 1e-05"), [("a", "b", 1e-5)]),
        (gml("weight 2E+15"), [("a", "b", 2e15)]),
        (gml("weight 1.5e3 # 1e5 ]\n"), [("a", "b", 1500)]),
        (gml('note "two\n ] lines" weight 3'), [("a", "b", 3)]),
        (gml("weight 5 key 0 ] edge [ source 0 target 1 key 0 weight 2"), [("a", "b", 2), ("a", "b", 5)]),
        ("digraph { a -> b [dir=back] }", BACKWARD),
        ("digraph { edge [dir=both]; a -> b }", BOTH),
        ("digraph { a -> b [dir=both, arrowtail=none] }", FORWARD),
        ("digraph { a -> b [dir=both, arrowtail=odot] }", FORWARD),
        ("digraph { a -> b [dir=both, arrowhead=none] }", BACKWARD),
        ("digraph { edge [dir=none]; a -> b -> a }", BOTH),
        ("digraph { a:e -> b:w; subgraph { edge [cost=4]; b -> a } }", [("a", "b", 1), ("b", "a", 4)]),
        ('digraph { /* } */ a -> b [tooltip="\\"}", xlabel=<<b>}</b>>] // }\n} // end\n', FORWARD),
    ],
)
def test_edges_are_read_as_written_and_drawn(text, edges, load):
    assert edges_of(load(text)) == edges


@pytest.mark.parametrize(
    ("text", "edges", "warning"),
    [
        (graphml(NODES + yed_edge("none", "none")), BOTH, "no arrowhead lead both ways: 'a' to 'b'"),
        (graphml(NODES + yed_edge("none", "diamond")), FORWARD, "not plain arrowheads"),
        (graphml(NODES + '<edge source="a" target="b"/>', KEYS, ""), BOTH, "no edgedefault"),
        (graphml(NODES + '<edge source="a" target="b" sourceport="p"/>'), FORWARD, "ports"),
        (graphml(NODES + '<Edge source="a" target="b"/>'), [], "'Edge' in <graph>"),
        (graphml(NODES + '<node id="a"/>'), [], "declared twice"),
        (graphml(NODES + "</graph><graph>"), [], "2 graphs"),
        (
            graphml('<node id="a"><graph/></node><node id="b"/><edge source="a" target="b"/>'),
            FORWARD,
            "at a group",
        ),
        (
            graphml('<node id="g"><data key="l">wet</data><graph><node id="a"/></graph></node>'),
            [],
            "group's label",
        ),
        (graphml(yed_node("a", "hall", "wet")), [], "after the first.*'wet'"),
        (graphml('<node id="a"><data key="l">x</data><data key="l">y</data></node>'), [], "given twice"),
        (gml("graphics [ width 2 ]", before='Creator "yFiles"'), BOTH, "no arrowhead"),
        (gml("value 3"), FORWARD, "'value' is passed over"),
        (gml("WEIGHT 3"), FORWARD, "'WEIGHT' is passed over"),
        (gml('] node [ id 2 label "wing" isGroup 1'), FORWARD, "group's label.*'wing'"),
        ("digraph { a -> b [dir=none] }", FORWARD, "write dir=both"),
        ("digraph { a -> b [arrowhead=none] }", FORWARD, "write dir=both"),
        ("graph { a -- b [dir=forward] }", BOTH, "drawn with one arrowhead"),
        ("digraph { a -> b [style=invis] }", FORWARD, "invisible"),
        ("digraph { a -> b:2 }", FORWARD, "port.*'b:2'"),
        ("digraph { a -> b [lhead=cluster_x] }", FORWARD, "to a cluster"),
        ("digraph { subgraph cluster_x { label=wet; a -> b } }", FORWARD, "cluster's label.*'wet'"),
        ("digraph { a -> 2b }", [("a", "2", 1)], "badly delimited number '2b'"),
        ("digraph { a -> b }\n b -> a }", FORWARD, "ends in line 1.*b -> a"),
        ("digraph { a -> b } digraph { b -> a }", FORWARD, "not read: 'digraph"),
        ("digraph { a [label=b]; a -> b }", FORWARD, "'b' has no label"),
        ('digraph { a [label="wet, 2nd"]; b [label=wet] }', [], "'wet, 2nd' is one label"),
        ("digraph { a [label=<<b>wet</b>>]; b [label=wet] }", [], "is one label"),
    ],
)
def test_what_is_not_used_is_named(text, edges, warning, load):
    with pytest.warns(UserWarning, match=warning):
        assert edges_of(load(text)) == edges


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (graphml(NODES + '<edge source="a" target="B"/>'), "'B', which is no node; did you mean 'b'"),
        (graphml(NODES + "<hyperedge/>"), "hyperedge"),
        (graphml('<node id="a"><locator/></node>'), "locator"),
        (graphml(NODES + '<edge source="a" target="b"><graph/></edge>'), "nested in an edge"),
        (graphml(NODES + '<edge source="a" target="b" directed="maybe"/>'), "true or false"),
        (graphml(NODES + '<edge source="a" target="b"><data key="c">1,5</data></edge>'), "not '1,5'"),
        (graphml('<node id="a"><data key="z"/></node>'), "declares the data 'z'"),
        (graphml("<node/>"), "no id"),
        (graphml(NODES) + "<graphml/>", "text after the end"),
        (graphml('<node id="a"><graph>' * 101 + "</graph></node>" * 101), "nested more than 100"),
        (gml("weight 1,5"), "'1,5' in line 2 is no number"),
        (gml("weight NaN"), "between 0 and"),
        (gml("") + " edge [ source 1 target 0 ]", "after the end"),
        (gml("") + " ]", "after the end"),
        (gml("") + gml(""), "more than one graph"),
    ],
)
def test_a_refusal_names_the_cause(text, cause, load):
    with pytest.raises(mv.InputError, match=cause):
        load(text)


@pytest.mark.parametrize("kind", ["", 'yfiles.foldertype="folder"', 'yfiles.foldertype="group"'])
def test_nested_graphs_keep_their_labels_and_their_direction(kind, load):
    inner = '<node id="b"><data key="l">wet</data></node><node id="c"/><edge source="b" target="c"/>'
    group = f'<node id="wing" {kind}><graph edgedefault="undirected">{inner}</graph></node>'
    system = load(graphml(f'<node id="a"/>{group}<edge source="a" target="b"/>'))
    assert edges_of(system) == [("a", "b", 1), ("b", "c", 1), ("c", "b", 1)]
    assert where(system, "wet") == ["b"]


@pytest.mark.parametrize("domain", ['for="{}"', 'for="all"', ""])
def test_defaults_hold_in_their_domain(domain, load):
    keys = f"""<key id="l" {domain.format("node")} attr.name="labels"><default>wet</default></key>
        <key id="c" {domain.format("edge")} attr.name="cost" attr.type="int"><default>7</default></key>"""
    body = '<node id="a"><data key="l"/></node><node id="b"/><edge source="a" target="b"/>'
    system = load(graphml(body, keys))
    assert (edges_of(system), where(system, "wet")) == ([("a", "b", 7)], ["b"])
    assert load(graphml(NODES, keys.replace("wet", ""))).propositions == ("a", "b")


@pytest.mark.parametrize("charset", ["", "charset=latin1", 'charset="ISO-8859-1"', 'charset="big-5"'])
def test_dot_keeps_names_whatever_its_charset(charset, load):
    system = load(f"digraph {{ {charset}\n subgraph é {{ a -> charset_é [action=é] }} }}")
    assert system.propositions == ("a", "charset_é")


def test_a_start_is_found_by_its_label(load):
    text = graphml(
        yed_node("n0", "hall") + yed_node("n1", "dock") + yed_node("n2", "hall") + yed_node("n3", "n0")
    )
    assert mv.plan(load(text, "dock"), ["dock"], finite=True).prefix[0].name == "n1"
    assert mv.plan(load(text, "n0"), ["dock"], finite=True).prefix[0].name == "n0"
    with pytest.raises(mv.InputError, match="labelled 'hall', such as 'n0' and 'n2'"):
        load(text, "hall")
    with pytest.raises(mv.InputError, match="did you mean 'dock'"):
        load(text, "dok")


def test_geojson_has_real_ids_and_other_features(load):
    features = [
        {"properties": {"id": 0.0}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
        {"properties": {"id": 1}, "geometry": {"type": "Point", "coordinates": [3, 4]}},
        {"properties": {"startid": 0, "endid": 1.0}, "geometry": {"type": "LineString"}},
        {"properties": {"name": "zone"}, "geometry": {"type": "Polygon"}},
    ]
    with pytest.warns(UserWarning, match="passed over: 'Polygon'"):
        assert edges_of(load(json.dumps({"features": features}), 0)) == [(0, 1, 5)]
    features[2]["properties"]["endid"] = 1.5
    with pytest.raises(mv.InputError, match=r"whole number, not 1\.5"):
        load(json.dumps({"features": features[:3]}), 0)


@pytest.mark.parametrize("seed", problems.seeds(8))
@pytest.mark.parametrize("write", [networkx.generate_graphml, networkx.generate_gml, None])
def test_what_networkx_writes_comes_back(write, seed, load):
    rng = random.Random(seed)
    graph = networkx.MultiDiGraph() if seed % 2 else networkx.MultiGraph()
    names = ["a", "b c", "é", "1e5", "[x]", "#y"]
    graph.add_nodes_from(names)
    edges = [(*rng.choices(names, k=2), rng.choice([0.0, 1e-7, 2.5, 3e20])) for _ in range(12)]
    graph.add_weighted_edges_from(edges)
    text = "\n".join(write(graph)) if write else networkx.nx_agraph.to_agraph(graph).to_string()
    if not graph.is_directed():
        edges += [(target, source, cost) for source, target, cost in edges if source != target]
    assert edges_of(load(text)) == sorted(edges)


@pytest.mark.parametrize("size", [2_000, 2_001])
def test_names_are_labels_at_any_size(size, load):
    system = load("\n".join(networkx.generate_graphml(networkx.path_graph(size))), "0")
    plan = mv.plan(system, ['F "7"', 'G !"9"', 'F "10"'], finite=True, optimize=True)
    assert (plan.reward, plan.cost.total) == (2, 7)
    assert mv.check(system, ['F "2"', 'F "3"'], ["0", "1", "2"], finite=True).reward == 1
    # Step 2 lies in the past, where the first mission did not read its name.
    again = plan.replan(system, 5, mission=['F "2"', 'F "7"'])
    assert (again.reward, again.prefix[-1].name, len(again.prefix)) == (2, "7", 3)
    with pytest.raises(mv.InputError, match="does not declare"):
        mv.plan(system, ["F nowhere"])


def test_a_team_on_a_large_graph_is_told_the_limit(load):
    system = load("\n".join(networkx.generate_graphml(networkx.path_graph(2_001))), "0")
    with pytest.raises(mv.InputError, match="only up to 2,000 nodes"):
        mv.plan(mv.System.team({"r": system}), ["F r_7"])


def labelled(**labels):
    graph = networkx.DiGraph(initial="a")
    graph.add_nodes_from((name, {"label": label}) for name, label in labels.items())
    return graph


@pytest.mark.parametrize(
    ("text", "parts"), [("ward, east", ["ward", "east"]), ("x;y", ["x", "y"]), ("{wet}", ["wet"]), (" x", [])]
)
def test_a_text_in_python_is_whole_and_split(text, parts):
    system = mv.System(labelled(a=None, b=text))
    assert {name: where(system, name) for name in system.propositions} == {
        name: ["b"] for name in [text, *parts]
    }


def test_a_part_does_not_widen_a_label_that_stands_by_itself():
    with pytest.warns(UserWarning, match="'ward' holds only where"):
        system = mv.System(labelled(a="ward", b="ward, east"))
    assert (where(system, "ward"), where(system, "east")) == (["a"], ["b"])


@pytest.mark.parametrize(("size", "propositions"), [(2, 6), (3, 3)])
def test_parts_never_take_a_graph_past_the_limit(size, propositions, monkeypatch, recwarn):
    monkeypatch.setattr("spot_minviol.base.caps.PROPOSITIONS", 6)
    graph = labelled(**{name: f"{name}1,{name}2" for name in "abc"[:size]})
    assert (len(mv.System(graph).propositions), len(recwarn)) == (propositions, size - 2)


def test_any_text_marks_a_start_in_python():
    graph = networkx.DiGraph([("a", "b")])
    graph.add_nodes_from([("a", {"initial": float("nan")}), ("b", {"initial": "start"})])
    with pytest.warns(UserWarning, match="counts as true"):
        assert mv.System(graph)._model.initial == [1]
