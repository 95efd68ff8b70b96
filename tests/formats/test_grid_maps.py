"""MovingAI maps and grids that are written out."""

import pytest

import spot_minviol as mv

MAP = "type octile\nheight 2\nwidth 3\nmap\nE@S\n...\n"


def crossing(**ground):
    system = mv.System.grid(start=(0, 0), regions={"goal": [2, 0]}, **ground)
    return mv.plan(system, ["F goal"], finite=True, optimize=True)


@pytest.mark.parametrize("name", ["a.map", "a", "a.yaml", "a.png"])
def test_a_movingai_map_under_any_name(name, write):
    plan = crossing(map=write(name, MAP))
    assert (plan.cost.total, plan.warnings) == (4, [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (MAP + "\nagents 2\n0 0\n", "a.map:8: the text after the last row is ignored, from 'agents 2'"),
        (MAP + MAP, "a.map:7: the text after the last row"),
        (MAP.replace("map", "cost S 5\nmap"), "a.map:4: the line 'cost S 5' is ignored"),
        (MAP.replace("octile", "hex"), "a.map:1: the line 'type hex' is ignored"),
    ],
)
def test_text_that_is_not_used_is_named(text, warning, write):
    plan = crossing(map=write("a.map", text))
    assert plan.cost.total == 4
    assert warning in plan.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MAP + "...\n", "3 rows, but its height is 2"),
        (MAP.removesuffix("...\n"), "1 rows, but its height is 2"),
        (MAP.replace("...", "\n.x."), "a.map:7: row 1 holds 'x'"),
    ],
)
def test_bad_rows_are_refused(text, cause, write):
    with pytest.raises(mv.InputError, match=cause):
        crossing(map=write("a.map", text))


def test_blanks_between_cells_are_warned_of():
    assert crossing(rows="E@S ...").warnings == crossing(rows="E@S\n...\n").warnings == []
    system = mv.System.grid(rows=". .\n. .", start=(0, 0))
    assert "2 lines are 4 rows" in mv.plan(system, ["true"]).warnings[0]


def test_starts_on_land_and_in_water():
    with pytest.raises(mv.InputError, match="all on land or all in water"):
        mv.System.grid(rows=[".W"], start=[(0, 0), (1, 0)])


@pytest.mark.parametrize(("wait", "reward"), [("no", 0), ("No", 0), ("off", 0), ("false", 0), ("0", 1)])
def test_yaml_forbids_waiting_in_its_own_words(wait, reward, write):
    text = f"grid: {{rows: ['..'], start: [0, 0], wait: {wait}, regions: {{home: [0, 0]}}}}"
    assert mv.plan(mv.load_system(write("grid.yaml", text)), ["G home"]).reward == reward
