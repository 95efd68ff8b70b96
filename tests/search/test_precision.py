"""A proven cost has no hidden tolerance, and a bound is true however floats round."""

import math
import random
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise, permutations

import networkx
import pytest

import spot_minviol as mv
from spot_minviol.model.precision import Precision
from spot_minviol.search.route.tours import highs

from methods import switch_off


def behind_a_gate(gate, step, goals, seed):
    """A complete graph that is entered once, and the least cost of visiting it all, as a fraction."""
    rng, graph = random.Random(seed), networkx.DiGraph()
    costs = {pair: rng.randint(10, 19) * step for pair in permutations(range(goals), 2)}
    graph.add_edges_from((a, b, {"cost": float(cost)}) for (a, b), cost in costs.items())
    graph.add_edge("gate", 0, cost=gate)
    networkx.set_node_attributes(graph, {goal: {f"p{goal}"} for goal in range(goals)}, "label")
    least = {(frozenset([0]), 0): 0}
    for _ in range(goals - 1):
        longer = {}
        for (seen, last), cost in least.items():
            for goal in set(range(goals)) - seen:
                key = seen | {goal}, goal
                longer[key] = min(longer.get(key, math.inf), cost + costs[last, goal])
        least = longer
    system = mv.System.from_networkx(graph, initial="gate")
    plan = mv.plan(system, [f"F p{goal}" for goal in range(goals)], finite=True, optimize=True)
    return plan, gate + min(least.values())


@pytest.mark.parametrize("goals", [5, 10])  # the product, and a tour
@pytest.mark.parametrize(
    ("gate", "step"), [(1, 1), (10**11, 1), (10**15, 1), (1, Fraction(1, 10)), (10**10, Fraction(1, 10))]
)
def test_whole_and_decimal_costs_are_exact(gate, step, goals):
    for seed in range(3):
        plan, least = behind_a_gate(gate, step, goals, seed)
        assert (plan.cost.total, plan.cost.bound, plan.cost.proven) == (float(least), float(least), True)


@pytest.mark.parametrize(("gate", "proven"), [(1, True), (10**9, True), (10**10, False), (10**17, False)])
def test_rounded_costs_keep_a_true_bound(gate, proven):
    plan, least = behind_a_gate(gate, Fraction(math.sqrt(2)), 6, 0)
    assert least * (1 - 2e-9) < plan.cost.bound < least
    assert plan.cost.proven == proven
    assert any("rounding" in warning for warning in plan.warnings) != proven


def test_decimals_add_up_as_written():
    graph = networkx.DiGraph()
    for (a, b), cost in zip(pairwise("abc"), (0.1, 0.2), strict=True):
        graph.add_edge(a, b, cost=cost)
    graph.nodes["c"]["label"] = {"goal"}
    cost = mv.plan(mv.System.from_networkx(graph, initial="a"), "F goal", finite=True, optimize=True).cost
    assert (cost.total, cost.bound) == (0.3, 0.3)


@pytest.mark.parametrize(
    ("costs", "weight", "grain"),
    [([6, 9], 10, 3), ([], 10, 1), ([0.25, 1], 0.5, Fraction(1, 8)), ([0], 1, 1), ([1, 2**0.5], 1, None)],
)
def test_the_grain(costs, weight, grain):
    assert Precision.of([costs], weight).grain == grain


def test_where_exactness_ends():
    whole, tenths = Precision(Fraction(1)), Precision(Fraction(1, 10))
    assert [whole.is_exact(2.0**51), whole.is_exact(2.0**52)] == [True, False]
    assert [tenths.is_exact(0.9e11), tenths.is_exact(1.1e11)] == [True, False]


TOUR = """
import random, spot_minviol as mv
cells = random.Random(2).sample([(x, y) for x in range(1, 25) for y in range(25)], 24)
regions = {f"p{n}": [cell] for n, cell in enumerate(cells)}
floor = mv.System.grid(rows=["." * 25] * 25, start=(0, 0), regions=regions)
def tour(**limits):
    return mv.plan(floor, [f"F p{n}" for n in range(24)], finite=True, optimize=True, **limits)
"""
OWN_PROGRAM = """
import highspy
def own():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 3)
    solver.addVar(0, 1)
    solver.run()
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
"""


@pytest.mark.parametrize("calls", ["own(), tour(timeout=60).cost.proven", "tour().cost.proven, own()"])
def test_beside_the_callers_own_use_of_highs(calls):
    script = f"{TOUR}{OWN_PROGRAM}print({calls})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True True\n"


def test_a_solver_that_fails_is_named(monkeypatch):
    monkeypatch.setattr(highs, "_run", lambda solver: None)
    switch_off(monkeypatch, "TourDynamicProgramming")
    exec(TOUR, names := {})
    plan = names["tour"](max_memory="150M")
    assert not plan.cost.proven
    assert any("HiGHS failed" in warning for warning in plan.warnings)
