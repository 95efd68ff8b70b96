"""The study of published routes reads files rightly, and its missions mean what the files do."""

from itertools import pairwise, permutations, product
from random import Random

import pytest

from benchmarks.public import files, legs, missions, study, tsplib
from benchmarks.public.instance import OtherKindError, Result


def read(folder, kind, size, body):
    path = folder / "tiny.txt"
    path.write_text(f"NAME: tiny\nCOMMENT : TYPE: none\nTYPE : {kind}\nDIMENSION: {size}\n{body}\nEOF\n")
    return tsplib.read(path)


def explicit(entries, layout="FULL_MATRIX"):
    return f"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{entries}"


def written(matrix):
    return "\n".join(" ".join(map(str, row)) for row in matrix)


def random_matrix(size):
    """No detour pays, so the best route visits each place once."""
    random = Random(size)
    return [[random.randint(10, 19) for _ in range(size)] for _ in range(size)]


def length(matrix, route):
    return sum(matrix[start][end] for start, end in pairwise(route))


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("EUC_2D", "1 1", 1),
        ("EUC_2D", "1.5 2e0", 3),  # a half rounds up
        ("CEIL_2D", "1 1", 2),
        ("CEIL_2D", "3 4", 5),
        ("ATT", "30 10", 10),
        ("ATT", "10 0", 4),
        ("GEO", "0 1.00", 112),  # a degree is 111.3 km
        ("GEO", "-1.30 0", 167),  # a degree and 30 minutes
    ],
)
def test_metrics(tmp_path, metric, point, distance):
    body = f"EDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 0 0\n2 {point}"
    assert read(tmp_path, "TSP", 2, body).costs == {(0, 1): distance, (1, 0): distance}


