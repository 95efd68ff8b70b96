"""The paper's three steps, and the corrections that they need."""

import copy
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import count

import pygraphviz
import pytest
import spot

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.layered import buchi
from spot_minviol.layered.nested_dfs import NestedDfs
from spot_minviol.layered.planner import plan_in_layers
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.model.weights import Weights

import problems
from oracles import best_worth, feasible_sets, worth


def by_the_reference(system, specs):
    return mv.weighted_nested_dfs(mv.weighted_product(system, mv.weighted_buchi(specs)))[1]


def by_the_core(system, specs):
    """What the search itself claims, before the check and the shortening."""
    problem = posed(system, specs, Options())
    finding = plan_in_layers(problem, Limits())
    assert finding.is_complete
    return finding.route and Weights(problem).reward(finding.forgone)


@pytest.fixture(params=[by_the_reference, by_the_core])
def reward_of(request):
    return request.param


def loop(*true):
    return mv.System.explore(0, lambda state: [0], lambda state: {p: p in true for p in "abc"})


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_the_steps_match_brute_force_before_and_after_saving(seed, write):
    rng = random.Random(seed)
    system = problems.graph(rng, open_labels=0.2, acceptance=seed % 4 == 0)
    specs = problems.mission(rng, 3)
    best = best_worth(feasible_sets(system.automaton(), specs), specs)
    product = mv.weighted_product(system.system(), mv.weighted_buchi(specs))
    loaded = mv.load_weighted(write("product.hoa", product.to_str("hoa")))
    for automaton in (product, loaded):
        run, reward = mv.weighted_nested_dfs(automaton)
        assert reward == (best and best[0])
        assert automaton.is_empty() if run is None else run.replay(spot.ostringstream())
    assert [loaded.weight(e) for e in loaded.edges()] == [product.weight(e) for e in product.edges()]
    assert [loaded.component(s) for s in range(loaded.num_states())] == product._components
    assert spot.automaton(product.to_str("hoa") + "\n").num_edges() == product.num_edges()


def test_the_automaton_is_one_of_spots():
    automaton = mv.weighted_buchi([mv.Spec("GF a & GF b", "2.5"), mv.Spec("G c", hard=True)])
    assert spot.are_equivalent(automaton, spot.translate("G c"))
    assert {automaton.component(s) for s in range(automaton.num_states())} == {(0, 0), (1, 1), (1, 2), (2, 1)}
    assert {automaton.weight(edge) for edge in automaton.edges()} == {0, Decimal("2.5")}
    drawing = pygraphviz.AGraph(string=automaton.to_str("dot"))
    assert [cluster.name for cluster in drawing.subgraphs()] == ["cluster_0", "cluster_1", "cluster_2"]
    assert any("+2.5" in edge.attr["label"] for edge in drawing.edges())
    assert automaton._repr_svg_().startswith("<svg")


def test_a_saved_automaton_makes_the_same_product(write):
    specs = [mv.Spec("GF a", 2), mv.Spec("F b", 3)]
    loaded = mv.load_weighted(write("b.hoa", mv.weighted_buchi(specs).to_str()))
    assert mv.weighted_nested_dfs(mv.weighted_product(loop("a"), loaded))[1] == 2


def test_misuse_is_refused():
    with pytest.raises(mv.InputError, match="weighted_buchi"):
        mv.weighted_nested_dfs(spot.translate("F a"))
    automaton = mv.weighted_buchi(["F a"])
    automaton.new_state()
    with pytest.raises(mv.InputError, match="changed in place"):
        mv.weighted_nested_dfs(automaton)


def test_a_layer_is_entered_once_a_fragment(reward_of):
    """As printed, j ≤ j′ lets a layer lead to itself, which pays its reward again."""
    automaton = mv.weighted_buchi([mv.Spec("GF a", 5), mv.Spec("GF b", 1)])
    paying = [edge for edge in automaton.edges() if automaton.weight(edge)]
    assert all(automaton.component(edge.src)[0] < automaton.component(edge.dst)[0] for edge in paying)
    assert list(buchi.next_layers(1, [False, False])) == [2, 0]
    assert reward_of(loop("a", "b"), [mv.Spec("GF a", 5), mv.Spec("GF b", 1)]) == 6


def test_the_search_stops_at_the_sum_of_the_rewards(reward_of, monkeypatch):
    """As printed, it stops when the reward equals the number of specs."""
    fork = mv.System.explore(0, {0: [1, 2], 1: [1], 2: [2]}.get, {1: ["a"], 2: ["b"]}.get)
    specs = [mv.Spec("GF a", 2), mv.Spec("GF b", 3)]
    assert reward_of(fork, specs) == 3
    monkeypatch.setattr(NestedDfs, "_nothing_left", lambda self, weight: weight == len(specs))
    assert by_the_reference(fork, specs) == 2


