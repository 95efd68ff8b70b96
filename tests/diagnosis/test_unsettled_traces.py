"""Traces that leave values open: all their steps count, and a search that gives up proves nothing."""

import pytest

import spot_minviol as mv

ROW = mv.System.grid(rows=["....."], start=(0, 0), regions={"b": [(4, 0)]})
ACROSS = [(x, 0) for x in range(5)]


@pytest.mark.parametrize(
    ("open_spec", "options"),
    [
        ("G p", {"undeclared": "free"}),
        ("G(v > 3)", {"signals": {"v": {"type": "real"}}}),
        ("G(v - prev(v) <= 1)", {"signals": {"v": {"type": "real"}}}),
    ],
)
def test_a_finite_trace_is_judged_to_its_end(open_spec, options):
    soft = mv.check(ROW, [open_spec, "G !b"], ACROSS, [], finite=True, **options)
    assert ([step.name for step in soft.prefix], soft.violated) == (ACROSS, ["G !b"])
    hard = mv.check(ROW, [open_spec, mv.Spec("G !b", hard=True)], ACROSS, [], finite=True, **options)
    assert hard.status == "infeasible"


@pytest.mark.parametrize(
    ("rule", "status"), [("G(Y true -> odo > prev(odo))", "unknown"), ("G(odo > prev(odo))", "infeasible")]
)
def test_a_hard_spec_is_broken_only_if_no_values_keep_it(rule, status):
    verdict = mv.check(ROW, [mv.Spec(rule, hard=True)], [], ACROSS[:2], signals={"odo": {"type": "real"}})
    assert verdict.status == status
    assert ("breaks the hard spec" in str(verdict)) == (status == "infeasible")


def test_a_search_that_gave_up_names_no_limit():
    plan = mv.plan(None, [mv.Spec("G(x > prev(x) | !Y true)", hard=True)])
    assert (plan.status, plan.stopped_by) == ("unknown", None)
    assert "No plan was found, but it is not proven that there is none." in str(plan)


def test_of_equally_good_letters_a_trace_takes_the_cheapest(write):
    header = 'HOA: v1\nStates: 1\nStart: 0\nAP: 2 "a" "c"\nAcceptance: 0 t\nminviol-weights: "2 1"\n'
    loops = mv.load_system(write("loops.hoa", header + "--BODY--\nState: 0\n[1] 0\n[0&!1] 0\n--END--\n"))
    assert mv.check(loops, ["X !c"], [0] * 6, finite=True).cost.total == 5
    assert mv.check(loops, ["X c"], [0] * 6, finite=True).cost.total == 6


def test_a_trace_that_is_no_plan_leaves_no_trigger_unproven():
    verdict = mv.explain(mv.check(ROW, [mv.Spec("F b", hard=True), "G(b -> X b)"], [], ACROSS[:1]))
    assert (verdict.status, verdict.vacuous) == ("infeasible", ["G(b -> X b)"])
    assert not any("trigger_conflict" in spec.get("unproven", ()) for spec in verdict.to_dict()["specs"])
