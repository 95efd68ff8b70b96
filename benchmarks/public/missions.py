"""Says a routing instance as a system and a mission."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .instance import Instance

# With a weight of 1, a lasso that starts on its cycle costs one round.
FOREVER = ("--optimize", "--cycle-weight", "1")
ONCE = ("--optimize", "--finite")


@dataclass
class Job:
    system: dict[str, object]
    rules: list[str]  # all are hard
    options: tuple[str, ...]
    rewards: dict[str, int] = field(default_factory=dict)  # by formula

    def save(self, folder: Path) -> list[str]:
        """Returns the arguments of `plan`."""
        folder.mkdir(parents=True, exist_ok=True)
        system = folder / "system.json"
        system.write_text(json.dumps(self.system))
        mission = folder / "mission.json"
        hard = [{"ltl": rule, "hard": True} for rule in self.rules]
        soft = [{"ltl": formula, "reward": reward} for formula, reward in self.rewards.items()]
        mission.write_text(json.dumps({"spec": [*soft, *hard]}))
        return [str(system), "-m", str(mission), *self.options]


def name(place: int) -> str:
    return f"p{place}"


def road_map(instance: Instance) -> dict[str, object]:
    """Each place has its own name as its label."""
    return {
        "initial": name(0),
        "labels": {name(place): [name(place)] for place in range(instance.size)},
        "edges": [[name(start), name(end), cost] for (start, end), cost in instance.costs.items()],
    }


def visits(instance: Instance) -> list[str]:
    return [f"F {name(place)}" for place in range(1, instance.size)]


def patrol(instance: Instance) -> Job:
    return Job(road_map(instance), [f"GF {name(place)}" for place in range(instance.size)], FOREVER)


def round_trip(instance: Instance) -> Job:
    return Job(road_map(instance), [*visits(instance), f"FG {name(0)}"], ONCE)


def ordered_trip(instance: Instance) -> Job:
    rules = visits(instance)
    for earlier, later in sorted(instance.precedences):
        implied = earlier == 0 or instance.has_place_between(earlier, later)
        if not implied:
            rules.append(f"!{name(later)} U {name(earlier)}")
    return Job(road_map(instance), rules, ONCE)


def cluster_patrol(instance: Instance) -> Job:
    labels = {}
    rules = []
    for number, cluster in enumerate(instance.clusters):
        rules.append(f"GF c{number}")
        for place in cluster:
            labels[name(place)] = [f"c{number}"]
    system = road_map(instance)
    system["labels"] = labels
    system["initial"] = list(labels)
    return Job(system, rules, FOREVER)


def timed_trip(instance: Instance) -> Job:
    """An arc takes as many seconds as it costs, and waiting is free. The trip ends at a copy of place 0."""
    assert instance.allowance is not None
    unit = instance.per_second
    labels = {name(place): [name(place)] for place in range(instance.size)}
    edges = [
        [name(start), name(end) if end else "home", cost / unit]
        for (start, end), cost in instance.costs.items()
    ]
    system = {
        "initial": name(0),
        "labels": labels | {"home": ["home"]},
        "edges": edges,
        "speed": 1,
        "wait": 0,
    }
    calls = [f"F {name(place)}" for place in range(instance.size)]
    for place, (opens, closes) in enumerate(instance.windows):
        calls[place] = f"F[{opens / unit}s..{closes / unit}s] {name(place)}"
    in_time = f"F<={instance.allowance / unit}s home"
    if not instance.scores:
        return Job(system, [*calls[1:], in_time], ONCE)
    rewards = {call: score for call, score in zip(calls, instance.scores, strict=True) if score}
    return Job(system, [in_time], ("--finite",), rewards)


Wording = dict[str, Callable[[Instance], Job]]
USUAL: Wording = {
    "tsp": patrol,
    "atsp": patrol,
    "sop": ordered_trip,
    "gtsp": cluster_patrol,
    "op": timed_trip,
    "tsptw": timed_trip,
    "optw": timed_trip,
}
ONE_TRIP: Wording = {"tsp": round_trip, "atsp": round_trip}
