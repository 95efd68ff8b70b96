"""Each method of search/decide alone, against brute force: finite and infinite, with and without a system."""

import random
from dataclasses import replace
from itertools import combinations, islice

import pytest
import spot

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.checking.scoring import score
from spot_minviol.checking.walks import is_fair, is_walk, starts_right
from spot_minviol.model.budget import Budget, OutOfBudget
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options, Step
from spot_minviol.search.decide import portfolio
from spot_minviol.search.decide.explicit.method import Explicit
from spot_minviol.search.decide.panel import Panel
from spot_minviol.search.decide.protocol import NOT_YET, Decision
from spot_minviol.search.decide.sat.bmc import BoundedModelChecking
from spot_minviol.search.decide.sat.cores import Cores
from spot_minviol.search.decide.sat.ic3 import IC3
from spot_minviol.search.decide.sat.obligations import Obligations
from spot_minviol.search.journal import Journal

import problems
from methods import logged
from oracles import assert_best, feasible_sets, finite_automaton, holds


def panel(shares):
    return Panel(shares, Journal(Limits()))


METHODS = {
    "explicit": lambda problem: Explicit(problem, Limits(), False),
    "induction": lambda problem: IC3(Obligations(problem, Limits())),
    "unrolling": lambda problem: BoundedModelChecking(Obligations(problem, Limits())),
    "cores": lambda problem: Cores(each := Obligations(problem, Limits()), panel({IC3(each): 1})),
}
EVERY_WORD = problems.Graph(1, [0], [(0, 0, problems.LETTERS, [], 1)], {0: problems.LETTERS})


def question(seed):
    """A problem, and the sets of its specs that Spot finds to hold together."""
    rng, finite, free = random.Random(seed), seed % 2 == 1, seed % 3 == 0
    fair = not finite and rng.random() < 0.3
    graph = (
        EVERY_WORD
        if free
        else problems.graph(rng, open_labels=0.4, on_edges=rng.random() < 0.3, acceptance=fair)
    )
    specs = problems.mission(rng, 4, 0, finite=finite, automata=0 if finite else 0.15)
    problem = posed(None if free else graph.system(), specs, Options(finite=finite))
    past = [rng.choice(problems.LETTERS) for _ in range(rng.choice((0, 0, 0, 3)))]
    problem = replace(problem, history=tuple(Step(0, 0, true) for true in past))
    system = finite_automaton(graph, past) if finite else graph.behind(past).automaton()
    judged = [mv.Spec(spot.from_ltlf(spec.ltl), name=spec.name) for spec in specs] if finite else specs
    return problem, {frozenset(int(name[1:]) for name in names) for names in feasible_sets(system, judged)}


def answer(method, specs, most):
    """On budgets that start tiny, so that it has to resume."""
    units = 3_000
    while units < most:
        try:
            if not (decision := method.decide(specs, Budget(units))).is_open:
                return decision
        except OutOfBudget:
            pass
        units *= 2
    return NOT_YET


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("seed", problems.seeds(72))
def test_each_method_agrees_with_spot(name, seed):
    problem, feasible = question(seed)
    method = METHODS[name](problem)
    for specs in (chosen for size in (4, 1, 3, 2, 0) for chosen in combinations(range(4), size)):
        can_hold = frozenset(specs) in feasible
        decision = answer(method, specs, 10**5 if name == "unrolling" and not can_hold else 10**10)
        assert (decision.witness is not None) == can_hold
        assert can_hold or decision.conflicts or name == "unrolling"
        assert all(conflict <= set(specs) and conflict not in feasible for conflict in decision.conflicts)
        for witness in filter(None, (decision.witness, decision.near_miss)):
            route = witness.route
            assert starts_right(problem, route) and is_walk(problem, route) and is_fair(problem, route)
            assert witness.kept(range(4)) == score(problem, route, Limits()).satisfied >= witness.specs


@pytest.mark.parametrize("seed", problems.seeds(100))
def test_planning_by_sat_alone(seed, monkeypatch):
    def unaffordable(*_):
        raise OutOfBudget

    monkeypatch.setattr(Explicit, "emptiness", unaffordable)
    system, specs = problems.any_problem(seed)
    with logged() as log:
        assert_best(mv.plan(system.system(), specs), system.automaton(), specs)
    assert log.found_by_sat


