"""The play of a strategy against an environment that wins some game."""

from collections.abc import Sequence

from .. import _core
from ..model.limits import Limits
from ..model.machine import Machine, Transition
from ..model.problem import Problem
from ..model.route import Move, Route
from ..model.system import NONE
from ..model.theory import Row
from .arena import Arena


def play_against(
    problem: Problem, arena: Arena, game: _core.Game, machines: Sequence[Machine], limits: Limits
) -> Route | None:
    """Both sides have finite memory, so the play is a lasso. None if the robot is left with no move."""
    everything = (1 << len(problem.props)) - 1
    adversary = _core.Adversary(game, machines[0].places[0])
    states = (0,) * len(machines)
    seen: dict[object, int] = {}
    moves: list[Move] = []
    while (position := (adversary.position(), states)) not in seen:
        limits.poll()
        seen[position] = len(moves)
        inputs, _ = arena.cube(adversary.inputs())
        taken = [_answer(machine, state, inputs) for machine, state in zip(machines, states, strict=True)]
        if taken[0].edge == NONE:
            return None
        letter = inputs | sum(transition.true for transition in taken)
        moves.append(Move(machines[0].places[states[0]], taken[0].edge, letter))
        states = tuple(transition.target for transition in taken)
        adversary.advance(arena.literals((letter, everything & ~letter)), machines[0].places[states[0]])
    rows = _values(problem, [move.true for move in moves])
    moves = [move._replace(values=row) for move, row in zip(moves, rows, strict=True)]
    return Route(moves[: seen[position]], moves[seen[position] :]).folded()


def _answer(machine: Machine, state: int, inputs: int) -> Transition:
    return next(way for way in machine.transitions[state] if inputs & (way.yes | way.no) == way.yes)


def _values(problem: Problem, letters: list[int]) -> list[Row]:
    if problem.theory is None:
        return [()] * len(letters)
    from ..model.cells import cells_of

    rows = []
    for letter in letters:
        values = [cells.value_in(problem.true_in(letter)) for cells in cells_of(problem.theory).values()]
        rows.append(tuple(value for value in values if value is not None))  # both sides keep to arithmetic
    return rows
