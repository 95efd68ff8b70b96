"""Reads the TSPLIB format (Reinelt 1991), and the clusters and scores that GTSPLIB and OPLib add."""

import math
import re
from collections.abc import Callable
from itertools import permutations
from pathlib import Path

from .instance import Instance, OtherKindError

Point = tuple[float, float]
Fields = dict[str, list[str]]
Costs = dict[tuple[int, int], int]

FAMILIES = {"TSP": "tsp", "ATSP": "atsp", "SOP": "sop", "GTSP": "gtsp", "AGTSP": "gtsp", "OP": "op"}
KEYWORD = re.compile(r"\s*([A-Z][A-Z_]*)\s*:?(.*)")
# The published optima depend on these very digits.
PI = 3.141592
EARTH_RADIUS = 6378.388


def rounded_distance(start: Point, end: Point) -> int:
    return math.floor(math.dist(start, end) + 0.5)


def ceiled_distance(start: Point, end: Point) -> int:
    return math.ceil(math.dist(start, end))


def pseudo_euclidean_distance(start: Point, end: Point) -> int:
    across = end[0] - start[0]
    up = end[1] - start[1]
    return math.ceil(math.sqrt((across * across + up * up) / 10))


def radians(coordinate: float) -> float:
    """The digits after the point are minutes: 16.47 is 16° 47'."""
    hundredths, degrees = math.modf(coordinate)
    return PI * (degrees + hundredths * 100 / 60) / 180


def great_circle_distance(start: Point, end: Point) -> int:
    start_latitude, start_longitude = map(radians, start)
    end_latitude, end_longitude = map(radians, end)
    polar = math.sin(start_latitude) * math.sin(end_latitude)
    equatorial = math.cos(start_latitude) * math.cos(end_latitude)
    cosine = polar + equatorial * math.cos(end_longitude - start_longitude)
    return math.floor(EARTH_RADIUS * math.acos(max(-1, min(cosine, 1)))) + 1


DISTANCES: dict[str, Callable[[Point, Point], int]] = {
    "EUC_2D": rounded_distance,
    "CEIL_2D": ceiled_distance,
    "ATT": pseudo_euclidean_distance,
    "GEO": great_circle_distance,
}

# The columns that a layout lists in each row. A triangle by columns is the opposite one by rows.
COLUMNS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, size: range(size),
    "UPPER_ROW": lambda row, size: range(row + 1, size),
    "LOWER_COL": lambda row, size: range(row + 1, size),
    "UPPER_DIAG_ROW": lambda row, size: range(row, size),
    "LOWER_DIAG_COL": lambda row, size: range(row, size),
    "LOWER_ROW": lambda row, size: range(row),
    "UPPER_COL": lambda row, size: range(row),
    "LOWER_DIAG_ROW": lambda row, size: range(row + 1),
    "UPPER_DIAG_COL": lambda row, size: range(row + 1),
}


def read(path: Path) -> Instance:
    """Raises OtherKindError for a file that is not covered, and ValueError for a damaged one."""
    fields = split_fields(path.read_text(encoding="latin-1"))
    if not fields.get("TYPE"):
        raise OtherKindError("it is not a TSPLIB file")
    kind = fields["TYPE"][0]
    if kind not in FAMILIES:
        raise OtherKindError(f"the type {kind} is not covered")
    if "FIXED_EDGES_SECTION" in fields:
        raise OtherKindError("fixed edges are not covered")
    size = int(required(fields, "DIMENSION")[0])
    instance = Instance(FAMILIES[kind], size, read_costs(fields, size))
    if instance.family == "sop":
        # An entry of -1 is no arc. It says that its column comes before its row.
        instance.precedences = {(end, start) for (start, end), cost in instance.costs.items() if cost == -1}
        instance.costs = {arc: cost for arc, cost in instance.costs.items() if cost != -1}
    if instance.family == "gtsp":
        instance.clusters = read_clusters(fields, size)
    if instance.family == "op":
        instance.allowance = int(required(fields, "COST_LIMIT")[0])
        instance.scores = read_scores(fields, size)
    if any(cost < 0 for cost in instance.costs.values()):
        raise ValueError("a cost is negative")
    return instance


def split_fields(text: str) -> Fields:
    """The words that follow each keyword, up to the next."""
    fields: Fields = {}
    keyword = ""
    for line in text.splitlines():
        values = line
        if match := KEYWORD.match(line):
            keyword, values = match.groups()
        fields.setdefault(keyword, []).extend(values.split())
    return fields


def required(fields: Fields, keyword: str) -> list[str]:
    if not fields.get(keyword):
        raise ValueError(f"{keyword} is missing")
    return fields[keyword]


def read_costs(fields: Fields, size: int) -> Costs:
    metric = required(fields, "EDGE_WEIGHT_TYPE")[0]
    if metric == "EXPLICIT":
        return read_matrix(fields, size)
    if metric not in DISTANCES:
        raise OtherKindError(f"the metric {metric} is not covered")
    points = read_points(fields, size)
    distance = DISTANCES[metric]
    return {(start, end): distance(points[start], points[end]) for start, end in permutations(range(size), 2)}


def read_points(fields: Fields, size: int) -> dict[int, Point]:
    words = required(fields, "NODE_COORD_SECTION")
    if len(words) != 3 * size:
        raise ValueError(f"NODE_COORD_SECTION has {len(words)} numbers, not {3 * size}")
    points = {}
    for first in range(0, len(words), 3):
        number, x, y = words[first : first + 3]
        points[int(number) - 1] = (float(x), float(y))
    if set(points) != set(range(size)):
        raise ValueError(f"the places are not numbered from 1 to {size}")
    return points


def read_matrix(fields: Fields, size: int) -> Costs:
    layout = required(fields, "EDGE_WEIGHT_FORMAT")[0]
    if layout not in COLUMNS:
        raise OtherKindError(f"the layout {layout} is not covered")
    cells = [(row, column) for row in range(size) for column in COLUMNS[layout](row, size)]
    entries = [int(word) for word in required(fields, "EDGE_WEIGHT_SECTION")]
    if fields["TYPE"][0] == "SOP" and len(entries) == len(cells) + 1 and entries[0] == size:
        del entries[0]  # these files state their dimension once more
    if len(entries) != len(cells):
        raise ValueError(f"EDGE_WEIGHT_SECTION has {len(entries)} numbers, not {len(cells)}")
    listed = dict(zip(cells, entries, strict=True))
    mirrored = {(column, row): entry for (row, column), entry in listed.items()}
    matrix = mirrored | listed
    return {arc: matrix[arc] for arc in permutations(range(size), 2)}


def read_scores(fields: Fields, size: int) -> list[int]:
    numbers = [int(word) for word in required(fields, "NODE_SCORE_SECTION")]
    if numbers[::2] != list(range(1, size + 1)) or len(numbers) % 2:
        raise ValueError(f"the scores are not those of the places 1 to {size}")
    if fields.get("DEPOT_SECTION", ["1"])[:1] != ["1"]:
        raise OtherKindError("a depot other than the first place is not covered")
    return numbers[1::2]


def read_clusters(fields: Fields, size: int) -> list[list[int]]:
    """Each is its own number, its places, and -1."""
    clusters = []
    numbers: list[int] = []
    for word in required(fields, "GTSP_SET_SECTION"):
        if word == "-1":
            clusters.append([number - 1 for number in numbers[1:]])
            numbers = []
        else:
            numbers.append(int(word))
    members = sorted(place for cluster in clusters for place in cluster)
    if members != list(range(size)) or not all(clusters):
        raise ValueError("the clusters do not partition the places")
    return clusters
