"""A depth-first emptiness check, which finds most witnesses in a product far too large to exhaust.

Where the search is stuck, at an *impasse*, the parts still pending and those that block them form a small
product, which can be exhausted. If it is empty, they are a conflict, since more parts only accept less. If it
is only empty from their present states, these are a nogood, and the next search gets further.
"""

from collections.abc import Sequence
from typing import NamedTuple

from .... import _core
from ....model.budget import UNLIMITED, Budget
from ..protocol import NOT_YET, Decision
from .emptiness import SHORT_SEARCH, Emptiness, is_empty
from .sieve import Sieve
from .witness import ProductWitness


class Tuning(NamedTuple):
    patience: int = SHORT_SEARCH  # work for which a search goes on once it has been stuck
    most_suspects: int = 16  # the product of more parts is rarely small
    searches_per_group: int = 100  # short searches that one group of suspects is worth


TUNING = Tuning()


class DepthFirstCheck:
    name = "depth-first emptiness check"

    def __init__(self, emptiness: Emptiness, shortcut: Sieve | None) -> None:
        """The shortcut is asked first wherever the search is stuck, and sooner if it is promising."""
        self._emptiness = emptiness
        self._encoding = emptiness.encoding
        self._shortcut = shortcut

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """Says "not yet" as soon as there is nothing more to learn."""
        emptiness = self._emptiness
        parts = self._encoding.parts(specs)
        most = UNLIMITED
        if self._shortcut is not None and self._shortcut.is_promising(parts):
            most = self._shortcut.short_search  # to get stuck can take a whole, huge component
        while True:
            answer = emptiness.explore(parts, budget, patience=TUNING.patience, most=most)
            lasso = answer.lasso
            if lasso:
                return Decision(ProductWitness(self._encoding, specs, lasso))
            if answer.complete:  # the whole product has been searched
                needed = emptiness.shrink(parts, answer.work, budget)
                return Decision(conflicts=[emptiness.conflict(needed)])
            if self._shortcut is not None:
                decision = self._shortcut.decide(specs, budget)
                if not decision.is_open:
                    return decision
            if most != UNLIMITED:
                most = UNLIMITED
                continue
            assert answer.impasse is not None
            conflicts, has_learnt = self._study(parts, answer.impasse, budget)
            if conflicts:
                return Decision(conflicts=[emptiness.conflict(conflict) for conflict in conflicts])
            if not has_learnt:
                return NOT_YET

    def _study(
        self, parts: list[int], impasse: _core.Impasse, budget: Budget
    ) -> tuple[list[list[int]], bool]:
        """Conflicts among the pending parts and their blockers, and whether a nogood was learnt."""
        emptiness = self._emptiness
        spec_of = self._encoding.spec_of
        state_of = dict(zip(parts, impasse.states, strict=True))
        most = TUNING.searches_per_group * (SHORT_SEARCH + emptiness.space.edges)
        conflicts: list[list[int]] = []
        in_a_conflict: set[int] = set()
        has_learnt = False
        for group in _groups_of_suspects(dict(impasse.blocked)):
            if in_a_conflict.intersection(group):
                continue
            suspects = self._encoding.hidden + [part for part in group if part in spec_of]
            from_start = emptiness.explore(suspects, budget, most=most)
            if is_empty(from_start):
                conflict = emptiness.shrink(suspects, from_start.work, budget)
                conflicts.append(conflict)
                in_a_conflict.update(part for part in conflict if part in spec_of)
                continue
            states = {part: state_of[part] for part in suspects}
            from_impasse = emptiness.explore(suspects, budget, states=list(states.values()), most=most)
            if is_empty(from_impasse) and emptiness.learn(states, from_impasse.work, budget):
                has_learnt = True
        return conflicts, has_learnt


def _groups_of_suspects(blockers: dict[int, list[int]]) -> list[tuple[int, ...]]:
    """Each pending part with all that block it, directly or not. The smallest groups come first."""
    groups = {_with_blockers(part, blockers) for part in blockers}
    small = [group for group in groups if len(group) <= TUNING.most_suspects]
    return sorted(small, key=lambda group: (len(group), group))


def _with_blockers(part: int, blockers: dict[int, list[int]]) -> tuple[int, ...]:
    """It stops once there are too many."""
    found = {part}
    waiting = [part]
    while waiting and len(found) <= TUNING.most_suspects:
        blocked = waiting.pop()
        new = set(blockers.get(blocked, ())) - found
        found |= new
        waiting += new
    return tuple(sorted(found))
