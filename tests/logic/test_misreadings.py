"""Formulas as people type them are read, warned about, or refused with our spelling."""

import json
import re
from pathlib import Path
from typing import Any

import pytest

import spot_minviol as mv
from spot_minviol.base.spotlib import spot
from spot_minviol.logic.parsing import bad_formula, cleaned, parse_formula


@pytest.fixture
def house(tmp_path: Path) -> Any:
    labels = {"porch": ["B", "fog", "bay=3"], "attic": ["XB", "Flood", "bay=0", "R&D", "F1", "R"]}
    edges = [["porch", "attic"], ["attic", "porch"]]
    (file := tmp_path / "house.json").write_text(
        json.dumps({"initial": "porch", "edges": edges, "labels": labels})
    )
    return mv.load_system(file)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("G !Flood", 'Flood was read as F lood; write "Flood"'),
        ("GFFlood", 'write "Flood"'),
        ("F Fog", "Fog was read as F og; write fog"),
        ("F bay=0", 'bay=0 was read as !bay; write "bay=0"'),
        ("F bay=1", 'write "bay=1"'),
        ("G !attic", "'attic' is the name of a state"),
        ("F(B & last)", "does not mark the final step"),
        ("LAST V B", "G(LAST <-> X false)"),
    ],
)
def test_a_slip_is_named_in_the_error_and_in_the_warning(house: Any, text: str, advice: str) -> None:
    with pytest.raises(mv.InputError, match=re.escape(advice)):
        mv.plan(house, [text], finite=True)
    for undeclared in ("false", "free"):
        warnings = mv.plan(house, [text, text], finite=True, undeclared=undeclared).warnings
        assert sum(advice in warning for warning in warnings) == 1


@pytest.mark.parametrize(("text", "advice"), [("F XB", 'write "XB"'), ("B ∪ fog", "write U for until")])
def test_a_slip_among_declared_names_warns(house: Any, text: str, advice: str) -> None:
    (warning,) = mv.plan(house, [text]).warnings
    assert advice in warning


def test_a_name_quoted_in_another_spec_counts_as_a_label() -> None:
    assert 'write "Gate"' in mv.plan(None, ["F Gate", 'G !"Gate"']).warnings[0]
    assert 'write "a+b"' in mv.plan(None, ["F a+b", 'G !"a+b"']).warnings[0]


def test_ordinary_formulas_do_not_warn(house: Any) -> None:
    mission = ["GFB", "X B", 'F "XB"', "GF1", "F B=0", "Ffog", "(B ∩ fog) ∪ F1", "B /* XB ∪ */", 'F "bay=0"']
    assert not mv.plan(house, mission).warnings
    assert not mv.plan(None, ["F last", "Fgoal"]).warnings


def test_the_advice_on_the_final_step_works() -> None:
    mission = [mv.Spec("G(LAST <-> X false)", hard=True), "LAST & X[!] a"]
    plan = mv.plan(None, mission, finite=True)
    assert plan.reward == 0
    assert not any("ordinary proposition" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("GF\xa0a\u2009&\u200bb", "GF a & b"),
        ("a \u2013> b", "a -> b"),
        ("a <\u2014> b", "a <-> b"),
        ("□◊a", "GFa"),
    ],
)
def test_a_word_processors_signs_are_read(typed: str, plain: str) -> None:
    assert parse_formula(typed) == parse_formula(plain)
    assert len(cleaned(typed)) == len(typed)
    assert cleaned(f'F "{typed}"') == f'F "{typed}"'


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("G(a -> b')", "write X b"),
        ("G(a -> next(b))", "write X,"),
        ("always eventually a", "write G,"),
        ("a until b", "write U,"),
        ("F a AND G b", "write &,"),
        ("| F a G ! b", "prefix notation"),
        ("U a b", "prefix notation"),
        ('P>=0.9 [ F "a" ]', "PRISM"),
        ("Pmax=? [ F a ]", "PRISM"),
        ("AG(a)", "CTL"),
        ("F(a = (bay > 3))", "write <-> for ="),
        ("F(bay =< 2)", "The comparisons are"),
        ("G(level => 80 -> a)", "For at least, write >="),
        ("G(a -> prev(b))", "write Y p"),
        ("G(X = 2)", 'write "X" in double quotes'),
        ("G R", 'write "R"'),
        ("F G", 'write "G"'),
        ("G(U -> a)", 'write "U"'),
        ("R & a", 'write "R"'),
        ("F ‘a’", "straight quotes"),
        ("F 'a'", "double quotes"),
        ("a \u2013 b", "en dash"),
        ("a U ⊤", "Write true"),
        ("F bay-1", "hyphens"),
    ],
)
def test_foreign_syntax_gets_our_spelling(text: str, advice: str) -> None:
    with pytest.raises(mv.InputError, match=re.escape(advice)):
        mv.Spec(text)


@pytest.mark.parametrize("text", ['"a-b" & (', "F<=3 a & (", "a U[1..2] O b & (", "G(next -> a=0", "□(a → "])
def test_no_hint_blames_an_innocent_part(text: str) -> None:
    assert str(bad_formula(text, len(text), 1, "why")) == f"bad formula: why\n  {text}\n  {' ' * len(text)}^"


@pytest.mark.parametrize("operator", ["/\\", "\\/", "+", "∩"])
def test_a_long_flat_formula_is_not_deep(operator: str) -> None:
    assert parse_formula(f" {operator} ".join(f"!q{index}" for index in range(1200))).size() == 1200


@pytest.mark.parametrize("name", ["up\ndown", "up\\ndown"])
def test_a_system_keeps_a_line_break_in_a_name(name: str) -> None:
    system = spot.translate(spot.formula.G(spot.formula.ap(name)))
    assert mv.plan(system, ["true"]).run.replay(spot.ostringstream())


def test_a_capitalised_name_is_pointed_out_without_a_system():
    assert 'write "Grant" in double quotes' in mv.plan(None, ["G(Req -> F Grant)"]).warnings[0]
    assert mv.plan(None, ["G(req -> Fgrant)", "GFreq"]).warnings == []
