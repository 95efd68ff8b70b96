"""Time windows and travel budgets as routing problems, against a search of every walk, second by second."""

import heapq
import itertools
import random
from typing import NamedTuple

import networkx
import pytest

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.model.budget import Budget, OutOfBudget
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.search.abstraction import orienteering
from spot_minviol.search.bounds import Bounds
from spot_minviol.search.choose.deadlines import DeadlineChoice
from spot_minviol.search.route.tours import prizes
from spot_minviol.search.workspace import Workspace

import problems
from methods import ROWS, logged, switch_off, tune

ROUTING = {"DeadlineChoice", "DeadlineRace", "PrizeBranchAndCut"}


class Window(NamedTuple):
    places: frozenset[int]
    opens: int
    due: int | None  # None for a plain visit
    reward: int  # 0 if it is hard


class Job(NamedTuple):
    """A plan starts at place 0. Times are in seconds."""

    roads: dict[tuple[int, int], tuple[int, int]]  # their cost and duration
    windows: list[Window]
    wait: int | None  # the cost of a second
    home: int | None = None  # by this time it is at place 0 for good

    def system(self):
        graph = networkx.DiGraph()
        for (tail, head), (cost, duration) in self.roads.items():
            graph.add_edge(tail, head, cost=cost, duration=duration)
        for place in graph:
            labels = [f"g{n}" for n, window in enumerate(self.windows) if place in window.places]
            graph.nodes[place]["label"] = labels + ["home"] * (place == 0)
        system = mv.System.from_networkx(graph, label="label", cost="cost", duration="duration", initial=0)
        return system if self.wait is None else system.extend(wait=self.wait)

    def specs(self):
        specs = []
        for n, (_, opens, due, reward) in enumerate(self.windows):
            text = f"F g{n}" if due is None else f"F[{opens}s..{due}s] g{n}"
            specs.append(mv.Spec(text, reward) if reward else mv.Spec(text, hard=True))
        if self.home is not None:
            specs.append(mv.Spec(f"F<={self.home}s G home", hard=True))
        return specs

    def best(self):
        """The greatest reward and its least cost, or None. Dijkstra's algorithm on place, time
        and goals met.
        """
        horizon = max(self.home or 0, *(window.due or 0 for window in self.windows)) + 1
        moves = [(tail, head, *road) for (tail, head), road in self.roads.items()]
        if self.wait is not None:
            moves += [(place, place, self.wait, 1) for place in {head for _, head in self.roads} | {0}]
        hard = {n for n, window in enumerate(self.windows) if not window.reward}
        results = []
        seen = set()
        queue = [(0, 0, 0, ())]
        while queue:
            cost, place, time, met = heapq.heappop(queue)
            met = tuple(sorted({*met, *self._met(place, place, time, time)}))
            if (place, time, met) in seen:
                continue
            seen.add((place, time, met))
            if hard <= set(met) and (self.home is None or place == 0):
                results.append((sum(self.windows[n].reward for n in met), -cost))
            for tail, head, price, duration in moves:
                is_late = self.home is not None and time + duration > self.home and head != tail
                if tail == place and not is_late:
                    more = tuple(sorted({*met, *self._met(tail, head, time, time + duration)}))
                    heapq.heappush(queue, (cost + price, head, min(time + duration, horizon), more))
        return (max(results)[0], -max(results)[1]) if results else None

    def _met(self, tail, head, start, end):
        for n, (places, opens, due, _) in enumerate(self.windows):
            if {tail, head} <= places and opens <= end and (due is None or start <= due):
                yield n


