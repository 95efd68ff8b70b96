"""A result that is right but may mislead says so, wherever it is printed."""

import json

import pytest

import spot_minviol as mv

from conftest import DEPOT, DEPOT_MISSION

ARENA = """HOA: v1 States: 2 Start: 0 AP: 1 "a" Acceptance: 0 t spot-state-player: 0 1
--BODY-- State: 0 [!0] 0 [!0] 1 State: 1 [0] 1 --END--
"""


def test_a_warning_is_in_the_table_the_json_and_the_report(cli, write, tmp_path):
    arena = write("arena.hoa", ARENA)
    [warning] = mv.plan(mv.load_system(arena), "F a").warnings
    table = cli("plan", arena, "-f", "F a", "--html", tmp_path / "report.html")
    data = cli("plan", arena, "-f", "F a", "--json")
    assert "game" in warning
    assert f"Warning: {warning}" in table.out
    assert json.loads(data.out)["warnings"] == [warning]
    assert warning[:20] in (tmp_path / "report.html").read_text()
    assert (table.code, table.err, data.err) == (0, "", "")


@pytest.mark.parametrize(
    "words",
    [
        ["plan", "-fa", "-H"],
        ["plan", "-fa", "--dot"],
        ["plan", "-fa", "--stats=%s"],
        ["convert"],
        ["build", "-fa"],
    ],
)
def test_other_outputs_leave_it_to_standard_error(words, cli, write):
    run = cli(*words, write("arena.hoa", ARENA))
    assert run.code == 0
    assert run.err.startswith("spot-minviol: warning: ") and run.err.count("\n") == 1
    assert "warning" not in run.out.lower()


def test_a_clean_input_gives_none():
    plan = mv.plan(mv.load_system(DEPOT), mv.load_mission(DEPOT_MISSION), optimize=True)
    assert plan.warnings == []
    assert "warnings" not in plan.to_dict()


def test_a_proposition_that_a_changed_system_lacks():
    old = mv.System.explore(0, lambda state: [0], lambda state: ["dock"])
    new = mv.System.explore(0, lambda state: [0], lambda state: ["Dock"])
    assert mv.plan(old, "G !dock").replan(new, 0).warnings == [
        "The system no longer has 'dock', so it is false from now on."
    ]


@pytest.mark.parametrize("algorithm", ["auto", "ndfs"])
def test_the_hard_specs_are_not_blamed_for_a_system_with_no_run(algorithm):
    line = mv.System.explore(0, lambda state: [1] * (state == 0), lambda state: ["a"])
    text = str(mv.plan(line, mv.Spec("G a", hard=True), algorithm=algorithm))
    assert "Every path of the system stops in a dead end" in text
    assert "hard specs" not in text
