"""Finds a route of the system that reads a given word."""

from collections.abc import Iterator

from ....model.budget import Budget
from ....model.problem import Problem
from ....model.route import Move, Route
from .obligations import Obligations, endings

_WORK_PER_EDGE = 150  # in Python
_Position = tuple[int, int]  # a state, and a step of the word


def route_reading(obligations: Obligations, letters: list[int], loop: int, budget: Budget) -> Route | None:
    """The word starts with the past, and is finite if `loop` is its length. The search is depth first."""
    problem = obligations.problem
    first = len(problem.history)
    while loop < first:
        letters, loop = [*letters, letters[loop]], loop + 1
    depth: dict[_Position, int | None] = {}  # on the stack, or None once it is done with
    for start in problem.system.initial:
        moves: list[Move] = []
        stack = [((start, first), _moves(problem, (start, first), letters, loop))]
        depth[start, first] = 0
        while stack:
            budget.spend(_WORK_PER_EDGE * (1 + len(problem.system.edges(stack[-1][0][0]))))
            obligations.limits.poll()
            del moves[len(stack) - 1 :]
            for move, following in stack[-1][1]:
                if following is None:
                    return Route([*moves, move], [])
                if following not in depth:
                    depth[following] = len(stack)
                    moves.append(move)
                    stack.append((following, _moves(problem, following, letters, loop)))
                    break
                if (entry := depth[following]) is not None:
                    return Route(moves[:entry], [*moves[entry:], move])
            else:
                depth[stack.pop()[0]] = None
    return None


def _moves(
    problem: Problem, position: _Position, letters: list[int], loop: int
) -> Iterator[tuple[Move, _Position | None]]:
    """Staying put comes first, since it closes a cycle soonest."""
    system, (state, step) = problem.system, position
    marks, true = divmod(letters[step], 1 << len(problem.props))
    following = step + 1 if step + 1 < len(letters) else loop
    if following == len(letters):
        ways = endings(problem, state)
    else:
        edges = sorted(system.edges(state), key=lambda edge: system.targets[edge] != state)
        ways = [(system.edge_labels[edge], edge) for edge in edges]
    for label, edge in ways:
        cubes = system.labels[label].cubes if system.labels[label].marks == marks else ()
        for yes, no in cubes:
            if not yes & problem.read & ~true and not (no | problem.always_false) & true:
                onward = None if following == len(letters) else (system.targets[edge], following)
                yield Move(state, edge, true | yes), onward
                break
