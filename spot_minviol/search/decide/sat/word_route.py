"""Finds a route of the system that reads a given word, by depth-first search of their product."""

from collections.abc import Iterator
from typing import NamedTuple

from ....model.budget import Budget
from ....model.problem import Problem
from ....model.route import Move, Route
from .obligations import Obligations, endings


class Tuning(NamedTuple):
    work_per_edge: int = 150  # the search runs in Python


TUNING = Tuning()
_Node = tuple[int, int]  # a state of the system, and a position in the word


def route_reading(obligations: Obligations, letters: list[int], loop: int, budget: Budget) -> Route | None:
    """The word starts with the past, and is finite if `loop` is its length."""
    problem = obligations.problem
    present = len(problem.history)
    while loop < present:  # the cycle is turned until it starts after the past
        letters = [*letters, letters[loop]]
        loop += 1
    depth: dict[_Node, int | None] = {}  # on the stack, or None once it is done with
    for initial in problem.system.initial:
        start = (initial, present)
        depth[start] = 0
        stack = [(start, _moves(problem, start, letters, loop))]
        moves: list[Move] = []  # between the nodes of the stack
        while stack:
            node, untried = stack[-1]
            state, _ = node
            budget.spend(TUNING.work_per_edge * (1 + len(problem.system.edges(state))))
            obligations.limits.poll()
            del moves[len(stack) - 1 :]
            for move, successor in untried:
                if successor is None:
                    return Route([*moves, move], [])
                if successor not in depth:
                    depth[successor] = len(stack)
                    moves.append(move)
                    stack.append((successor, _moves(problem, successor, letters, loop)))
                    break
                cycle_start = depth[successor]
                if cycle_start is not None:
                    return Route(moves[:cycle_start], [*moves[cycle_start:], move])
            else:
                stack.pop()
                depth[node] = None
    return None


def _moves(
    problem: Problem, node: _Node, letters: list[int], loop: int
) -> Iterator[tuple[Move, _Node | None]]:
    """The moves that read the node's letter, each with its successor, or None at the end of a finite word."""
    system = problem.system
    state, position = node
    marks, true = divmod(letters[position], 1 << len(problem.props))
    following = position + 1 if position + 1 < len(letters) else loop
    is_last = following == len(letters)
    if is_last:
        ways = endings(problem, state)
    else:
        # Staying put comes first, since it closes a cycle soonest.
        edges = sorted(system.edges(state), key=lambda edge: system.targets[edge] != state)
        ways = [(system.edge_labels[edge], edge) for edge in edges]
    for number, edge in ways:
        label = system.labels[number]
        if label.marks != marks:
            continue
        for yes, no in label.cubes:
            missing = yes & problem.read & ~true
            forbidden = (no | problem.always_false) & true
            if not missing and not forbidden:
                successor = None if is_last else (system.targets[edge], following)
                yield Move(state, edge, true | yes), successor
                break
