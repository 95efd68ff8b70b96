"""Names, runs and streams on their way between Spot and the planner."""

import copy
import subprocess
import sys

import networkx as nx
import pygraphviz
import pytest

import spot_minviol as mv
from spot_minviol.base.spotlib import spot

NAMES = ['19"', "a\\b", "end\\", 'x" {0} [t] 0 State: 9 "y', "two\nlines", "a\\nb", "--BODY--", '""']


def parsed(hoa):
    return spot.automaton(hoa + "\n")


def ring_of(name):
    graph = nx.DiGraph([(name, "plain"), ("plain", name)], initial=name)
    graph.nodes[name]["labels"] = ["goal"]
    return graph


@pytest.mark.parametrize("name", NAMES)
def test_a_weighted_product_keeps_its_names(name, tmp_path):
    product = mv.weighted_product(ring_of(name), mv.weighted_buchi(["GF goal"]))
    names = list(product.get_state_names())
    assert names[0].startswith(name)
    (tmp_path / "product.hoa").write_text(product.to_str())
    copies = [parsed(product.to_str("hoa", options)) for options in (None, "l", "i", "1.1", "t")]
    for each in [*copies, copy.copy(product), mv.load_weighted(tmp_path / "product.hoa")]:
        assert list(each.get_state_names()) == names
    assert {step.name for step in mv.plan(product, ["true"]).cycle} <= set(names)
    for options in (None, "a"):
        drawn = pygraphviz.AGraph(string=product.to_str("dot", options))
        assert drawn.number_of_edges() == product.num_edges() + 1


@pytest.mark.parametrize("name", NAMES)
def test_a_callers_automaton_keeps_its_names(name):
    automaton = spot.translate("a & XG!a")
    automaton.set_state_names([name, name + "2"])
    plan = mv.plan(automaton, [automaton])
    assert plan.reward == 1
    assert {step.name for step in plan.prefix + plan.cycle} == {name, name + "2"}
    assert list(parsed(mv.Spec(automaton).hoa).get_state_names()) == [name, name + "2"]


def test_spots_steps_are_refused_and_the_advice_works():
    system = spot.translate("G(a -> F b)")
    run = system.accepting_run()
    for trace in (run, spot.twa_word(run)):
        with pytest.raises(mv.InputError, match=r"plan on run.as_twa\(\)"):
            mv.check(system, ["GF b"], trace.prefix, trace.cycle)
    assert mv.plan(run.as_twa(), ["G(a -> F b)"]).reward == 1


def errors_of(stream, *arguments):
    command = [sys.executable, "-m", "spot_minviol", "plan", "--stats", "%s", *arguments]
    return subprocess.run(command, input=stream, capture_output=True, text=True).stderr.splitlines()


@pytest.mark.parametrize("jobs", [(), ("--jobs", "2")])
def test_each_error_in_a_stream_names_its_system(jobs):
    automata = [spot.translate(text) for text in ("G b", "G a", "G c")]
    automata[2].set_name("last")
    first, third = errors_of("\n".join(each.to_str() for each in automata), "-f", "F a", *jobs)
    assert "<stdin>: system 1: spec 'F a' uses 'a'" in first
    assert "<stdin>: system 3 ('last'): spec 'F a' uses 'a'" in third


def test_an_error_in_reading_has_the_line_of_its_automaton():
    small, large = spot.translate("G a").to_str(), spot.translate("a & X a").to_str()
    (error,) = errors_of(f"{large}\n\n{small}", "-f", "F a", "--initial", "1")
    assert f"<stdin>:{len(large.splitlines()) + 2}: " in error
