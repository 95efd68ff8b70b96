"""Three deliveries in the cheapest order: first for ever, then once."""

import spot_minviol as mv

town = mv.System.grid(
    rows=["........", ".##..##.", ".##..##.", "........"],
    start=[0, 0],
    moves=8,
    regions={"bakery": [[7, 0]], "school": [[0, 3]], "clinic": [[7, 3]]},
)

rounds = mv.plan(town, ["GF bakery", "GF school", "GF clinic"], optimize=True)
print(rounds, end="\n\n")

plan = mv.plan(town, ["F bakery", "F school", "F clinic"], optimize=True, finite=True)
print(plan)
