"""A rule book for a process plant, over numbers and modes, with conflicts that only the numbers show."""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

from .measure import Run, Settings, print_table, run, span
from .scenario import Scenario

NUMBERS, MODES, RULES, CONFLICTS = 30, 5, 200, 3
PHASES = ["off", "start", "run", "purge"]
KINDS = ("constants", "sums", "rates")


def _rule(rng: Random, kind: str, number: int) -> str:
    """All of these hold together, since they only ever ask for an output to be on or for a middling value."""
    one, other = (f"v{each}" for each in rng.sample(range(NUMBERS), 2))
    mode, phase = f"m{rng.randrange(MODES)}", rng.choice(PHASES)
    high, low = rng.randrange(60, 100, 5), rng.randrange(5, 40, 5)
    output = f"out{number % 40}"
    shapes = [
        f"G({one} > {high} -> {output})",
        f"G({one} < {low} & {mode} = {phase} -> X {output})",
        f"G({mode} = {phase} -> {one} <= {high})",
        f"G({one} > {high} -> F<={rng.randint(2, 5)} ({other} >= {low}))",
        f"G({mode} = {phase} -> F({mode} != {phase}))",
        f"GF({mode} = {phase})",
    ]
    if kind != "constants":
        shapes += [
            f"G({one} - {other} > {low} -> {output})",
            f"G({mode} = {phase} -> {one} + {other} <= 150)",
        ]
    if kind == "rates":
        shapes += [f"G(abs({one} - prev({one})) <= {low})"]
    return rng.choice(shapes)


def plant(rng: Random, kind: str) -> Scenario:
    rewards = []
    for planted in range(CONFLICTS):
        rewards += [
            (f"G(v{planted} > 52 -> valve{planted})", 9),
            (f"G(v{planted} > 48 -> !valve{planted})", 9),
            (f"F(v{planted} >= 55)", 1),
        ]
    rewards += [(_rule(rng, kind, number), rng.randint(2, 9)) for number in range(RULES - len(rewards))]
    rng.shuffle(rewards)
    return Scenario(rewards)


def signals(settings: Settings) -> None:
    def explained(folder: Path) -> Run:
        words = ["-P", "-m", "spot_minviol", "plan", "--free", "-m", folder / "mission.toml", "--explain"]
        outcome = run([*words, "--json"], 120)
        specs = json.loads(outcome.output)["specs"] if not outcome.failure else []
        if sum(not spec["satisfied"] for spec in specs) != CONFLICTS:
            sys.exit(f"{folder.name}: {outcome}, without its {CONFLICTS} conflicts")
        return outcome

    def rows() -> Iterator[Sequence[object]]:
        for kind in KINDS:
            seeds = range(settings.seeds)
            folders = [plant(Random(seed), kind).save(settings.scratch / f"{kind}-{seed}") for seed in seeds]
            yield kind, span([explained(folder) for folder in folders])

    print_table("Numbers and modes", "comparisons; explained in", rows())