def random_job(seed, is_exact=True):
    """It is exact if the quickest paths are the cheapest, the robot may wait, and no road lies
    in a region.
    """
    rng = random.Random(seed)
    size = rng.randint(4, 7)
    pairs = [pair for pair in itertools.permutations(range(size), 2) if rng.random() < 0.45]
    pairs += [(place, place + 1) for place in range(size - 1)]
    regions = [frozenset(rng.sample(range(size), rng.choice([1, 1, 2, 3]))) for _ in range(rng.randint(2, 5))]
    roads = {}
    for tail, head in pairs:
        duration = rng.choice([0, 1, 2, 2, 3, 7])
        if is_exact and any({tail, head} <= region for region in regions):
            duration = 0
        roads[tail, head] = (2 * duration if is_exact else rng.randint(0, 6)), duration
    windows = []
    for region in regions:
        opens = rng.choice([0, rng.randint(0, 10)])
        reward = rng.choice([0, 1, 1, 2, 5])
        windows.append(Window(region, opens, opens + rng.choice([0, 1, 3, 8]), reward))
    wait = rng.choice([0, 1, 2] if is_exact else [0, 1, 9, None])
    return Job(roads, windows, wait, rng.choice([None, rng.randint(5, 20)]))


def budget_job(seed, size=8):
    """Plain visits, and a time to be home by. Half of the maps are the same both ways."""
    rng = random.Random(seed)
    roads = {}
    for tail, head in itertools.combinations(range(size), 2):
        if head == tail + 1 or rng.random() < 0.5:
            there = rng.randint(0, 6)
            back = there if seed % 2 else rng.randint(1, 6)
            roads |= {(tail, head): (there, there), (head, tail): (back, back)}
    regions = [frozenset(rng.sample(range(1, size), rng.choice([1, 1, 1, 2]))) for _ in range(size - 1)]
    rewards = [0 if rng.random() < 0.1 else rng.randint(1, 9) for _ in regions]
    allowed = rng.randint(4, 18)
    due, home = (None, allowed) if seed % 3 else (allowed, None)
    windows = [Window(region, 0, due, reward) for region, reward in zip(regions, rewards, strict=True)]
    return Job(roads, windows, 0, home)


def compare(job, optimize=False):
    plan = mv.plan(job.system(), job.specs(), finite=True, optimize=optimize, timeout=20)
    best = job.best()
    if best is None:
        assert plan.status == "infeasible"
        return
    assert (plan.status, plan.reward) == ("optimal", best[0])
    if optimize:
        assert (plan.cost.total, plan.cost.proven) == (best[1], True)


def alone(monkeypatch, *classes):
    switch_off(monkeypatch, *ROWS.keys() - set(classes))


def test_dynamic_programming_alone_finds_the_richest_and_the_cheapest(monkeypatch):
    alone(monkeypatch, "DeadlineChoice", "DeadlineRace", "ZoneShortening")
    with logged() as log:
        for seed in problems.seeds(150):
            job = random_job(seed)
            if any(0 not in window.places or window.opens for window in job.windows):
                compare(job, optimize=True)
    assert log.found["orienteering"]
    assert log.found["deadline race"]


@pytest.mark.parametrize("method", ["DeadlineChoice", "PrizeBranchAndCut"])
def test_a_travel_budget_by_each_method_alone(method, monkeypatch):
    alone(monkeypatch, method)
    tune(monkeypatch, prizes, fewest_goals=1)
    with logged() as log:
        for seed in problems.seeds(60):
            if seed % 3 or method == "DeadlineChoice":
                compare(budget_job(seed))
    assert log.found["orienteering" if method == "DeadlineChoice" else "orienteering by branch and cut"]


def scattered(seed, places):
    """Beyond brute force. Odd seeds have a slope, which makes the two ways differ."""
    rng = random.Random(seed)
    points = [(rng.randint(0, 30), rng.randint(0, 30)) for _ in range(places + 1)]
    roads = {}
    for (tail, (x, y)), (head, (to_x, to_y)) in itertools.permutations(enumerate(points), 2):
        length = abs(x - to_x) + abs(y - to_y) + seed % 2 * rng.randint(0, 5)
        roads[tail, head] = length, length
    rewards = [rng.randint(1, 20) for _ in range(places)]
    if seed % 3:
        return Job(
            roads, [Window(frozenset([n + 1]), 0, None, each) for n, each in enumerate(rewards)], 0, 80
        )
    return Job(roads, [Window(frozenset([n + 1]), 0, 60, each) for n, each in enumerate(rewards)], 0)


