"""`synthesize` as a whole process, beside a script on Spot's games.

A folder of rule books has an answers.csv with the columns `instance` and `optimum`, which may be empty.
Each book is books/INSTANCE.json.
"""

import csv
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from ..measure import Run, Settings, print_table, run, run_once
from .arenas import Game, calls, doors, visitor

RIVAL = Path(__file__).with_name("rival.py")
ARENAS = {doors: (6, 12, 16), calls: (3, 5, 8), visitor: (4, 9)}
ARENA_TIMEOUT, BOOK_TIMEOUT, RIVAL_TIMEOUT = 20, 10, 10


class Attempt(NamedTuple):
    run: Run
    reward: int | None = None
    bound: int | None = None

    @property
    def proven(self) -> bool:
        return not self.run.failure

    def __str__(self) -> str:
        if self.proven:
            return str(self.reward)
        if self.bound is None:
            return str(self.run)
        return f"{'no strategy' if self.reward is None else self.reward}, bound {self.bound}"

    def check(self, name: str, optimum: str, source: str) -> None:
        """Ends the benchmark if this contradicts an optimum from elsewhere."""
        best = int(optimum)
        too_rich = self.reward is not None and self.reward > best
        too_tight = self.bound is not None and self.bound < best
        if too_rich or too_tight or (self.proven and self.reward != best):
            sys.exit(f"{name}: we earn {self.reward} with the bound {self.bound}, but {source} says {best}")


def synthesized(files: Sequence[object], timeout: int, measure: Callable[..., Run]) -> Attempt:
    words = ["-P", "-m", "spot_minviol", "synthesize", *files, "--timeout", timeout, "--stats", "%r,%b"]
    outcome = measure(words, 3 * timeout)
    figures = [int(figure) if figure.isdigit() else None for figure in outcome.output.split(",")]
    return Attempt(outcome, *figures)


def arena_row(family: Callable[[int, Random], Game], size: int, scratch: Path) -> Sequence[object]:
    name = f"{family.__name__} {size}"
    folder = family(size, Random(0)).save(scratch / name)
    mine = synthesized([folder / "system.json", "-m", folder / "mission.json"], ARENA_TIMEOUT, run)
    theirs = run_once([RIVAL, folder], RIVAL_TIMEOUT)
    if not theirs.failure:
        mine.check(name, theirs.output, "the rival")
    if not mine.proven:
        return name, mine, "unproven", theirs, ""
    gain = f"{theirs.seconds / mine.run.seconds:.1f}×"
    return name, mine, mine.run, theirs, {None: gain, "time": f"> {gain}"}.get(theirs.failure, "")


def arenas(settings: Settings) -> None:
    rows = (arena_row(family, size, settings.scratch) for family in ARENAS for size in ARENAS[family])
    print_table("Arenas", "arena; reward; proven in; rival; gain", rows)


def games(settings: Settings) -> None:
    if (folder := settings.games) is None:
        return
    with (folder / "answers.csv").open() as answers:
        optima = {book["instance"]: book["optimum"] for book in csv.DictReader(answers)}
    mine: dict[str, Attempt] = {}
    theirs: dict[str, Run] = {}
    for name, optimum in optima.items():
        book = folder / "books" / f"{name}.json"
        if not book.is_file():
            sys.exit(f"answers.csv lists {name}, but {book} is missing")
        mine[name] = synthesized(["--free", "-m", book], BOOK_TIMEOUT, run_once)
        theirs[name] = run_once([RIVAL, book], RIVAL_TIMEOUT)
        if optimum:
            mine[name].check(name, optimum, "answers.csv")
        if not theirs[name].failure:
            mine[name].check(name, theirs[name].output, "the rival")
            if optimum not in ("", theirs[name].output):
                sys.exit(f"{name}: the rival earns {theirs[name].output}, but answers.csv says {optimum}")

    def counts() -> Iterator[Sequence[object]]:
        sides = {"spot_minviol": [attempt.run for attempt in mine.values()], "rival": theirs.values()}
        for solver, runs in sides.items():
            times = [each.seconds for each in runs if not each.failure]
            yield solver, len(optima), len(times), f"{max(times, default=0):.1f} s"

    print_table("Rule books with inputs", "solver; books; proven; slowest proof", counts())
    unproven = [(name, optima[name], mine[name], theirs[name]) for name in optima if not mine[name].proven]
    if unproven:
        print_table("Rule books left unproven", "book; optimum; our reward; rival", unproven)
