"""FRET's exports as missions."""

import json
import pickle

import pytest

import spot_minviol as mv
from spot_minviol.formats.missions.fret import is_fret, read_fret


def rule(name, formula, component="tank", finite=None, text="the tank shall behave", **semantics):
    semantics |= {"component_name": component, "ftInfAUExpanded": formula, "ftExpanded": finite}
    return {"reqid": name, "project": "plant", "fulltext": text, "semantics": semantics}


def variable(name, role, kind, assignment="", component="tank"):
    row = {"project": "plant", "component_name": component, "variable_name": name}
    return row | {"idType": role, "dataType": kind, "assignment": assignment}


def read(rules, variables=(), component=None):
    return read_fret({"requirements": rules, "variables": list(variables)}, "plant.json", component)


@pytest.mark.parametrize(
    ("written", "ours"),
    [
        ("(G (((a & b) & (! c)) -> (X (x <= 2.50))))", "G(a & b & !c -> X(x <= 2.5))"),
        ("((G (((! a) & (X a)) -> (X (F[0,3] b)))) & (a -> (F[0,3] b)))", "G(a & !Y a -> F<=3(b))"),
        ("(LAST V (FTP | (a V b)))", "G(!Y true | (a R b))"),
        ("(G (FULL -> ((H & X1) | (T V S))))", 'G("FULL" -> ("H" & X1) | (T R "S"))'),
        ("(G (FTP | (preReal(0.0,x) < x)))", "G(!Y true | prev(x) < x)"),
        ("(LAST V <b><i>(a & ! b => c <=> d)</i></b>)", "G((a & !b -> c) <-> d)"),
        ("(X ((G (((! a) & (X a)) -> (X b))) & (a -> b)))", "X(G(!a & X a -> X b) & (a -> b))"),
        ("(x = ((1e2 - (y + z)) / 4.0))", "x == 0.25 * (100 - (y + z))"),
    ],
)
def test_formulas_read_well(written, ours):
    assert read([rule("R", written)])[0].ltl == ours


def test_only_exports_are_recognised():
    assert is_fret([rule("R", "a")])
    assert is_fret({"requirements": [rule("R", "a")]})
    assert not any(map(is_fret, [[], [{"ltl": "a"}], {"spec": []}, {"requirements": 3}, "reqid", None]))


def test_ids_notes_and_assumptions():
    heading = {"reqid": "Filling", "fulltext": "", "semantics": {}}
    rules = [
        rule("R", "a") | {"rationale": "why"},
        heading,
        rule("R", "b"),
        rule("R (2)", "c"),
        rule("", "d"),
    ]
    specs = read([*rules, rule("Tank_Assumption_1", "e")])
    assert [spec.name for spec in specs] == ["R", "R (3)", "R (2)", "requirement 5", "Tank_Assumption_1"]
    assert [(spec.reward, spec.assume) for spec in specs] == [(1, False)] * 4 + [(0, True)]
    assert specs[0].notes == {"text": "the tank shall behave", "rationale": "why"}


def test_types_constants_and_inputs(tmp_path):
    rules = [rule("between", "(G ((level > low) & (level < (low + 1))))"), rule("count", "(G (n < 0))")]
    variables = [
        variable("level", "Input", "double"),
        variable("level", "Output", "integer", component="valve"),
        {"variable_name": "level", "component_name": "tank", "modeldoc": True, "dataType": ["int8"]},
        variable("low", "Internal", "double", "2.0 * 1.5"),
        variable("n", "Output", "unsigned integer"),
        variable("unused", "Input", "boolean"),
    ]
    path = tmp_path / "plant.json"
    path.write_text(json.dumps({"requirements": rules, "variables": variables}))
    mission = mv.load_mission(path)
    plan = mv.plan(None, mission)
    assert (plan.status, plan.violated) == ("optimal", ["count"])
    assert mission[0]._inputs == ("level",)


def test_a_counter_is_defined_by_a_hard_spec():
    rules = [rule("reaches", "(F (n = 2))"), rule("skips", "(X (n = 2))")]
    mission = read(rules, [variable("n", "Internal", "integer", "0 -> if pre n < 2 then pre n + 1 else 0")])
    assert [spec.name for spec in mission if spec.hard] == ["definition of n"]
    assert mv.plan(None, mission).violated == ["skips"]


