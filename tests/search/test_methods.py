"""Each row of search/portfolio.py alone against brute force. Then the scheduler, the bounds and the log."""

import inspect
import itertools
import random
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NamedTuple

import networkx
import pytest
from search import test_clocks, test_timed_tours, test_windows
from search.test_least import compare, is_proven, random_problem
from search.test_tours import hall, streets

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.model.budget import Budget, OutOfBudget
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.model.route import Move, Route
from spot_minviol.model.weights import Weights
from spot_minviol.search.bounds import Bounds
from spot_minviol.search.decide import zones as deciding_zones
from spot_minviol.search.journal import Journal
from spot_minviol.search.route import own_lassos, untimed, zones
from spot_minviol.search.route.tours import prizes, touring
from spot_minviol.search.schedule import Entrant, Pace, Scheduler
from spot_minviol.search.witness import Witness
from spot_minviol.search.workspace import Workspace

import problems
from methods import ROWS, logged, switch_off, translate_first, tune
from oracles import assert_best, best_worth, feasible_sets, holds, letters_of, subsets, word

# Comparisons with brute force. Each plans the problem of one seed.


def best_rewards(seed, **options):
    system, specs = problems.any_problem(seed)
    assert_best(mv.plan(system.system(), specs, **options), system.automaton(), specs)


def hard_specs(seed):
    system, specs = problems.any_problem(seed)
    plan = mv.plan(system.system(), specs)
    best = best_worth(feasible_sets(system.automaton(), specs), specs)
    assert (plan.status == "infeasible") == (best is None)
    if best is not None:
        assert system.automaton().intersects(word(*letters_of(plan)).as_automaton())
        assert all(holds(spec, *letters_of(plan)) for spec in specs if spec.hard)
        assert plan.bound >= sum(best)


def short_lassos(seed, proves=False):
    system, specs, options = random_problem(4 * 10**6 + seed)
    plan = mv.plan(system.system(), specs, **options)
    compare(plan, system, specs, **options)
    assert is_proven(plan) or not proves


def errands(seed, finds=False, proves=False):
    graph, regions, system = streets(random.Random(seed), 20, 5, large=0)
    far = dict(networkx.all_pairs_dijkstra_path_length(graph, weight="cost"))
    orders = itertools.permutations(states[0] for states in regions.values())
    least = min(sum(far[a][b] for a, b in itertools.pairwise([0, *order])) for order in orders)
    plan = mv.plan(system, [f"F {name}" for name in regions], finite=True, optimize=True)
    assert plan.reward == len(regions)
    assert plan.cost.bound <= least <= plan.cost.total
    assert plan.cost.total == least or not finds
    assert plan.cost.proven or not proves


def race(seed):
    """A floor, its deadlines, and the fewest steps for each set of them that can be met."""
    rng = random.Random(seed)
    cells = rng.sample(list(itertools.product(range(1, 8), repeat=2)), 4)
    dues = [rng.randint(8, 14) for _ in cells]
    regions = {f"p{n}": [cell] for n, cell in enumerate(cells)}
    floor = mv.System.grid(rows=["." * 8] * 8, start=(0, 0), regions=regions)
    specs = [mv.Spec(f"F<={due} p{n}", rng.randint(1, 9)) for n, due in enumerate(dues)]
    fewest = {frozenset(): 0}
    for order in itertools.permutations(range(4)):
        steps = 0
        for count, goal in enumerate(order):
            here = cells[order[count - 1]] if count else (0, 0)
            steps += abs(cells[goal][0] - here[0]) + abs(cells[goal][1] - here[1])
            if steps > dues[goal]:
                break
            met = frozenset(order[: count + 1])
            fewest[met] = min(steps, fewest.get(met, steps))
    return floor, specs, fewest


