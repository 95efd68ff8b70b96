"""Says a routing instance as a system and a mission."""

import json
from collections.abc import Callable
from dataclasses import dataclass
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

    def save(self, folder: Path) -> list[str]:
        """Returns the arguments of `plan`."""
        folder.mkdir(parents=True, exist_ok=True)
        system = folder / "system.json"
        system.write_text(json.dumps(self.system))
        mission = folder / "mission.json"
        mission.write_text(json.dumps({"spec": [{"ltl": rule, "hard": True} for rule in self.rules]}))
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


Wording = dict[str, Callable[[Instance], Job]]
USUAL: Wording = {"tsp": patrol, "atsp": patrol, "sop": ordered_trip, "gtsp": cluster_patrol}
ONE_TRIP: Wording = {"tsp": round_trip, "atsp": round_trip}