@pytest.mark.parametrize("rounds", [0, prizes.TUNING.rounds_per_node])
@pytest.mark.parametrize("seed", problems.seeds(6))
def test_branch_and_cut_agrees_with_dynamic_programming(seed, rounds, monkeypatch):
    """With no rounds of local search, every tour has to come from the linear programs."""
    job = scattered(seed, 16)
    tune(monkeypatch, prizes, rounds_per_node=rounds)
    plans = []
    for method in ("DeadlineChoice", "PrizeBranchAndCut"):
        with monkeypatch.context() as patch:
            alone(patch, method)
            plans.append(mv.plan(job.system(), job.specs(), finite=True, timeout=20))
    assert [plan.status for plan in plans] == ["optimal", "optimal"]
    assert plans[0].reward == plans[1].reward


@pytest.mark.parametrize("places", [prizes.TUNING.fewest_goals - 1, prizes.TUNING.fewest_goals])
def test_branch_and_cut_is_left_to_the_larger_budgets(places, monkeypatch):
    switch_off(monkeypatch, "ZoneChoice")
    job = scattered(1, places)
    with logged() as log:
        assert mv.plan(job.system(), job.specs(), finite=True).status == "optimal"
    assert bool(log.found["orienteering by branch and cut"]) == (places == prizes.TUNING.fewest_goals)


@pytest.mark.parametrize("seed", problems.seeds(150))
def test_the_relaxation_is_true_where_it_is_not_exact(seed):
    """Roads inside regions, quick roads that are dear, and robots that cannot wait."""
    job = random_job(seed, is_exact=False)
    best = job.best()
    problem = posed(job.system(), job.specs(), Options(finite=True))
    workspace = Workspace(problem, Limits())
    bounds = Bounds(problem, workspace.weights, workspace.limits)
    try:
        DeadlineChoice(workspace).advance(bounds, Budget())
    except OutOfBudget:
        assert not bounds.is_choice_proven
    if best is None:
        assert not bounds.has_choice
        return
    assert not bounds.is_infeasible
    assert workspace.weights.reward(bounds.least_forgone) >= best[0]
    compare(job, optimize=True)


@pytest.mark.parametrize("seed", problems.seeds(25))
def test_deadline_orders_alone_agree_with_brute_force(seed):
    job = random_job(seed)._replace(home=None)
    workspace = Workspace(posed(job.system(), job.specs(), Options(finite=True)), Limits())

    def can_hold(specs):
        return job._replace(windows=[job.windows[n]._replace(reward=0) for n in specs]).best() is not None

    for size in range(1, len(job.windows) + 1):
        for chosen in itertools.combinations(range(len(job.windows)), size):
            decision = workspace.oracle.deadlines.decide(chosen, Budget())
            if all(0 in job.windows[n].places and not job.windows[n].opens for n in chosen):
                continue  # all are met at the start
            assert (decision.witness is not None) == can_hold(chosen) == (not decision.conflicts)
            assert not any(map(can_hold, decision.conflicts))


def line(labels, durations):
    graph = networkx.DiGraph()
    graph.add_nodes_from((place, {"label": list(label)}) for place, label in enumerate(labels))
    graph.add_edges_from((n, n + 1, {"cost": 1, "duration": each}) for n, each in enumerate(durations))
    return mv.System.from_networkx(graph, label="label", cost="cost", duration="duration", initial=0)


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        (["", "a", "a", "z"], "F[4s..5s] a"),  # the edge spans the window
        (["a", "a", "b", "z"], "F[4s..5s] (!a & !b)"),  # it holds at neither end
        (["a", "a", "", "z"], "F<=2s !a"),  # it holds long before the next step
    ],
)
def test_a_goal_that_is_met_only_between_two_steps(labels, first, monkeypatch):
    alone(monkeypatch, "DeadlineChoice")
    plan = mv.plan(line(labels, [1, 10, 1]), [first, "F<=12s z"], finite=True, timeout=20)
    assert (plan.status, plan.reward) == ("optimal", 2)


