"""The HTML report, driven in headless Chromium."""

import shutil
from xml.etree import ElementTree

import pygraphviz
import pytest
import spot
from playwright.sync_api import expect, sync_playwright

import spot_minviol as mv

from conftest import DEPOT, DEPOT_MISSION, ROOT

HOSTILE = [
    '</script><img src=x onerror="alert(1)">',
    "a\\N\"b' \\",
    "{{ 7 * 7 }} &lt; {% x %}",
    "<!-- --END--",
]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def visit(browser, write):
    """Opens a report, and fails the test on any console message, script error or request."""
    trouble = []

    def visit(html, **settings):
        address = write("page.html", html).as_uri()
        page = browser.new_context(**settings).new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.on("request", lambda r: r.url == address or r.url.startswith("data:") or trouble.append(r.url))
        page.goto(address)
        return page

    yield visit
    assert not trouble


def warehouse():
    folder = ROOT / "examples/warehouse"
    return mv.plan(mv.load_system(folder / "warehouse.toml"), mv.load_mission(folder / "mission.csv"))


def test_the_player_moves_everything_together(visit):
    plan = warehouse()
    page, broken = (
        visit(plan.to_str("html")),
        mv.explain(plan).explanations["stay off the wet floor"].broken_at,
    )
    expect(page.locator("output")).to_have_text("Step 0: 1,11 {charger}")
    start = page.locator(".cursor").bounding_box()["x"]
    page.get_by_label("Step", exact=True).fill(str(broken - 1))
    expect(page.locator(".automaton.stuck")).to_have_count(0)
    page.get_by_label("Next step").click()
    x, y = (plan.prefix + plan.cycle)[broken].name
    expect(page.locator("output")).to_contain_text(f"{x},{y} {{wet_floor}}")
    expect(page.locator(".marker")).to_have_attribute("transform", f"translate({x} {y})")
    expect(page.locator("figure:has(.stuck)")).to_contain_text("stay off the wet floor")
    assert page.locator(".cursor").bounding_box()["x"] > start


def test_the_player_by_keyboard_on_a_graph(visit):
    page = visit(mv.plan(mv.load_system(DEPOT), mv.load_mission(DEPOT_MISSION)).to_str("html"))
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".graph .now").first).to_contain_text("hall")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("output")).to_contain_text("(cycle)")


def test_it_reads_without_javascript_on_a_phone(visit):
    page = visit(
        warehouse().to_str("html"), java_script_enabled=False, viewport={"width": 360, "height": 700}
    )
    expect(page.locator("h1")).to_contain_text("Reward 17 of 22")
    expect(page.locator(".losses")).to_contain_text("It conflicts with “check the cold store”.")
    expect(page.locator(".map")).to_be_visible()
    expect(page.locator(".player")).to_be_hidden()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_stream_has_an_index_and_a_player_each(visit, cli, tmp_path):
    words = ["-m", DEPOT_MISSION, "--alternatives", 1, "--html", tmp_path / "all.html"]
    assert cli("plan", DEPOT, tmp_path / "missing.hoa", DEPOT, *words).code == 2
    page = visit((tmp_path / "all.html").read_text())
    expect(page.locator("nav .status")).to_have_text(["optimal", "error", "optimal"])
    page.get_by_label("Next step").last.click()
    expect(page.locator("output")).to_contain_text(["Step 0", "Step 1"])
    expect(page.get_by_role("heading", name="Alternatives")).to_have_count(2)


@pytest.mark.parametrize(
    ("make", "sentence"),
    [
        (
            lambda: mv.plan(None, [mv.Spec(f, hard=True) for f in ("G a", "F b", "F !a")]),
            "“G a” and “F !a” cannot",
        ),
        (lambda: mv.plan(None, ["F a"], timeout=0), "The time limit stopped the search"),
        (lambda: mv.plan(None, ["0", "X[30] a"]), "unsatisfiable by itself"),
        (
            lambda: mv.plan(None, [mv.Spec("G a", penalty=1), mv.Spec("F !a", 5)], finite=True),
            "broken for 1 step",
        ),
        (lambda: mv.check(mv.load_system(DEPOT), ["F home"], [], ["yard"]), "not an initial state"),
    ],
)
def test_other_verdicts(make, sentence, visit):
    page = visit(make().to_str("html"))
    expect(page.locator("main")).to_contain_text(sentence)
    for slider in page.get_by_label("Step", exact=True).all():
        slider.press("End")


def test_a_notebook_shows_the_report(visit):
    page = visit("<!DOCTYPE html><link rel=icon href=data:,>" + warehouse()._repr_html_())
    page.frame_locator("iframe").get_by_label("Next step").click()
    expect(page.frame_locator("iframe").locator("output")).to_contain_text("Step 1")


