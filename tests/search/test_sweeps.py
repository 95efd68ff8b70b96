"""A pass of the sieve, on graphs that are large and scattered enough to be swept."""

import random
from collections import defaultdict

import networkx as nx
import pytest

import spot_minviol as mv
from benchmarks.scenario import kripke_hoa
from spot_minviol import _core
from spot_minviol.api.planning import posed
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.product.encoding import from_row, to_row
from spot_minviol.search.planner import Planner

import problems

RULES = [
    "G(a -> XX b)",
    "G(a -> X(!b U c))",
    "GF(a & X(b & X c))",
    "GF(a & b & c & X(a & b & c))",
    "FG(a | X b) | GF(c & X c)",
    "GF a <-> GF(b & X b)",
]


def scattered_system(rng, states, islands):
    """The islands are interleaved. No edge leads back to an earlier one."""
    holds = [{name for name in "abc" if rng.random() < 0.4} for _ in range(states)]
    onward = []
    for state in range(states):
        island = range(state % islands, states, islands)
        targets = [(state + islands) % states, rng.choice(island), rng.choice(island)]
        onward.append([*targets, state + 1] if state < islands - 1 else targets)
    return kripke_hoa(onward, dict(enumerate(holds))), holds


def on_accepting_cycles(table, steps):
    """Each step is an edge's number, its source, its target, and what holds there."""
    product = nx.MultiDiGraph()
    for edge, source, target, true in steps:
        for turn in table.enabled(true):
            product.add_edge((source, turn.source), (target, turn.target), step=(edge, turn.marks))
    component = {
        state: number
        for number, members in enumerate(nx.strongly_connected_components(product))
        for state in members
    }
    edges, seen = defaultdict(int), defaultdict(int)
    for source, target, (edge, marks) in product.edges(data="step"):
        if component[source] == component[target]:
            edges[component[source]] |= 1 << edge
            seen[component[source]] |= marks
    recurrent = 0
    for number, marks in seen.items():
        if marks == 2**table.sets - 1:
            recurrent |= edges[number]
    return recurrent


@pytest.mark.parametrize("seed", problems.seeds(6))
def test_a_pass_keeps_just_the_edges_of_accepting_components(seed, tmp_path):
    rng = random.Random(seed)
    hoa, holds = scattered_system(rng, 1200, islands=1 + seed % 3)
    (tmp_path / "system.hoa").write_text(hoa)
    system = mv.load_system(tmp_path / "system.hoa")
    encoding = Planner(posed(system, RULES, Options()), Limits()).encoding
    space = encoding.whole
    share = rng.choice([0.5, 0.7]) if seed % 2 else 1
    steps = []
    for edge in range(space.edges):
        source, target, _, _ = space.edge(edge)
        if rng.random() < share:
            steps.append((edge, source, target, holds[source]))
    allowed = to_row(sum(1 << edge for edge, *_ in steps), space.edges // 64 + 1)
    assert len(encoding.tables) >= len(RULES)
    for part, table in enumerate(encoding.tables):
        left, _ = _core.recurrent_edges(space, part, allowed, encoding.limits.poll)
        assert from_row(left) == on_accepting_cycles(table, steps)
