"""This code against an earlier release, in alternating turns on the same files."""

import sys
from collections.abc import Iterator, Sequence

from . import families
from .measure import Settings, plan_words, print_table, run_once
from .races import RACES, saved

TURNS = 3


def against_release(settings: Settings) -> None:
    if (release := settings.release) is None:
        return
    workloads = [(family, size) for family, size, _ in RACES]

    def rows() -> Iterator[Sequence[object]]:
        for family, size in [(families.dense, 10), (families.free, 800), *workloads]:
            ratios = []
            for seed in range(settings.seeds):
                words = plan_words(saved(settings.scratch, family, size, seed))
                turns = [
                    [run_once(words, 120, python) for python in (sys.executable, release)]
                    for _ in range(TURNS)
                ]
                assert len({run.output for turn in turns for run in turn}) == 1, turns
                now, before = (min(run.seconds for run in side) for side in zip(*turns, strict=True))
                ratios.append(f"{now / before:.2f} ({now:.2f} s)")
            yield f"{family.__name__} {size or ''}", ", ".join(ratios)

    print_table("Against an earlier release", "workload; our time over its time, by seed", rows())
