"""Whether the values of a route's signals bear out its letters."""

from ..model.problem import Problem
from ..model.route import Route


def has_true_values(problem: Problem, route: Route) -> bool:
    """Each value is of its signal's type, and each comparison is in a letter just if the values meet it."""
    theory = problem.theory
    if theory is None:
        return True
    for move in route.prefix + route.cycle:
        if len(move.values) != len(theory.signals):
            return False
        if not all(signal.allows(value) for signal, value in zip(theory.signals, move.values, strict=True)):
            return False
    # After this many passes, `prev` reads only the cycle, so that all later passes are the same.
    moves = route.prefix + route.cycle * (theory.depth + 1)
    rows = [theory.row_of(step.values) for step in problem.history]
    first = len(rows)
    rows += [move.values for move in moves]
    return all(
        theory.true_at(rows, step) == theory.atoms.keys() & set(problem.true_in(move.true))
        for step, move in enumerate(moves, first)
    )
