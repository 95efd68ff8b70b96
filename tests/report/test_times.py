"""Plans with time as people and programs read them. Routes are spelled out, so every time is known."""

import html
import json
import pickle
import re
from dataclasses import replace

import pytest
import spot

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.checking.scoring import score
from spot_minviol.formats.results.plan_json import as_saved
from spot_minviol.formats.results.plan_reading import read_plan
from spot_minviol.formats.results.templating import to_svg
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options, Step
from spot_minviol.model.result import Explanation, Result
from spot_minviol.model.route import Move, Route
from spot_minviol.report.book import Book
from spot_minviol.report.clock import time_text
from spot_minviol.report.output import formatted
from spot_minviol.report.stats import ESCAPES, to_stats
from spot_minviol.report.time_axis import TimeAxis

FLOOR = """
initial = "dock"
speed = 0.5
wait = 0
edges = [
  ["dock", "hall", 12], ["hall", "dock", 12], ["ward", "hall", 30],
  { from = "hall", to = "ward", cost = 3, duration = 40, name = "lift" },
]
labels = { dock = ["dock"], hall = ["hall"], ward = ["ward"] }
"""
# The ward from 64 s to 150 s, the hall at 210 s, and the dock from 234 s on. A number is a wait, in ms.
ERRAND = ["dock", "hall", "ward", 86_000, "hall"]
ROUND = ["dock", "hall", "ward", "hall"]  # 148 s


@pytest.fixture
def driven(write):
    def driven(mission, prefix, cycle=(), floor=FLOOR, history=()):
        problem = posed(mv.load_system(write("floor.toml", floor)), mission, Options(finite=not cycle))
        if history:
            problem = replace(problem, history=history[:-1], start_time=round(1000 * history[-1].time))
        route = route_of(problem, list(prefix), list(cycle))
        return Result(
            problem, "feasible", route, score(problem, route, Limits()), role="trace", explained=True
        )

    return driven


def route_of(problem, prefix, cycle):
    """After a name, a number is a wait there. A cycle that ends with one place and a number only waits."""
    system = problem.system
    states = {system.names[state]: state for state in range(system.states)}
    stops = []
    for item in prefix + cycle:
        stops.append((states[item], None) if isinstance(item, str) else (stops[-1][0], None))
        if not isinstance(item, str):
            stops[-2] = (stops[-2][0], item)
    if len(cycle) == 2 and not isinstance(cycle[1], str):
        stops.pop()
    targets = [state for state, _ in stops[1:]] + [stops[len(prefix) if cycle else -1][0]]
    moves = []
    for (state, wait), target in zip(stops, targets, strict=True):
        [edge] = [edge for edge in system.edges(state) if system.targets[edge] == target]
        moves.append(Move(state, edge, 1 << problem.props.index(system.names[state]), wait or 1))
    return Route(moves[: len(prefix)], moves[len(prefix) :])


def axis_of(result):
    book = Book(result)
    return TimeAxis(book, book.schedule)


def titles(marks):
    return [mark.title for mark in marks]


@pytest.mark.parametrize(
    ("milliseconds", "text"),
    [
        (0, "0 s"),
        (999, "999 ms"),
        (1_000, "1 s"),
        (59_999, "59.999 s"),
        (60_000, "1 min"),
        (125_500, "2 min 5.5 s"),
        (3_600_001, "1 h 0.001 s"),
        (5_400_000, "1 h 30 min"),
    ],
)
def test_a_time_is_never_rounded(milliseconds, text):
    assert time_text(milliseconds) == text


@pytest.mark.parametrize(
    ("formula", "outcome"),
    [
        ("F<=2min ward", "kept: met at 1 min 4 s, with 56 s to spare"),
        ("F<=64s ward", "kept: met at 1 min 4 s, just in time"),
        ("F<=63.5s ward", "broken: met at 1 min 4 s, 500 ms late"),
        ("F[2min..3min] ward", "kept: met at 2 min, with 1 min to spare"),
        ("F[3min..4min] ward", "broken: never met from 3 min on"),
        ("F(ward & G<=30s ward)", "kept: held from 1 min 4 s to 1 min 34 s"),
        ("F(ward & G<=2min ward)", "broken: never held for that long"),
        ("G[1min..2min] !hall", "kept: held from 1 min to 2 min"),
        ("G[1min..4min] !hall", "broken: fails at 3 min 30 s"),
        ("G(ward -> F<=3min dock)", "kept: longest response 2 min 50 s, with 10 s to spare"),
        ("G(hall -> F<=50s ward)", "broken: never met from 3 min 30 s on"),
        ("G F<=3min dock", "broken: longest gap 3 min 53.999 s, 53.999 s late"),
        ("F<=1h G dock", "kept: met for good at 3 min 54 s, with 56 min 6 s to spare"),
    ],
)
def test_the_table_says_when_each_pattern_is_met(driven, formula, outcome):
    assert f"  1  {outcome}\n" in formatted(driven([formula], ERRAND, ["dock", 1]), "text")


