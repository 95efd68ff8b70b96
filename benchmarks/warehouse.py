"""Jobs in a warehouse: shelves of 3 × 6 cells between aisles two cells wide, with bays cut into them."""

from pathlib import Path
from random import Random
from typing import NamedTuple

from .scenario import save_as_json

Cell = tuple[int, int]


class Job(NamedTuple):
    rows: list[str]
    starts: list[Cell]
    bays: dict[str, Cell]
    specs: list[dict]
    options: list[str]

    def save(self, folder: Path) -> Path:
        grid = {"rows": self.rows, "start": self.starts[0], "regions": {k: [v] for k, v in self.bays.items()}}
        robots = {f"r{n}": {"system": "floor.json", "start": start} for n, start in enumerate(self.starts)}
        team = {"team": {"avoid_collisions": True, "robots": robots}}
        files = {"floor": {"grid": grid}, "mission": {"spec": self.specs}}
        files["system"] = team if self.starts[1:] else files["floor"]
        return save_as_json(files, folder)


def site(
    side: int, names: list[str], robots: int, draw: Random
) -> tuple[list[str], list[Cell], dict[str, Cell]]:
    marks, aisles, faces = [["#"] * side for _ in range(side)], [], []
    for y in range(side):
        for x in range(side):
            if min(x % 5, y % 8) < 2:
                aisles.append((x, y))
            elif x % 5 != 3 and y % 8 % 3 == 0 and x + 1 < side:
                faces.append((x, y))
    bays = dict(zip(names, draw.sample(faces, len(names)), strict=True))
    for x, y in [*aisles, *bays.values()]:
        marks[y][x] = "."
    return list(map("".join, marks)), draw.sample(aisles, robots), bays


def _named(count: int) -> list[str]:
    return [f"p{number}" for number in range(count)]


def tour(size: int, draw: Random) -> Job:
    specs = [{"ltl": f"F {name}"} for name in _named(size)]
    return Job(*site(82, _named(size), 1, draw), specs, ["--finite", "--optimize"])


def rounds(size: int, draw: Random) -> Job:
    rows, starts, bays = site(82, _named(size), 1, draw)
    bays["dock"] = starts[0]
    return Job(rows, starts, bays, [{"ltl": f"GF {name}"} for name in bays], ["--optimize"])


def couriers(size: int, draw: Random) -> Job:
    """Parcel n goes from bay 2n to bay 2n + 1, and the robot holds one at a time."""
    names, specs = _named(2 * size), []
    for source, goal in zip(names[::2], names[1::2], strict=True):
        hands_full = " & ".join(f"!{other}" for other in names[::2] if other != source)
        specs += [{"ltl": f"F {source}"}, {"ltl": f"G({source} -> ({hands_full}) U {goal})", "hard": True}]
    return Job(*site(82, names, 1, draw), specs, ["--finite", "--optimize"])


def deadlines(size: int, draw: Random) -> Job:
    place = site(122, _named(size), 1, draw)
    specs = [
        {"ltl": f"F<={draw.randint(40, 400)} {name}", "reward": draw.randint(1, 20)} for name in _named(size)
    ]
    return Job(*place, specs, [])


_FLEET_RULES = (
    "GF {a} & GF {b}", "GF({a} & {c})", "GF({a} | {c})", "F({a} & F {c})", "!{a} U {c}", "FG {a}", "FG !{a}",
    "G({a} -> !{b} U {c})", "G({a} -> G !{c})", "G({a} -> {c} | {d})",
)  # fmt: skip


def fleet(size: int, draw: Random) -> Job:
    """Each robot has three bays of its own, which others have too. A rule is about two robots."""
    rows, starts, bays = site(32, _named(size + 3), size, draw)
    own = [[f"r{robot}_{bay}" for bay in draw.sample(list(bays), 3)] for robot in range(size)]
    rules: dict[str, int] = {}
    while len(rules) < 5 * size:
        names = [name for posts in draw.sample(own, 2) for name in draw.sample(posts, 2)]
        rules[draw.choice(_FLEET_RULES).format(**dict(zip("abcd", names, strict=True)))] = draw.randint(1, 20)
    return Job(rows, starts, bays, [{"ltl": rule, "reward": reward} for rule, reward in rules.items()], [])
