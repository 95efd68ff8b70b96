"""YAML as programs save it and people type it."""

import re
from decimal import Decimal

import pytest
import yaml

import spot_minviol as mv

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SPECS = [{"name": "1.10", "ltl": "!a U b", "hard": True}, {"ltl": "F c", "reward": 2.5, "priority": 1}]
MISSION = [mv.Spec("!a U b", name="1.10", hard=True), mv.Spec("F c", Decimal("2.5"), priority=1)]


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "f.yaml").write_bytes(text.encode())
        return tmp_path / "f.yaml"

    return save


@pytest.mark.parametrize("dumper", [yaml.SafeDumper, getattr(yaml, "CSafeDumper", yaml.Dumper)])
@pytest.mark.parametrize(
    "style", [{}, {"canonical": True}, {"default_style": '"'}, {"default_flow_style": True}]
)
def test_what_pyyaml_saves(dumper, style, save):
    assert mv.load_mission(save(yaml.dump({"spec": SPECS}, Dumper=dumper, **style))) == MISSION


def test_the_key_decides_what_a_value_is(save):
    text = "- {name: 1.10, ltl: '!a U b', hard: 'true'}\n"
    text += "- !!omap [ltl: F c, reward: 2.5, priority: 1.0, hard: .nan]"
    assert mv.load_mission(save(text)) == MISSION


def test_a_key_with_no_value_is_named(save):
    with pytest.warns(UserWarning, match="hard has no value in spec 2"):
        mv.load_mission(save("- {ltl: a, reward: 2, hard: null}\n- ltl: b\n  hard: #yes"))
    with pytest.warns(UserWarning, match="name has no value in spec 1"):
        mv.load_mission(save("- name: #1\n  ltl: a"))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("spec:\n  - name:\xa0a\n    ltl: F a", 2, "no-break space"),
        ("spec:\n  - ltl:\xa0F a", 2, "no-break space"),
        ("spec:\n- name: a\n\xa0\xa0ltl: F a", 3, "no-break space"),
        ("- ltl: F a\n  hard:true\n- ltl: b", 2, "space after the colon"),
        ("- ltl: F a\n\thard: true", 2, "not tabs"),
        ("- ltl: F a\n    hard: true", 2, "indented"),
        ("- ltl: F a\n  name: rule: one", 2, "holds a colon"),
        ('- ltl: "a" U b', 1, "single quotes"),
        ('- automaton: "specs\\dock.hoa"', 1, "backslash"),
        ("spec:\n-name: a\n  ltl: '!a'", 2, "space after the dash"),
        ("spec:\n  patrol: {ltl: a}", None, "not a table of names"),
        ("```yaml\n- ltl: a\n```", 1, "Markdown"),
        ("- ltl: {a;b}", 1, "single quotes"),
        ("- ltl: ! 'true'", 1, "for a tag"),
        ("- {ltl: a, reward: 2,5}", 1, "decimals with a point"),
        ("- ltl: a\n  reward: 2\n  ltl: b", 3, "twice, first in line 1"),
        ("- ltl: a\n---\n- ltl: b", 3, "one YAML document"),
        ("- ltl: a\n  name: \x07", 2, "not allowed"),
        ("- ltl: a\n  reward: !!python/object/apply:decimal.Decimal ['1']", 2, "Python object"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(text, line, cause, save):
    with pytest.raises(mv.InputError, match=cause) as refusal:
        mv.load_mission(save(text))
    assert refusal.value.line == line


def grid(rows):
    return f"grid:\n  start: [0, 0]\n  rows:{rows}\n"


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ("\n  - ...\n  - #.#", 5),
        (" [\n   ...,\n   ###,\n   ...\n  ]", 5),
        (" [\n   ...,\n   ###\n  ]", 5),
        (" [..., ###,\n   ...]", 3),
        (" [..., ###, ...]", 3),
        ("\n  - ...\n  - @.@", 5),
    ],
)
def test_a_row_of_walls_is_not_lost(rows, line, save):
    with pytest.raises(mv.InputError, match="each row of a grid in quotes") as refusal:
        mv.load_system(save(grid(rows)))
    assert refusal.value.line == line


@pytest.mark.parametrize(
    "rows", [" [\n  '...', # top\n  # '###',\n  '#.#'\n  ]", "\n  - ...\n  #####\n  # - ###\n  - '#.#'"]
)
def test_comments_among_rows_stay_comments(rows, save):
    assert mv.load_system(save(grid(rows))).num_states() == 4


def test_a_row_with_no_dash_is_named(save):
    with pytest.warns(UserWarning, match=re.escape("line 5: YAML takes '#.#' for a comment")):
        mv.load_system(save(grid("\n  - ...\n  #.#\n  - ...")))


def test_a_markov_model_is_named(save):
    with pytest.raises(mv.InputError, match="Markov model of LOMAP, and chance is not planned for"):
        mv.load_system(save("!Markov\nname: walker"))
