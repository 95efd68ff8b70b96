"""What is refused, scored and warned of where specs have a unit of time."""

from array import array
from dataclasses import replace
from decimal import Decimal
from types import SimpleNamespace

import pytest

import spot_minviol as mv
from spot_minviol.automata.shapes import shapes_of
from spot_minviol.automata.translation import require_automata
from spot_minviol.checking.parallel import on_cheapest_edges
from spot_minviol.checking.scoring import score
from spot_minviol.checking.verdict import conclude
from spot_minviol.checking.walks import is_walk
from spot_minviol.diagnosis.breaking import broken_at, is_hopeless
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options, Step, pose
from spot_minviol.model.result import Result
from spot_minviol.model.route import Move, Route
from spot_minviol.model.spec import as_mission
from spot_minviol.model.system import NONE, Columns, Label, closed_label
from spot_minviol.model.timing import WAIT, Timing

LIFT, STAIRS, RAMP, DOCK_WAIT, DOCK_LOOP, WARD_WAIT, BACK = range(7)
AT_WARD = Move(1, NONE, 2)


def floor():
    columns = Columns()
    columns.add_state(0, [(1, 0, 9), (1, 0, 1), (1, 0, 5), (0, 0, 0.5), (0, 0, 0)])
    columns.add_state(1, [(1, 1, 0), (0, 1, 1)])
    system = columns.system(["dock", "Ward"], [closed_label(1, 2), closed_label(2, 2)], [0], ["d", "w"])
    durations = array("I", [2_500, 60_000, 2_500, WAIT, 0, WAIT, 1_000])
    return replace(system, timing=Timing(durations, None))


def posed(*mission, system=None, **options):
    return pose(system or floor(), as_mission(mission), Options(**options))


def warnings_of(problem, route):
    return Result(problem, "feasible", route, score(problem, route, Limits())).warnings


def test_lateness_is_in_exact_seconds():
    specs = [mv.Spec(text, penalty=2) for text in ("F<=1s (Ward)", "F<=2.5s (Ward)", "F[1s..2s] dock")]
    scored = score(posed(*specs, finite=True), Route([Move(0, LIFT, 1), AT_WARD], []), Limits())
    assert scored.violations == {0: (Decimal("1.5"), 0), 1: (0, 0), 2: (0, 1)}
    assert scored.penalty == (3, 2)


def test_only_a_wait_has_a_length():
    problem = posed("F<=1s dock")
    assert is_walk(problem, Route([], [Move(0, DOCK_WAIT, 1, 500)]))
    assert not is_walk(problem, Route([], [Move(0, DOCK_WAIT, 1, 0)]))
    assert not is_walk(problem, Route([], [Move(0, DOCK_LOOP, 1, 500)]))


def test_a_cycle_must_take_time():
    claims = SimpleNamespace(route=Route([], [Move(0, DOCK_LOOP, 1)]))
    with pytest.raises(mv.Error, match="its cycle takes no time"):
        conclude(posed("G<=1s dock"), claims, Limits())


def test_a_cheaper_edge_must_take_as_long():
    route = Route([Move(0, DOCK_WAIT, 1), Move(0, DOCK_WAIT, 1, 40), Move(0, LIFT, 1), AT_WARD], [])
    timed = on_cheapest_edges(posed("F<=3s (Ward)", finite=True), route)
    assert timed.prefix == [*route.prefix[:2], Move(0, RAMP, 1), AT_WARD]
    untimed = on_cheapest_edges(posed("F Ward", finite=True), route)
    assert untimed.prefix[1:3] == [route.prefix[1], Move(0, STAIRS, 1)]


def test_a_stay_that_the_end_cuts_short_has_advice_that_works():
    stay = "F(Ward & G<=30s (Ward))"
    there = Route([Move(0, LIFT, 1), AT_WARD], [])
    [warning] = warnings_of(posed(stay, finite=True), there)
    assert warning.endswith("the hard spec F G !Ward.")
    advised = posed(stay, "F G !Ward", finite=True)
    for wait, kept in [(29_999, {1}), (30_000, {0, 1})]:
        route = Route([Move(0, LIFT, 1), Move(1, WARD_WAIT, 2, wait), Move(1, BACK, 2), Move(0, NONE, 1)], [])
        assert score(advised, route, Limits()).satisfied == kept
        assert warnings_of(advised, route) == []


def test_hours_that_the_end_cuts_short_have_advice_that_works():
    problem = posed("G[1h..2h] !Ward", "F[2h..] true", finite=True)
    short, long = (
        Route([Move(0, DOCK_WAIT, 1, wait), Move(0, NONE, 1)], []) for wait in (7_199_999, 7_200_000)
    )
    [warning] = warnings_of(problem, short)
    assert warning.endswith("the hard spec F[2h..] true.")
    assert score(problem, short, Limits()).satisfied == {0}
    assert score(problem, long, Limits()).satisfied == {0, 1}
    assert warnings_of(problem, long) == []


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("F<=2s (Ward)", 1),
        ("G[10s..] !dock", 6),
        ("G F<=3s dock", 2),
        ("F G<=1s dock", None),
        ("F<=1h (dock & !dock)", 0),
        ("F[1h..2h] (Ward) & G !Ward", 0),
    ],
)
def test_the_step_that_breaks_a_timed_spec(text, step):
    problem = posed(text)
    word = Route([], [Move(0, LIFT, 1), Move(1, BACK, 2)]).word(problem)
    assert broken_at(problem, problem.specs[0], word, Limits()) == step


