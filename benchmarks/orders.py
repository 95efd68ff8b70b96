"""Robots that carry one load each serve twice as many orders, by their deadlines. It needs ortools."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from random import Random

from .experts import steps_between
from .measure import Run, Settings, print_table, run, run_once
from .routes import EXPERTS
from .scenario import save_as_json
from .warehouse import Cell, site

SIZES = (6, 10, 20)
TIMEOUT = 30


def _deadlines(rows: list[str], starts: list[Cell], stops: list[Cell]) -> list[int]:
    """Each order in turn goes to the robot that delivers it first. Its deadline adds slack to that time."""
    steps = steps_between(rows, starts + stops)
    queue = [(0, robot) for robot in range(len(starts))]  # when and where each robot is free
    deadlines = []
    for shelf in range(len(starts), len(steps), 2):
        at_shelf = [time + steps[place][shelf] for time, place in queue]
        picked_up = min(at_shelf) + 1
        del queue[at_shelf.index(min(at_shelf))]
        at_bay = picked_up + steps[shelf][shelf + 1]
        queue.append((at_bay + 1, shelf + 1))
        deadlines.append(at_bay + at_bay // 4 + 10)
    return deadlines


def order_files(robots: int, draw: Random) -> dict[str, dict]:
    names = [f"{end}{order}" for order in range(2 * robots) for end in ("shelf", "bay")]
    rows, starts, places = site(42, names, robots, draw)
    loads, actions, specs = ["none"], [], []
    for order, deadline in enumerate(_deadlines(rows, starts, list(places.values()))):
        loads.append(f"o{order}")
        ready, delivered = f"shelf{order} & load == none", f"bay{order} & load == {loads[-1]}"
        for verb, condition, load in [("pick", ready, loads[-1]), ("drop", delivered, "none")]:
            actions.append({"name": f"{verb} {order}", "when": condition, "set": {"load": load}, "cost": 0})
        in_time = f"any(F<={deadline} ({delivered}))"
        specs.append({"name": f"order {order}", "ltl": in_time, "reward": draw.randint(1, 20)})
    grid = {"rows": rows, "regions": {name: [cell] for name, cell in places.items()}}
    robot = {"grid": grid, "variables": {"load": {"start": "none", "values": loads}}, "action": actions}
    members = {f"r{number}": {"system": "robot.json", "start": starts[number]} for number in range(robots)}
    team = {"avoid_collisions": True, "robots": members}
    return {"robot": robot, "team": {"team": team}, "mission": {"spec": specs}}


def _ratio(figure: float | None, least: Run) -> str:
    if figure is None:
        return ""
    return f"{figure:g}" if least.failure else f"{figure:g} ({figure / int(least.output):.3f})"


def order_row(robots: int, scratch: Path) -> Sequence[object]:
    files = order_files(robots, Random(0))
    folder = save_as_json(files, scratch / f"orders-{robots}")
    whole = sum(spec["reward"] for spec in files["mission"]["spec"])
    words = ["-P", "-m", "spot_minviol", "plan", folder / "team.json", "-m", folder / "mission.json"]
    words += ["--finite", "--timeout", TIMEOUT, "--json"]
    plain = run(words, 2 * TIMEOUT)
    cheap = run_once([*words, "--optimize"], 2 * TIMEOUT)
    least = run_once([EXPERTS, "orders", folder], 2 * TIMEOUT)
    first, second = (json.loads(each.output or "{}") for each in (plain, cheap))
    proof = plain
    if first and first["reward"] != whole:
        proof = f"{first['status']}: {first['reward']} of {whole}"
    # A plan that drops an order is cheaper for it, so its cost compares with nothing.
    cost = second["cost"] if second.get("reward") == whole else {}
    if cost and not least.failure and cost["total"] < int(least.output):
        sys.exit(f"{folder.name}: we pay {cost['total']}, but CP-SAT proves at least {least.output}")
    ratios = _ratio(cost.get("total"), least) or "none", _ratio(cost.get("bound"), least)
    return robots, 2 * robots, proof, least.output or least, *ratios, f"{cheap.seconds:.1f} s"


def orders(settings: Settings) -> None:
    columns = "robots; orders; reward proven in; least cost; our cost; our bound; optimized in"
    print_table("Orders", columns, (order_row(robots, settings.scratch) for robots in SIZES))
