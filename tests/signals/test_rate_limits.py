"""Bounds on abs, min and max, and what is said when prev leaves a result open."""

import itertools
import operator

import pytest

import spot_minviol as mv

TERMS = {
    "abs(x - y) - 1": lambda x, y: abs(x - y) - 1,
    "x - 2 * abs(y)": lambda x, y: x - 2 * abs(y),
    "max(x, y) + 2 * min(x, -y)": lambda x, y: max(x, y) + 2 * min(x, -y),
    "1 - max(abs(x), y) - min(x, y)": lambda x, y: 1 - max(abs(x), y) - min(x, y),
}
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@pytest.mark.parametrize("term", TERMS)
def test_bounds_on_functions_agree_with_python(term):
    points = list(itertools.product([-1, 0, 2], [-1, 1]))
    truths = {
        f"F(x == {x} & y == {y} & {term} {sign} 0)": holds(TERMS[term](x, y), 0)
        for x, y in points
        for sign, holds in RELATIONS.items()
    }
    plan = mv.plan(None, list(truths))
    assert plan.status == "optimal"
    assert set(plan.satisfied) == {spec for spec in truths if truths[spec]}


def test_a_long_ramp_under_a_rate_limit_is_found():
    plan = mv.plan(None, ["x == 0", "G(abs(x - prev(x)) <= 1)", "F(x >= 40)"])
    assert (plan.status, plan.reward) == ("optimal", 3)


def test_open_penalties_are_not_blamed_on_a_missing_range():
    smooth = mv.Spec("G(abs(x - prev(x)) <= 1)", penalty=1)
    jump = mv.Spec("x == 0 & X X(x == 5)", hard=True)
    plan = mv.plan(None, [smooth, jump], signals={"x": {"range": [0, 5]}})
    assert plan.status == "optimal" or "fewer penalties" in plan.warnings[0]
