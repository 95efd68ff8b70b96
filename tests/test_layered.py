"""The paper's three steps, and the corrections that they need."""

import random
from decimal import Decimal
from itertools import count

import pygraphviz
import pytest
import spot

import spot_minviol as mv
from spot_minviol.layered import buchi
from spot_minviol.layered.nested_dfs import NestedDfs

import problems
from oracles import best_worth, feasible_sets


def reward_of(system, specs):
    return mv.weighted_nested_dfs(mv.weighted_product(system, mv.weighted_buchi(specs)))[1]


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


def test_a_layer_is_entered_once_a_fragment():
    """As printed, j ≤ j′ lets a layer lead to itself, which pays its reward again."""
    automaton = mv.weighted_buchi([mv.Spec("GF a", 5), mv.Spec("GF b", 1)])
    paying = [edge for edge in automaton.edges() if automaton.weight(edge)]
    assert all(automaton.component(edge.src)[0] < automaton.component(edge.dst)[0] for edge in paying)
    assert list(buchi.next_layers(1, [False, False])) == [2, 0]
    assert reward_of(loop("a", "b"), [mv.Spec("GF a", 5), mv.Spec("GF b", 1)]) == 6


def test_the_search_stops_at_the_sum_of_the_rewards(monkeypatch):
    """As printed, it stops when the reward equals the number of specs."""
    fork = mv.System.explore(0, {0: [1, 2], 1: [1], 2: [2]}.get, {1: ["a"], 2: ["b"]}.get)
    specs = [mv.Spec("GF a", 2), mv.Spec("GF b", 3)]
    assert reward_of(fork, specs) == 3
    monkeypatch.setattr(NestedDfs, "_nothing_left", lambda self, weight: weight == len(specs))
    assert reward_of(fork, specs) == 2


def test_the_greatest_distance_is_propagated_first(monkeypatch):
    """As printed, a layer is first in, first out."""
    specs = [mv.Spec("GF a", 1), mv.Spec("GF b", 1)]
    assert reward_of(loop("a", "b"), specs) == 2
    order = count()
    monkeypatch.setattr(NestedDfs, "_rank", lambda self, state, distance: (self._layer[state], next(order)))
    assert reward_of(loop("a", "b"), specs) == 1


def test_specs_without_acceptance_sets_and_without_worth():
    assert reward_of(loop("a"), [mv.Spec("1", 2), mv.Spec("0", 4), mv.Spec("G a", 1)]) == 3
    assert reward_of(loop("a"), [mv.Spec("G a", 0)]) == 0
    assert mv.plan(loop("a"), [mv.Spec("G a", 0)], algorithm="ndfs").satisfied == ["G a"]


def test_each_state_is_expanded_a_bounded_number_of_times(monkeypatch):
    """With a fresh search from every candidate, a chain would take quadratic work."""
    from spot_minviol.model.limits import Limits

    chain = mv.System.explore(0, lambda n: [min(n + 1, 500)], lambda n: ["a"] * (n < 500))
    product, polls = mv.weighted_product(chain, mv.weighted_buchi(["GF a", "F a"])), count()
    monkeypatch.setattr(Limits, "poll", lambda self: next(polls))
    assert mv.weighted_nested_dfs(product)[1] == 1
    assert next(polls) < 5 * product.num_states()