@pytest.mark.parametrize(
    ("layout", "entries"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4\n0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_layouts(tmp_path, layout, entries):
    above = {(0, 1): 1, (0, 2): 2, (0, 3): 3, (1, 2): 4, (1, 3): 5, (2, 3): 6}
    below = {(end, start): cost for (start, end), cost in above.items()}
    assert read(tmp_path, "TSP", 4, explicit(entries, layout)).costs == above | below


@pytest.mark.parametrize(
    ("kind", "body", "error", "cause"),
    [
        ("CVRP", "", OtherKindError, "type CVRP"),
        ("TSP", "EDGE_WEIGHT_TYPE: MAN_3D", OtherKindError, "metric MAN_3D"),
        ("TSP", "", ValueError, "EDGE_WEIGHT_TYPE is missing"),
        ("ATSP", explicit("0 1 2"), ValueError, "3 numbers, not 4"),
        ("GTSP", explicit("0 1 1 0\nGTSP_SET_SECTION\n1 1 -1"), ValueError, "partition"),
    ],
)
def test_other_and_damaged_files(tmp_path, kind, body, error, cause):
    with pytest.raises(error, match=cause):
        read(tmp_path, kind, 2, body)


@pytest.mark.parametrize("wording", [missions.USUAL, missions.ONE_TRIP])
def test_tour_against_brute_force(tmp_path, wording):
    matrix = random_matrix(5)
    instance = read(tmp_path, "ATSP", 5, explicit(written(matrix)))
    best = min(length(matrix, [0, *order, 0]) for order in permutations(range(1, 5)))
    assert study.plan(wording["atsp"](instance), tmp_path).result == Result(best, best, proven=True)


def test_precedences_against_brute_force(tmp_path):
    matrix = random_matrix(6)
    precedences = {(0, place) for place in range(1, 6)} | {(4, 2), (2, 1), (4, 1), (3, 5)}
    for earlier, later in precedences:
        matrix[later][earlier] = -1
    instance = read(tmp_path, "SOP", 6, explicit(f"6\n{written(matrix)}"))
    assert instance.precedences == precedences
    best = min(
        length(matrix, order)
        for order in permutations(range(6))
        if all(order.index(earlier) < order.index(later) for earlier, later in precedences)
    )
    assert study.plan(missions.USUAL["sop"](instance), tmp_path).result == Result(best, best, proven=True)


def test_clusters_against_brute_force(tmp_path):
    matrix = random_matrix(6)
    sets = "GTSP_SET_SECTION:\n1 1 4 -1\n2 2 -1\n3 3 5 6 -1"
    instance = read(tmp_path, "AGTSP", 6, f"{explicit(written(matrix))}\n{sets}")
    assert instance.clusters == [[0, 3], [1], [2, 4, 5]]
    rounds = [order for places in product(*instance.clusters) for order in permutations(places)]
    best = min(length(matrix, [*order, order[0]]) for order in rounds)
    assert study.plan(missions.USUAL["gtsp"](instance), tmp_path).result == Result(best, best, proven=True)


def test_a_leg_crosses_only_open_places(tmp_path):
    # The short way from 0 to 1 is through 3, which opens after 2.
    instance = read(tmp_path, "SOP", 4, explicit("0 9 9 1\n-1 0 9 9\n-1 9 0 9\n-1 1 -1 0"))
    assert legs.cheapest_legs(instance)[0, 1] == 2
    assert legs.cost_in_order(instance, [0, 1]) == 9


@pytest.mark.parametrize(
    ("result", "consistent"),
    [
        (Result(10, 10, proven=True), True),
        (Result(12, 10), True),
        (Result(), True),
        (Result(11, None, proven=True), False),
        (Result(12, 11), False),
        (Result(9, 8), False),
    ],
)
def test_results_are_held_against_the_optimum(result, consistent):
    faults = list(study.contradictions({"solver": result, "table": Result(10, 10, proven=True)}))
    assert (not faults) == consistent


def in_time(matrix, windows, order):
    now = 0
    for start, end in pairwise([0, *order, 0]):
        now = max(now + matrix[start][end], windows[end][0])
        if now > windows[end][1]:
            return False
    return True


def most_score(matrix, windows, scores):
    orders = (order for size in range(1, len(scores)) for order in permutations(range(1, len(scores)), size))
    return max(
        sum(scores[place] for place in (0, *order)) for order in orders if in_time(matrix, windows, order)
    )


def planned(path):
    instance = files.read(path)
    return study.plan(missions.USUAL[instance.family](instance), path.parent).result


def test_windows_against_brute_force(tmp_path):
    matrix = random_matrix(5)
    windows = [(0, 120), (60, 90), (0, 40), (50, 70), (10, 100)]
    path = tmp_path / "tiny.tsptw"
    path.write_text(f"5\n{written(matrix)}\n{written(windows)}\n# a remark")
    orders = [order for order in permutations(range(1, 5)) if in_time(matrix, windows, order)]
    best = min(length(matrix, [0, *order, 0]) for order in orders)
    assert planned(path) == Result(best, best, proven=True)


def test_scores_against_brute_force(tmp_path):
    matrix = random_matrix(6)
    scores = [2, 7, 1, 9, 4, 6]
    section = written(enumerate(scores, 1))
    read(tmp_path, "OP", 6, f"COST_LIMIT : 55\n{explicit(written(matrix))}\nNODE_SCORE_SECTION\n{section}")
    forgone = sum(scores) - most_score(matrix, [(0, 55)] * 6, scores)
    assert forgone > 0
    assert planned(tmp_path / "tiny.txt") == Result(forgone, forgone, proven=True)


def test_scores_and_windows_against_brute_force(tmp_path):
    places = [0, 3, -4, 8, 5]  # on a line. Each but the first takes 2 to serve
    scores = [0, 5, 6, 7, 3]
    windows = [(0, 30), (10, 12), (0, 6), (8, 9), (12, 20)]
    rows = [(n, places[n], 0, 2 if n else 0, scores[n], 1, 1, 1, *windows[n]) for n in range(5)]
    path = tmp_path / "tiny.optw"
    path.write_text(f"4 1 4 1\n0 200\n{written(rows)}\n")
    matrix = [[abs(there - here) + (2 if here else 0) for there in places] for here in places]
    forgone = sum(scores) - most_score(matrix, windows, scores)
    assert forgone > 0
    assert planned(path) == Result(forgone, forgone, proven=True)
