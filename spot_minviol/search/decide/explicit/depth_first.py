"""A depth-first dive, which finds most witnesses in a product far too large to exhaust.

Where the dive is stuck, the parts still pending and those that block them form a small product, which can be
exhausted. If it is empty, they are a conflict. If it is only empty from their present states, these are a
nogood, and the next dive gets further.
"""

from collections.abc import Sequence

from .... import _core
from ....model.budget import Budget
from ..protocol import NOT_YET, Decision, Decider
from .emptiness import SHORT_SEARCH, Emptiness, is_empty
from .witness import ProductWitness

_PATIENCE = SHORT_SEARCH  # how long a dive goes on once it has been stuck
_MOST_SUSPECTS = 16  # the product of more parts is rarely small
_STUDY = 100  # short searches that one group of suspects is worth


class DepthFirstCheck:
    def __init__(self, emptiness: Emptiness, shortcut: Decider | None) -> None:
        """The shortcut is asked first wherever a dive is stuck."""
        self._emptiness, self._encoding, self._shortcut = emptiness, emptiness.encoding, shortcut

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """Says "not yet" as soon as there is nothing more to learn."""
        emptiness, parts, learnt = self._emptiness, self._encoding.parts(specs), True
        while learnt:
            dive = emptiness.explore(parts, budget, patience=_PATIENCE)
            if lasso := dive.lasso:
                return Decision(ProductWitness(self._encoding, specs, lasso))
            if dive.complete:
                return Decision(conflicts=[emptiness.conflict(emptiness.shrink(parts, dive.work, budget))])
            if self._shortcut and not (decision := self._shortcut.decide(specs, budget)).is_open:
                return decision
            assert dive.impasse is not None
            conflicts, learnt = self._study(parts, dive.impasse, budget)
            if conflicts:
                return Decision(conflicts=[emptiness.conflict(conflict) for conflict in conflicts])
        return NOT_YET

    def _study(
        self, parts: list[int], impasse: _core.Impasse, budget: Budget
    ) -> tuple[list[list[int]], bool]:
        """Conflicts among the pending parts and their blockers, and whether a nogood was learnt."""
        emptiness, own = self._emptiness, self._encoding.spec_of
        blockers, states = dict(impasse.blocked), dict(zip(parts, impasse.states, strict=True))
        conflicts: list[list[int]] = []
        spent: set[int] = set()
        learnt, most = False, _STUDY * (SHORT_SEARCH + emptiness.space.edges)
        for group in sorted({_closure(part, blockers) for part in blockers}, key=lambda s: (len(s), s)):
            if len(group) > _MOST_SUSPECTS or spent.intersection(group):
                continue
            suspects = [*self._encoding.hidden, *(part for part in group if part in own)]
            now = {part: states[part] for part in suspects}
            if is_empty(answer := emptiness.explore(suspects, budget, most=most)):
                conflicts.append(emptiness.shrink(suspects, answer.work, budget))
                spent.update(part for part in conflicts[-1] if part in own)
            elif is_empty(answer := emptiness.explore(suspects, budget, states=[*now.values()], most=most)):
                learnt |= emptiness.learn(now, answer.work, budget)
        return conflicts, learnt


def _closure(part: int, blockers: dict[int, list[int]]) -> tuple[int, ...]:
    found, waiting = {part}, [part]
    while waiting and len(found) <= _MOST_SUSPECTS:
        fresh = set(blockers.get(waiting.pop(), ())) - found
        found |= fresh
        waiting += fresh
    return tuple(sorted(found))
