"""Emptiness checks on the product of some parts, and the *nogoods* that they have learnt.

A nogood is a state for each of a few parts, from which those cannot all be accepted at any node. After `a`,
the automata of `G(a -> G !b)` and `F b` are in one. Later searches do not enter it.
"""

from collections import defaultdict
from collections.abc import Sequence

from .... import _core
from ....model.budget import UNLIMITED, Budget
from ....product.encoding import NEVER, Encoding
from ..protocol import Conflict
from ..shrinking import minimal

Nogood = tuple[tuple[int, int], ...]
SHORT_SEARCH = 20_000  # work in which a product of a few small automata is exhausted
LARGE_SPACE = 10_000  # edges, from which even such a product is dear
_WORK_PER_QUERY, _WORK_PER_PART = 2_000, 30  # to cross from Python to the core


class Emptiness:
    def __init__(self, encoding: Encoding) -> None:
        self.encoding, self.space = encoding, encoding.areas.collapsed
        self._nogoods: dict[int, list[Nogood]] = defaultdict(list)  # by their first part

    def nogoods(self, parts: Sequence[int]) -> list[Nogood]:
        return [nogood for part in parts for nogood in self._nogoods.get(part, ())]

    def conflict(self, parts: Sequence[int]) -> Conflict:
        return frozenset(self.encoding.spec_of[part] for part in parts if part in self.encoding.spec_of)

    def explore(
        self,
        parts: Sequence[int],
        budget: Budget,
        *,
        states: Sequence[int] = (),
        patience: int | None = None,
        most: int = UNLIMITED,
    ) -> _core.Answer:
        """From the start, or from every node with the parts in `states`. It stops after `most` work."""
        self.encoding.limits.poll()
        budget.spend(_WORK_PER_QUERY + _WORK_PER_PART * len(parts))
        query = _core.Query([_core.Goal(parts, NEVER, NEVER, NEVER)])
        query.nogoods, query.resume, query.patience = self.nogoods(parts), states, patience
        query.work_limit = min(most, budget.left)
        answer = _core.explore(self.space, query, self.encoding.limits.poll)
        if answer.met:  # a witness is worth keeping even if it took the last of the budget
            budget.left -= answer.work
        else:
            budget.spend(answer.work)
        return answer

    def shrink(
        self, parts: Sequence[int], work: int, budget: Budget, states: dict[int, int] | None = None
    ) -> list[int]:
        """Fewer parts make a larger product. A part stays if that makes the proof much dearer than `work`."""
        most = 8 * work + 4 * self.space.edges + SHORT_SEARCH

        def suffices(fewer: list[int]) -> bool:
            resumed = [states[part] for part in fewer] if states else ()
            return is_empty(self.explore(fewer, budget, states=resumed, most=most))

        return minimal(list(parts), suffices)

    def learn(self, states: dict[int, int], work: int, budget: Budget) -> bool:
        """For parts whose product is empty from these states. False if the nogood is known."""
        nogood = tuple((part, states[part]) for part in self.shrink(list(states), work, budget, states))
        if is_new := bool(nogood) and nogood not in self._nogoods[nogood[0][0]]:
            self._nogoods[nogood[0][0]].append(nogood)
        return is_new


def is_empty(answer: _core.Answer) -> bool:
    return answer.complete and not answer.met
