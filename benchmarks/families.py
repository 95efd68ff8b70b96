"""Five seeded families of problems. The order of the random draws is part of each definition."""

from collections import deque
from collections.abc import Iterable
from random import Random

from .scenario import Scenario, kripke_hoa

PATROL_PLACES = ("a", "b", "c", "d", "dock", "load", "drop")
PATROL_RULES = (
    "GF a & GF b; GF c; G(c -> F dock); FG !dock; F(load & F drop); G(load -> G !b); !drop U d; "
    "G(d -> G !a); G(a -> X(!a U b)); F dock"
)
DENSE_NAMES = "abcdef"
DENSE_RULES = (
    "G(a -> X b); G(b -> X !c); G(c -> XX d); G(d -> X(!a U e)); GF(a & X(b & X f)); G(e -> F c); "
    "FG !(b & X !b); GF e & GF f; G(f -> X !f); FG(a | b | X e)"
)
FREE_PATTERNS = (
    "G({p} -> F {q}); GF {p}; FG !{p}; G({p} -> X !{q}); !{p} U {q}; G({p} -> G !{q}); F({p} & F {q}); "
    "G !({p} & {q}); G({p} -> {q})"
)
CORRIDOR, CORRIDORS, ONEWAY_GOALS, ERRANDS_SIDE = 200, 4, 24, 24


def rewarded(formulas: Iterable[str], draw: Random) -> list[tuple[str, int]]:
    return [(formula, draw.randint(1, 20)) for formula in formulas]


def floor_plan(side: int, draw: Random) -> list[list[int]]:
    """The cells reachable from the middle, in breadth-first order. A fifth is wall, bar the middle column."""
    middle = side // 2
    is_open = [[draw.random() > 0.2 or x == middle for _ in range(side)] for x in range(side)]
    numbers, waiting, graph = {(middle, middle): 0}, deque([(middle, middle)]), []
    while waiting:
        x, y = waiting.popleft()
        onward = []
        for dx, dy in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):
            if 0 <= x + dx < side and 0 <= y + dy < side and is_open[x + dx][y + dy]:
                if (cell := (x + dx, y + dy)) not in numbers:
                    numbers[cell] = len(numbers)
                    waiting.append(cell)
                onward.append(numbers[cell])
        graph.append(onward)
    return graph


def patrol(side: int, draw: Random) -> Scenario:
    """Ten rules about seven places on a large grid."""
    graph = floor_plan(side, draw)
    cells = draw.sample(range(1, len(graph)), len(PATROL_PLACES))
    holds = {cell: {place} for cell, place in zip(cells, PATROL_PLACES, strict=True)}
    return Scenario(rewarded(PATROL_RULES.split("; "), draw), kripke_hoa(graph, holds))


def dense(size: int, draw: Random) -> Scenario:
    """A ring with two random chords a state, random labels, and rules that count steps."""
    graph = [[(state + 1) % size, *(draw.randrange(size) for _ in range(2))] for state in range(size)]
    holds = {state: {name for name in DENSE_NAMES if draw.random() < 0.3} for state in range(1, size)}
    return Scenario(rewarded(DENSE_RULES.split("; "), draw), kripke_hoa(graph, holds, DENSE_NAMES))


def errands(count: int, draw: Random) -> Scenario:
    """Rooms to visit, each behind one door, and rules on their order that form cycles."""
    graph = floor_plan(ERRANDS_SIDE, draw)
    first_room = len(graph)
    for room, door in enumerate(draw.choices(range(first_room), k=count), first_room):
        graph[door].append(room)
        graph.append([door])
    bans: set[tuple[int, int]] = set()
    while len(bans) < 3 * count // 2:
        after = draw.randrange(count)
        bans.add((after, (after + draw.choice([-3, -2, -1, 1, 2, 3])) % count))
    visits = [f"F p{room}" for room in range(count)]
    orders = [f"G(p{after} -> G !p{banned})" for after, banned in sorted(bans)]
    holds = {first_room + room: {f"p{room}"} for room in range(count)}
    return Scenario(rewarded(visits + orders, draw), kripke_hoa(graph, holds))


def oneway(stages: int, draw: Random) -> Scenario:
    """A choice of corridor at each stage, with no way back, so goals exclude each other."""
    graph: list[list[int]] = [[]]
    goal_at, fork = {}, 0
    for _ in range(stages):
        join = len(graph)
        graph.append([])
        for _ in range(CORRIDORS):
            cells = range(len(graph), len(graph) + CORRIDOR)
            graph[fork].append(cells[0])
            graph.extend([join] if cell == cells[-1] else [cell, cell + 1] for cell in cells)
            goal_at |= {cell: draw.randrange(ONEWAY_GOALS) for cell in draw.sample(cells, 2)}
        fork = join
    graph[fork] = [fork]
    goals = (f"F g{goal}" for goal in sorted(set(goal_at.values())))
    return Scenario(rewarded(goals, draw), kripke_hoa(graph, {c: {f"g{g}"} for c, g in goal_at.items()}))


def free(count: int, draw: Random) -> Scenario:
    """No system: common patterns over neighbours on a ring of propositions."""
    ring, patterns = count // 2, FREE_PATTERNS.split("; ")
    rewards: dict[str, int] = {}
    while len(rewards) < count:
        one = draw.randrange(ring)
        other = (one + draw.choice([-2, -1, 1, 2])) % ring
        reward = draw.randint(1, 20)
        rewards[draw.choice(patterns).format(p=f"p{one}", q=f"p{other}")] = reward
    return Scenario(list(rewards.items()))
