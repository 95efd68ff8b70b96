"""The rescue mission of Tůmová, Reyes Castro, Karaman, Frazzoli and Rus (ACC 2013).

The map is rebuilt from the paper's text; it is not the paper's figure. Two aircraft, V1 and V2, clear the
way for a ground vehicle, V3, which brings friendly units back to base. One vehicle moves at each step.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import spot_minviol as mv

# B is the base, S the start, 1 to 7 the targets, and a, b, c the friendly units F1, F2, F3.
MAP = [
    "..1.4a##",
    "S#######",
    "B.2..67b",
    ".##.####",
    "5##.3.c#",
]
Cell = tuple[int, int]
CELLS = {(x, y): mark for y, row in enumerate(MAP) for x, mark in enumerate(row) if mark != "#"}
PLACES = {mark: cell for cell, mark in CELLS.items()}
NEIGHBOURS = {(x, y): [c for c in CELLS if abs(c[0] - x) + abs(c[1] - y) == 1] for x, y in CELLS}
# A target fires at its own cell and those next to it.
COVERED_BY = {
    cell: {CELLS[c] for c in (cell, *near) if CELLS[c].isdigit()} for cell, near in NEIGHBOURS.items()
}

ENGAGES = ("13", "25", "")
ENGAGES_AT_ITS_OWN_LOSS = ("467", "467", "")
VULNERABLE_TO = ("25", "13", "1234567")
UNITS = {"a": "F1", "b": "F2", "c": "F3"}


class World(NamedTuple):
    vehicles: tuple[Cell | None, ...]  # None once lost
    targets: str  # those still active

    def __str__(self) -> str:
        return (
            " ".join("lost" if cell is None else f"{cell[0]},{cell[1]}" for cell in self.vehicles)
            + f" T{self.targets}"
        )


def successors(world: World) -> Iterator[World]:
    yield world
    for vehicle, here in enumerate(world.vehicles):
        for cell in NEIGHBOURS[here] if here else ():
            mark, targets = CELLS[cell], world.targets
            lost = any(target in targets and target in VULNERABLE_TO[vehicle] for target in COVERED_BY[cell])
            if not lost and mark in targets and mark in ENGAGES[vehicle] + ENGAGES_AT_ITS_OWN_LOSS[vehicle]:
                lost, targets = mark in ENGAGES_AT_ITS_OWN_LOSS[vehicle], targets.replace(mark, "")
            moved = (*world.vehicles[:vehicle], None if lost else cell, *world.vehicles[vehicle + 1 :])
            yield World(moved, targets)


def labels(world: World) -> Iterator[str]:
    for number, cell in enumerate(world.vehicles, 1):
        if cell is None:
            yield f"v{number}_lost"
        elif CELLS[cell] == "B":
            yield f"v{number}_base"
        elif number == 3 and CELLS[cell] in UNITS:
            yield f"v3_{UNITS[CELLS[cell]]}"


def system() -> mv.System:
    return mv.System.explore(World((PLACES["S"],) * 3, "1234567"), successors, labels, progress=True)


def mission(order_as_one_formula: bool = True) -> list[mv.Spec]:
    """The paper's figure of 32 counts the two ordering rules as one formula. Apart, they give 42."""
    order = {f"{unit} before F3": f"G(v3_F3 -> G !v3_{unit})" for unit in ("F1", "F2")}
    if order_as_one_formula:
        order = {"F3 last": " & ".join(order.values())}
    return [
        *(mv.Spec(f"F(v3_{unit} & F v3_base)", 10, name=f"rescue {unit}") for unit in UNITS.values()),
        *(mv.Spec(formula, 10, name=name) for name, formula in order.items()),
        *(mv.Spec(f"G !v{k}_lost & F v{k}_base", 1, name=f"bring V{k} home") for k in (1, 2, 3)),
    ]


def events(plan: mv.Plan) -> Iterator[str]:
    for before, after in pairwise(plan.prefix + plan.cycle):
        for target in set(before.name.targets) - set(after.name.targets):
            yield f"T{target} is engaged"
        for news in sorted(set(after.true) - set(before.true)):
            vehicle, what = news.split("_")
            yield f"{vehicle.upper()} " + {"lost": "is lost", "base": "reaches base"}.get(
                what, f"picks up {what}"
            )


if __name__ == "__main__":
    world = system()
    plan = mv.explain(mv.plan(world, mission()))
    print(world, plan, "", *(event for event in events(plan) if "base" not in event), sep="\n")
    print(f"\nWith the ordering rules as two formulas: {mv.plan(world, mission(False)).reward}")
