"""A door closes behind the robot. The parcel that it has fetched stays fetched."""

import spot_minviol as mv

REGIONS = {"parcel": [[2, 0]], "desk": [[6, 0]], "lawn": [[3, 2, 5, 2]]}
mission = [
    mv.Spec("F(parcel & F desk)", 10, name="deliver"),
    mv.Spec("G !lawn", 4, name="keep off the lawn"),
]

before = mv.System.grid(rows=[".......", "#.#.##.", "#......"], start=[0, 0], regions=REGIONS)
first = mv.plan(before, mission)
print(first, end="\n\n")

after = mv.System.grid(rows=["....#..", "#.#.##.", "#......"], start=[0, 0], regions=REGIONS)
plan = mv.explain(first.replan(after, after=3))
print(plan)
