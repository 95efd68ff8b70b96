"""A robot in a building, against doors that shut, wards that call or a visitor who walks about.

The order of the random draws is part of each problem's definition: the known optima depend on it.
"""

from itertools import combinations
from math import isqrt
from pathlib import Path
from random import Random

from ..scenario import save_as_json
from ..warehouse import Cell

DOCK = (0, 0)
PITCH = 4  # a room of three cells, and its wall


class Building:
    """Each room but the first opens to the west, to the north, or both ways."""

    def __init__(self, size: int, draw: Random) -> None:
        columns = isqrt(size - 1) + 1
        self.rooms: list[Cell] = []  # the middle of each
        self.doorways: list[Cell] = []
        for number in range(size):
            row, column = divmod(number, columns)
            x, y = PITCH * column + 1, PITCH * row + 1
            self.rooms.append((x, y))
            sides = []
            if column:
                sides.append((x - 2, y))
            if row:
                sides.append((x, y - 2))
            if sides:
                wanted = draw.randint(1, 2)
                self.doorways += draw.sample(sides, min(wanted, len(sides)))
        draw.shuffle(self.doorways)

    def drawn(self, start: Cell, places: dict[str, Cell], barred: Cell | None = None) -> dict:
        right = max(x for x, _ in self.rooms) + 2
        bottom = self.rooms[-1][1] + 2
        marks = [["#"] * right for _ in range(bottom)]
        for x, y in self.rooms:
            for line in marks[y - 1 : y + 2]:
                line[x - 1 : x + 2] = "..."
        for x, y in self.doorways:
            marks[y][x] = "."
        if barred is not None:
            marks[barred[1]][barred[0]] = "#"
        regions = {name: [places[name]] for name in places}
        return {"rows": list(map("".join, marks)), "start": start, "regions": regions}


class Game:
    def __init__(self, draw: Random) -> None:
        self.draw = draw
        self.specs: list[dict] = []
        self.files: dict[str, dict] = {"mission": {"spec": self.specs}}

    def rule(self, name: str, formula: str, **role: object) -> None:
        self.specs.append({"name": name, "ltl": formula} | role)

    def offer(self, name: str, formula: str, least: int, most: int) -> None:
        self.rule(name, formula, reward=self.draw.randint(least, most))

    def offer_rounds(self, goals: dict[str, Cell], puddles: dict[str, Cell], owner: str = "") -> None:
        for goal in goals:
            self.offer(f"patrol_{goal}", f"GF {owner}{goal}", 1, 9)
        for puddle in puddles:
            self.offer(f"avoid_{puddle}", f"G !{owner}{puddle}", 3, 12)

    def save(self, folder: Path) -> Path:
        return save_as_json(self.files, folder)


def _series(stem: str, cells: list[Cell]) -> dict[str, Cell]:
    return {stem + str(number): cells[number] for number in range(len(cells))}


def doors(size: int, draw: Random) -> Game:
    """Of every four doors, two open again and again, one is held open by a button, and one may stay shut."""
    building, game = Building(size + size // 2 + 2, draw), Game(draw)
    puddles = _series("wet", building.doorways[size:][: size - size // 2])
    goals = _series("goal", draw.sample(building.rooms[1:], size))
    places = {"dock": DOCK} | _series("door", building.doorways[:size]) | puddles | goals
    game.rule("recharge", "GF dock", hard=True)
    inputs, passable = [], []
    for number in range(size):
        door, shut, button = (f"{stem}{number}" for stem in ("door", "shut", "button"))
        inputs.append(shut)
        passable.append(f"(!{door} | !{shut})")
        if number % 2 == 0:
            game.rule(f"opens{number}", f"GF !{shut}", assume=True)
        if number % 4 == 1:
            room = draw.choice(building.rooms)
            places[button] = (room[0] + 1, room[1] + 1)
            game.rule(f"held{number}", f"G({button} -> X(!{shut} W {door}))", assume=True)
    game.offer_rounds(goals, puddles)
    grid = building.drawn(DOCK, places)
    game.files["system"] = {"grid": grid, "inputs": inputs, "move": {"into": " & ".join(passable)}}
    return game


def calls(size: int, draw: Random) -> Game:
    """After a call, none comes for about as long as it takes to cross the building."""
    building, game = Building(size + 2, draw), Game(draw)
    wards = _series("ward", draw.sample(building.rooms[1:], size))
    bells = {ward: ward.replace("ward", "call") for ward in wards}
    pause = max(map(sum, building.rooms))
    ringing = f"({' | '.join(bells.values())})"
    pairs = sorted((later, earlier) for earlier, later in combinations(range(size), 2))
    overlap = " | ".join(f"(call{one} & call{other})" for one, other in pairs) or "0"
    game.rule("one_at_a_time", f"G !({overlap})", assume=True)
    game.rule("pause", f"G({ringing} -> G[1..{pause}] !{ringing})", assume=True)
    for ward, bell in bells.items():
        game.offer(f"answer_{bell}", f"G({bell} -> F {ward})", 1, 4)
        steps = draw.randint(pause // 2, pause + 2)
        game.offer(f"hurry_{bell}", f"G({bell} -> F[0..{steps}] {ward})", 3, 9)
    game.offer("recharge", "GF dock", 3, 9)
    game.offer("avoid_wet", "G !wet", 3, 9)
    places = {"dock": DOCK, "wet": building.doorways[0]} | wards
    grid = building.drawn(building.rooms[size // 2], places)
    game.files["system"] = {"grid": grid, "inputs": list(bells.values())}
    return game


def visitor(size: int, draw: Random) -> Game:
    """The visitor keeps returning to two sights, and may go anywhere but the dock."""
    building, game = Building(size, draw), Game(draw)
    goals = _series("goal", draw.sample(building.rooms, min(size // 3 + 2, size)))
    sights = _series("sight", draw.sample(building.rooms, 2))
    puddles = _series("wet", building.doorways[: size // 4 + 1])
    game.rule("recharge", "GF robot_dock", hard=True)
    for sight in sights:
        game.rule(f"tours_{sight}", f"GF person_{sight}", assume=True)
    game.offer_rounds(goals, puddles, owner="robot_")
    for number, sight in enumerate(sights):
        game.offer(f"greet_{sight}", f"G(person_{sight} -> F robot_goal{number})", 1, 9)
    game.files["robot"] = {"grid": building.drawn(DOCK, {"dock": DOCK} | goals | puddles)}
    game.files["person"] = {"grid": building.drawn(building.rooms[-1], sights, barred=DOCK)}
    team = {name: {"system": f"{name}.json"} for name in ("robot", "person")}
    team["person"]["controlled"] = False
    game.files["system"] = {"team": {"avoid_collisions": True, "robots": team}}
    return game