def test_the_greatest_distance_is_propagated_first(reward_of, monkeypatch):
    """As printed, a layer is first in, first out."""
    specs = [mv.Spec("GF a", 1), mv.Spec("GF b", 1)]
    assert reward_of(loop("a", "b"), specs) == 2
    order = count()
    monkeypatch.setattr(NestedDfs, "_rank", lambda self, state, distance: (self._layer[state], next(order)))
    assert by_the_reference(loop("a", "b"), specs) == 1


def test_specs_without_acceptance_sets_and_without_worth(reward_of):
    assert reward_of(loop("a"), [mv.Spec("1", 2), mv.Spec("0", 4), mv.Spec("G a", 1)]) == 3
    assert reward_of(loop("a"), [mv.Spec("G a", 0)]) == 0
    assert mv.plan(loop("a"), [mv.Spec("G a", 0)], algorithm="ndfs").satisfied == ["G a"]


def test_each_state_is_expanded_a_bounded_number_of_times(monkeypatch):
    """With a fresh search from every candidate, a chain would take quadratic work."""
    chain = mv.System.explore(0, lambda n: [min(n + 1, 500)], lambda n: ["a"] * (n < 500))
    product, polls = mv.weighted_product(chain, mv.weighted_buchi(["GF a", "F a"])), count()
    monkeypatch.setattr(Limits, "poll", lambda self: next(polls))
    assert mv.weighted_nested_dfs(product)[1] == 1
    assert next(polls) < 5 * product.num_states()


@pytest.mark.parametrize("seed", problems.seeds(150))
def test_both_searches_match_brute_force(seed, reward_of):
    """With hard specs, priorities and the system's acceptance."""
    system, specs = problems.any_problem(10**5 + seed)
    sets, hard = feasible_sets(system.automaton(), specs), {spec.name for spec in specs if spec.hard}
    best, expected = best_worth(sets, specs), None
    if best is not None and reward_of is by_the_core:
        expected = sum(best)
    elif best is not None:
        weights = {spec.name: Fraction(w) for spec, w in zip(specs, buchi.layer_weights(specs), strict=True)}
        richest = max((names for names in sets if hard <= names), key=lambda names: worth(specs, names))
        expected = sum(weights[name] for name in richest)
    assert reward_of(system.system(), specs) == expected


def test_the_core_takes_linear_work_on_a_chain():
    chain = mv.System.explore(0, lambda n: [min(n + 1, 100_000)], lambda n: ["a"] * (n < 100_000))
    assert by_the_core(chain, ["GF a", "F a"]) == 1


def test_it_pickles_and_copies_with_its_weights_and_highlights():
    product = mv.weighted_product(
        spot.translate("G(a -> X !a)"), mv.weighted_buchi([mv.Spec("GF a", "2.5"), "F !a"])
    )
    mv.weighted_nested_dfs(product)[0].highlight(5)
    for twin in (pickle.loads(pickle.dumps(product)), copy.copy(product), copy.deepcopy(product)):
        assert type(twin) is mv.WeightedAutomaton
        assert (twin.to_str("hoa", "1.1"), twin.to_str("dot")) == (
            product.to_str("hoa", "1.1"),
            product.to_str("dot"),
        )
        assert mv.weighted_nested_dfs(twin)[1] == Decimal("3.5")


@pytest.mark.parametrize("options", [None, ".v", "b#"])
def test_pictures_show_weights_and_highlights(options):
    automaton = mv.weighted_buchi([mv.Spec("GF a", 7)])
    before = automaton.show(options).data
    mv.weighted_nested_dfs(automaton)[0].highlight(5)
    automaton.highlight_state(0, 4)
    after = automaton.show(options).data.lower()
    assert ">+7<" in before
    assert ("#e31a1c" in before.lower(), "#e31a1c" in after, "#33a02c" in after) == (False, True, True)
    assert (before == mv.weighted_buchi([mv.Spec("GF a", 7)])._repr_html_()) == (options is None)


def test_a_note_stands_in_for_a_picture_that_is_too_large():
    large = mv.weighted_buchi(["GF a", "FG b", "G(a -> F b)", "F c"])
    assert "Too large to draw" in large._repr_html_()
    assert "<ellipse" in large.show("c<2").data
