"""Whatever in a sheet could change the plan is read, warned of or refused."""

import datetime
import io
import re
import warnings
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula

import spot_minviol as mv

ROWS = [["name", "ltl", "reward"], ["patrol", "GF a", 5], ["air", "F b", 2]]
MISSION = [mv.Spec("GF a", 5, name="patrol"), mv.Spec("F b", 2, name="air")]
OLD = [ROWS[0], ["old", "G c", 100]]
LEGEND = [["column", "meaning"], ["name", "unique"], ["ltl", "the formula"], ["reward", "its worth"]]


def book_of(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    return book


def saved(book, *changes):
    """Each change is a pattern and its replacement in the XML, for what other programs write."""
    data, changed = io.BytesIO(), io.BytesIO()
    book.save(data)
    with zipfile.ZipFile(data) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, replacement in changes:
        assert any(re.search(pattern, text) for text in parts.values())
        parts = {name: re.sub(pattern, replacement, text) for name, text in parts.items()}
    with zipfile.ZipFile(changed, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return changed.getvalue()


@pytest.fixture
def read(tmp_path):
    """The mission, and its warnings as one text."""

    def read(content, name="m.xlsx"):
        if isinstance(content, openpyxl.Workbook):
            content = saved(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always", UserWarning)
            mission = mv.load_mission(tmp_path / name)
        return mission, "\n".join(str(each.message).split(": ", 1)[1] for each in told)

    return read


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        (ROWS, ""),
        ([["Rules of ward 3"], [], *ROWS, [], ROWS[0]], ""),
        ([[n, *row] for n, row in zip([None, 0, 1], ROWS, strict=True)], "no header are passed over: A"),
        ([*ROWS[:2], [*ROWS[2], None, "ask"]], "no header are passed over: E"),
        ([*ROWS, ["Total", None, "=SUM(C2:C3)"]], "totals are passed over, in row 4"),
        ([OLD[1], *ROWS], "above the header are passed over: 1"),
        ([[*ROWS[0], "note"], [*ROWS[1], "=1+1"], [*ROWS[2], "#N/A"]], "passed over: 'note'"),
        ([*LEGEND, [], *ROWS], ""),
    ],
)
def test_what_stands_around_the_specs(rows, told, read):
    mission, said = read(book_of(rows))
    assert mission == MISSION
    assert said.endswith(told) if told else not said


def test_a_spec_that_looks_like_a_header_in_csv(read):
    mission, said = read("name,ltl\nltl,hard", "m.csv")
    assert mission == [mv.Spec("hard", name="ltl")]
    assert "second header" in said


def test_pandas_index_in_csv(read):
    text = ",name,ltl,reward\n0,patrol,GF a,5\n1,air,F b,2\n"
    assert read(text, "m.csv") == (MISSION, "columns with no header are passed over: A")


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_the_sheet_in_sight_is_read(state, read):
    book = book_of(OLD, ROWS)
    book["S1"].sheet_state = state
    assert read(book) == (MISSION, "only the sheet 'S2' is read, not 'S1' (hidden)")
    book["S2"]["B1"] = "formula"
    with pytest.raises(mv.InputError, match="did you mean 'ltl'"):
        read(book)
    book = book_of(ROWS, [["Read me"]])
    book["S1"].sheet_state = state
    assert read(book) == (MISSION, "the sheet that is read, 'S1', is hidden")


def test_other_sheets(read):
    assert read(book_of(LEGEND, ROWS)) == (MISSION, "only the sheet 'S2' is read, not 'S1'")
    assert read(book_of([["Formula", "Points"]], ROWS)) == (MISSION, "only the sheet 'S2' is read, not 'S1'")
    assert read(book_of(ROWS, [["=SUM(S1!C2:C3)"]])) == (MISSION, "")


def test_what_is_hidden_or_struck_counts_and_is_named(read):
    book = book_of(ROWS)
    sheet = book["S1"]
    sheet.row_dimensions[3].hidden = True
    sheet.column_dimensions.group("B", "C", hidden=True)
    sheet["C2"].font = Font(strike=True)
    sheet["B3"] = CellRichText("F ", TextBlock(InlineFont(strike=True), "b"))
    mission, said = read(book)
    assert mission == MISSION
    assert said.split("\n") == [
        "hidden columns count like the others: 'ltl', 'reward'",
        "struck-through text counts like any other: C2, B3",
        "rows that are hidden or filtered out count like the others: 3",
    ]


@pytest.mark.parametrize(("key", "value"), [("priority", 1), ("hard", True), ("reward", 7), ("penalty", 3)])
def test_a_merged_cell_counts_in_each_row(key, value, read):
    book = book_of([["ltl", key], ["a", value], ["b"], ["c"]])
    book["S1"].merge_cells("B2:B3")
    mission, said = read(book)
    assert mission == [mv.Spec("a", **{key: value}), mv.Spec("b", **{key: value}), mv.Spec("c")]
    assert "B2:B3" in said


def test_merged_headings_names_and_tall_rows(read):
    book = book_of([ROWS[0], ["Goals"], ROWS[1], [], ROWS[2], [None, "F c", 1]])
    for block in ("A2:C2", "A3:A4", "B3:B4", "C3:C4", "A5:A6"):
        book["S1"].merge_cells(block)
    mission, said = read(book)
    assert mission == [*MISSION, mv.Spec("F c")]
    assert "A2:C2" in said


def test_a_value_under_a_merged_cell_is_not_read(read):
    merge = '</sheetData><mergeCells><mergeCell ref="C2:C1048576"/></mergeCells>'
    mission, said = read(saved(book_of(ROWS), ("</sheetData>", merge)))
    assert [spec.reward for spec in mission] == [5, 5]
    assert "under a merged cell" in said


@pytest.mark.parametrize(
    "pair", ['(<row r="2".*?</row>)(<row r="3".*?</row>)', '(<c r="B2".*?</c>)(<c .*?</c>)']
)
def test_cells_out_of_order_are_not_lost(pair, read):
    with pytest.raises(mv.InputError, match="row 2 are saved out of order"):
        read(saved(book_of(ROWS), (pair, r"\2\1")))


def with_reward(value):
    book = book_of(ROWS)
    book["S1"]["C2"] = value
    return book


def test_a_formula_gives_its_saved_value(read):
    def calculated(value, *changes):
        return saved(with_reward("=2+3"), (r"</f><v ?/>|</f><v></v>", f"</f><v>{value}</v>"), *changes)

    by_excel = (' fullCalcOnLoad="1"', "")
    assert read(calculated(5)) == (MISSION, "")
    assert read(calculated(0, by_excel))[0][0].reward == 0
    assert "empty reward" in read(calculated("", by_excel, ('<c r="C2"', '<c r="C2" t="str"')))[1]
    with pytest.raises(mv.InputError, match="C2 is a formula with no saved value"):
        read(calculated(0))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (ArrayFormula("C2", "=SUM(2,3)"), "C2 is a formula with no saved value"),
        ("#DIV/0!", "C2 is the error value '#DIV/0!'"),
        (datetime.date(2024, 5, 2), "C2 is a date or a time, 2024-05-02;"),
        ("1,200", "ambiguous"),
    ],
)
def test_a_cell_that_is_no_value(value, cause, read):
    with pytest.raises(mv.InputError, match=cause):
        read(with_reward(value))