def test_each_part_of_a_conjunction_gets_a_line(driven):
    text = formatted(driven(["F<=2min ward & G[1h..2h] !ward"], ERRAND), "text")
    assert "      “ward” met at 1 min 4 s, with 56 s to spare\n" in text
    assert "      “!ward” not due before 1 h, when the plan has ended\n" in text


def test_the_timetable(driven):
    text = formatted(driven(["F ward"], ERRAND, ["dock", 1]), "text")
    assert (
        "times   0  0 s         dock\n"
        "        1  24 s        hall: lift for 40 s\n"
        "        2  1 min 4 s   ward: wait 1 min 26 s\n"
        "        3  2 min 30 s  ward\n"
        "        4  3 min 30 s  hall\n"
        "        5  3 min 54 s  dock: wait for good\n"
        "takes   3 min 54 s, then it waits for good\n"
    ) in text
    assert " ms" not in text
    assert "takes   2 min 28 s a cycle\n" in formatted(driven(["F ward"], [], ROUND), "text")


@pytest.mark.parametrize(("steps", "rows"), [(12, 12), (13, 2)])
def test_a_long_path_lists_only_what_happens(driven, steps, rows):
    text = formatted(driven([], (["dock", "hall"] * 7)[:steps]), "text")
    assert len(text[text.index("times ") : text.index("takes ")].splitlines()) == rows


@pytest.mark.parametrize(("steps", "left_out"), [(59, None), (61, "… and 1 more")])
def test_a_timetable_has_thirty_rows_at_most(driven, steps, left_out):
    text = formatted(driven(["F dock"], (["dock", "hall"] * 31)[:steps]), "text")
    lines = text[text.index("times ") : text.index("takes ")].splitlines()
    assert [line.strip() for line in lines if "…" in line] == ([left_out] if left_out else [])
    assert len(lines) == (31 if left_out else 30)
    assert lines[-1].split()[0] == str(steps - 1)


def test_lateness_and_a_deadline_that_is_never_met(driven):
    mission = [mv.Spec("F<=62.5s ward", penalty=2), mv.Spec("F<=1s (ward & dock)", penalty=7)]
    result = driven(mission, ERRAND)
    text = formatted(result, "text")
    assert text.startswith("feasible: Penalty 3, 1 deadline never met\n")
    assert "-2 a second  met at 1 min 4 s, 1.5 s late\n" in text
    assert "-7 a second  never met\n" in text
    assert "cycle" not in text
    violations = [spec["violations"] for spec in json.loads(formatted(result, "json"))["specs"]]
    assert violations == [{"prefix": 1.5, "cycle": 0}, {"prefix": 0, "cycle": 1}]


def test_explanations_speak_of_time(driven):
    why = Explanation(conflict=(), broken_at=2)
    why.least_bound = 64.5
    explanations = {0: why, 1: Explanation(conflict=(), broken_at=2)}
    result = replace(driven(["F<=1min ward", "G !ward"], ERRAND), explanations=explanations)
    text = formatted(result, "text")
    assert "It breaks at 1 min.\n      It would hold with a deadline of 1 min 4.5 s.\n" in text
    assert "It breaks at step 2, at 1 min 4 s." in text
    assert json.loads(formatted(result, "json"))["specs"][0]["least_bound"] == 64.5


def test_times_are_saved_and_read(driven, write):
    result = driven(["F<=2min ward"], ["dock", 1_500], ["hall", "ward", 250])
    saved = formatted(result, "json")
    data = json.loads(saved)
    assert [step["time"] for step in data["prefix"] + data["cycle"]] == [0, 1.5, 25.5, 65.5, 65.75]
    assert data["cycle_time"] == 100.25
    for plan in (read_plan(write("plan.json", saved), None), pickle.loads(pickle.dumps(as_saved(result)))):
        assert ([step.time for step in plan.cycle], plan.cycle_time) == ([25.5, 65.5, 65.75], 100.25)
    assert "cycle_time" not in formatted(driven([], ERRAND), "json")
    assert "time" not in mv.plan(mv.System.grid(rows=[".."], start=(0, 0)), []).to_str("json")


@pytest.mark.parametrize("key", ["time", "cycle_time"])
@pytest.mark.parametrize("value", ['"soon"', "-1", "true", "1e400", "[1]"])
def test_a_saved_time_must_be_one(driven, write, key, value):
    saved = re.sub(rf'"{key}": \d+', f'"{key}": {value}', formatted(driven([], [], ROUND), "json"))
    with pytest.raises(mv.InputError, match="time must be a number of seconds"):
        read_plan(write("plan.json", saved), None)


