"""Explanations, alternatives and checked traces."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
import spot

import spot_minviol as mv

import problems
from conftest import DEPOT, DEPOT_MISSION
from oracles import automaton_of, best_worth, feasible_sets, holds, letters_of, priorities, word, worth


def continues(spec, letters):
    """Whether some word that starts with these letters satisfies the spec."""
    edges = [(n, n + 1, [true], [], 1) for n, true in enumerate(letters)]
    edges.append((len(letters), len(letters), problems.LETTERS, [], 1))
    return problems.Graph(len(letters) + 1, [0], edges).automaton().intersects(automaton_of(spec))


@pytest.mark.parametrize("seed", problems.seeds(200))
def test_explanations_match_brute_force(seed):
    system, specs = problems.any_problem(seed)
    sets = feasible_sets(system.automaton(), specs)
    plan = mv.explain(mv.plan(system.system(), specs))

    def assert_minimal(conflict, base):
        assert base | set(conflict) not in sets
        assert all(base | set(conflict) - {name} in sets for name in conflict)

    if plan.status == "infeasible":
        assert_minimal(plan.conflict, set())
        assert set(plan.conflict) <= {spec.name for spec in specs if spec.hard}
    assert list(plan.explanations) == plan.violated
    for spec in (spec for spec in specs if spec.name in plan.violated):
        why = plan.explanations[spec.name]
        assert_minimal(why.conflict, {spec.name})
        assert set(why.conflict) <= set(plan.satisfied)
        assert why.unsatisfiable == automaton_of(spec).is_empty()
        if (insisting := best_worth(sets, specs, [spec.name])) is None:
            assert why.price is None
        else:
            prices = [a - b for a, b in zip(worth(specs, plan.satisfied), insisting, strict=True)]
            assert why.price == (
                dict(zip(priorities(specs), prices, strict=True)) if prices[1:] else prices[0]
            )
        prefix, cycle = letters_of(plan)
        letters = prefix + cycle * 6
        assert why.broken_at == next(
            (n for n in range(len(letters)) if not continues(spec, letters[: n + 1])), None
        )


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_alternatives_match_brute_force(seed):
    rng = random.Random(seed)
    system = problems.graph(rng, 5, open_labels=0.3)
    specs = problems.mission(rng, 6, hard=0.05, priorities=seed % 2)
    hard, sets = {spec.name for spec in specs if spec.hard}, feasible_sets(system.automaton(), specs)
    maximal = [names for names in sets if hard <= names and not any(names < other for other in sets)]
    plans = mv.alternatives(system.system(), specs, 3, optimize=seed % 3 == 0)
    expected = sorted((worth(specs, names) for names in maximal), reverse=True)[1:4]
    assert [worth(specs, plan.satisfied) for plan in plans] == expected
    found = [frozenset(plan.satisfied) for plan in plans]
    assert set(found) <= set(maximal)
    assert len({*found, frozenset(mv.plan(system.system(), specs, optimize=seed % 3 == 0).satisfied)}) > len(
        found
    )


def test_a_conjunction_breaks_when_its_parts_cannot_go_on_together():
    line = mv.System.explore(0, lambda n: [min(n + 1, 3)], {2: ["a"], 3: ["c"]}.get)
    for finite in (False, True):
        specs = [mv.Spec("F b & G(a -> G !b)", name="x"), mv.Spec("F c", hard=True)]
        plan = mv.plan(line, specs, undeclared="false", finite=finite)
        assert mv.explain(plan).explanations["x"].broken_at == 2


def test_a_limit_marks_what_is_unproven():
    plan = mv.explain(mv.plan(None, ["GF a", "FG !a"]), timeout=0)
    [why] = plan.explanations.values()
    assert (plan.stopped_by, why.conflict, why.price) == ("timeout", None, None)
    assert {"conflict", "price"} <= set(why.unproven)
    assert "unproven" in str(plan)


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_checked_traces_match_spot(seed):
    rng = random.Random(seed)
    system = problems.graph(rng, 4, open_labels=0.3 * (seed % 2), on_edges=seed % 3 == 0, degree=2)
    specs, states = problems.mission(rng, 4, hard=0), [system.initial[0]]
    while states[-1] not in states[:-1]:
        states.append(rng.choice(system.leaving(states[-1]))[1])
    loop, moves = states.index(states[-1]), set(pairwise(states))
    plan = mv.check(system.system(), specs, states[:loop], states[loop:-1])
    trace = replace(system, initial=states[:1], edges=[edge for edge in system.edges if edge[:2] in moves])
    assert plan.status == "feasible"
    assert [plan.reward] == best_worth(feasible_sets(trace.automaton(), specs), specs)
    assert plan.satisfied == [spec.name for spec in specs if holds(spec, *letters_of(plan))]
    assert trace.automaton().intersects(word(*letters_of(plan)).as_automaton())


@pytest.mark.parametrize(
    ("prefix", "cycle", "fault"),
    [
        (["hall"], ["dock"], "step 0: 'hall' is not an initial state"),
        (["dock"], ["yard"], "step 1: the system has no edge from 'dock' to 'yard'"),
        (
            ["dock"],
            ["hall", "lab"],
            "step 3, back to the cycle's start: the system has no edge from 'lab' to",
        ),
        (["dock"], ["hal"], "step 1: the system has no state 'hal'; did you mean 'hall'?"),
        ([], [mv.Step(0, "dock", ("stock",))], "step 0: the system does not allow stock at 'dock'"),
    ],
)
def test_a_step_that_is_not_allowed_is_named(prefix, cycle, fault):
    plan = mv.check(mv.load_system(DEPOT), mv.load_mission(DEPOT_MISSION), prefix, cycle)
    assert plan.status == "infeasible"
    assert plan.fault.startswith(fault)


def test_a_trace_that_breaks_a_hard_spec_is_still_scored():
    plan = mv.check(mv.load_system(DEPOT), [mv.Spec("F stock", hard=True), "G home"], [], ["dock"])
    assert (plan.status, plan.reward, plan.fault) == ("infeasible", 1, "it breaks the hard spec 'F stock'")


def test_a_trace_must_meet_the_acceptance_of_the_system():
    system = spot.translate("F a")
    assert "acceptance" in mv.check(system, ["G !a"], [], [system.get_init_state_number()]).fault