def test_a_finite_plan_reads_the_finite_formula():
    rules = [rule("soon", "(F[0,3] a)", finite="((F[0,3] a) | (F[0,2] LAST))"), rule("never", "(G (! a))")]
    mission = pickle.loads(pickle.dumps(read(rules)))
    assert mv.plan(None, mission).reward == 1
    assert mv.plan(None, mission, finite=True).satisfied == ["soon", "never"]


def test_a_trigger_at_the_first_step_is_not_vacuous():
    upon = rule("upon", "((G (((! a) & (X a)) -> (X b))) & (a -> b))")
    assert not mv.plan(None, read([upon, rule("on", "(G a)")])).vacuous
    assert list(mv.plan(None, read([upon, rule("off", "(G (! a))")])).vacuous) == ["upon"]


def test_components():
    unparsed = {"reqid": "draft", "project": "plant", "fulltext": "the valve shall be nice", "semantics": {}}
    rules = [rule("T", "a"), rule("V", "b", "valve"), unparsed]
    assert [spec.name for spec in read(rules, component="tank")] == ["T"]
    for component, message in [
        (None, "several.*'tank', 'valve'"),
        ("Tank", "mean 'tank'"),
        ("valve", "draft"),
    ]:
        with pytest.raises(mv.InputError, match=message):
            read(rules, component=component)


def test_projects_that_share_a_component_are_kept_apart():
    rules = [rule("old", "a"), rule("new", "b") | {"project": "next"}]
    assert [spec.name for spec in read(rules, component="next/tank")] == ["new"]


def test_every_unreadable_rule_is_named():
    faults = {
        "square": (rule("", "((x * x) > 1)"), "'x * x' is not linear"),
        "sine": (rule("", "(sin(x) > 0)"), "function sin"),
        "halves": (rule("", "((n / 2) = 1)"), "whole numbers"),
        "zero": (rule("", "((x / 0) = 1)"), "by zero"),
        "likely": (rule("", "a", probability="bound"), "probabilistic"),
        "prose": (rule("", None), "not formalised"),
        "cut": (rule("", "(G (a &"), "ends too soon"),
        "deep": (rule("", "(" * 5000), "nested"),
        "long": (rule("", " & ".join(["a"] * 5000)), "nested"),
        "old": (rule("", "persisted(9999, a)"), "looks back"),
        "mistyped": (rule("", "(G n)"), "n is a number"),
        "hidden": (rule("", "(area > 1)"), "not linear"),
    }
    variables = [variable("n", "Output", "integer"), variable("area", "Internal", "double", "x * y")]
    with pytest.raises(mv.InputError) as caught:
        read([rule("fine", "a"), *(row | {"reqid": name} for name, (row, _) in faults.items())], variables)
    first, *lines = str(caught.value).splitlines()
    assert first.startswith("plant.json: 12 requirements")
    for line, (name, (_, cause)) in zip(lines, faults.items(), strict=True):
        assert f"'{name}'" in line
        assert cause in line


def test_what_is_not_used_gets_a_warning():
    rules = [rule("A", "a", text="within 2 seconds"), rule("B", "b", text="for 1 minute")]
    with pytest.warns(UserWarning, match="'A' and 'B' have different units"):
        read(rules)
    with pytest.warns(UserWarning, match="no assignment.*: a"):
        read(rules[:1], [variable("a", "Internal", "boolean")])
    with pytest.warns(UserWarning, match="unknown type.*: a"):
        read(rules[:1], [variable("a", "Output", "fixdt(1,16)")])


@pytest.mark.parametrize(
    ("kind", "kept"),
    [
        ("double", ["fraction", "negative"]),
        ("integer", ["negative"]),
        ("int32", ["negative"]),
        ("Int8", ["negative"]),
        ("uint16", []),
        ("unsigned integer", []),
    ],
)
def test_whole_numbers_by_each_of_their_names(kind, kept):
    rules = [rule("fraction", "F (n > 0 & n < 1)"), rule("negative", "F (n < 0)")]
    assert mv.plan(None, read(rules, [variable("n", "Output", kind)])).satisfied == kept
