"""The default engine as a whole process, against the rivals and against the cost of reading the input."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random

from . import families, shapes
from .measure import Run, Settings, median, ours, print_table, rival, run
from .scenario import Scenario

Family = Callable[[int, Random], Scenario]
TURNS = 15
METHODS = ("subsets", "product", "cores")
# Family, size, and the ratio by which a rival must lose before it is stopped.
RACES: list[tuple[Family, int, int]] = [
    (families.patrol, 300, 30),
    (families.patrol, 1000, 10),
    (families.dense, 100_000, 15),
    (families.errands, 100, 105),
    (families.errands, 400, 5),
    (families.oneway, 8, 105),
    (families.oneway, 12, 15),
    (families.free, 60, 30),
    (families.free, 80, 30),
    (families.free, 200, 15),
]
OTHER_SHAPES: list[tuple[Family, int, int]] = [(shapes.team, 16, 15), (shapes.dwyer, 30, 30)]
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


def race(scratch: Path, family: Family, size: int, ratio: int, seed: int) -> Sequence[object]:
    folder = saved(scratch, family, size, seed)
    name, mine = f"{family.__name__} {size or ''}".strip(), ours(folder)
    if mine.failure:
        return name, seed, "", mine, "", "", "", ""
    theirs = [rival(method, folder, ratio * mine.seconds, mine.output) for method in METHODS]
    finished = [each.seconds for each in theirs if not each.failure]
    gain = f"{min(finished) / mine.seconds:.1f}×" if finished else f"> {ratio}×"
    return name, seed, mine.output, mine, *theirs, gain


def against_rivals(settings: Settings) -> None:
    columns = f"workload; seed; reward; spot_minviol; {'; '.join(METHODS)}; gain"
    print_table(
        "Families",
        columns,
        (race(settings.scratch, *each, seed) for each in RACES for seed in range(settings.seeds)),
    )
    others = [
        (shapes.rescue, 0, 30, 0),
        *((*each, seed) for each in OTHER_SHAPES for seed in range(settings.seeds)),
    ]
    print_table("Other shapes", columns, (race(settings.scratch, *each) for each in others))


def against_reading(settings: Settings) -> None:
    def ratio(mine: Run, floor: Run) -> str:
        return "" if mine.failure or floor.failure else f"{mine.seconds / floor.seconds:.2f}"

    def rows() -> Iterator[Sequence[object]]:
        for seed in range(settings.seeds):
            folder = saved(settings.scratch, families.patrol, 1000, seed)
            mine, floor = ours(folder), rival("parse", folder, 60)
            yield "patrol 1000", seed, mine, f"import and parse: {floor}", ratio(mine, floor)
        for seed in range(settings.seeds):
            folder = saved(settings.scratch, families.dense, 10, seed)
            # A tenth of a second is within the machine's noise, so the two take many turns.
            turns = [(ours(folder), run(["-c", "import spot"], 60)) for _ in range(TURNS)]
            mine, floor = map(median, zip(*turns, strict=True))
            yield "dense 10", seed, mine, f"import: {floor}", ratio(mine, floor)

    print_table("Against reading the input", "workload; seed; spot_minviol; Spot; ratio", rows())


def growth(settings: Settings) -> None:
    def row(family: Family, small: int, large: int) -> Sequence[object]:
        before, after = (ours(saved(settings.scratch, family, size)) for size in (small, large))
        ratios = f"{after.seconds / before.seconds:.1f}×", f"{after.megabytes / before.megabytes:.1f}×"
        failed = before.failure or after.failure
        return f"{family.__name__} {small} → {large}", before, after, *(("", "") if failed else ratios)

    print_table("Ten times the size", "workload; small; large; time; memory", (row(*each) for each in GROWTH))
