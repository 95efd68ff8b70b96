"""Traces with values: each comparison is worked out from them."""

import csv
import io
import random
from fractions import Fraction

import pytest

import spot_minviol as mv

SIGNALS = {"level": {"range": [0, 100]}, "mode": {"values": ["off", "auto"]}}
RULES = ["G(mode = auto & level > 80 -> pump)", "F(level >= 81.5)"]
FULL = {"level": 81.5, "mode": "auto", "pump": True}


def check(prefix, cycle=(), **options):
    return mv.check(None, RULES, prefix, cycle, signals=SIGNALS, **options)


def test_dicts_are_scored_by_their_values():
    plan = check([FULL | {"level": "1/3"}], [FULL])
    assert (plan.status, plan.violated, plan.warnings) == ("feasible", [], [])
    assert [step.values["level"] for step in plan.prefix + plan.cycle] == ["1/3", 81.5]
    assert check([], [FULL | {"pump": False}]).violated == RULES[:1]
    assert check([], [FULL | {"level": 81.4}]).violated == RULES[1:]


def test_a_log_in_csv_is_a_finite_trace():
    log = csv.DictReader(io.StringIO("time,level,mode,pump\n0,12,off,0\n1,90.25,auto,FALSE\n"))
    plan = check(log, finite=True, inputs=["level"])
    assert plan.violated == RULES[:1]
    assert plan.warnings == ["The trace gives values that are not used: 'time'."]


def test_the_comparisons_that_a_step_lists_are_not_trusted():
    saved = check([], [FULL]).to_dict()["cycle"][0]
    assert check([], [saved]).violated == []
    forged = check([], [saved | {"values": {"level": 3, "mode": "auto"}}])
    assert forged.violated == RULES[1:]
    assert not any("level" in name for name in forged.cycle[0].true)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (
            {"levle": 1, "mode": "off", "pump": 0},
            "step 1: there is no value for 'level'; did you mean 'levle'",
        ),
        ({"level": 1, "mode": "off"}, "step 1: there is no value for 'pump'"),
        (FULL | {"level": float("nan")}, "'level' is a number"),
        (FULL | {"level": True}, "'level' is a number"),
        (FULL | {"level": "1e999999999"}, "'level' is a number"),
        (FULL | {"level": "1/0"}, "'level' is a number"),
        (FULL | {"mode": 1}, "'mode' takes the name of a value"),
        (FULL | {"pump": "perhaps"}, "'pump' is true or false"),
        (0, "step 1 gives no values"),
    ],
)
def test_a_value_that_is_missing_or_unreadable_is_an_error(step, cause):
    with pytest.raises(mv.InputError, match=cause):
        check([FULL], [step])


def test_a_value_outside_its_type_is_a_fault():
    assert check([], [FULL | {"level": 101}]).fault == (
        "step 0: 'level' cannot be 101: it is a real number from 0 to 100"
    )
    assert (
        check([], [FULL | {"mode": "eco"}]).fault == "step 0: 'mode' cannot be 'eco': it is one of off, auto"
    )


def test_prev_reads_round_the_cycle():
    rules = ["G(x - prev(x) <= 1)", "GF(x < prev(prev(x)))", "FG(x >= prev(x))"]
    chance = random.Random(1)
    for _ in range(60):
        prefix, cycle = (
            [Fraction(chance.randrange(5), 2) for _ in range(chance.randint(n, 3))] for n in (0, 1)
        )
        run = prefix + cycle * 8
        late = range(len(run) - len(cycle), len(run))
        holds = [
            all(run[at] - run[at - 1] <= 1 for at in range(1, len(run))),
            any(run[at] < run[at - 2] for at in late),
            all(run[at] >= run[at - 1] for at in late),
        ]
        plan = mv.check(None, rules, [{"x": x} for x in prefix], [{"x": x} for x in cycle])
        assert [rule in plan.satisfied for rule in rules] == holds


def test_on_a_system_a_dict_names_its_state_and_a_bare_name_leaves_the_values_open():
    row = mv.System.grid(rows=[".."], start=(0, 0), regions={"dock": [(0, 0)]})
    rules = ["G(dock <-> level > 50)"]

    def on_the_row(*cycle):
        return mv.check(row, rules, [], cycle, signals={"level": {"type": "int"}})

    assert on_the_row({"state": (0, 0), "level": 51}, {"state": "1,0", "level": 51}).violated == rules
    assert (
        "does not allow"
        in on_the_row({"state": (0, 0), "level": 51, "dock": False}, {"state": "1,0", "level": 1}).fault
    )
    chosen = on_the_row("0,0", "1,0")
    assert all((step.values["level"] > 50) == (step.name == (0, 0)) for step in chosen.prefix + chosen.cycle)
    with pytest.raises(mv.InputError, match="add the key 'state'"):
        on_the_row({"level": 1})
