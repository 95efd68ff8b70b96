"""The solvers of a tour problem, and the rows of its linear program, against every permutation."""

import itertools
import random
from math import inf, sqrt

import numpy as np
import pytest

from spot_minviol import _core
from spot_minviol.model.budget import Budget
from spot_minviol.model.limits import Limits
from spot_minviol.model.precision import Precision
from spot_minviol.search.route.tours.branch_and_cut import BranchAndCut
from spot_minviol.search.route.tours.cuts import blossom_rows, degree_rows, subtour_rows
from spot_minviol.search.route.tours.dynamic_program import _reduced
from spot_minviol.search.route.tours.highs import solver_thread
from spot_minviol.search.route.tours.network import Network
from spot_minviol.search.route.tours.problem import TourProblem, is_symmetric

import problems

DEAR = 10_000.0  # more than any tour


def random_table(rng, nodes, symmetric, unit, endless=0):
    table = [
        [inf if rng.random() < endless else unit * rng.randrange(20) for _ in range(nodes)]
        for _ in range(nodes)
    ]
    if symmetric:
        for a, b in itertools.combinations(range(nodes), 2):
            table[a][b] = table[b][a]
    return table


def random_problem(seed, stops=None):
    """With the precision of its costs."""
    rng = random.Random(seed)
    stops = stops or rng.choice([2, 3, 4, 5, 6, 6, 7, 7, 8])
    numbers = itertools.count()
    sizes = [rng.choice([1, 2, 3]) for _ in range(min(stops, 10 - stops))]
    sizes += [1] * (stops - len(sizes))
    rng.shuffle(sizes)
    kind = rng.choice(["cycle", "joined", "trip", "ordered"])
    if kind in ("trip", "ordered"):
        sizes[0] = 1
    nodes_of = [list(itertools.islice(numbers, size)) for size in sizes]
    nodes = sum(sizes)
    symmetric = rng.random() < 0.6
    unit = rng.choice([1.0, 1.0, 0.1, sqrt(2)])
    cost = random_table(rng, nodes, symmetric, unit, rng.choice([0, 0, 0.3]))
    problem = TourProblem(cost, nodes_of, is_reversible=symmetric)
    if kind in ("trip", "ordered"):
        for row in cost:
            row[0] = unit * rng.randrange(3)
    if kind == "ordered" and stops > 3:
        order = rng.sample(range(1, stops), stops - 1)
        problem.earlier = rng.sample(list(itertools.combinations(order, 2)), rng.randint(1, 3))
        first, last = problem.earlier[0]
        problem.outside = [(first, last, rng.choice([stop for stop in order if stop not in (first, last)]))]
    if kind == "joined":
        extra = random_table(rng, nodes, symmetric, unit)
        problem.joined = (np.array(cost) + extra).tolist()
    lengths = every_tour(problem)
    problem.forbid_what_the_order_does()
    if problem.joined:
        problem.joined = np.where(np.isinf(cost), inf, problem.joined).tolist()
    return problem, Precision.of([[unit]], 1), lengths


def every_tour(problem):
    """The length of each."""
    lengths = {}
    for rest in itertools.permutations(range(1, len(problem.nodes_of))):
        order = (0, *rest)
        at = order.index
        if any(at(a) > at(b) for a, b in problem.earlier):
            continue
        if any(at(first) < at(other) < at(last) for first, last, other in problem.outside):
            continue
        for tour in itertools.product(*(problem.nodes_of[stop] for stop in order)):
            arcs = list(itertools.pairwise([*tour, tour[0]]))
            length = sum(problem.cost[a][b] for a, b in arcs)
            if length == inf:
                continue
            if problem.joined:
                length += min(problem.joined[a][b] - problem.cost[a][b] for a, b in arcs)
            lengths[tour] = length
    return lengths


