"""Routing jobs in LTL against an expert's program for each, as whole processes. It needs ortools."""

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

from . import warehouse
from .measure import Run, Settings, print_table, run, span

EXPERTS = Path(__file__).with_name("experts.py")
JOBS = [(warehouse.tour, 60), (warehouse.rounds, 60), (warehouse.couriers, 30), (warehouse.deadlines, 30)]


def planned(job: warehouse.Job, folder: Path) -> tuple[Run, dict]:
    files = [job.save(folder) / "system.json", "-m", folder / "mission.json"]
    outcome = run(["-P", "-m", "spot_minviol", "plan", *files, *job.options, "--json"], 120)
    if outcome.failure:
        sys.exit(f"{folder.name}: {outcome}")
    return outcome, json.loads(outcome.output)


def routes(settings: Settings) -> None:
    def row(family: Callable[[int, Random], warehouse.Job], size: int) -> Sequence[object]:
        pairs = []
        for seed in range(settings.seeds):
            folder = settings.scratch / f"{family.__name__}-{size}-{seed}"
            mine, plan = planned(job := family(size, Random(seed)), folder)
            theirs = run([EXPERTS, family.__name__, folder], 120)
            value = plan["cost"]["bound"] if job.options else plan["reward"]
            if theirs.output != str(value):
                sys.exit(f"{folder.name}: we prove {value}, and the expert says {theirs.output or theirs}")
            pairs.append((mine, theirs))
        gains = sorted(theirs.seconds / mine.seconds for mine, theirs in pairs)
        return (
            f"{family.__name__} {size}",
            *map(span, zip(*pairs, strict=True)),
            f"{gains[0]:.1f}–{gains[-1]:.1f}×",
        )

    print_table("Routes", "job; spot_minviol; expert; gain", (row(*job) for job in JOBS))


def fleets(settings: Settings) -> None:
    def row(size: int) -> Sequence[object]:
        jobs = {seed: warehouse.fleet(size, Random(seed)) for seed in range(settings.seeds)}
        results = [planned(job, settings.scratch / f"fleet-{size}-{seed}") for seed, job in jobs.items()]
        runs = [outcome for outcome, _ in results]
        steps = sorted(len(plan["cycle"]) for _, plan in results)
        return (
            size,
            5 * size,
            span(runs),
            f"{max(each.megabytes for each in runs):.0f} MB",
            f"{steps[0]}–{steps[-1]}",
        )

    print_table("Fleets", "robots; rules; proven in; memory; steps in the cycle", map(row, (4, 10, 20)))
