"""Two robots swap ends of a corridor that has one passing place."""

import spot_minviol as mv

ROWS = [
    ".........",
    "####.####",
]
REGIONS = {"west": [[0, 0]], "east": [[8, 0]], "alcove": [[4, 1]]}

robots = {
    "r1": mv.System.grid(rows=ROWS, start=[0, 0], regions=REGIONS),
    "r2": mv.System.grid(rows=ROWS, start=[8, 0], regions=REGIONS),
}
team = mv.System.team(robots, avoid_collisions=True)
mission = [
    mv.Spec("FG r1_east & FG r2_west", 10, name="swap ends"),
    mv.Spec("G !r1_alcove", 3, name="r1 keeps to the corridor"),
    mv.Spec("G !r2_alcove", 2, name="r2 keeps to the corridor"),
]
plan = mv.explain(mv.plan(team, mission, optimize=True))
print(plan)