def test_a_point_before_three_digits(read):
    book = with_reward("1.200")
    mission, said = read(book)
    assert (str(mission[0].reward), said) == ("1.2", "the point is read as a decimal point in 1.200")
    book["S1"]["C3"] = "2,5"
    with pytest.raises(mv.InputError, match=r"1\.200 is ambiguous"):
        read(book)
    book["S1"]["C2"] = 1.234
    assert [str(spec.reward) for spec in read(book)[0]] == ["1.234", "2.5"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([*ROWS, ["ltl", "name"], ["F c", "d"]], "second header"),
        ([["```csv"], *ROWS, ["```"]], "Markdown"),
        (list(zip(*ROWS, strict=True)), "run down a column"),
    ],
)
def test_layouts_that_are_refused(rows, cause, read):
    with pytest.raises(mv.InputError, match=cause):
        read(book_of(rows))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,ltl,hard\n# safety,G a,yes\nb,F b,", ["# safety", "b"]),
        ("name,ltl,hard,note\n# 1 safety,G a,yes,\nb,F b,,", ["# 1 safety", "b"]),
        ("name,ltl,hard,note\n# old,G a,yes,\nb,F b,,", ["b"]),
        ("name,ltl\n# our goals\n# old,G a\nb,F b", ["b"]),
        ("name,ltl\n# 2 goals, both of them soft\nb,F b", ["b"]),
        ("ltl,name\n# G a,old\nF b,b", ["b"]),
    ],
)
def test_a_hash_starts_a_name_or_a_comment(text, names, read):
    mission, said = read(text, "m.csv")
    assert [spec.name for spec in mission] == names
    assert "'# '" in said


@pytest.mark.parametrize(
    ("name", "text", "formulas"),
    [
        ("m.txt", "Mission: ward 3\nltl,reward\nF a,2", ["F a"]),
        ("m.txt", '"x=1" U b\nF a', ['"x=1" U b', "F a"]),
        ("m", "P5\nF a", ["P5", "F a"]),
        ("m.txt", "never -> F a", ["never -> F a"]),
        ("m.yaml", '[[spec]]\nltl = "F a"', ["F a"]),
        ("m.pm", "F a", ["F a"]),
    ],
)
def test_files_of_release_1_0_that_look_like_newer_kinds(name, text, formulas, read):
    assert [spec.ltl for spec in read(text, name)[0]] == formulas
