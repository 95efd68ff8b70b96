"""The core's tableau has the language that Spot gives the formula."""

import random

import pytest
import spot

import spot_minviol as mv
from spot_minviol.automata import translation
from spot_minviol.automata.tableau import tableau_of
from spot_minviol.automata.tables import ALIVE, automaton_of
from spot_minviol.logic.trees import tree_of
from spot_minviol.model.limits import Limits

import problems
from oracles import assert_best


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize("seed", problems.seeds(100))
def test_the_language_is_the_formula_s(seed, finite):
    rng = random.Random(seed)
    formula = spot.formula(f"({problems.formula(rng, 4, finite)}) & ({problems.formula(rng)})")
    table, _ = tableau_of(tree_of(formula), finite, 10**9, Limits())
    table = table._replace(props=tuple("alive" if name == ALIVE else name for name in table.props))
    automaton = automaton_of(table, spot._bdd_dict)
    assert spot.are_equivalent(automaton, spot.from_ltlf(formula) if finite else formula)
    assert not table.edges or all(map(spot.scc_info(automaton).is_useful_state, range(table.states)))


def test_it_stops_at_its_budget():
    tree = tree_of(spot.formula("G(a -> XXXXXXXXXX b)"))
    table, work = tableau_of(tree, False, 10**9, Limits())
    assert table.states == 2**10
    assert tableau_of(tree, False, work - 1, Limits()) is None


@pytest.mark.parametrize("most_for_spot", [0, 10**9])
def test_either_translator_gives_the_best_plan(most_for_spot, monkeypatch):
    monkeypatch.setattr(translation, "_MOST_STATES_FOR_SPOT", most_for_spot)
    monkeypatch.setattr(translation, "_remembered", {})
    monkeypatch.setattr(translation, "is_quick", lambda text: False)
    for seed in range(40):
        system, specs = problems.any_problem(seed)
        assert_best(mv.plan(system.system(), specs), system.automaton(), specs)
