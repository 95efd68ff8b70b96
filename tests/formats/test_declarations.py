"""Tables of signals, and lists of inputs."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest

import spot_minviol as mv
from spot_minviol.model.declarations import as_table, declared_inputs, declared_signals
from spot_minviol.model.signals import Signal


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ({}, Signal("x", "real")),
        ({"range": [0.1, float("inf")]}, Signal("x", "real", Fraction(1, 10))),
        ({"type": "Integer", "range": (None, Decimal("-3"))}, Signal("x", "int", None, -3)),
        ({"type": bool}, Signal("x", "bool")),
        ({"values": ["off", "on"]}, Signal("x", "named", values=("off", "on"))),
        ({"values": [1, 2]}, Signal("x", "int", values=(1, 2))),
        ({"values": [0.5, "1/3"]}, Signal("x", "real", values=(Fraction(1, 2), Fraction(1, 3)))),
        (1e-7, Signal("x", "constant", values=(Fraction(1, 10**7),))),
        (10**30 + 1, Signal("x", "constant", values=(10**30 + 1,))),
        ({"type": "named", "inferred": True}, Signal("x", "named", is_inferred=True)),
    ],
)
def test_a_declaration_survives_json(written, meant):
    signals = declared_signals({"x": written})
    assert signals == (meant,) == declared_signals(signals)
    assert declared_signals(json.loads(json.dumps(as_table(signals)))) == signals


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"x": {"range": [2, 1]}}, "signal 'x': the range from 2 to 1 is empty"),
        ({"x": {"type": "int", "range": [0.2, 0.8]}}, "no whole number"),
        ({"x": {"range": [float("inf"), None]}}, "min must be a finite number"),
        ({"x": {"range": [0, float("nan")]}}, "max must be a finite number"),
        ({"x": {"range": 5}}, r"a range is \[min, max\]"),
        ({"x": {"rnage": [0, 1]}}, "did you mean 'range'"),
        ({"x": {"min": 0}}, "write range"),
        ({"x": {"type": "intger"}}, "did you mean 'integer'"),
        ({"x": {"type": "enum"}}, "list its values"),
        ({"x": {"type": "bool", "range": [0, 5]}}, "no range"),
        ({"x": {"values": []}}, "at least one"),
        ({"x": {"values": [1, 1.0]}}, "listed twice"),
        ({"x": {"values": ["a", 1]}}, "not a mix"),
        ({"x": {"values": [True, False]}}, "type bool"),
        ({"x": {"values": ["a"], "type": "int"}}, "does not fit its type"),
        ({"x": {"values": [7], "range": [0, 5]}}, "does not fit its range"),
        ({"x": [0, 1]}, "a table with range or values"),
        ({"x": True}, "expected a number"),
        ({"x": Decimal("1e999999999")}, "digits"),
        ({"x": "1/0"}, "divides by 0"),
        ({"water level": {}}, "a signal's name"),
        (["x"], "must be a table"),
        ([Signal("x", "int"), Signal("x", "real")], "declared twice"),
    ],
)
def test_mistakes(table, cause):
    with pytest.raises(mv.InputError, match=cause):
        declared_signals(table)


def test_inputs():
    assert declared_inputs("a, b,") == declared_inputs(["a", "b", "a"]) == ("a", "b")
    for wrong in (5, [5], [""], {"a": True}):
        with pytest.raises(mv.InputError, match="input"):
            declared_inputs(wrong)
