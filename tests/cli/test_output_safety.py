"""The command harms neither the user's files nor their terminal."""

import json
import os
import random
import subprocess
import unicodedata

import pytest

import problems
from conftest import command

GRAPH = 'initial = "x"\nedges = [["x", "x"]]\nlabels.x = ["a"]\n'
HOA = 'HOA: v1 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- State: 0 [0] 0 --END--\n'
MAP = "type octile\nheight 1\nwidth 1\nmap\n.\n"
PRECIOUS = [
    GRAPH,
    f"# the depot\n{GRAPH[:-4]}",
    '[grid]\nrows = ["."]\nstart = [0, 0]\n',
    '{"initial": "x", "edges": [["x", "x"]]}',
    HOA,
    f"/* made by hand */ {HOA}",
    "never { accept_init: skip }",
    "1 0\n0 1 -1\n0 t\n-1\n",
    MAP,
    '[[spec]]\nltl = "F a"\n',
    '[{"ltl": "F a"}]',
    "Night shift\nName;LTL\nfetch;F a\n",
    "# rules\nGF a\n",
    "3: a\n",
    '{"format": 1, "specs": [], "prefix": [], "cycle": []}',
]


def assert_refused(run, path, content):
    assert (run.code, run.out, path.read_bytes()) == (2, "", content)
    assert f"{path}: the report would replace" in run.err


@pytest.mark.parametrize("text", PRECIOUS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_report_replaces_no_system_or_mission(text, encoding, cli, write):
    path = write("precious", text.encode(encoding))
    assert_refused(cli("plan", "--free", "-f", "a", "--html", path), path, text.encode(encoding))


def test_a_report_replaces_nothing_that_an_input_names(cli, write):
    floor, rule = write("floor", MAP), write("rule", HOA)
    grid = write("g.toml", '[grid]\nmap = "floor"\nstart = [0, 0]\nregions.a = [0, 0]\n')
    mission = write("m.toml", '[[spec]]\nautomaton = "rule"\n')
    for path, text in ((floor, MAP), (rule, HOA)):
        assert_refused(cli("plan", grid, "-m", mission, "--html", path), path, text.encode())
        run = cli("check", grid, "-m", mission, "--trace", "cycle{0,0}", "--html", path)
        assert_refused(run, path, text.encode())


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_report_replaces_no_input_under_another_name(link, cli, write, tmp_path):
    mission, other = write("bare", "a"), tmp_path / "report.html"
    link(mission, other)
    assert_refused(cli("plan", "--free", "-F", mission, "--html", other), other, b"a")
    with mission.open() as stdin:
        words = command("plan", "--free", "-F", "-", "--html", other)
        done = subprocess.run(words, stdin=stdin, capture_output=True)
    assert (done.returncode, other.read_text()) == (2, "a")


@pytest.mark.parametrize(("name", "old"), [("r.html", "old"), ("r.json", ""), ("r", "Some notes.\n")])
def test_a_report_replaces_other_files_and_itself(name, old, cli, write):
    path = write(name, old)
    for formula in ("F first", "F second"):
        assert cli("plan", "--free", "-f", formula, "--html", path).code == 0
        assert formula in path.read_text()


def controls(text):
    return [char for char in text if unicodedata.category(char) in ("Cc", "Zl", "Zp") or char == "\u202e"]


@pytest.mark.parametrize("seed", problems.seeds(15))
def test_names_do_not_drive_the_terminal(seed, cli, write):
    rng = random.Random(seed)
    pieces = [*'\n\r\t\x1b\x07\x7f\x85\x9b\u2028\u202e\\";é', "\\x41"]
    first, second, spec, file = (f"{n}{''.join(rng.choices(pieces, k=5))}." for n in "pqrs")
    graph = {"initial": first, "edges": [[first, second], [second, second]], "labels": {second: ["a"]}}
    mission = [{"name": spec, "ltl": "F a"}, {"name": spec * 2, "ltl": "G a"}]
    inputs = write(f"{file}json", json.dumps(graph)), "-m", write("m.json", json.dumps(mission))
    assert controls(cli("plan", *inputs, "--stats", "%K\t%V%F%M%w").out) == ["\t", "\n"]
    for flag in ("--explain", "--json", "--dot"):
        assert set(controls(cli("plan", *inputs, flag).out)) == {"\n"}
    trace = cli("plan", *inputs, "--stats", "%w").out
    assert cli("check", *inputs, "--trace", trace, "--stats", "%s %r").out == "feasible 1\n"


def test_stats_escape_only_controls(cli, write):
    system = write("s.hoa", HOA.replace("Start", 'name: "café\xa01\n\x1b[2J" Start'))
    assert cli("plan", system, "-f", "a", "--stats", "%M").out == "café\xa01\\n\\x1b[2J\n"