@pytest.mark.parametrize("text", HOSTILE)
def test_names_stay_text(text, visit, write):
    atom = spot.formula.ap(text)
    specs = [mv.Spec(spot.formula.G(atom), 2, name=text), mv.Spec(spot.formula.Not(atom))]
    system = mv.System.explore(text, lambda state: [state], lambda state: [state])
    plan = mv.plan(system, specs)
    assert plan.satisfied == [text]
    page = visit(plan.to_str("html"))
    expect(page.locator("output")).to_have_text(f"Step 0 (cycle): {text} {{{text}}}")
    expect(page.locator(".spec span")).to_have_text(text)
    expect(page.locator("img")).to_have_count(0)
    expect(page.locator(".graph text").first).to_contain_text(text[:20])
    lasso = spot.automaton(plan.to_str("hoa") + "\n")
    assert (list(lasso.get_state_names()), lasso.ap()[0].ap_name()) == ([text], text)
    assert mv.load_system(write("s.hoa", system.to_str())).propositions == (text,)
    for dot in (plan.to_str("dot"), mv.weighted_buchi(specs).to_str("dot")):
        svg = ElementTree.fromstring(pygraphviz.AGraph(string=dot).draw(format="svg", prog="dot"))
        assert any(line.endswith(text) for line in svg.itertext())
    grid = mv.System.grid(rows=[".."], start=[0, 0], regions={text: [[0, 0]]})
    expect(visit(mv.plan(grid, specs).to_str("html")).locator(".place")).to_contain_text(text[:18])


def two_troubles(write):
    rules = [
        "G(noise -> F quiet)",
        "9: G !door",
        "F(door & x1)",
        "F(door & x2)",
        "5: G !gate",
        "F gate",
        "G noise",
    ]
    return mv.plan(
        None, mv.load_mission(write("r.ltl", "\n".join([*rules, "G(alarm -> F exit)", "G !alarm"])))
    )


def test_a_conflict_is_a_list_with_links_and_ties(visit):
    page = visit(mv.plan(None, mv.load_mission(ROOT / "examples/lift/rules.ltl")).to_str("html"))
    rules = page.locator(".losses .rules li")
    expect(rules.locator(".who")).to_have_text(
        [f"rules.ltl:{line} worth {worth}" for line, worth in ((4, 9), (13, 8), (16, 9), (18, 7), (19, 6))]
    )
    expect(rules.nth(1).locator("mark")).to_have_text(["call_top"])
    page.get_by_label("Search the specs").fill("overload")
    rules.nth(3).get_by_role("link").press("Enter")
    expect(page.locator("tr:target")).to_contain_text("GF drill")
    expect(page.locator("tr:target")).to_be_in_viewport()


def test_the_rule_at_the_root_stands_out(visit, write):
    page = visit(two_troubles(write).to_str("html"), java_script_enabled=False)
    expect(page.locator(".sharing figcaption")).to_contain_text("G !door is in 2 of the 3 conflicts")
    expect(page.locator(".sharing .root")).to_have_text(["G !door r.ltl:2 2 ● ●"], use_inner_text=True)
    expect(page.locator(".row[data-prop] .name")).to_contain_text(["door", "x1", "x2", "gate", "noise"])
    expect(page.locator(".row[data-prop] .name").nth(3)).to_have_text("gate")
    expect(page.locator(".row[data-spec] .name").first).to_have_text("F(door & x1)")
    expect(page.locator(".focus:visible, .finder:visible")).to_have_count(0)


def test_focus_by_keyboard(visit, write):
    page = visit(two_troubles(write).to_str("html"))
    button = page.get_by_label("Focus on F gate")
    button.press("Enter")
    expect(page.locator(".row[data-prop]:visible .name")).to_have_text(["gate"])
    expect(page.locator(".row[data-spec]:visible .name")).to_have_text(["F gate", "G !gate"])
    expect(page.locator(".gallery figure:visible")).to_contain_text(["F gate", "G !gate"])
    expect(page.locator(".timeline")).to_be_in_viewport()
    page.keyboard.press("Space")
    expect(page.locator(".row[data-spec]:visible")).to_have_count(9)
    expect(button).to_be_focused()
    expect(button).to_have_attribute("aria-pressed", "false")


def test_focus_dims_the_rest_of_the_map(visit):
    page = visit(warehouse().to_str("html"))
    page.get_by_label("Focus on stay off the wet floor").click()
    assert set(page.locator(".place:not(.aside)").all_text_contents()) == {"wet_floor", "cold_store"}


