"""Signals, inputs, assumptions and notes in every kind of mission file."""

import datetime
import json
import warnings

import pytest
from formats.test_workbooks import book_of

import spot_minviol as mv
from spot_minviol.formats.missions.reader import read_contents
from spot_minviol.model.declarations import as_table

TABLE = {"level": {"type": "real", "range": [-0.5, 100]}, "mode": {"values": ["off", "on"]}, "limit": 80}
SIGNALS = [
    ["Signal", "Type", "Min", "Max", "Unit", "Values", "Input?"],
    ["level", "Real", -0.5, 100, "cm", None, "x"],
    ["mode", None, None, None, None, "off, on", "no"],
    ["limit", "constant", None, None, "cm", 80, None],
]
SPECS = [["name", "ltl", "reward"], ["high", "F(level > limit)", 2], ["over", "F(level > 100)", 5]]
HEADER = "signal;type;min;max;values;input\n"
CSV = HEADER + "level;real;-0,5;100;;TRUE\nmode;enum;;;off|on;\nlimit;;;;80;\n"
DOCUMENTS = {
    "m.toml": 'inputs = ["level"]\n[signals]\nlevel = { range = [-0.5, 100] }\n'
    'mode = { values = ["off", "on"] }\nlimit = 80\n[[spec]]\nltl = "G a"\nassume = true\n',
    "m.json": json.dumps({"signals": TABLE, "inputs": "level", "spec": [{"ltl": "G a", "assume": True}]}),
    "m.yaml": "inputs: [level]\nsignals:\n  level: {range: [-0.5, 100]}\n  mode: {values: [off, on]}\n"
    "  limit: 80\nspec:\n- ltl: G a\n  assume: yes\n",
}


@pytest.fixture
def save(tmp_path):
    def save(content, name="m.csv"):
        if isinstance(content, str):
            (tmp_path / name).write_text(content)
            return tmp_path / name
        content.save(tmp_path / "m.xlsx")
        return tmp_path / "m.xlsx"

    return save


