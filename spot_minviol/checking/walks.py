"""Whether a route is one of the system."""

from ..logic.words import Word
from ..model.problem import Problem
from ..model.route import Route
from ..model.system import NONE, bits


def allows(problem: Problem, label: int, true: int) -> bool:
    cubes = problem.system.labels[label].cubes
    return any(true & yes == yes and not true & (no | problem.always_false) for yes, no in cubes)


def starts_right(problem: Problem, route: Route) -> bool:
    return any(move.state in problem.system.initial for move in (route.prefix or route.cycle)[:1])


def is_walk(problem: Problem, route: Route) -> bool:
    """Whether the route follows edges, reads what their labels allow, and has a cycle unless it is finite."""
    system, moves, readings = problem.system, route.prefix + route.cycle, set()
    if bool(route.cycle) == problem.options.finite:
        return False
    if not all(move.wait == 1 or (move.wait > 1 and system.is_wait(move.edge)) for move in moves):
        return False
    for move, following in zip(moves, [*moves[1:], route.cycle[0] if route.cycle else None], strict=True):
        if move.edge == NONE and following is None:
            readings.add((system.state_labels[move.state], move.true))
        elif move.edge not in system.edges(move.state) or (
            following and system.targets[move.edge] != following.state
        ):
            return False
        else:
            readings.add((system.edge_labels[move.edge], move.true))
    return all(label != NONE and allows(problem, label, true) for label, true in readings)


def lets_time_pass(problem: Problem, route: Route) -> bool:
    """A cycle that takes no time would keep a timed spec by stopping the clock."""
    if not problem.timed or not route.cycle:
        return True
    return any(move.duration(problem.system) for move in route.cycle)


def is_fair(problem: Problem, route: Route) -> bool:
    """Whether the cycle meets the system's acceptance."""
    system = problem.system
    if system.acceptance == "t":
        return True
    marks = [system.labels[system.edge_labels[move.edge]].marks for move in route.cycle]
    word = Word([[f"m{bit}" for bit in bits(mask)] for mask in marks], 0)
    return word.models(system.fairness())
