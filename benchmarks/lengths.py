"""How long plans are without `optimize`: their steps over the least steps, on random missions."""

import itertools
import random
from collections.abc import Callable, Iterator
from math import ceil
from statistics import mean

import spot_minviol as mv

from .measure import Settings, print_table

MISSIONS_PER_SEED = 10
GOALS = ["a", "b", "c", "d"]


def floor(rng: random.Random, side: int = 30) -> mv.System:
    """Open, but for some pillars. Every step costs 1, as in the other systems."""
    cells = list(itertools.product(range(side), repeat=2))
    pillars = {(x, y) for x, y in cells if x % 2 and y % 2 and rng.random() < 0.5}
    rows = ["".join("#" if (x, y) in pillars else "." for x in range(side)) for y in range(side)]
    names = ["dock", "wet", *GOALS]
    places = rng.sample([cell for cell in cells if cell not in pillars], len(names))
    regions = {name: [cell] for name, cell in zip(names, places, strict=True)}
    return mv.System.grid(rows=rows, start=places[0], regions=regions)


def graph(rng: random.Random, states: int = 1500) -> mv.System:
    """A one-way ring, with a short jump from each state."""
    jumps = [rng.randint(-60, 60) for _ in range(states)]
    labels = dict(zip(rng.sample(range(1, states), 5), ["wet", *GOALS], strict=True)) | {0: "dock"}
    return mv.System.explore(
        0,
        lambda at: sorted({at, (at + 1) % states, (at + jumps[at]) % states}),
        lambda at: [labels[at]] if at in labels else [],
    )


def world(rng: random.Random, side: int = 10) -> mv.System:
    """A floor with a battery, and a parcel that is fetched at a and dropped at b."""
    full = 5 * side
    return floor(rng, side).extend(
        variables={"battery": {"start": full, "range": [0, full]}, "held": False, "done": False},
        move={"set": {"battery": "battery - 1"}},
        actions=[
            {"name": "fetch", "when": "a & !held", "set": {"held": True}},
            {"name": "drop", "when": "b & held", "set": {"held": False, "done": True}},
            {"name": "charge", "when": "dock", "set": {"battery": full}},
        ],
    )


Make = Callable[[random.Random], mv.System]


def mission(rng: random.Random, make: Make, finite: bool, deadlines: bool) -> list[str]:
    goals = rng.sample(GOALS, rng.randint(1, 3))
    soonest = 50
    if make is world:
        goals[0] = "done"
        soonest = 25
    specs = ["G !wet"]
    for number, goal in enumerate(goals):
        if deadlines and number < 2:
            specs.append(f"F<={rng.randint(soonest, 3 * soonest)} {goal}")
        elif finite or rng.random() < 0.5:
            specs.append(f"F {goal}")
        else:
            specs.append(f"GF {goal}")
    if not finite and rng.random() < 0.5:
        specs.append("GF dock")
    return specs


def steps_of(plan: mv.Plan) -> int:
    return len(plan.prefix) + len(plan.cycle)


def ratios(make: Make, finite: bool, deadlines: bool, missions: int) -> Iterator[float]:
    """For the missions whose least steps are proven."""
    for seed in range(missions):
        rng = random.Random(seed)
        system = make(rng)
        specs = mission(rng, make, finite, deadlines)
        least = mv.plan(system, specs, finite=finite, optimize=True, cycle_weight=1, timeout=2)
        if least.cost.proven:
            yield steps_of(mv.plan(system, specs, finite=finite)) / steps_of(least)


def _rows(missions: int) -> Iterator[list[object]]:
    for make, finite, deadlines in itertools.product((floor, graph, world), (True, False), (False, True)):
        found = sorted(ratios(make, finite, deadlines, missions))
        figures = ["", "", ""]
        if found:
            percentile = found[ceil(0.95 * len(found)) - 1]
            figures = [f"{figure:.2f}" for figure in (mean(found), percentile, found[-1])]
        kind = "finite" if finite else "infinite"
        yield [make.__name__, kind, "yes" if deadlines else "no", len(found), *figures]


def lengths(settings: Settings) -> None:
    print_table(
        "Steps without optimize, over the least steps",
        "system; plan; deadlines; missions; mean; 95th percentile; worst",
        _rows(MISSIONS_PER_SEED * settings.seeds),
    )
