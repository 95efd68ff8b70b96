"""Slips that would else make a rule say nothing."""

import pytest

import spot_minviol as mv

SIGNALS = {"level": {}, "mode": {"values": ["on", "off"]}, "limit": 80}


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ("G(level > limt)", "did you mean 'limit'?"),
        ("G(mdoe = on)", "did you mean 'mode'?"),
        ("G(Level > 3)", "did you mean 'level'?"),
        ("G(level => 1)", "write level >= 1"),
    ],
)
def test_a_slip_gets_a_warning(rule, warning):
    plan = mv.plan(None, [rule, "G(level < 0 & mode = off)"], signals=SIGNALS)
    assert any(warning in each for each in plan.warnings)


def test_a_numbered_name_is_no_slip():
    assert not mv.plan(None, ["G(level > 3 => level2 > limit)"], signals=SIGNALS).warnings
