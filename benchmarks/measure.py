"""Times whole processes under a cap, and prints Markdown tables."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
MEMORY = 2 * 2**30
RIVALS = Path(__file__).with_name("rivals.py")

# A child inherits its parent's peak memory, so this small process starts it. The alarm survives exec.
_LAUNCHER = """
import os, resource, signal, sys, time
seconds, memory, *words = sys.argv[1:]
start = time.perf_counter()
if not (child := os.fork()):
    resource.setrlimit(resource.RLIMIT_AS, (int(memory), int(memory)))
    signal.setitimer(signal.ITIMER_REAL, float(seconds))
    os.execv(words[0], words)
_, status, usage = os.wait4(child, 0)
print(f"\\n{os.waitstatus_to_exitcode(status)} {time.perf_counter() - start} {usage.ru_maxrss}")
"""
_ALARM = -14


@dataclass
class Settings:
    scratch: Path
    seeds: int
    books: Path | None
    release: str | None  # a Python that has an earlier release installed
    instances: Path | None = None  # a folder of TSPLIB files
    names: Sequence[str] = ()  # of the instances to run; none means all
    one_trip: bool = False
    games: Path | None = None  # a folder of rule books with inputs


@dataclass
class Run:
    output: str
    seconds: float
    megabytes: float
    failure: str | None  # "time", "memory", "32 sets" or "error"

    def __str__(self) -> str:
        if self.failure == "time":
            return f"> {self.seconds:.0f} s"
        return f"fails: {self.failure}" if self.failure else f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(words: Sequence[object], seconds: float) -> Run:
    """Python with these arguments. A quick run is repeated, and the median of three counts."""
    first = run_once(words, seconds)
    if first.failure or first.seconds > 5:
        return first
    return median([first, run_once(words, seconds), run_once(words, seconds)])


def median(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


def span(runs: Sequence[Run]) -> str:
    return f"{min(each.seconds for each in runs):.2f}–{max(each.seconds for each in runs):.2f} s"


def run_once(words: Sequence[object], seconds: float, python: str = sys.executable) -> Run:
    command = [sys.executable, "-S", "-c", _LAUNCHER, seconds, MEMORY, python, *words]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    output, figures = done.stdout.strip("\n").rpartition("\n")[::2]
    code, elapsed, kilobytes = figures.split()
    causes = {"bad_alloc": "memory", "MemoryError": "memory", "acceptance sets": "32 sets"}
    failure = next((cause for sign, cause in causes.items() if sign in done.stderr), "error")
    return Run(
        output.strip(),
        float(elapsed),
        int(kilobytes) / 1024,
        {0: None, _ALARM: "time"}.get(int(code), failure),
    )


def plan_words(folder: Path, *options: object) -> list[object]:
    system = folder / "system.hoa"
    words = ["plan", system if system.exists() else "--free", "-m", folder / "mission.toml", *options]
    return ["-P", "-m", "spot_minviol", *words, "--stats", "%r"]


def ours(folder: Path, *options: object, seconds: float = 120) -> Run:
    """Its output is the reward. It fails unless that is proven."""
    return run(plan_words(folder, *options), seconds)


def rival(method: str, folder: Path, seconds: float, reward: str | None = None) -> Run:
    outcome = run([RIVALS, method, folder], seconds)
    if reward is not None and not outcome.failure and outcome.output != reward:
        sys.exit(f"{method} earns {outcome.output} on {folder.name}, but we earn {reward}")
    return outcome


def timed(call: Callable[[], T]) -> tuple[float, T]:
    """The median of three calls in this process."""
    times = []
    for _ in range(3):
        start, result = time.perf_counter(), call()
        times.append(time.perf_counter() - start)
    return sorted(times)[1], result


def print_table(title: str, columns: str, rows: Iterable[Sequence[object]]) -> None:
    names = columns.split("; ")
    print(f"\n## {title}\n\n| {' | '.join(names)} |\n{'|---' * len(names)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
