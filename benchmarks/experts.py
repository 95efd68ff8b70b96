"""Each warehouse job as an expert in routing would solve it, with no LTL: experts.py JOB FOLDER."""

import json
import sys
from functools import cache
from pathlib import Path


def distances(grid: dict) -> list[list[int]]:
    """Stop 0 is the start."""
    rows, table = grid["rows"], []
    stops = list(
        dict.fromkeys(map(tuple, [grid["start"], *(cells[0] for cells in grid["regions"].values())]))
    )
    floor = {complex(x, y) for y, row in enumerate(rows) for x in range(len(row)) if row[x] != "#"}
    for stop in stops:
        steps, ring, depth = {}, {complex(*stop)}, 0
        while ring:
            steps |= dict.fromkeys(ring, depth)
            ring = {cell + way for cell in ring for way in (1, -1, 1j, -1j)} & floor
            ring, depth = {cell for cell in ring if cell not in steps}, depth + 1
        table.append([steps[complex(*other)] for other in stops])
    return table


def circuit(costs: dict[tuple[int, int], int]) -> int:
    from ortools.sat.python.cp_model import OPTIMAL, CpModel, CpSolver

    model = CpModel()
    driven = {pair: model.new_bool_var(str(pair)) for pair in costs if pair[0] != pair[1]}
    model.add_circuit([(*pair, variable) for pair, variable in driven.items()])
    model.minimize(sum(costs[pair] * variable for pair, variable in driven.items()))
    solver = CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    if solver.solve(model) != OPTIMAL:
        sys.exit("no proof")
    return int(solver.objective_value)


def most_reward(table: list[list[int]], specs: list[dict]) -> int:
    """Depth first. It remembers when each place was left, and with which goals in reach."""
    goals = {n: (int(spec["ltl"][3:].split()[0]), spec["reward"]) for n, spec in enumerate(specs, 1)}
    fronts, best = cache(lambda _: []), 0

    def visit(stop: int, time: int, earned: int, candidates: frozenset[int]) -> None:
        nonlocal best
        best = max(best, earned)
        in_reach = frozenset(goal for goal in candidates if time + table[stop][goal] <= goals[goal][0])
        if earned + sum(goals[goal][1] for goal in in_reach) <= best:
            return
        if not any(then <= time and had >= earned for then, had in fronts((stop, in_reach))):
            fronts((stop, in_reach)).append((time, earned))
            for goal in sorted(in_reach, key=table[stop].__getitem__):
                visit(goal, time + table[stop][goal], earned + goals[goal][1], in_reach - {goal})

    visit(0, 0, 0, frozenset(goals))
    return best


def answer(job: str, folder: Path) -> int:
    table = distances(json.loads((folder / "floor.json").read_text())["grid"])
    stops = range(len(table))
    if job == "deadlines":
        return most_reward(table, json.loads((folder / "mission.json").read_text())["spec"])
    if job == "couriers":
        return circuit(
            {(a, b): table[a][b - 1] + table[b - 1][b] if b else 0 for a in stops[::2] for b in stops[::2]}
        )
    weight = 10 if job == "rounds" else 1
    return circuit(
        {(a, b): weight * table[a][b] if b or job == "rounds" else 0 for a in stops for b in stops}
    )


if __name__ == "__main__":
    print(answer(sys.argv[1], Path(sys.argv[2])))
