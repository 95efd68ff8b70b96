"""Published rule books, from a folder with an answers.csv. Each is NAME.ltl, perhaps with NAME.hard.csv.

The columns are `instance`, `words` (finite or infinite) and `optimum`, which may be empty.
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from .measure import Run, Settings, print_table, run_once

TIMEOUT = 10


def plan_book(folder: Path, book: dict[str, str], *options: object) -> Run:
    rules, hard = (folder / f"{book['instance']}{ending}" for ending in (".ltl", ".hard.csv"))
    words = ["-P", "-m", "spot_minviol", "plan", "--free", "-F", rules, "--stats", "%r", *options]
    words += ["--finite"] * (book["words"] == "finite") + ["-m", hard] * hard.exists()
    outcome = run_once(words, 10 * TIMEOUT)
    if not outcome.failure and book["optimum"] not in ("", outcome.output):
        sys.exit(f"{book['instance']} earns {outcome.output}, but its optimum is {book['optimum']}")
    return outcome


def rule_books(settings: Settings) -> None:
    if (folder := settings.books) is None:
        return
    collections = defaultdict(list)
    with (folder / "answers.csv").open() as answers:
        for book in csv.DictReader(answers):
            collections[book["instance"].split("/")[0]].append(book)

    def cells(books: list[dict[str, str]]) -> list[str]:
        runs = [plan_book(folder, book, "--timeout", TIMEOUT) for book in books]
        times = [run.seconds for run in runs if not run.failure]
        return [str(len(times)), f"{max(times, default=0):.1f} s"]

    def rows() -> Iterator[Sequence[object]]:
        for name, books in collections.items():
            yield name, len(books), *cells(books)

    print_table("Rule books", "collection; sets; proven; slowest", rows())