def deadlines(seed, optimize=False):
    floor, specs, fewest = race(seed)
    worth = {met: sum(specs[goal].reward for goal in met) for met in fewest}
    best = max(worth.values())
    plan = mv.plan(floor, specs, finite=True, optimize=optimize)
    assert (plan.status, plan.reward) == ("optimal", best)
    if optimize:
        least = min(steps for met, steps in fewest.items() if worth[met] == best)
        assert (plan.cost.total, plan.cost.proven) == (least, True)


def travel_budgets(seed):
    test_windows.compare(test_windows.budget_job(3 * seed + 1))


def timed_paths(seed, optimize=False):
    rng = random.Random(seed)
    floor, specs = test_clocks.random_floor(rng), test_clocks.random_mission(rng)[0]
    test_clocks.assert_no_short_walk_is_better(floor.system(), specs, finite=True, optimize=optimize)


def errands_in_good_time(seed, optimize=False, work_to_shorten=10_001):
    graph, regions, system = streets(random.Random(seed), 20, 5, large=0)
    far = dict(networkx.all_pairs_dijkstra_path_length(graph, weight="cost"))
    orders = itertools.permutations(states[0] for states in regions.values())
    least = min(sum(far[a][b] for a, b in itertools.pairwise([0, *order])) for order in orders)
    specs = [f"F<=99h {name}" for name in regions]
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, deciding_zones, few_specs=0)
        tune(patch, zones, work_to_shorten=work_to_shorten)
        plan = mv.plan(system.extend(speed=1), specs, finite=True, optimize=optimize)
    assert plan.reward == len(regions)
    assert least <= plan.cost.total
    assert not optimize or (plan.cost.total, plan.cost.proven) == (least, True)


