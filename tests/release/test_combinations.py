"""Every feature at random with every other, against all short plans of a world that is simulated here."""

import itertools
import random

import pytest

import spot_minviol as mv
from spot_minviol.search.abstraction import counters
from spot_minviol.search.route.tours import touring
from spot_minviol.worlds import team as teams

import problems
from definitions import by_definition, with_past, written
from methods import tune


class World:
    """One or two robots on three places, perhaps with a battery. A state is their places and the charge."""

    def __init__(self, rng):
        self.edges = {at: {to: rng.randint(0, 3) for to in rng.sample(range(3), 2)} for at in range(3)}
        self.labels = {at: {name: rng.random() < 0.5 for name in "ab"} for at in range(3)}
        self.robots, self.has_battery = rng.choice([1, 1, 2]), rng.random() < 0.4
        self.mode, self.avoids = rng.choice(teams.MODES), rng.random() < 0.5
        self.start = (tuple(range(self.robots)), 2)
        self.names = {"a": "a" if self.robots == 1 else "any_a", "b": "b" if self.robots == 1 else "r1_b"}
        self.names |= {"b": "(n > 1)"} if self.has_battery else {}

    def system(self):
        robots = {
            f"r{at}": mv.System.explore(at, self.edges.get, self.labels.get) for at in range(self.robots)
        }
        system = robots["r0"]
        if self.robots > 1:
            system = mv.System.team(robots, mode=self.mode, avoid_collisions=self.avoids)
        if not self.has_battery:
            return system
        charge = {"name": "charge", "when": self.names["a"], "set": {"n": "n + 1"}, "cost": 2}
        return system.extend(
            variables={"n": {"start": 2, "range": [0, 2]}}, move={"set": {"n": "n - 1"}}, actions=[charge]
        )

    def letter(self, state):
        places, charge = state
        b = charge > 1 if self.has_battery else self.labels[places[-1]]["b"]
        return "a" * any(self.labels[at]["a"] for at in places) + "b" * b

    def steps(self, state):
        places, charge = state
        ways = [[*self.edges[at].items()] for at in places]
        if self.mode == "synchronous":
            joint = list(itertools.product(*ways))
        else:
            idle = [(at, 0) for at in places]
            joint = [[*idle[:n], way, *idle[n + 1 :]] for n in range(self.robots) for way in ways[n]]
        found = [((places, charge + 1), 2)] * (self.has_battery and charge < 2 and "a" in self.letter(state))
        for moves in joint:
            to = tuple(at for at, _ in moves)
            left = charge - (self.has_battery and to != places)
            collides = self.avoids and self.robots > 1 and (to[0] == to[1] or to == places[::-1])
            found += [((to, left), sum(cost for _, cost in moves))] * (left >= 0 and not collides)
        return dict(sorted(found, key=lambda step: -step[1]))

    def state_of(self, step):
        return step.name if self.robots > 1 else (step.name,), step.values.get("n", 2)

    def plans(self, start, finite):
        paths = [[start]]
        for _ in range(5 if self.robots == 1 else 4):
            for path in paths:
                loops = (
                    [len(path)]
                    if finite
                    else [at for at in range(len(path)) if path[at] in self.steps(path[-1])]
                )
                yield from ((path, loop) for loop in loops)
            paths = [[*path, state] for path in paths for state in self.steps(path[-1])]

    def cost(self, path, loop):
        costs = [self.steps(a)[b] for a, b in itertools.pairwise(path + path[loop : loop + 1])]
        return sum(costs[:loop]) + 10 * sum(costs[loop:])


def any_mission(rng, world):
    mission = {}
    for number in range(rng.randint(1, 5)):
        formula, keys = with_past(rng, 3), {"reward": rng.randint(0, 4), "priority": rng.choice([0, 0, 1])}
        if (kind := rng.random()) < 0.15:
            formula, keys = (
                ("G", rng.choice(["a", "b", ("!", "a")])),
                {"penalty": 1, "priority": keys["priority"]},
            )
        elif kind < 0.25:
            keys = {"hard": True}
        text = written(formula).translate({ord(name): meaning for name, meaning in world.names.items()})
        mission[mv.Spec(text, name=f"s{number}", **keys)] = formula
    return mission


def judged(world, mission, past, path, loop):
    """The names that it keeps, and its loss at each priority; None if it is no plan or pays in its cycle."""
    letters, loop = [world.letter(state) for state in past + path], len(past) + loop
    kept, loss = (
        {spec.name for spec, formula in mission.items() if by_definition(formula, letters, loop)},
        [0, 0],
    )
    for spec in (spec for spec in mission if spec.name not in kept):
        broken = [
            at
            for at, letter in enumerate(letters)
            if spec.penalty and not by_definition(mission[spec][1], [letter], 1)
        ]
        if spec.hard or any(at >= loop for at in broken):
            return kept, None
        loss[1 - spec.priority] += spec.reward + len(broken)
    return kept, loss


def assert_true(plan, world, mission, past, start, finite):
    others = [
        (*judged(world, mission, past, *each), world.cost(*each)) for each in world.plans(start, finite)
    ]
    valid = [(loss, cost) for _, loss, cost in others if loss is not None]
    if plan.reward is None:
        assert not valid or plan.status == "unknown"
        return
    path, loop = [world.state_of(step) for step in plan.prefix + plan.cycle], len(plan.prefix)
    kept, loss = judged(world, mission, past, path, loop)
    assert (path[0], kept, world.cost(path, loop)) == (start, set(plan.satisfied), plan.cost.total)
    if plan.status == "optimal" and loss is not None:
        assert all(loss <= other for other, _ in valid)
    if plan.cost.bound is not None:
        assert all(plan.cost.bound <= cost + 1e-9 for other, cost in valid if other == loss)
    for name, why in plan.explanations.items():
        assert why.conflict is None or not any({name, *why.conflict} <= names for names, _, _ in others)


@pytest.mark.filterwarnings("ignore:the action")
@pytest.mark.parametrize("seed", problems.seeds(120))
def test_no_combination_makes_a_false_claim(seed, monkeypatch):
    rng = random.Random(seed)
    if rng.random() < 0.5:  # the methods for large problems
        monkeypatch.setattr(teams, "_LISTED_AT_ONCE", -1)
        monkeypatch.setattr(touring, "FEWEST_STOPS", 1)
        tune(monkeypatch, counters, least_counter=2)
    world, finite = World(rng), rng.random() < 0.4
    mission, options = any_mission(rng, world), {"finite": finite, "optimize": rng.random() < 0.5}
    try:
        system = world.system()
        plan = mv.plan(system, list(mission), timeout=rng.choice([None, None, None, 0.005]), **options)
    except mv.InputError as refusal:  # no robot can reach a place with that label
        assert "does not declare" in str(refusal) or "unknown name" in str(refusal)
        return
    assert_true(mv.explain(plan), world, mission, [], world.start, finite)
    steps = list(itertools.islice(plan.steps(), rng.randint(1, 3)))
    if steps:
        *past, here = map(world.state_of, steps)
        values = {"n": rng.randint(0, 2)} if world.has_battery else {}
        again = plan.replan(system, len(past), values=values)
        assert_true(again, world, mission, past, (here[0], values.get("n", 2)), finite)
        assert (
            mv.check(system, list(mission), plan.prefix, plan.cycle, finite=finite).satisfied
            == plan.satisfied
        )
        assert all(
            again.to_str(form) for form in ("text", "json", "hoa", "dot", *["html"] * (seed % 10 == 0))
        )
