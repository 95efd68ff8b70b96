"""Chooses among parallel edges. A plan is saved as states and letters, so those must decide its cost."""

from functools import cache

from ..model.problem import Problem
from ..model.route import Move, Route
from ..model.system import TransitionSystem
from .walks import allows, is_fair

_MOST_MARK_SETS = 256  # they double with each acceptance set; only the cheapest are followed


def on_cheapest_edges(problem: Problem, route: Route, keep_actions: bool = False) -> Route:
    """The same states and letters by the cheapest edges. The cycle is fair, or else left as it is.

    Where times matter, each edge takes as long as the one that it replaces.
    """
    system = problem.system
    if not system.costs and system.acceptance == "t":
        return route

    @cache
    def choices(move: Move) -> dict[int, Move]:
        """The cheapest move for each set of marks, the cheapest of all first."""
        twins = [
            edge for edge in system.edges(move.state) if system.targets[edge] == system.targets[move.edge]
        ]
        twins = [
            edge for edge in twins if not keep_actions or system.action(edge) == system.action(move.edge)
        ]
        moves = [move._replace(edge=edge) for edge in twins]
        if system.timing:
            if problem.timed or keep_actions or move.wait != 1:
                moves = _as_long_as(move, twins, system)
            elif system.timing.durations[move.edge]:  # or the cycle might take no time
                moves = [each for each in moves if each.duration(system)]
        found: dict[int, Move] = {}
        for twin in sorted(moves, key=lambda twin: (twin.cost(system), twin != move)):
            if twin == move or allows(problem, system.edge_labels[twin.edge], move.true):
                found.setdefault(system.labels[system.edge_labels[twin.edge]].marks, twin)
        return found

    def cheapest(moves: list[Move]) -> list[Move]:
        return [next(iter(choices(move).values())) for move in moves]

    if not route.cycle:
        return Route(cheapest(route.prefix[:-1]) + route.prefix[-1:], [])
    prefix = cheapest(route.prefix)
    if is_fair(problem, plain := Route(prefix, cheapest(route.cycle))):
        return plain
    candidates = (Route(prefix, cycle) for cycle in _cycles(problem, list(map(choices, route.cycle))))
    fair = [each for each in (*candidates, Route(prefix, route.cycle)) if is_fair(problem, each)]
    return min(fair, key=lambda each: each.cost(problem).cycle, default=route)


def _as_long_as(move: Move, edges: list[int], system: TransitionSystem) -> list[Move]:
    """A wait can last as long as any loop that takes time."""
    length = move.duration(system)
    twins = (move._replace(edge=edge, wait=max(1, length) if system.is_wait(edge) else 1) for edge in edges)
    return [twin for twin in twins if twin.duration(system) == length]


def _cycles(problem: Problem, choices: list[dict[int, Move]]) -> list[list[Move]]:
    """The cheapest cycle for each pair of the marks on some edge and the marks on every edge."""
    best: dict[tuple[int, int], tuple[float, dict[int, Move]]] = {(0, -1): (0, {})}
    for step, ways in enumerate(choices):
        longer = [
            ((some | marks, every & marks), cost + move.cost(problem.system), taken, move)
            for (some, every), (cost, taken) in best.items()
            for marks, move in ways.items()
        ]
        best = {}
        for key, cost, taken, move in sorted(longer, key=lambda each: each[1]):
            if key not in best and len(best) < _MOST_MARK_SETS:
                best[key] = cost, taken | {step: move} if len(ways) > 1 else taken
    return [
        [taken.get(step) or next(iter(ways.values())) for step, ways in enumerate(choices)]
        for _, taken in best.values()
    ]