@pytest.mark.parametrize("goals", [63, 64, 65, 130])
def test_more_goals_than_a_word_has_bits(goals, monkeypatch):
    alone(monkeypatch, *ROUTING)
    cells = {f"p{n}": [(n + 1, 0)] for n in range(goals)}
    row = mv.System.grid(rows=["." * (goals + 1)], start=(0, 0), regions=cells).extend(speed=1)
    # Each third window shuts before the robot can be there.
    windows = [(2 * n + 2, 2 * n + 3) if n % 3 else (0, n) for n in range(goals)]
    specs = [f"F[{opens}s..{due}s] p{n}" for n, (opens, due) in enumerate(windows)]
    plan = mv.plan(row, specs, finite=True, timeout=60)
    assert (plan.status, plan.violated) == ("optimal", specs[::3])


@pytest.mark.parametrize("cap", ["most_goals", "most_places"])
def test_goals_beyond_a_cap_are_left_to_the_other_methods(cap, monkeypatch):
    tune(monkeypatch, orienteering, **{cap: 2})
    for seed in problems.seeds(15):
        compare(random_job(seed), optimize=True)


@pytest.mark.parametrize("seed", problems.seeds(40))
def test_lassos_penalties_and_a_past_agree_with_the_zone_search(seed, monkeypatch):
    rng = random.Random(seed)
    job = random_job(seed, is_exact=seed % 2 == 0)._replace(wait=rng.choice([0, 1]))
    specs = job.specs()
    if seed % 3 == 0:
        specs[0] = mv.Spec(specs[0].name, penalty=rng.randint(1, 3))
    options = {"finite": seed % 4 == 0, "optimize": True, "timeout": 20}

    def both(make):
        with monkeypatch.context() as patch:
            switch_off(patch, *ROUTING)
            patch.setattr(orienteering.Orienteering, "obstacle", lambda *_: "it is switched off")
            exact = make()
        with monkeypatch.context() as patch:
            switch_off(patch, "ZoneChoice")
            plan = make()
        assert (plan.status, plan.reward) == (exact.status, exact.reward)
        if plan.cost:
            assert (plan.cost.bound or 0) <= exact.cost.total + 1e-9
            assert (exact.cost.bound or 0) <= plan.cost.total + 1e-9
        return plan

    plan = both(lambda: mv.plan(job.system(), specs, **options))
    if plan.cost and len(plan.prefix) > 2:
        late = plan.prefix[2].time + rng.choice([0, 1, 3])
        both(lambda: plan.replan(job.system(), 2, time=late, timeout=20))


def test_a_late_window_is_reached_by_circling_where_no_one_may_wait(write):
    edges = (
        '[["a","b",10.001],["b","a",10.037],["b","c",7.213],["c","b",7.5],["c","a",12.345],["a","c",11.9]]'
    )
    system = mv.load_system(write("s.toml", f'initial="a"\nspeed=1\nedges={edges}\nlabels={{c=["ward"]}}'))
    plan = mv.plan(system, ["F[30min..31min] ward"], finite=True, timeout=60)
    assert (plan.status, plan.reward) == ("optimal", 1)
    assert 1800 <= plan.prefix[-1].time <= 1860


def test_a_late_window_beside_gaps(write):
    edges = '[["d","h",10],["h","w",20],["w","d",30]]'
    labels = '{d=["dock"],h=["hall"],w=["ward"]}'
    system = mv.load_system(write("s.toml", f'initial="d"\nspeed=1\nwait=0\nedges={edges}\nlabels={labels}'))
    plan = mv.plan(system, ["G F<=65s dock", "G F<=70s ward", "F[1h..2h] hall"], timeout=60)
    assert (plan.status, plan.reward) == ("optimal", 3)
