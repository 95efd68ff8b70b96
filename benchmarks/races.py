"""The default engine as a whole process, against the rivals and against the cost of reading the input."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random

from . import families, shapes
from .measure import Run, Settings, median, ours, print_table, rival, run, span
from .scenario import Scenario

Family = Callable[[int, Random], Scenario]
TURNS = 5
METHODS = ("subsets", "product", "cores")
# Family, size, and the ratio by which a rival must lose before it is stopped.
RACES: list[tuple[Family, int, int]] = [
    (families.patrol, 300, 20),
    (families.patrol, 1000, 5),
    (families.dense, 100_000, 5),
    (families.errands, 100, 20),
    (families.errands, 400, 5),
    (families.oneway, 8, 20),
    (families.oneway, 12, 20),
    (families.free, 80, 20),
    (families.free, 200, 20),
    (shapes.rescue, 0, 20),
    (shapes.team, 16, 5),
    (shapes.dwyer, 30, 5),
]
GROWTH: list[tuple[Family, int, int]] = [
    (families.patrol, 316, 1000),
    (families.dense, 10_000, 100_000),
    (families.dense, 100_000, 1_000_000),
    (families.errands, 40, 400),
    (families.oneway, 4, 40),
    (families.free, 80, 800),
]


def saved(scratch: Path, family: Family, size: int, seed: int = 0) -> Path:
    folder = scratch / f"{family.__name__}-{size}-{seed}"
    return folder if folder.exists() else family(size, Random(seed)).save(folder)


def race(settings: Settings, family: Family, size: int, ratio: int) -> Sequence[object]:
    """The rivals run on the first seed."""
    folders = [saved(settings.scratch, family, size, seed) for seed in range(settings.seeds)]
    runs = [ours(folder) for folder in folders]
    name, first = f"{family.__name__} {size or ''}".strip(), runs[0]
    if failed := [each for each in runs if each.failure]:
        return name, failed[0], "", "", ""
    theirs = {method: rival(method, folders[0], ratio * first.seconds, first.output) for method in METHODS}
    finished = sorted((each.seconds, method) for method, each in theirs.items() if not each.failure)
    best = f"{finished[0][1]}, {finished[0][0]:.2f} s" if finished else "none finished"
    gain = f"{finished[0][0] / first.seconds:.1f}×" if finished else f"> {ratio}×"
    return name, span(runs), f"{max(each.megabytes for each in runs):.0f} MB", best, gain


def against_rivals(settings: Settings) -> None:
    columns = "workload; proven in; memory; fastest rival; gain"
    print_table("Against scripts on Spot", columns, (race(settings, *each) for each in RACES))


def against_reading(settings: Settings) -> None:
    def row(name: str, pairs: list[tuple[Run, Run]]) -> Sequence[object]:
        ratios = sorted(mine.seconds / floor.seconds for mine, floor in pairs)
        return name, *map(span, zip(*pairs, strict=True)), f"{ratios[0]:.2f}–{ratios[-1]:.2f}"

    def start_up(folder: Path) -> tuple[Run, Run]:
        # A tenth of a second is within the machine's noise, so the two take many turns.
        turns = [(ours(folder), run(["-c", "import spot"], 60)) for _ in range(TURNS)]
        return median([mine for mine, _ in turns]), median([floor for _, floor in turns])

    def rows() -> Iterator[Sequence[object]]:
        folders = [saved(settings.scratch, families.patrol, 1000, seed) for seed in range(settings.seeds)]
        yield row("patrol 1000", [(ours(folder), rival("parse", folder, 60)) for folder in folders])
        folders = [saved(settings.scratch, families.dense, 10, seed) for seed in range(settings.seeds)]
        yield row("dense 10", list(map(start_up, folders)))

    print_table("Against reading the input", "workload; spot_minviol; Spot; ratio", rows())


def growth(settings: Settings) -> None:
    def row(family: Family, small: int, large: int) -> Sequence[object]:
        before, after = (ours(saved(settings.scratch, family, size)) for size in (small, large))
        ratios = f"{after.seconds / before.seconds:.1f}×", f"{after.megabytes / before.megabytes:.1f}×"
        failed = before.failure or after.failure
        return f"{family.__name__} {small} → {large}", before, after, *(("", "") if failed else ratios)

    print_table("Ten times the size", "workload; small; large; time; memory", (row(*each) for each in GROWTH))