def puddles(seed):
    """Each way through a row of forks crosses one puddle a fork, for one step."""
    rng = random.Random(seed)
    forks = [(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(3)]
    system = mv.System.explore(
        (-1, 0),
        lambda at: [(at[0] + 1, side) for side in (0, 1)] if at[0] < len(forks) else [at],
        lambda at: [f"p{at[0]}_{at[1]}"] if 0 <= at[0] < len(forks) else [],
    )
    specs = [
        mv.Spec(f"G !p{n}_{side}", penalty=fork[side]) for n, fork in enumerate(forks) for side in (0, 1)
    ]
    plan = mv.plan(system, specs)
    paid = sum(spec.penalty * plan.violations[spec.name].prefix for spec in specs)
    assert (plan.status, paid) == ("optimal", min(map(sum, itertools.product(*forks))))


class Trial(NamedTuple):
    comparisons: list[Callable[[int], None]]
    needs: tuple[str, ...] = ("BranchAndBound", "LassoShortening")  # for a first plan. All others are off
    seeds: int = 15


FIRST_TIMED_PLAN = ("ImplicitHittingSets", "ZoneShortening", "LassoShortening")

TRIALS = {
    "BranchAndBound": Trial([best_rewards], needs=(), seeds=40),
    "DeadlineChoice": Trial([deadlines], needs=()),
    "PrizeBranchAndCut": Trial([travel_budgets], needs=()),
    "ImplicitHittingSets": Trial([best_rewards], needs=(), seeds=40),
    "AnyPlan": Trial([hard_specs], needs=(), seeds=40),
    "NestedDfs": Trial([partial(best_rewards, algorithm="ndfs")], needs=(), seeds=40),
    "LassoShortening": Trial([short_lassos, errands]),
    "TourLocalSearch": Trial([partial(errands, finds=True)]),
    "PenaltiesAsRewards": Trial([short_lassos, puddles]),
    "DeadlineRace": Trial([partial(deadlines, optimize=True)]),
    "WithoutLongCounters": Trial([partial(short_lassos, proves=True)]),
    "TourBranchAndCut": Trial([partial(errands, proves=True)]),
    "TourDynamicProgramming": Trial([partial(errands, proves=True)]),
    "OptimalLassoSearch": Trial([short_lassos, partial(errands, proves=True)]),
    "OwnLassos": Trial([partial(short_lassos, proves=True)]),
    "ZoneChoice": Trial([timed_paths], needs=()),
    "ZoneShortening": Trial([partial(errands_in_good_time, work_to_shorten=10**7)], ("ImplicitHittingSets",)),
    "ZoneOptimization": Trial([partial(timed_paths, optimize=True)], ("ZoneChoice", "ZoneShortening"), 40),
    "TimedLocalSearch": Trial([test_timed_tours.patrol], needs=()),
    "LatenessDynamicProgramming": Trial([test_timed_tours.late_deliveries], FIRST_TIMED_PLAN, seeds=40),
    "UntimedShortening": Trial([errands_in_good_time], needs=FIRST_TIMED_PLAN),
    "UntimedOptimum": Trial(
        [partial(errands_in_good_time, optimize=True)], needs=(*FIRST_TIMED_PLAN, "OptimalLassoSearch")
    ),
}


def class_named(name):
    module = ROWS[name].method.split(":")[0]
    return getattr(import_module(f"spot_minviol.search.{module}"), name)


@pytest.mark.parametrize("name", TRIALS)
def test_a_method_alone_agrees_with_brute_force(name, monkeypatch):
    trial = TRIALS[name]
    switch_off(monkeypatch, *ROWS.keys() - {name, *trial.needs})
    translate_first(monkeypatch)
    monkeypatch.setattr(touring, "FEWEST_STOPS", 2)
    tune(monkeypatch, own_lassos, long_counter=0)
    tune(monkeypatch, untimed, worth_a_try=0)
    tune(monkeypatch, prizes, fewest_goals=1)
    with logged() as log:
        for comparison, seed in itertools.product(trial.comparisons, problems.seeds(trial.seeds)):
            comparison(seed)
    assert log.found[class_named(name).name]


@pytest.mark.parametrize("name", ROWS)
def test_each_row_is_a_method_and_has_a_trial(name):
    method = class_named(name)
    assert [other for other in ROWS if class_named(other).name == method.name] == [name]
    needed = [each for each in inspect.signature(method).parameters.values() if each.default is each.empty]
    assert len(needed) == 1, "a method is made with the workspace"
    assert len(inspect.signature(method.obstacle).parameters) == 2, "obstacle(self, bounds)"
    assert len(inspect.signature(method.advance).parameters) == 3, "advance(self, bounds, budget)"
    assert name in TRIALS, (
        f'add "{name}": Trial([...]) to TRIALS in tests/search/test_methods.py, '
        "with a comparison on whose problems it finds or proves something, such as errands for a tour"
    )


@pytest.mark.parametrize("seed", problems.seeds(10))
def test_deadline_orders_alone_agree_with_brute_force(seed):
    floor, specs, fewest = race(seed)
    workspace = Workspace(posed(floor, specs, Options(finite=True)), Limits())
    workspace.whole_product()
    for chosen in (each for each in subsets(range(4)) if len(each) > 1):
        decision = workspace.oracle.deadlines.decide(sorted(chosen), Budget())
        assert (decision.witness is not None) == (chosen in fewest) == (not decision.conflicts)
        assert all(conflict <= chosen and conflict not in fewest for conflict in decision.conflicts)


def test_orienteering_comes_back_for_deadlines_that_are_translated_late():
    rng, arms, length = random.Random(1), range(10), 150

    def moves(at):
        arm, depth = at
        if depth == 0:
            return [(other, 1) for other in arms]
        inward = (arm, depth - 1) if depth > 1 else (0, 0)
        return [inward, (arm, depth + 1)] if depth < length else [inward]

    star = mv.System.explore((0, 0), moves, lambda at: [f"at{at[0]}_{at[1]}"] if at[1] in (2, length) else [])
    specs = [mv.Spec(f"F<={8 + arm} at{arm}_2") for arm in range(4)]
    specs += [mv.Spec(f"F<={rng.randint(450, 1200)} at{arm}_{length}", rng.randint(1, 9)) for arm in arms]
    with logged() as log:
        plan = mv.plan(star, specs)
    proofs = [line for line in log.lines if f"no plan earns more than {plan.reward}" in line]
    assert "orienteering" in proofs[0]


# The scheduler


class Task:
    is_done = False

    def findings(self):
        return ["did it"] if self.is_done else []


class Worker:
    """It goes on where it stopped. After its work it has done the task, or else has no more to give."""

    def __init__(self, work=10**30, solves=True, overrun=0, obstacle=lambda task: None):
        self.name = "worker"
        self.obstacle = obstacle
        self.turns = []  # the budget of each
        self._work = work
        self._solves = solves
        self._overrun = overrun

    def advance(self, task, budget):
        self.turns.append(budget.left)
        used = min(self._work, budget.left + self._overrun)
        self._overrun = 0
        self._work -= used
        budget.left -= used
        if self._work:
            raise OutOfBudget
        task.is_done = self._solves


def is_done_by(*entrants, budget=None):
    task = Task()
    scheduler = Scheduler(entrants, Pace(first_slice=100, growth=2), Journal(Limits()))
    scheduler.run(task, lambda task: task.is_done, budget or Budget())
    return task.is_done


def test_each_method_gets_its_share_of_slices_that_grow():
    hopeless, able = Worker(), Worker(150)
    assert is_done_by(Entrant(hopeless, 1), Entrant(able, 1 / 4))
    assert (hopeless.turns, able.turns) == ([100, 200, 400], [25, 50, 100])


def test_an_overdraft_is_paid_back():
    greedy = Worker(overrun=250)
    assert is_done_by(Entrant(greedy, 1), Entrant(Worker(1000), 1))
    assert greedy.turns == [100, 350, 800]


def test_a_spent_budget_ends_the_run():
    first, second, budget = Worker(), Worker(), Budget(300)
    assert not is_done_by(Entrant(first, 1 / 2), Entrant(second, 1 / 2), budget=budget)
    assert (first.turns, second.turns, budget.left) == ([50, 100], [50, 100], 0)


def test_a_method_waits_while_it_has_an_obstacle():
    other = Worker()
    late = Worker(1, obstacle=lambda task: "too early" if len(other.turns) < 2 else None)
    assert is_done_by(Entrant(other, 1), Entrant(Worker(), 1), Entrant(late, 1))
    assert late.turns == [200]


def test_the_last_turn_of_one_method_may_clear_the_way_for_another():
    other = Worker(1, solves=False)
    late = Worker(1, obstacle=lambda task: None if other.turns else "too early")
    assert is_done_by(Entrant(late, 1), Entrant(other, 1))


def test_the_run_ends_when_no_method_has_more_to_give():
    blocked, spent = Worker(1, obstacle=lambda task: "never"), Worker(1, solves=False)
    assert not is_done_by(Entrant(blocked, 1), Entrant(spent, 1))
    assert (len(blocked.turns), len(spent.turns)) == (0, 1)


@pytest.mark.parametrize("ends", [False, True])
def test_a_method_may_end_the_stage(ends):
    last_word = Entrant(Worker(150, solves=False), 1, ends_the_task=ends)
    assert is_done_by(last_word, Entrant(Worker(1000), 1)) != ends


def test_a_lone_method_gets_the_whole_budget():
    lone = Worker(5000)
    assert is_done_by(Entrant(Worker(1, solves=False), 1), Entrant(lone, 1), budget=Budget(10_000))
    assert lone.turns == [9_999]


# The bounds

FORK = """HOA: v1 States: 2 Start: 0 AP: 1 "a" Acceptance: 0 t minviol-weights: "1 2 3 4"
--BODY-- State: [!0] 0 0 1 State: [0] 1 0 1 --END--
"""
STAY = Route([], [Move(0, 0, 0)])  # costs 10
SHUTTLE = Route([], [Move(0, 1, 0), Move(1, 2, 1)])  # 50
SETTLE = Route([Move(0, 1, 0)], [Move(1, 3, 1)])  # 42


@pytest.fixture
def bounds_for(write):
    def bounds_for(*specs):
        problem = posed(mv.load_system(write("fork.hoa", FORK)), specs, Options(optimize=True))
        return Bounds(problem, Weights(problem), Limits(), optimize=True)

    return bounds_for


def test_the_incumbent_loses_least_and_then_costs_least(bounds_for):
    bounds = bounds_for("GF a")
    for offered, best in [
        (STAY, STAY),
        (SHUTTLE, SHUTTLE),
        (STAY, SHUTTLE),
        (SETTLE, SETTLE),
        (SHUTTLE, SETTLE),
    ]:
        bounds.offer(offered)
        assert bounds.route == best


def test_a_plan_that_breaks_a_hard_spec_is_passed_over(bounds_for):
    bounds = bounds_for(mv.Spec("GF a", hard=True))
    bounds.offer(STAY)
    bounds.offer_witness(Witness(bounds.problem, Limits(), (), STAY))
    assert (bounds.route, bounds.has_choice, bounds.is_loss_proven) == (None, False, False)


def test_proven_means_that_plan_and_bound_have_met(bounds_for):
    bounds = bounds_for(mv.Spec("GF a", 2), mv.Spec("G !a", 1))
    assert bounds.offer_witness(Witness(bounds.problem, Limits(), (), SETTLE)) == {0}
    assert not bounds.is_choice_proven and not bounds.is_loss_proven
    bounds.raise_least_forgone(bounds.prices[1])
    bounds.raise_least_forgone(0)
    assert bounds.is_choice_proven and bounds.is_loss_proven and not bounds.is_settled
    bounds.spell_out()
    bounds.raise_least_cost(41)
    bounds.raise_least_cost(7)
    assert (bounds.least_cost, bounds.is_settled) == (41, False)
    bounds.raise_least_cost(99)
    assert (bounds.least_cost, bounds.is_settled) == (42, True)


def test_a_bound_on_the_cost_goes_with_the_loss_that_it_was_for(bounds_for):
    bounds = bounds_for("GF a")
    bounds.offer(STAY)
    bounds.raise_least_cost(10)
    assert not bounds.is_settled
    bounds.offer(SHUTTLE)
    assert (bounds.least_cost, bounds.is_loss_proven, bounds.is_settled) == (0, True, False)


def test_a_witness_that_pays_a_penalty_proves_no_loss(bounds_for):
    bounds = bounds_for(mv.Spec("F a", hard=True), mv.Spec("G !a", penalty=1))
    bounds.offer_witness(Witness(bounds.problem, Limits(), (), SHUTTLE))
    bounds.raise_least_forgone(bounds.choice.forgone)
    assert (bounds.is_choice_proven, bounds.loss, bounds.is_loss_proven) == (True, None, False)


def test_a_refutation_settles_everything(bounds_for):
    bounds = bounds_for(mv.Spec("a", hard=True))
    bounds.refute()
    assert bounds.is_choice_proven and bounds.is_loss_proven and bounds.is_settled


# The log


def test_the_log_names_obstacles_and_the_work_of_each_method():
    system, names = hall(3, side=6)
    with logged() as log:
        mv.plan(system, [f"F {name}" for name in names], finite=True, optimize=True)
    told = [line.split(" s  ", 1)[1].strip() for line in log.lines]
    assert "deadline race does not apply: fewer than two specs have a long deadline" in told
    assert any(line.startswith("tour branch and cut does not apply: ") for line in told)
    assert any(
        line.startswith("optimal lasso search ") and "proved that the cost is" in line for line in told
    )
    header = next(at for at, line in enumerate(told) if line.startswith("method"))
    table = {name: figures for name, *figures in (line.rsplit(maxsplit=4) for line in told[header:])}
    assert table.pop("method") == ["turns", "work", "seconds", "results"]
    assert table.keys() == log.turns.keys()
    assert "tour branch and cut" not in table
    for name in ("branch and bound", "optimal lasso search"):
        turns, work, _, results = (float(figure.replace(",", "")) for figure in table[name])
        assert min(turns, work, results) > 0
