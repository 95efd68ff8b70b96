"""any(f) and all(f), against formulas that are spelt out by hand."""

import pickle

import pytest

import spot_minviol as mv


def robot(start, **regions):
    return mv.System.grid(rows=["....."], start=(start, 0), regions={"west": [(0, 0)], **regions})


@pytest.fixture(scope="module")
def pair():
    robots = {"a": robot(1, east=[(4, 0)], dock=[(2, 0)]), "b": robot(2, east=[(4, 0)])}
    return mv.System.team(robots, avoid_collisions=True)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("any(F(west & F east))", "F(a_west & F a_east) | F(b_west & F b_east)"),
        ("F any(west) & F any (east)", "F any_west & F any_east"),
        ("all(F east)", "F a_east & F b_east"),
        ("Fall(!west & !east)", "F(!a_west & !a_east & !b_west & !b_east)"),
        ("F<=1 any(east)", "F<=1 (a_east | b_east)"),
        ("F all(dock)", "false"),
        ("F any(dock & b_east)", "F(a_dock & b_east)"),
        ("any(F(west & any_east))", "F(a_west & b_east) | F(b_west & a_east)"),
        ("any(F(west & any(east)))", "F(a_west & b_east) | F(b_west & a_east)"),
        ("GF any(west) & G(any(west) -> X !any(Y west & west))", "GF a_west & G(a_west -> X !a_west)"),
        ("!any(west) U all(X east | X west)", "!a_west U X(a_west & b_east)"),
    ],
)
@pytest.mark.parametrize("finite", [False, True])
def test_it_means_what_is_spelt_out(pair, ours, theirs, finite):
    plan, expected = (mv.plan(pair, [text], optimize=True, finite=finite) for text in (ours, theirs))
    assert (plan.reward, plan.cost.total) == (expected.reward, expected.cost.total)
    assert plan.specs == [mv.Spec(ours)]


def test_names_keep_their_meaning():
    assert mv.plan(None, ["F any & G(all -> X(any))", "F small U (any)"]).reward == 2


def test_a_teams_variable_is_no_robots(pair):
    world = pair.extend(
        variables={"n": {"start": 0, "range": [0, 1]}}, actions=[{"name": "count", "set": {"n": 1}}]
    )
    assert mv.plan(world, ["F any(west & n == 1)", "all(n=0)", "any(n == 1)"]).violated == ["any(n == 1)"]


def test_a_pickle_keeps_both_the_text_and_its_meaning(pair):
    plan = pickle.loads(pickle.dumps(mv.plan(pair, ["any(F east)"])))
    assert [spec.ltl for spec in plan.specs] == ["any(F east)"]
    assert plan.replan(pair, after=1).reward == 1


def test_replanning_spells_it_out_anew(pair):
    plan = mv.plan(pair, ["F all(east)", "F any(dock)"], finite=True)
    assert plan.violated == ["F all(east)"]
    fewer = mv.System.team({"b": robot(2, east=[(4, 0)])})
    assert plan.replan(after=0, system=fewer).violated == ["F any(dock)"]
    more = mv.System.team({"b": robot(2, east=[(4, 0)]), "c": robot(0, dock=[(3, 0)])})
    assert plan.replan(after=0, system=more).violated == ["F all(east)"]


@pytest.mark.parametrize("formula", ["any(F<=1 east)", "F<=1 any(east)", "F<=1 a_east | F<=1 b_east"])
def test_a_deadline_for_each_robot_is_one_deadline(pair, formula):
    assert mv.explain(mv.plan(pair, [formula])).explanations[formula].least_bound == 2


def test_a_rule_is_vacuous_if_no_robot_triggers_it(pair):
    rule = "G(any(east) -> F any(west))"
    assert mv.check(pair, [rule], [], ["(1,0),(2,0)"]).vacuous == [rule]


def test_members_that_are_not_controlled_count():
    system = mv.System.team({"a": robot(1), "person": robot(2)}, uncontrolled=["person"])
    assert mv.synthesize(system, ["F any(west)", "all(F west)"]).violated == ["all(F west)"]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("any(F eastt)", "'eastt', which the system does not declare.*'east'"),
        ("any(F<=2min east)", "team"),
        ("any(F east", "not closed"),
        ("any(" * 30 + "east" + " & west U X east)" * 30, "limit"),
    ],
)
def test_a_mistake_is_named(pair, formula, message):
    with pytest.raises(mv.Error, match=message):
        mv.plan(pair, [formula])


@pytest.mark.parametrize("system", [None, robot(0)])
def test_it_needs_a_team(system):
    with pytest.raises(mv.InputError, match="is no team"):
        mv.plan(system, ["any(F west)"])
