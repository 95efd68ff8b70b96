"""Which specs the zone search follows with a clock. It follows the others with their automata."""

from typing import NamedTuple

from ...model.problem import Problem
from ...model.spec import Spec
from ...model.system import NONE


class Tuning(NamedTuple):
    least_steps: int = 8  # a shorter bound in steps costs less as a counter in an automaton


TUNING = Tuning()


def clocked_specs(problem: Problem) -> frozenset[int]:
    """Clocks measure either time or steps. So beside timed specs, bounds in steps stay counters."""
    if problem.needs_clocks:
        return problem.timed
    if problem.free:
        return frozenset()
    counting = [index for index, spec in enumerate(problem.specs) if _counts_many_steps(spec)]
    if not counting or NONE in problem.system.state_labels:
        return frozenset()
    left_open = _left_open(problem)
    return frozenset(index for index in counting if left_open.isdisjoint(problem.specs[index]._props))


def _counts_many_steps(spec: Spec) -> bool:
    # A penalty in steps counts removals, which only an automaton can.
    if spec.penalty is not None or not any(sign in (spec.ltl or "") for sign in ("[", "<=", "≤")):
        return False
    return any(max(each.low, each.high or 0) >= TUNING.least_steps for each in spec._patterns or ())


def _left_open(problem: Problem) -> set[str]:
    """The propositions whose value some label leaves to the planner."""
    mask = 0
    for label in problem.system.labels:
        for yes, no in label.cubes:
            mask |= ~(yes | no) | yes ^ label.cubes[0][0]
    return set(problem.true_in(mask & problem.read & ~problem.always_false))
