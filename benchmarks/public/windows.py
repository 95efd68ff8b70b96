"""Reads the two usual layouts of routing problems with time windows, which have no keywords."""

import math
from itertools import permutations
from pathlib import Path

from .instance import Instance

TENTHS = 10  # Solomon's distances are rounded down to these


def read_tsptw(path: Path) -> Instance:
    """The size, a matrix that includes the service times, and a window for each place. `#`
    starts a remark.
    """
    lines = [line.split("#")[0] for line in path.read_text().splitlines()]
    size, *numbers = (int(word) for line in lines for word in line.split())
    if len(numbers) != size * (size + 2):
        raise ValueError(f"it has {len(numbers)} numbers after its size, not {size * (size + 2)}")
    costs = {(start, end): numbers[start * size + end] for start, end in permutations(range(size), 2)}
    times = numbers[size * size :]
    windows = list(zip(times[::2], times[1::2], strict=True))
    return Instance("tsptw", size, costs, windows=windows, allowance=windows[0][1])


def read_optw(path: Path) -> Instance:
    """Two lines of heading. Then each place has its number, x, y, service time and score, and
    last its window.
    """
    points = []
    services = []
    scores = []
    windows = []
    for line in path.read_text().splitlines()[2:]:
        if not line.strip():
            continue
        _, x, y, service, score, *_, opens, closes = map(float, line.split())
        points.append((x, y))
        services.append(round(TENTHS * service))
        scores.append(round(score))
        windows.append((round(TENTHS * opens), round(TENTHS * closes)))
    if not points:
        raise ValueError("it has no places")
    costs = {
        (start, end): services[start] + math.floor(TENTHS * math.dist(points[start], points[end]))
        for start, end in permutations(range(len(points)), 2)
    }
    return Instance(
        "optw", len(points), costs, scores=scores, windows=windows, allowance=windows[0][1], per_second=TENTHS
    )
