"""Plans each routing file of a folder, and solves it with CP-SAT under the same limit.

An optima.csv in the folder or its parent, with the columns `instance` and `optimum`, checks both. Where
places have scores, it has the greatest score, and the table has the score that is forgone.
"""

import csv
import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from ..measure import Run, Settings, print_table, run_once
from . import missions
from .files import read
from .instance import OtherKindError, Result

TIMEOUT = 10
COLUMNS = "instance; places; optimum; cost; bound; proven; time; CP-SAT's cost; bound; proven; time"


@dataclass
class Attempt:
    result: Result
    run: Run

    def cells(self) -> list[str]:
        if not self.run.output:
            return ["", "", "no", str(self.run)]
        proven = "yes" if self.result.proven else "no"
        return [amount(self.result.cost), amount(self.result.bound), proven, f"{self.run.seconds:.1f} s"]


@dataclass
class Comparison:
    name: str
    size: int
    optimum: float | None
    attempts: dict[str, Attempt]  # by solver

    def cells(self) -> list[object]:
        cells: list[object] = [self.name, self.size, amount(self.optimum)]
        for attempt in self.attempts.values():
            cells += attempt.cells()
        return cells + [""] * (len(COLUMNS.split("; ")) - len(cells))

    def claims(self) -> dict[str, Result]:
        claims = {solver: attempt.result for solver, attempt in self.attempts.items()}
        if self.optimum is not None:
            claims["optima.csv"] = Result(self.optimum, self.optimum, proven=True)
        return claims

    def is_close(self, solver: str) -> bool:
        """Whether its route is within 1% of the cheapest that is known."""
        cost = self.attempts[solver].result.cost
        known = [claim.cost for claim in self.claims().values() if claim.cost is not None]
        return cost is not None and 100 * cost <= 101 * min(known)


def amount(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


def contradictions(claims: dict[str, Result]) -> Iterator[str]:
    """No bound may exceed any route's cost. A proven cost is a bound too."""
    for prover, proof in claims.items():
        bound = proof.cost if proof.proven else proof.bound
        for finder, route in claims.items():
            if bound is not None and route.cost is not None and route.cost < bound:
                yield f"{prover} has the bound {amount(bound)}, but {finder} reaches {amount(route.cost)}"


def plan(job: missions.Job, folder: Path) -> Attempt:
    words = ["-P", "-m", "spot_minviol", "plan", *job.save(folder), "--timeout", TIMEOUT, "--json"]
    run = run_once(words, 10 * TIMEOUT)
    found = json.loads(run.output) if run.output else {}
    cost = found.get("cost")
    if not cost:
        return Attempt(Result(), run)
    if job.rewards:
        offered = sum(job.rewards.values())
        return Attempt(
            Result(offered - found["reward"], offered - found["bound"], found["status"] == "optimal"), run
        )
    return Attempt(Result(cost["total"], cost.get("bound"), cost["proven"]), run)


def solve_with_cpsat(path: Path) -> Attempt:
    run = run_once(["-m", f"{__package__}.cpsat", path, TIMEOUT], 10 * TIMEOUT)
    result = Result() if run.failure else Result(**json.loads(run.output))
    return Attempt(result, run)


def read_optima(folder: Path) -> dict[str, float]:
    """By file name, with or without its suffix."""
    for table in (folder / "optima.csv", folder.resolve().parent / "optima.csv"):
        if table.exists():
            with table.open() as lines:
                rows = [row for row in csv.DictReader(lines) if row["optimum"]]
            return {Path(row["instance"]).name: float(row["optimum"]) for row in rows}
    return {}


def find_files(folder: Path, names: Sequence[str]) -> list[Path]:
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    if not names:
        return files
    for name in names:
        if not any(name in (path.name, path.stem) for path in files):
            sys.exit(f"{folder} has no instance {name}")
    return [path for path in files if path.name in names or path.stem in names]


def public(settings: Settings) -> None:
    if (folder := settings.instances) is None:
        return
    files = find_files(folder, settings.names)
    optima = read_optima(folder)
    wording = missions.ONE_TRIP if settings.one_trip else missions.USUAL
    has_rival = find_spec("ortools") is not None
    notes = [] if has_rival else ["CP-SAT did not run: ortools is not installed."]
    comparisons = []

    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            try:
                instance = read(path)
            except (OtherKindError, ValueError) as reason:
                notes.append(f"Passed over {path.name}: {reason}.")
                continue
            if instance.family not in wording:
                notes.append(f"Passed over {path.name}: this table has no {instance.family} instances.")
                continue
            attempts = {"spot_minviol": plan(wording[instance.family](instance), settings.scratch / "public")}
            if has_rival:
                attempts["CP-SAT"] = solve_with_cpsat(path)
            optimum = optima.get(path.name, optima.get(path.stem))
            if optimum is not None and instance.scores:
                optimum = sum(instance.scores) - optimum
            comparisons.append(Comparison(path.name, instance.size, optimum, attempts))
            yield comparisons[-1].cells()

    print_table("Published routes, as one trip" if settings.one_trip else "Published routes", COLUMNS, rows())
    print()
    for line in [*counts(comparisons), *notes]:
        print(f"- {line}")
    faults = [f"{each.name}: {fault}" for each in comparisons for fault in contradictions(each.claims())]
    if faults:
        sys.exit("\n".join(faults))


def counts(comparisons: list[Comparison]) -> Iterator[str]:
    if not comparisons:
        return
    for solver in comparisons[0].attempts:
        proven = [each for each in comparisons if each.attempts[solver].result.proven]
        close = [each for each in comparisons if each.is_close(solver)]
        yield (
            f"{solver} proves {len(proven)} of {len(comparisons)}, "
            f"and is within 1% of the best known cost on {len(close)}."
        )
