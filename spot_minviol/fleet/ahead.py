"""What is left of a problem after its past, as one with no past. The fleet's methods search that.

It has the same system, and each spec keeps its number and its worth. So its routes are those of the problem
itself, on which they are scored and checked again.
"""

from dataclasses import replace
from typing import NamedTuple

from ..base.errors import Error
from ..logic.printing import spelling, text_of
from ..logic.trees import Tree, subtree, temporal_nodes
from ..logic.words import Word
from ..model.problem import Problem
from ..model.spec import Spec


class Ahead(NamedTuple):
    problem: Problem
    # For each invariant with a penalty that the past has broken, the steps that did so. It stays as it is.
    violations: dict[int, int]


def ahead_of(problem: Problem) -> Ahead:
    """The problem itself, if the past of some spec cannot be summed up."""
    whole = Ahead(problem, {})
    if not problem.history:
        return whole
    past = Word([step.true for step in problem.history], len(problem.history))
    specs = []
    violations = {}
    for index, spec in enumerate(problem.specs):
        if spec._tree is None:
            return whole
        if spec.penalty is None:
            left = _left_of(spec, spec._tree, past)
            if left is None:
                return whole
            specs.append(left)
            continue
        # Other penalties may be least if steps of the past are taken out, which depends on what follows.
        if not _is_an_invariant(spec._tree):
            return whole
        kept_steps = past.positions(subtree(spec._tree, spec._tree[-1].operands[0]))[-1].bit_count()
        if kept_steps < len(problem.history):
            violations[index] = len(problem.history) - kept_steps
        specs.append(spec)
    return Ahead(replace(problem, specs=tuple(specs), history=()), violations)


def _left_of(spec: Spec, tree: Tree, past: Word) -> Spec | None:
    from ..logic.progression import remainder

    left = remainder(tree, past)
    if left is None:
        return None
    if left == tree:
        return spec
    text = text_of(left, -1, spelling)  # comparisons are quoted, so they stay the problem's propositions
    reward = None if spec.hard else spec.reward
    try:
        return Spec(text, reward, name=spec.name, hard=spec.hard, priority=spec.priority)
    except Error:  # it has passed a cap on formulas
        return None


def _is_an_invariant(tree: Tree) -> bool:
    return tree[-1].operator == "G" and not temporal_nodes(tree)[tree[-1].operands[0]]
