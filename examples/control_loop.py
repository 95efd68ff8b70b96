"""A robot patrols three posts while doors open and shut. It replans whenever it sees a change."""

import random
from collections import Counter

import spot_minviol as mv

PLAN_OF_THE_FLOOR = [
    "...#...#...",
    "...1...2...",
    "#3###.###4#",
    "...........",
]
POSTS = {"dock": [(0, 0)], "ward": [(10, 0)], "store": [(5, 3)]}
MISSION = [mv.Spec("GF dock", hard=True), mv.Spec("GF ward", 5), mv.Spec("GF store", 2)]


def floor(shut: str) -> mv.System:
    rows = ["".join("#" if cell in ("#", shut) else "." for cell in row) for row in PLAN_OF_THE_FLOOR]
    return mv.System.grid(rows=rows, start=(0, 0), regions=POSTS)


chance, shut, visits = random.Random(0), "", Counter()
plan = mv.plan(floor(shut), MISSION, optimize=True)
while visits["dock"] < 6:
    for done, step in enumerate(plan.steps()):
        x, y = step.name
        door = chance.choice("1234")
        if chance.random() < 0.15 and door not in (shut, PLAN_OF_THE_FLOOR[y][x]):
            shut = door
            # The robot stands at step `done`, and the steps before it join the plan's past.
            plan = plan.replan(floor(shut), after=done)
            print(f"step {len(plan.history):3}: only door {shut} is shut; a round is {len(plan.cycle)} steps")
            break
        visits.update(step.true)  # a real robot would drive on from step.name here

print("visits:", dict(visits))