def test_no_method_starves_another():
    class Needs:
        name = "needs"

        def __init__(self, work):
            self.work, self.spent = work, 0

        def decide(self, specs, budget):
            used = min(budget.left, self.work)
            budget.left, self.spent = budget.left - used, self.spent + used
            return Decision(conflicts=[frozenset(specs)]) if used == self.work else NOT_YET

    hopeless, able = Needs(10**15), Needs(10**8)
    scheduler = panel({hopeless: 1, able: 1 / 4})
    assert scheduler.decide([1], Budget(10**7)).is_open
    assert scheduler.decide([1], Budget()).conflicts == [{1}]
    wasted = hopeless.spent
    assert wasted < 20 * able.work
    assert scheduler.decide([2], Budget()).conflicts == [{2}]
    assert hopeless.spent - wasted <= able.work


def rules(count, seed=0):
    """Pairs of a recurring goal and its ban, tied together by rules that cost nothing."""
    rng = random.Random(seed)
    worth = [(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(count)]
    specs = [mv.Spec(f"G(p{n} -> X !p{(n + 1) % count} | F q{n})", 1) for n in range(count)]
    for n, (goal, ban) in enumerate(worth):
        specs += [mv.Spec(f"GF(p{n} & X q{n})", goal), mv.Spec(f"FG !q{n}", ban)]
    return specs, count + sum(map(max, worth))


@pytest.mark.parametrize("waits", [True, False])
@pytest.mark.parametrize(
    "size", [1, portfolio.TUNING.tiny_system // 2, portfolio.TUNING.tiny_system + 1, 3000]
)
def test_open_labels_on_a_system_of_any_size(size, waits):
    ring = mv.System.explore(0, lambda state: [(state + 1) % size] + [state] * waits, lambda state: [])
    specs, best = rules(30)
    plan = mv.plan(ring, specs, undeclared="free")
    assert (plan.status, plan.reward) == ("optimal", best)


def test_many_conflicts_come_in_one_round():
    specs, _ = rules(40)
    problem = posed(None, specs, Options())
    decision = METHODS["cores"](problem).decide(range(len(specs)), Budget())
    assert sorted(map(sorted, decision.conflicts)) == [[n, n + 1] for n in range(40, 120, 2)]
    assert len(decision.near_miss.specs) == 80


def test_a_large_rule_book_gives_the_same_plan_each_time():
    specs, best = rules(150)
    first, second = (mv.plan(None, specs) for _ in range(2))
    assert (first.status, first.reward) == ("optimal", best)
    assert first.to_dict() == second.to_dict()


@pytest.mark.parametrize("finite", [False, True])
def test_a_proof_needs_no_automaton(finite):
    """Sixteen million states, were it translated."""
    delay = "X[!]" * 24
    plan = mv.plan(None, [mv.Spec(f"G(a -> {delay} b)", 3), mv.Spec("F a", 2), "G !b"], finite=finite)
    assert (plan.status, plan.violated, plan.warnings) == ("optimal", ["G !b"], [])


def test_a_counter_is_followed_to_its_end():
    bits = [f"b{n}" for n in range(8)]
    steps = [f"G(X {bit} <-> ({bit} xor ({' & '.join(['1', *bits[:n]])})))" for n, bit in enumerate(bits)]
    problem = posed(None, [*steps, " & ".join(f"!{bit}" for bit in bits)], Options())
    route = METHODS["induction"](problem).decide(range(9), Budget()).witness.route
    assert len({move.true for move in route.cycle}) == 256


def test_a_slow_spec_costs_the_others_nothing_and_is_named():
    line = mv.System.explore(
        0, lambda n: [min(n + 1, 3000), max(n - 1, 0)], lambda n: ["a"] * (n % 2) + ["b"] * (n == 3000)
    )
    slow = mv.Spec("G(a -> " + "X " * 40 + "b) & F(b & a)", name="slow")
    plan = mv.plan(line, [mv.Spec("F b", 5), slow], optimize=True, timeout=2)
    assert (plan.reward, plan.stopped_by) == (5, "timeout")
    assert plan.warnings == ["The limit came before an automaton could be made of 'slow'."]
    assert holds(
        mv.Spec("F b"), tuple(step.true for step in islice(plan.steps(), len(plan.prefix) + 1)), ((),)
    )


def test_a_witness_is_remembered_for_all_the_specs_that_were_asked():
    from types import SimpleNamespace

    from spot_minviol.search.decide.memory import Memory
    from spot_minviol.search.decide.protocol import Decision

    for_a_core = SimpleNamespace(specs=frozenset([1]))
    memory = Memory(SimpleNamespace(decide=lambda *_: Decision(for_a_core)))
    assert memory.conflict_within([0, 1, 2]) is None
    assert [witness.specs for witness in memory.witnesses] == [{0, 1, 2}]
