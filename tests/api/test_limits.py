"""Limits and Ctrl-C reach into every phase. A phase that ignored them would not end here."""

import random
from types import SimpleNamespace

import pytest

import spot_minviol as mv
from spot_minviol.automata import on_demand
from spot_minviol.model.budget import Budget
from spot_minviol.model.limits import Limits, Stop
from spot_minviol.search.choose.hitting import HittingSets

ROW = mv.System.grid(rows=["..."], start=(0, 0), regions={"a": [(0, 0)], "b": [(2, 0)]})


class Countdown(Limits):
    """Stops at a given poll, so that each phase can be hit without a clock."""

    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    def poll(self, coming_bytes=0):
        self.polls -= 1
        if self.polls < 0:
            raise Stop("timeout")


def test_maxsat_is_stopped_inside_a_hard_call():
    rng = random.Random(0)
    conflicts = [frozenset(rng.sample(range(150), 3)) for _ in range(3000)]
    with pytest.raises(Stop):
        HittingSets(dict.fromkeys(range(150), 1), Limits(timeout=1)).cheapest(conflicts, Budget())


@pytest.mark.parametrize("spec", [mv.Spec("G(a -> X[40] b)", penalty=1), mv.Spec("G(a -> {1[*40];b}!)")])
def test_check_stops_in_a_translation(spec):
    plan = mv.check(ROW, [spec], [], [(0, 0), (1, 0)], timeout=0.3)
    assert (plan.status, plan.stopped_by, plan.reward) == ("unknown", "timeout", None)
    assert "stopped the check" in str(plan)


def test_check_needs_no_monitor_for_a_rule_that_holds():
    plan = mv.check(ROW, [mv.Spec("G(b -> X[40] a)", penalty=1)], [], [(0, 0), (1, 0)], timeout=60)
    assert list(plan.violations.values()) == [(0, 0)]
    with pytest.raises(mv.InputError, match="safety"):
        mv.check(ROW, [mv.Spec("F a", penalty=1)], [], [(0, 0), (1, 0)])


def test_counting_a_penalty_stops():
    plan = mv.check(ROW, [mv.Spec("G(a -> X[11] b)", penalty=1)], [], [(0, 0), (1, 0)] * 3000, timeout=1)
    assert (plan.status, plan.stopped_by) == ("unknown", "timeout")


@pytest.mark.parametrize("kind", ["rewards", "penalties"])
def test_every_claim_is_true_wherever_a_limit_falls(kind):
    from spot_minviol.api.planning import posed
    from spot_minviol.api.solving import Extras, solve
    from spot_minviol.model.problem import Options

    rule = mv.Spec("G(a -> X b)", penalty=1) if kind == "penalties" else mv.Spec("G !b")
    mission = [mv.Spec("GF a", hard=True), mv.Spec("F b", 3), mv.Spec("FG a"), rule]
    problem = posed(ROW, mission, Options(optimize=True))
    extras = Extras(True, 2 if kind == "rewards" else None)
    best = solve(problem, limits := Countdown(10**9), extras)
    for polls in range(10**9 - limits.polls):
        result = solve(problem, Countdown(polls), extras)
        assert result.bound >= best.score.reward
        assert result.status != "optimal" or result.score.rank == best.score.rank
        assert result.status != "optimal" or result.cost.bound <= best.cost.total
        assert result.stopped_by or (result.explanations, result.cost) == (best.explanations, best.cost)


def test_the_first_plan_comes_before_a_slow_translation(monkeypatch):
    def timed_out_by_long_work(shape, limits, work):
        if work > 5_000_000:
            raise Stop("timeout")
        return translate(shape, limits, work)

    translate = on_demand.translate
    monkeypatch.setattr(on_demand, "translate", timed_out_by_long_work)
    row = mv.System.grid(rows=["..."], start=(0, 0), regions={"dock": [(0, 0)], "shelf": [(2, 0)]})
    slow = mv.Spec(f"G(dock -> {'X ' * 23} shelf)", name="slow")
    plan = mv.plan(row, [mv.Spec("F shelf", 5), slow])
    assert (plan.status, plan.reward, plan.bound) == ("feasible", 5, 6)
    assert "'slow'" in plan.warnings[0]


def test_progress_hears_of_each_stage_however_fast_the_machine(monkeypatch):
    from spot_minviol.model import limits

    monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=lambda: 0.0))
    goals = {f"g{n}": [(n * 7 % 20, n * 11 % 19)] for n in range(5)}
    floor = mv.System.grid(rows=["." * 20] * 20, start=(10, 10), regions=goals)
    told = []
    mv.plan(floor, [f"F({name} & X {name})" for name in goals], optimize=True, progress=told.append)
    assert {"searching", "shortening", "lowering the cost"} <= {each.stage for each in told}
