"""Each warehouse job as an expert in routing would solve it, with no LTL: experts.py JOB FOLDER."""

import json
import re
import sys
from functools import cache
from pathlib import Path
from typing import Any


def distances(grid: dict) -> list[list[int]]:
    """Stop 0 is the start."""
    stops = list(
        dict.fromkeys(map(tuple, [grid["start"], *(cells[0] for cells in grid["regions"].values())]))
    )
    return steps_between(grid["rows"], stops)


def steps_between(rows: list[str], stops: list) -> list[list[int]]:
    table = []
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
    from ortools.sat.python.cp_model import CpModel

    model = CpModel()
    driven = {pair: model.new_bool_var(str(pair)) for pair in costs if pair[0] != pair[1]}
    model.add_circuit([(*pair, variable) for pair, variable in driven.items()])
    model.minimize(sum(costs[pair] * variable for pair, variable in driven.items()))
    return minimum(model)


def minimum(model: Any) -> int:
    from ortools.sat.python.cp_model import OPTIMAL, CpSolver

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


def dispatch(folder: Path) -> int:
    """The least cost of all orders if robots never met. Each order follows a start or another order."""
    from ortools.sat.python.cp_model import CpModel

    robot, team, mission = (
        json.loads((folder / f"{name}.json").read_text()) for name in ("robot", "team", "mission")
    )
    starts = [member["start"] for member in team["team"]["robots"].values()]
    stops = starts + [cells[0] for cells in robot["grid"]["regions"].values()]
    table = steps_between(robot["grid"]["rows"], stops)
    bays = range(len(starts) + 1, len(stops), 2)  # each comes just after its shelf
    model = CpModel()
    free_at = dict.fromkeys(range(len(starts)), 0)
    for bay, spec in zip(bays, mission["spec"], strict=True):
        deadline = int(re.search(r"F<=(\d+)", spec["ltl"])[1])
        free_at[bay] = model.new_int_var(0, deadline + 1, f"free at {bay}")
    follows = {(stop, bay): model.new_bool_var("") for stop in free_at for bay in bays if stop != bay}
    cost = 0
    for (stop, bay), chosen in follows.items():
        moves = table[stop][bay - 1] + table[bay - 1][bay]
        cost += moves * chosen
        # Loading and unloading take a step each. Time rises along a chain, so none closes on itself.
        model.add(free_at[bay] >= free_at[stop] + moves + 2).only_enforce_if(chosen)
    for bay in bays:
        model.add_exactly_one(follows[stop, bay] for stop in free_at if stop != bay)
    for stop in free_at:
        model.add_at_most_one(follows[stop, bay] for bay in bays if stop != bay)
    model.minimize(cost)
    return minimum(model)


def answer(job: str, folder: Path) -> int:
    if job == "orders":
        return dispatch(folder)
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
