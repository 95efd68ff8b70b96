"""Region abstraction stands aside where it cannot help, and a penalty that is given up still counts."""

import random
from pathlib import Path

import pytest
from test_after_planning import CORRIDOR, PLACES, STARTS, SWAP, any_teams, both, worth

import spot_minviol as mv
from spot_minviol.base import caps
from spot_minviol.fleet import effort, listing
from spot_minviol.worlds import team as teams

ORDERS = Path(__file__).parents[2] / "examples" / "orders"
PATROL = "GF r0_p & GF r0_q"


@pytest.fixture(autouse=True)
def no_team_is_small(monkeypatch):
    monkeypatch.setattr(teams, "_LISTED_AT_ONCE", -1)


@pytest.fixture
def unlistable(monkeypatch):
    monkeypatch.setattr(listing, "listed_if_modest", lambda *_: None)
    monkeypatch.setattr(effort, "is_modest", lambda _: False)


def test_rules_that_are_too_long_leave_the_plan_of_the_errands(unlistable):
    patrol = "GF r1_north & GF r1_south"
    plan = mv.plan(mv.load_system(ORDERS / "team.toml"), [*mv.load_mission(ORDERS / "orders.csv"), patrol])
    assert plan.status == "feasible" and plan.reward > 0
    assert any(patrol in warning and "too long" in warning for warning in plan.warnings)


@pytest.mark.parametrize("most", [60, 150, 400])
def test_no_cap_on_formulas_is_blamed_on_the_user(most, monkeypatch):
    team, listed = both(*CORRIDOR)
    monkeypatch.setattr(caps, "FORMULA_CHARACTERS", most)
    assert worth(mv.explain(mv.plan(team, SWAP))) == worth(mv.plan(listed, SWAP))


def test_an_unavoidable_penalty_goes_to_the_listed_team():
    team, listed = any_teams(random.Random(50))
    mission = [
        mv.Spec("GF r0_q & GF r1_p", 8),
        mv.Spec("G(r1_q -> G !any_q)", 3),
        mv.Spec("F(r0_q & F r1_q)", 5),
        mv.Spec("G !any_p", penalty=2),
    ]
    assert worth(mv.plan(team, mission)) == worth(mv.plan(listed, mission))


def test_with_a_plan_in_hand_only_a_timeout_buys_more_work(unlistable, monkeypatch):
    monkeypatch.setattr(effort, "TUNING", effort.TUNING._replace(with_a_plan=1))
    team, _ = both(STARTS, PLACES)
    plan = mv.plan(team, ["F r1_p", PATROL])
    assert (plan.status, plan.reward, plan.stopped_by) == ("feasible", 1, None)
    assert PATROL in plan.warnings[0] and "share of work" in plan.warnings[0]
    assert mv.plan(team, ["F r1_p", PATROL], timeout=600).reward == 2


@pytest.mark.parametrize("work", [1, 10**4, 10**5, 10**6, 10**7])
def test_wherever_the_work_ends_the_listed_team_takes_over(work, monkeypatch):
    monkeypatch.setattr(effort, "TUNING", effort.TUNING._replace(before_listing=work, per_joint_edge=0))
    team, listed = both(*CORRIDOR)
    mission = [*SWAP, "GF r0_east", mv.Spec("G !any_east", penalty=1, priority=-1)]
    assert worth(mv.explain(mv.plan(team, mission))) == worth(mv.plan(listed, mission))


def test_a_penalty_is_paid_only_in_passing_and_only_by_who_must(unlistable, monkeypatch):
    monkeypatch.setattr(effort, "TUNING", effort.TUNING._replace(with_a_plan=0))
    regions = {"a": [(3, 0), (3, 5)], "b": [(6, 5)]}
    robots = {
        f"r{n}": mv.System.grid(rows=["." * 12] * 12, start=(0, 5 * n), regions=regions) for n in range(3)
    }
    team = mv.System.team(robots, avoid_collisions=True)
    plan = mv.plan(team, [mv.Spec("F r0_a", 9), mv.Spec("F r1_b", 9), mv.Spec("G !any_a", penalty=1)])
    visits = [place for step in plan.prefix + plan.cycle for place in step.name if place in regions["a"]]
    assert (plan.reward, visits) == (18, [(3, 0)])
    assert plan._result.score.penalty == (1, 0)


def test_a_jam_that_editing_brings_back_is_not_learnt_again(unlistable):
    """One robot must step aside, though no spec asks that of it."""
    rows = ["...", "#.#"]
    regions = {"a": [(0, 0)], "b": [(1, 1)], "c": [(2, 0)]}
    robots = {f"r{n}": mv.System.grid(rows=rows, start=(1, 1 - n), regions=regions) for n in range(2)}
    team = mv.System.team(robots, mode="interleaved", avoid_collisions=True)
    plan = mv.plan(team, ["F r0_a", "G !r1_b", "G !(r1_c & r0_c)"])
    assert (plan.status, plan.reward) == ("optimal", 3)
