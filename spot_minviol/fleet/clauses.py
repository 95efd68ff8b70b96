"""The conjuncts of the specs, each with the propositions that it reads. An edit need only recheck a few."""

from collections.abc import Iterable
from typing import NamedTuple

from ..checking.truth import satisfies
from ..logic.trees import PAST, Tree, conjuncts
from ..logic.words import Word
from ..model.derived import members_of
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.spec import Spec

_COUNTING = ("X", "WX", "strong_X", *PAST)


def counts_steps(spec: Spec) -> bool:
    return _counts_steps(spec._tree)


def _counts_steps(tree: Tree | None) -> bool:
    return tree is None or any(node.window or node.operator in _COUNTING for node in tree)


class Clause(NamedTuple):
    spec: Spec
    tree: Tree | None  # None for the whole of a spec that is no LTL formula
    read: int  # a mask of propositions, with the robots' own for any_x and all_x
    counts_steps: bool

    def holds(self, word: Word, limits: Limits) -> bool:
        if self.tree is None:
            return satisfies(word, self.spec, limits)
        return bool(word.positions(self.tree)[-1] & 1)

    @property
    def is_bounded(self) -> bool:
        """It reads only the steps up to its horizon."""
        if self.tree is None:
            return False
        temporal = [node for node in self.tree if node.is_temporal and node.operator not in _COUNTING]
        return all(node.window and node.window.high is not None for node in temporal)

    @property
    def horizon(self) -> int | None:
        """The most steps that it counts, if that is known."""
        if self.tree is None:
            return None
        windows = [node.window for node in self.tree if node.window]
        single = sum(1 for node in self.tree if node.operator in _COUNTING)
        return single + sum(window.high or window.low for window in windows)


def clauses_of(problem: Problem) -> list[list[Clause]]:
    """Of each spec."""
    bit_of = {name: 1 << at for at, name in enumerate(problem.props)}

    def mask(names: Iterable[str]) -> int:
        read = {each for name in names for each in (name, *members_of(problem.system, name))}
        return sum(bit_of.get(name, 0) for name in read)

    def split(spec: Spec) -> list[Clause]:
        if spec._tree is None:
            return [Clause(spec, None, mask(spec._props), True)]
        return [
            Clause(spec, part, mask(node.name for node in part if node.operator == "ap"), _counts_steps(part))
            for part in conjuncts(spec._tree)
        ]

    return list(map(split, problem.specs))