def check_dynamic_program(problem, lengths, base, slack):
    least = min(lengths.values(), default=DEAR)
    for width, to_beat in itertools.product([1, 5, 10**6], [DEAR, least + 0.05]):
        tour, bound, is_complete, _ = _core.best_tour(
            problem, problem.joined, slack, base - 1e-9, to_beat, width, Limits().poll
        )
        assert bound <= least + 1e-9 or not lengths
        assert not tour or tuple(tour) in lengths
        assert is_complete or width < 10**6
        if is_complete and lengths:
            assert (lengths[tuple(tour)], bound) == pytest.approx((least, least))


@pytest.mark.parametrize("seed", problems.seeds(80))
def test_the_solvers_agree_with_every_permutation(seed):
    problem, precision, lengths = random_problem(seed)
    least = min(lengths.values(), default=DEAR)
    check_dynamic_program(problem, lengths, *_reduced(problem))

    search = BranchAndCut(problem, precision, Limits())
    best = DEAR
    with solver_thread():
        while not search.is_done(best):
            assert min(search.bound, best) <= least + 1e-9
            tour = search.step(best, Budget())
            if tour is not None:
                best = min(best, lengths[tuple(tour)])
    assert best == pytest.approx(least)
    if search.root is not None:
        check_dynamic_program(problem, lengths, search.root.bound, search.root.slack())

    tour, _ = problem.good_tour(200, Limits())
    if tour:
        order = [problem.stop_of[node] for node in tour]
        assert sorted(order) == list(range(len(problem.nodes_of)))
        assert all(order.index(a) < order.index(b) for a, b in [(0, order[1]), *problem.earlier])


@pytest.mark.parametrize("seed", problems.seeds(12))
def test_branch_and_cut_gives_out_every_tour_that_beats_the_plan(seed):
    """As when none of them can be driven."""
    problem, precision, lengths = random_problem(seed, stops=4)
    to_beat = sorted([*lengths.values(), DEAR])[len(lengths) // 2]
    search = BranchAndCut(problem, precision, Limits())
    given = set()
    with solver_thread():
        while not search.is_done(to_beat):
            given.add(tuple(search.step(to_beat, Budget()) or ()))
    if problem.is_reversible and is_symmetric(problem.cost, 0):
        given |= {(*tour[:1], *tour[:0:-1]) for tour in given}
    assert given >= {tour for tour, length in lengths.items() if length < to_beat - 1e-6}


def columns_of(network, tour):
    """The nodes that it takes, and its arcs. The first is the one on which a prefix joins."""
    nodes = [*tour, *range(network.own_nodes, network.nodes)]
    ends = zip(network.is_joined.tolist(), network.tails.tolist(), network.heads.tolist(), strict=True)
    number = {arc: position for position, arc in enumerate(ends)}
    arcs = []
    for pair in itertools.pairwise([*nodes, nodes[0]]):
        is_joined = network.has_joins and not arcs
        arcs.append(number[is_joined, *(sorted(pair) if network.is_symmetric else pair)])
    return nodes, np.array(arcs)


def test_every_tour_keeps_every_row():
    subtours = 0
    blossoms = 0
    for seed in problems.seeds(25):
        rng = random.Random(seed)
        problem, _, lengths = random_problem(seed, stops=6)
        network = Network(problem)
        arcs = np.arange(len(network.costs))
        taken = np.array([1 / len(network.nodes_of[stop]) for stop in network.stop_of])
        rows = degree_rows(network)
        for _ in range(4):
            values = np.zeros(len(arcs))
            values[rng.sample(range(len(arcs)), 8)] = rng.choices([0.5, 1, 1], k=8)
            thin, _ = subtour_rows(network, taken, arcs, values, 100, Limits())
            odd = blossom_rows(network, arcs, values, Limits())
            subtours += len(thin)
            blossoms += len(odd)
            rows += thin + odd
        matrix = np.array([row.coefficients(network, arcs) for row in rows])
        visits = np.array([np.zeros(network.nodes) if row.visits is None else row.visits for row in rows])
        least, most = np.array([(row.least, row.most) for row in rows]).T
        for tour in lengths:
            nodes, used = columns_of(network, tour)
            sums = matrix[:, used].sum(axis=1) + visits[:, nodes].sum(axis=1)
            assert ((least <= sums) & (sums <= most)).all(), (seed, tour)
    assert subtours and blossoms
