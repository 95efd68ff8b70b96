"""How a file's kind is told, and what is said of one that is not read."""

import json
import tracemalloc

import pytest

import spot_minviol as mv
from spot_minviol.base import caps
from spot_minviol.base.spotlib import spot

OTHER_SUFFIXES = [
    ".txt", ".pml", ".smv", ".yaml", ".dot", ".gml", ".graphml", ".xlsx", ".edgelist", ".pm", ".png", ".gz",
    ".geojson", ".decl",
]  # fmt: skip
ALWAYS_A = spot.translate("G a", "BA")
SYSTEMS = {
    "hoa": ALWAYS_A.to_str("hoa"),
    "never": "/* made by hand */\n" + ALWAYS_A.to_str("spin"),
    "lbtt": ALWAYS_A.to_str("lbtt"),
    "toml": '# a loop\ninitial = "s"\nedges = [["s", "s"]]\nlabels = { s = ["a"] }\n',
    "json": json.dumps({"initial": "s", "edges": [["s", "s"]], "labels": {"s": ["a"]}}, indent="\t"),
}
MISSIONS = {
    "toml": '[[spec]]\nltl = "F a"\nreward = 2\n',
    "json": '{"spec": [{"ltl": "F a", "reward": 2}]}',
    "csv": "ltl,reward\nF a,2\n",
    "formulas": "# one rule\n2: F a\n",
}


def written(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize("kind", SYSTEMS)
def test_a_system_is_read_under_the_name_of_another_kind(tmp_path, kind):
    for suffix in OTHER_SUFFIXES:
        system = mv.load_system(written(tmp_path / f"system{suffix}", SYSTEMS[kind]))
        assert mv.plan(system, [mv.Spec("G a", 2), "F !a"]).reward == 2, suffix


@pytest.mark.parametrize("kind", MISSIONS)
def test_a_mission_is_read_under_the_name_of_another_kind(tmp_path, kind):
    for suffix in [*OTHER_SUFFIXES, ".hoa"]:
        assert mv.load_mission(written(tmp_path / f"m{suffix}", MISSIONS[kind])) == [mv.Spec("F a", 2)], (
            suffix
        )


@pytest.mark.parametrize("first", ['"room=0" U a', "never -> a", "mdp", "graph & a", "a.b=0"])
def test_formulas_that_start_like_another_kind_are_formulas(tmp_path, first):
    specs = mv.load_mission(written(tmp_path / "rules.txt", f"{first}\nF b\n"))
    assert [spec.ltl for spec in specs] == [first, "F b"]


def test_yaml_in_flow_style_is_not_taken_for_json(tmp_path):
    assert mv.load_mission(written(tmp_path / "m.yaml", "[{ltl: F a, reward: 2}]")) == [mv.Spec("F a", 2)]


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.pml", "/* a model */\nactive proctype main() { skip }\n", "SMV or Spin"),
        ("a.edgelist", "0 1\n1 0\n", "an edge list"),
    ],
)
def test_a_system_that_only_starts_like_an_automaton_is_named(tmp_path, name, text, kind):
    with pytest.raises(mv.InputError, match=kind):
        mv.load_system(written(tmp_path / name, text))


@pytest.mark.parametrize("name", ["rules.decl", "rules.txt", "rules.ltl"])
@pytest.mark.parametrize("text", ["activity ask\nInit[ask] | |\n", "Chain Response[ask, tell] | | |\n"])
def test_a_declare_model_is_named(tmp_path, name, text):
    with pytest.raises(mv.InputError, match="a Declare model; write its rules as formulas"):
        mv.load_mission(written(tmp_path / name, text))


@pytest.mark.parametrize("name", ["big.yaml", "big.toml", "big.dot", "big"])
def test_a_large_document_is_refused_before_it_is_read(tmp_path, name):
    with open(tmp_path / name, "wb") as file:
        file.write(b"# a comment\n" * 10_000)
        file.truncate(caps.DOCUMENT_BYTES + 1)
    tracemalloc.start()
    try:
        with pytest.raises(mv.InputError, match="larger than 256 MiB"):
            mv.load_system(tmp_path / name)
        assert tracemalloc.get_traced_memory()[1] < caps.DOCUMENT_BYTES / 10
    finally:
        tracemalloc.stop()


def test_only_an_automaton_may_pass_the_limit_of_a_document(tmp_path, monkeypatch):
    monkeypatch.setattr(caps, "DOCUMENT_BYTES", len(SYSTEMS["toml"]))
    assert mv.load_system(written(tmp_path / "at", SYSTEMS["toml"])).num_states() == 1
    with pytest.raises(mv.InputError, match="larger than"):
        mv.load_system(written(tmp_path / "over", SYSTEMS["toml"] + "\n"))
    for kind in ("hoa", "never"):
        assert mv.load_system(written(tmp_path / kind, SYSTEMS[kind] + "\n" * 2**21)).num_states() == 1