def test_the_other_formats(driven):
    result = driven(["F<=2min ward"], ERRAND, ["dock", 1], FLOOR.replace("wait = 0", "wait = 2"))
    hoa = formatted(result, "hoa")
    assert spot.automaton(hoa).num_states() == 6
    assert 'minviol-weights: "12 3 172 30 12 0.002"' in hoa
    assert "at 2 min 30 s" in to_svg(formatted(result, "dot"))
    trace = "dock@0s; hall [lift]@24s; ward@64s; ward@150s; hall@210s; cycle{dock@234s}"
    assert trace in to_stats(result, " ".join(f"%{letter}" for letter in ESCAPES), "")


def test_the_axis_draws_windows_waits_and_lateness_to_scale(driven):
    axis = axis_of(driven([mv.Spec("F<=50s ward", penalty=1), "G[1min..4min] !hall"], ERRAND))
    assert titles(axis.legs) == [
        "travel from dock, 0 s to 24 s (24 s)",
        "lift at hall, 24 s to 1 min 4 s (40 s)",
        "wait at ward, 1 min 4 s to 2 min 30 s (1 min 26 s)",
        "travel from ward, 2 min 30 s to 3 min 30 s (1 min)",
    ]
    [deadline], [hours] = (row.bands for row in axis.rows)
    assert titles(deadline) == [
        "time allowed, 0 s to 50 s",
        "14 s late",
        "met at 1 min 4 s",
        "broken at 50 s",
    ]
    assert titles(hours) == ["must hold, 1 min to 4 min", "broken at 3 min 30 s"]
    second = {text: left for left, text in axis.ticks}["1 min"] / 60
    assert (deadline[1].left, deadline[1].width) == pytest.approx((50 * second, 14 * second), abs=0.01)


def test_a_far_window_does_not_squeeze_the_plan(driven):
    axis = axis_of(driven(["F<=1h ward", "G[1h..2h] !ward"], ERRAND))
    assert axis.legs[-1].left + axis.legs[-1].width > 90
    assert [row.bands[0][0].label for row in axis.rows] == ["to 1 h →", "1 h to 2 h →"]


@pytest.mark.parametrize(("opens", "passes", "windows"), [("6min", 3, 3), ("27min", 12, 12), ("29min", 1, 1)])
def test_passes_are_drawn_as_far_as_needed(driven, opens, passes, windows):
    axis = axis_of(driven([f"F[{opens}..] ward", "G(ward -> F<=90s dock)"], [], ROUND))
    assert len(axis.periods) == passes
    assert [mark.kind for mark in axis.rows[0].bands[0]] == ["window beyond", "met"]
    assert sum(mark.kind.startswith("window") for mark in axis.rows[1].bands[0]) == windows
    assert (axis.legs[-1].kind == "repeats") == (passes == 1)


def test_waiting_for_good_is_one_bar_however_late_a_spec_breaks(driven):
    result = driven(["F<=900h ward"], [], ["dock", 1])
    result = replace(result, explanations={0: Explanation(conflict=(), broken_at=900 * 3_600_000 + 1)})
    assert titles(axis_of(result).legs) == ["wait for good at dock"]
    page = formatted(result, "html")
    assert "It breaks at 900 h." in page
    assert 'max="0"' in page


def test_the_past_is_on_the_axis(driven):
    history = tuple(Step(0, name, (name,)) for name in ("ward", "ward", "hall", "dock"))
    for step, time in zip(history, (0, 10, 70, 100), strict=True):
        step.time = time
    result = driven(["F<=2min dock"], ["dock", "hall"], history=history)
    axis = axis_of(result)
    assert titles(axis.periods) == ["the past, until 1 min 40 s"]
    assert titles(axis.legs)[0] == "wait at ward, 0 s to 10 s (10 s)"
    assert "takes   24 s from 1 min 40 s on\n" in formatted(result, "text")


def test_names_stay_text_and_no_automaton_is_drawn(driven):
    name = "<img src=x onerror=alert(1)>"
    result = driven([mv.Spec("F<=2min ward", name=name), "F hall"], ERRAND, floor=FLOOR.replace("lift", name))
    page = formatted(result, "html")
    assert "<img" not in page
    assert f"{name} at hall, 24 s to 1 min 4 s" in html.unescape(page)
    assert (page.count("<figure data-spec"), "Too large" in page) == (1, False)
    assert "A timed spec has no automaton." in page


def test_only_a_system_with_time_has_the_axis():
    row = {"rows": ["..."], "start": (0, 0), "regions": {"goal": [(2, 0)]}}
    pages = [mv.plan(mv.System.grid(**row, **keys), ["F goal"]).to_str("html") for keys in ({}, {"speed": 1})]
    assert ["<h2>Time</h2>" in page for page in pages] == [False, True]
