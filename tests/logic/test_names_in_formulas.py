"""Names that Spot takes for operators or constants are read rightly, or warned of."""

import pickle

import networkx as nx
import pytest

import spot_minviol as mv
from spot_minviol.base.spotlib import spot


def path_through(*labels):
    """One state for each list of labels. The last one loops."""
    graph = nx.DiGraph(initial="s0")
    for number, own in enumerate(labels):
        graph.add_node(f"s{number}", labels=own)
        graph.add_edge(f"s{number}", f"s{min(number + 1, len(labels) - 1)}")
    return graph


@pytest.mark.parametrize(
    ("mission", "word"),
    [
        (["G!(IDLE & FAULT)"], "FAULT"),
        (["G(Gate_open -> !shut)", "GF Gate_open"], "Gate_open"),
        (["G(Req -> Grant)"], "Grant"),
        (["F(Goal)"], "Goal"),
        (["G !Gas"], "Gas"),
        (["F a & F Xray1"], "Xray1"),
    ],
)
def test_a_capitalised_name_warns_once_and_the_advice_works(mission, word):
    warnings = mv.plan(None, mission).warnings
    assert sum(f'write "{word}" in double quotes' in warning for warning in warnings) == 1
    quoted = [text.replace(word, f'"{word}"') for text in mission]
    assert not any(word in warning for warning in mv.plan(None, quoted).warnings)


@pytest.mark.parametrize(
    "mission",
    [
        ["G(A7 -> FA31)", "GFa"],
        ["G(ACK -> XACK)"],
        ["G(REQ -> FACK)", "G(ACK -> !REQ)"],
        ["G(req -> Fgrant)", "F idle"],
        ["G Fgoal", "!goal"],
        ['F "GREEN"'],
        [spot.formula("G(REQ -> F ACK)")],
    ],
)
def test_an_operator_joined_to_its_operand_does_not_warn(mission):
    assert mv.plan(None, mission).warnings == []


@pytest.mark.parametrize(
    ("text", "name"), [("F 1", "1"), ("G !0", "0"), ("a U (0)", "0"), ("F<=3 1", "1"), ("F True", "True")]
)
def test_a_label_read_as_a_constant_warns(text, name):
    warnings = mv.plan(path_through(["a"], ["0", "True"], ["1"]), [text]).warnings
    assert any(f'for the label, write "{name}" in double quotes' in warning for warning in warnings)


@pytest.mark.parametrize("text", ['F "1"', "F[0..1] a", "F<=1 a", "a U<=1 a", "F a=0", "X[1] a", "G true"])
def test_other_numbers_do_not_warn(text):
    assert mv.plan(path_through(["a"], ["0"], ["1"]), [text]).warnings == []


def test_a_state_read_as_a_constant_warns():
    graph = nx.DiGraph([(0, 1), (1, 1)], initial=0)
    graph.nodes[1]["labels"] = ["a"]
    assert "1 was read as the constant true" in mv.plan(graph, ["F 1"]).warnings[0]
    assert mv.plan(graph, ["1 U a"]).warnings == []


@pytest.mark.parametrize(
    ("text", "name"),
    [("F 2", "2"), ("G(a -> F 10)", "10"), ("!3rd U a", "3rd"), ("F<=3 12", "12"), ("O a & 7", "7")],
)
def test_a_name_that_starts_with_a_digit_gets_advice(text, name):
    with pytest.raises(mv.InputError, match=f'in double quotes, as in "{name}"'):
        mv.Spec(text)


@pytest.mark.parametrize("name", ["Start", "S1", "S_a", "Wash", "Up", "Hall", "Open", "Yard"])
@pytest.mark.parametrize(("operator", "reward"), [("O", 1), ("Y", 1), ("H", 0), ("WX", 0)])
def test_a_past_operator_takes_any_name(operator, reward, name):
    plan = mv.plan(path_through([name], ["work"], []), [f"G(work -> {operator} {name})"])
    assert (plan.reward, plan.warnings) == (reward, [])


def test_since_stays_an_operator_after_a_name():
    assert mv.plan(path_through(["a"], ["O", "b"]), ["X(O S a)", "X(O S(a))", "X(b S O)"]).reward == 3


@pytest.mark.parametrize(("labels", "reward"), [(["H"], 3), ([], 0)])
def test_spots_reading_is_taken_where_its_names_exist(labels, reward):
    spec = mv.Spec("H Ugoal", 3, name="hold")
    plan = mv.plan(path_through(labels, ["H"], ["goal"]), [spec])
    assert plan.reward == reward
    assert "'hold' was read as 'H U goal'" in plan.warnings[0]
    assert pickle.loads(pickle.dumps(plan)).reward == reward
    assert mv.plan(None, [spec, "!goal", "H"]).reward == 5