def test_a_deadline_is_hopeless_once_it_has_passed():
    spec = mv.Spec("F<=2s ward")
    for now, is_lost in [(2_000, False), (2_001, True)]:
        past = [Step(0, 0, ())._at(time) for time in (0, now)]
        assert is_hopeless(spec, past, False, Limits()) == is_lost
    assert not is_hopeless(spec, [], False, Limits())
    assert is_hopeless(mv.Spec("F<=2s ward & G !ward"), [], False, Limits())


def test_a_unit_needs_one_robot_with_time_and_the_default_algorithm():
    grid = mv.System.grid(rows=[".."], start=(0, 0), regions={"dock": [(0, 0)]})
    for system in (None, grid):
        with pytest.raises(mv.InputError, match="speed"):
            mv.plan(system, "F<=1s dock")
    with pytest.raises(mv.UnsupportedError, match="a team moves in steps"):
        mv.plan(mv.System.team({"a": grid, "b": grid}), "F<=1s a_dock")
    with pytest.raises(mv.UnsupportedError, match="ndfs"):
        posed("F<=1s dock", algorithm="ndfs")


def test_a_timed_spec_reads_no_proposition_that_the_planner_chooses():
    with pytest.raises(mv.UnsupportedError, match="'lamp', which is free"):
        posed("F<=1s lamp", undeclared="free")
    assert posed("F<=1s dock", "F lamp", undeclared="free").timed == {0}
    assert posed("F<=1s lamp", undeclared="false").timed == {0}
    for label in (Label(((2, 0),)), Label(((2, 1), (3, 0)))):
        system = replace(floor(), labels=[closed_label(1, 2), label])
        assert posed("F<=1s (Ward)", system=system).timed == {0}
        with pytest.raises(mv.UnsupportedError, match="'dock', which some label of the system leaves open"):
            posed("F<=1s dock", system=system)


def test_a_timed_spec_gets_no_automaton():
    spec = mv.Spec("F[1s..2s] dock", penalty=1)
    require_automata([spec], False, Limits())
    with pytest.raises(mv.UnsupportedError, match="no automaton"):
        shapes_of(spec, False)
    with pytest.raises(mv.UnsupportedError, match="unit of time"):
        mv.weighted_buchi("F<=1s dock")


def test_a_bound_in_steps_warns_once_and_only_where_there_is_time():
    [warning] = posed("F<=120 dock", "G[1..2] dock", "F<=1s dock").warnings
    assert warning.startswith("Spec 'F<=120 dock' and 1 more count steps")
    assert posed("X[2] dock", "F dock", "F<=1s dock").warnings == ()
    assert posed("F<=120 dock", system=replace(floor(), timing=None)).warnings == ()


def test_the_labels_tell_a_unit_from_a_name():
    [spec] = posed("F<=2min Ward").specs
    assert (spec.name, spec._tree) == ("F<=2min Ward", mv.Spec("F<=2min (Ward)")._tree)
    assert not posed("F<=2min Ward", system=replace(floor(), props=("min", "ard"))).timed
    with pytest.raises(mv.InputError, match="2min was read as 2 steps and a name"):
        posed("F<=2min")


RING = """
initial = "d"
speed = 1
wait = 0
edges = [["d", "h", 10], ["h", "w", 20], ["w", "d", 30]]
labels = {d = ["dock"], w = ["ward"]}
"""


def test_a_time_in_the_cycle_fixes_its_wait_in_every_pass(write):
    ring = mv.load_system(write("ring.toml", RING))
    closed = [mv.Spec("G[150s..170s] !dock", hard=True)]  # a lap of 80 s is back at 160 s
    assert mv.check(ring, closed, [], ["d", "h", "w", "w@50s"]).status == "infeasible"
    assert mv.check(ring, closed, [], ["d", "h", "w", "w@40s"]).status == "feasible"
    with pytest.raises(mv.InputError, match="several waits"):
        mv.check(ring, closed, [], ["d", "d", "h", "w", "w@50s"])


def test_a_system_whose_only_cycle_takes_no_time_says_so(write):
    text = 'initial = "d"\nspeed = 1\nlabels = {w = ["ward"]}\nedges = [["d", "w", 3], ["w", "w", 0]]'
    plan = mv.plan(mv.load_system(write("s.toml", text)), ["F<=3s ward"])
    assert "takes any time" in str(plan)