def read(path):
    """The specs, the table of signals, the inputs, and the warnings."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", UserWarning)
        specs, declared, _ = read_contents(path, None)
    assert all((spec._signals, spec._inputs) == declared for spec in specs)
    return specs, as_table(declared.signals), declared.inputs, "\n".join(str(each.message) for each in told)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_documents(name, save):
    assert read(save(DOCUMENTS[name], name)) == ([mv.Spec("G a", assume=True)], TABLE, ("level",), "")


@pytest.mark.parametrize("sheets", [(SPECS, SIGNALS), (SIGNALS, SPECS), (SIGNALS,)])
def test_workbooks(sheets, save):
    specs, *rest = read(save(book_of(*sheets)))
    assert rest == [TABLE, ("level",), ""]
    assert len(specs) == 2 * (SPECS in sheets)


@pytest.mark.parametrize("name", ["s.csv", "s.txt"])
def test_csv(name, save):
    assert read(save("Signals of the pump\n\n" + CSV, name)) == ([], TABLE, ("level",), "")


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        ("x;int;0;;;", {"type": "int", "range": [0, None]}),
        ("x;;−5;n/a;;", {"type": "real", "range": [-5, None]}),
        ("x;int;;;0,5;", {"type": "int", "values": [0, 5]}),
        ("x;;;;1,2,3;", {"type": "int", "values": [1, 2, 3]}),
        ('x;;;;"0,5; 1,5";', {"type": "real", "values": [0.5, 1.5]}),
        ("x;;;;['a', 'b'];", {"values": ["a", "b"]}),
        ("x;const;;;0,5;", 0.5),
        ("x;constant;3;3;;", 3),
        ("x;real;;;2.5;", 2.5),
        ("x;Boolean;0;1;;", {"type": "bool"}),
        ("x;;;;TRUE, FALSE;", {"type": "bool"}),
    ],
)
def test_rows_as_people_write_them(row, meant, save):
    assert read(save(HEADER + row)) == ([], {"x": meant}, (), "")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("s.csv", HEADER + "x;;;;0,5;", ":2: '0,5' is ambiguous"),
        ("s.csv", HEADER + "x;;0;1.000;;", ":2: 1.000 is ambiguous"),
        ("s.csv", HEADER + "x;;0;80 cm;;", ":2: signal 'x': max must be a finite number"),
        ("s.csv", HEADER + "x;int;;;;\nx;int;;;;", ":3: .* twice, first in row 2"),
        ("s.csv", HEADER + ";int;;;;", ":2: .* no name"),
        ("s.csv", HEADER + "x;int;;;;maybe", ":2: input must be yes or no"),
        ("s.csv", HEADER + "x;;;;a, b|c;", "split in two ways"),
        ("s.csv", "signal,type,vaules\n", "did you mean 'values'"),
        ("s.csv", "signal,min,max,value\nx,0,9,5", "a value makes a constant"),
        ("s.csv", "name,type,min\nx,int,0", "a column 'signal'"),
        ("s.csv", CSV, "has no specs; give its path as signals="),
        ("m.toml", "[signals]\nxx = 1\nx = { range = [1, 0] }", ":3: signal 'x'"),
        ("m.toml", '[signals]\ninputs = ["x"]', ":2: .*above the first table"),
        ("m.toml", '[[spec]]\nltl = "a"\ninputs = ["x"]', "above the first table"),
        ("m.toml", "[signal]\nx = 1", "did you mean 'signals'"),
    ],
)
def test_mistakes(name, text, cause, save):
    with pytest.raises(mv.InputError, match=cause):
        mv.load_mission(save(text, name))


def test_a_sheet_that_only_documents_does_no_harm(save):
    wiring = [["signal", "type"], ["level", "4-20 mA"]]
    specs, table, _, said = read(save(book_of([["ltl"], ["F level"]], wiring)))
    assert (specs, table) == ([mv.Spec("F level")], {})
    assert "no signals are read from the sheet 'S2', because of row 2" in said
    with pytest.raises(mv.InputError, match=r":2: sheet 'S2': the type must be"):
        read(save(book_of(SPECS, wiring)))


def test_an_empty_sheet_of_specs_is_refused(save):
    with pytest.raises(mv.InputError, match="the mission has no specs"):
        read(save(book_of(SPECS[:1], SIGNALS)))


def test_signals_that_are_not_read_are_named(save):
    book = book_of(SPECS, SIGNALS, [["variable", "min", "max"], ["x", 0, 1]])
    book["S2"].sheet_state = "hidden"
    _, table, _, said = read(save(book))
    assert not table and "'S2', because it is hidden" in said and "'S3', because it has no column" in said


@pytest.mark.parametrize("text", ["ltl,reward,Assume\na,0,x\nb,1,no\n,,FALSE", "ltl,hard\na,Assume\nb,no"])
def test_assumptions_in_sheets(text, save):
    assert read(save(text)) == ([mv.Spec("a", assume=True), mv.Spec("b")], {}, (), "")


@pytest.mark.parametrize("note", ["the door is shut", "yes", "assume"])
def test_notes_that_are_called_assume_or_input(note, save):
    specs, _, inputs, said = read(save(f"ltl,reward,assume,input,signal\na,2,{note},yes,s"))
    assert (specs, inputs) == ([mv.Spec("a", 2)], ())
    assert specs[0].notes == {"assume": note, "input": "yes", "signal": "s"}
    assert "no spec is an assumption" in said


def test_notes(save):
    header = ["ID", "ltl", "Part", "Due", "ID"]
    book = book_of(
        [header, [7, "a", "pump", datetime.date(2030, 1, 2), "=1+1"], [None, "b", None, None, "z"]]
    )
    book["S1"].merge_cells("C2:C3")
    assert [(spec.name, list(spec.notes.items())) for spec in read(save(book))[0]] == [
        ("a", [("ID", "7"), ("Part", "pump"), ("Due", "2030-01-02")]),
        ("b", [("Part", "pump"), ("ID (E)", "z")]),
    ]


def test_a_path_as_signals(save):
    path = save(CSV)
    mission = [mv.Spec(formula, reward) for _, formula, reward in SPECS[1:]]
    plan = mv.plan(None, mission, signals=path)
    assert (mv.plan(None, mission).reward, plan.reward) == (7, 2)
    assert mv.plan_many([(None, mission)], signals=str(path), jobs=1)[0].reward == 2
    assert mv.check(None, mission, plan.prefix, plan.cycle, signals=path).reward == 2
    assert plan.replan(None, 0, signals=path).reward == 2
    assert mv.alternatives(None, mission, 1, signals=path) == []
    with pytest.raises(mv.InputError, match="declares no signals"):
        mv.plan(None, mission, signals=save("ltl\na"))


def test_the_command(save, cli):
    signals, rules = save(CSV), save("2: F(level > limit)\n5: F(level > 100)", "m.ltl")
    assert cli("plan", "--free", "-F", rules, "-m", signals, "--stats", "%r").out == "2\n"
    words = ("--assume", "G(level < 50)", "--inputs", "level,mode", "--stats", "%r")
    assert cli("plan", "--free", "-m", signals, "-m", rules, *words).out == "0\n"
    for words, cause in (
        (("plan", "--free", "-m", signals), "has no specs"),
        (("plan", "--free", "-m", rules, "--component", "pump"), "no -m file is one"),
        (("plan", "--free", "-m", signals, "-m", save(HEADER + "level;int", "t.csv")), "t.csv: the signal"),
        (("build", "-m", rules, "-m", signals), "has signals (level"),
    ):
        run = cli(*words)
        assert run.code == 2 and cause in run.err


def test_the_steps_of_the_paper_refuse_signals(save):
    with pytest.raises(mv.UnsupportedError, match="has signals"):
        mv.weighted_buchi(mv.load_mission(save(book_of(SPECS, SIGNALS))))
    with pytest.raises(mv.UnsupportedError, match="has signals"):
        mv.weighted_product(None, mv.weighted_buchi(["F(level > 1)"]))