def test_search_and_filters_by_keyboard(visit, write):
    page = visit(two_troubles(write).to_str("html"))
    shown = page.locator(".specs tbody tr:visible code")
    page.get_by_label("Search the specs").focus()
    page.keyboard.type("DOOR x")
    expect(shown).to_have_text(["F(door & x1)", "F(door & x2)"])
    page.get_by_label("Search the specs").fill("r.ltl:5")
    expect(shown).to_have_text(["G !gate"])
    page.get_by_label("Search the specs").fill("")
    page.keyboard.press("Tab")
    for count in (3, 5, 1):
        page.keyboard.press("ArrowRight")
        expect(shown).to_have_count(count)
    expect(page.locator(".specs tbody tr:visible")).to_contain_text("“alarm” cannot occur")
    expect(page.locator("output")).to_contain_text("Step 0")


def test_a_report_of_a_thousand_specs_stays_small(visit):
    specs = [f"G(p{n} -> X !p{n}) & GF p{n}" for n in range(700)] + [f"FG !p{n}" for n in range(300)]
    html = mv.plan(None, specs).to_str("html")
    assert len(html) < 5 * 2**20
    page = visit(html, viewport={"width": 360, "height": 700})
    page.get_by_text("292 more").click()
    page.locator(".focus").nth(140).click()
    expect(page.locator(".row[data-spec]:visible")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_time_axis_of_the_hospital_on_a_phone(visit):
    folder = ROOT / "examples/hospital"
    plan = mv.plan(
        mv.load_system(folder / "hospital.toml"), mv.load_mission(folder / "mission.csv"), finite=True
    )
    assert (plan.status, plan.reward) == ("optimal", 16)
    page = visit(plan.to_str("html"), viewport={"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    row = page.locator(".timed", has_text="medicine on the round")
    window, met = (row.locator(kind).bounding_box() for kind in (".window", ".met"))
    assert window["x"] - 1 <= met["x"] + met["width"] / 2 <= window["x"] + window["width"] + 1
    start = page.locator(".moment").bounding_box()["x"]
    page.get_by_label("Step", exact=True).fill(str(len(plan.prefix) - 1))
    expect(page.locator("output")).to_contain_text(f"Step {len(plan.prefix) - 1}, at ")
    assert page.locator(".moment").bounding_box()["x"] > start + 200
    page.get_by_label("Focus on let the lobby dry").click()
    expect(page.locator(".timed", has_text="sample while fresh")).to_be_visible()
    expect(row).to_be_hidden()


def test_a_vacuous_book_is_not_green_and_shows_its_dead_triggers(visit):
    rules = ["G(high -> F pump)", "G(gas -> !pump)", "G(gas -> alarm)", "G(gas -> !alarm)", "F idle"]
    page = visit(mv.plan(None, rules).to_str("html"))
    tested = visit(mv.plan(None, "F idle").to_str("html"))
    green = tested.locator("h1 .status").evaluate("badge => getComputedStyle(badge).color")
    expect(page.locator("h1 .status")).not_to_have_css("color", green)
    expect(page.locator("header")).to_contain_text("4 of the 5 kept specs hold vacuously")
    expect(page.locator(".forbidden .rules code")).to_have_text(rules[2:4])
    expect(page.locator(".specs tbody tr").first).to_contain_text("did not occur, but can")
    page.get_by_label("trigger cannot occur (3)").check()
    expect(page.locator(".specs tbody tr:visible")).to_have_count(3)
    page.get_by_label("Focus on the trigger gas").click()
    expect(page.locator(".row[data-spec]:visible")).to_have_count(3)


def test_notes_are_text_and_can_be_searched(visit):
    specs = [mv.Spec("G a", assume=True), mv.Spec("F !a"), mv.Spec("F b")]
    specs[0]._notes = (("Req ID", "R-17"), (HOSTILE[0], HOSTILE[2]))
    specs[1]._notes = (("text", "The valve shall close"),)
    plan = mv.explain(mv.plan(None, specs))
    assert ["R-17", "G", "a", "assumed", "kept"] in [line.split() for line in str(plan).splitlines()]
    page = visit(plan.to_str("html"))
    expect(page.locator(".losses .rules")).to_contain_text(f"R-17 {HOSTILE[0]} {HOSTILE[2]}")
    expect(page.locator(".losses")).to_contain_text("The valve shall close")
    page.get_by_label("Search the specs").fill("r-17")
    expect(page.locator(".specs tbody tr:visible")).to_have_count(1)
    expect(page.locator(".specs tbody tr:visible")).to_contain_text("assumed")
