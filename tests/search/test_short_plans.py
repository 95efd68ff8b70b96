"""Without optimize, a plan ends when nothing is left to gain, does nothing needless, and does not zigzag."""

import itertools
import random

import pytest

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.checking.walks import is_walk
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.model.route import Move, Route
from spot_minviol.model.system import NONE
from spot_minviol.search.route import shortener
from spot_minviol.search.route.tidying import tidied

import problems
from methods import tune


def courier(rng, side=12):
    """An open floor with a battery and two parcels, and its named cells."""
    cells = rng.sample(list(itertools.product(range(side), repeat=2)), 4)
    at = dict(zip(["dock", "store", "a", "b"], cells, strict=True))
    regions = {name: [cell] for name, cell in at.items()}
    full = 8 * side
    world = mv.System.grid(rows=["." * side] * side, start=at["dock"], regions=regions).extend(
        variables={
            "battery": {"start": full, "range": [0, full]},
            "held": False,
            "done_a": False,
            "done_b": False,
        },
        move={"set": {"battery": "battery - 1"}},
        actions=[
            {"name": "load", "when": "store & !held", "set": {"held": True}},
            {"name": "give a", "when": "a & held", "set": {"done_a": True}},
            {"name": "give b", "when": "b & held", "set": {"done_b": True}},
            {"name": "charge", "when": "dock", "set": {"battery": full}},
        ],
    )
    return world, at


def distance(at, *names):
    cells = [at[name] for name in names]
    return sum(abs(x - u) + abs(y - v) for (x, y), (u, v) in itertools.pairwise(cells))


def actions_of(steps):
    return [step.action for step in steps if step.action]


@pytest.mark.parametrize("seed", problems.seeds(4))
@pytest.mark.parametrize("finite", [True, False])
@pytest.mark.parametrize("goal", ["F done_a", "F<=60 done_a"])
def test_a_delivery_goes_straight_and_stops(seed, finite, goal):
    world, at = courier(random.Random(seed))
    plan = mv.plan(world, [goal], finite=finite)
    steps = [*plan.prefix, *plan.cycle]
    assert actions_of(steps) == ["load", "give a"]
    assert len(steps) == distance(at, "dock", "store", "a") + 3


@pytest.mark.parametrize("seed", problems.seeds(4))
@pytest.mark.parametrize("most_goals", [0, 10])
def test_two_deliveries_take_shortest_ways(seed, most_goals, monkeypatch):
    tune(monkeypatch, shortener, most_goals=most_goals)
    world, at = courier(random.Random(seed), side=9)
    plan = mv.plan(world, ["F<=70 done_a", "F<=80 done_b"], finite=True)
    lengths = [distance(at, "dock", "store", *order) + 4 for order in ("ab", "ba")]
    assert plan.reward == 2
    assert len(plan.prefix) <= (min(lengths) if most_goals else max(lengths))


@pytest.mark.parametrize("seed", problems.seeds(4))
def test_a_patrol_on_a_battery_wastes_no_step(seed):
    world, at = courier(random.Random(seed), side=9)
    plan = mv.plan(world, ["GF a", "GF b"])
    assert actions_of(plan.cycle) == ["charge"]
    assert len(plan.cycle) == distance(at, "dock", "a", "b", "dock") + 1


def tidy(steps, formula):
    """A walk along a row, of cells and actions, as it is after tidying."""
    row = mv.System.grid(rows=["...."], start=(0, 0), regions={"lab": [(2, 0)]}).extend(
        variables={"battery": {"start": 9, "range": [0, 9]}, "rung": False},
        move={"set": {"battery": "battery - 1"}},
        actions=[{"name": "ring", "set": {"rung": True}}],
    )
    problem = posed(row, [formula], Options(finite=True))
    system = problem.system

    def step_of(edge):
        return system.action(edge) or system.names[system.targets[edge]][0]

    moves = []
    [state] = system.initial
    for step in [*steps, None]:
        edge = next((edge for edge in system.edges(state) if step_of(edge) == step), NONE)
        moves.append(Move(state, edge, system.labels[system.state_labels[state]].cubes[0][0]))
        if step is not None:
            state = system.targets[edge]
    route = tidied(problem, Route(moves, []), [0], Limits())
    assert is_walk(problem, route)
    return [step_of(move.edge) for move in route.prefix[:-1]]


@pytest.mark.parametrize(
    ("steps", "formula", "expected"),
    [
        ([1, 2, 3, "ring"], "F lab", [1, 2]),
        ([1, 0, 1, "ring", 2], "F lab", [1, 2]),
        ([1, 0, 1, "ring", 2], "F(lab & rung)", [1, "ring", 2]),
        ([1, "ring", 2], "X[!] X[!] (!lab & X[!] lab)", [1, 1, 2]),
        ([1, 0, 1, 2], "F(lab & battery == 5)", [1, 0, 1, 2]),
        ([1, 2, 1, 0, 1, 2], "F lab & G(!lab -> F lab)", [1, 2]),
    ],
)
def test_tidying_leaves_only_what_is_asked_for(steps, formula, expected):
    assert tidy(steps, formula) == expected


@pytest.mark.parametrize("seed", problems.seeds(10))
def test_no_open_proposition_is_set_for_no_reason(seed):
    rng = random.Random(seed)
    clauses = [set(rng.sample("abcdefg", 3)) for _ in range(6)]
    plan = mv.plan(None, [f"G({' | '.join(sorted(clause))})" for clause in clauses])
    for step in [*plan.prefix, *plan.cycle]:
        for name in step.true:
            assert any(clause & set(step.true) == {name} for clause in clauses)
