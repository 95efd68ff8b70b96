"""Emptiness checks on the product of the system with some parts, and the *nogoods* that they have learnt.

A part is one automaton of a spec. A nogood is a state for each of a few parts, from which those cannot all be
accepted at any node. After `a`, the automata of `G(a -> G !b)` and `F b` are in one. No witness passes
through a nogood, so later searches do not enter it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .... import _core
from ....model.budget import UNLIMITED, Budget
from ....product.encoding import NEVER, Encoding
from ..protocol import Conflict
from ..shrinking import minimal

Nogood = tuple[tuple[int, int], ...]  # parts, each with its state
# Two yardsticks that all methods on the product share.
SHORT_SEARCH = 20_000  # work in which a product of a few small automata is exhausted
LARGE_SPACE = 10_000  # edges, from which even such a product is dear


class Tuning(NamedTuple):
    # What it takes to cross from Python to the core.
    work_per_query: int = 2_000
    work_per_part: int = 30
    # Fewer parts can make a larger product. A proof without a part may take this many times the work of the
    # first proof, and this many passes over the system besides.
    shrinking_effort: int = 8
    shrinking_passes: int = 4


TUNING = Tuning()


class Emptiness:
    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.space = encoding.areas.collapsed
        self._nogoods: dict[int, list[Nogood]] = defaultdict(list)  # by their first part

    def nogoods(self, parts: Sequence[int]) -> list[Nogood]:
        return [nogood for part in parts for nogood in self._nogoods.get(part, ())]

    def conflict(self, parts: Sequence[int]) -> Conflict:
        """The specs of parts whose product is empty. A plan that kept them would be accepted by all those."""
        spec_of = self.encoding.spec_of
        return frozenset(spec_of[part] for part in parts if part in spec_of)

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
        budget.spend(TUNING.work_per_query + TUNING.work_per_part * len(parts))
        query = _core.Query([_core.Goal(parts, NEVER, NEVER, NEVER)])
        query.nogoods = self.nogoods(parts)
        query.resume = states
        query.patience = patience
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
        """Fewer parts whose product is still empty. One stays if the proof gets much dearer than `work`."""
        most = TUNING.shrinking_effort * work + TUNING.shrinking_passes * self.space.edges + SHORT_SEARCH

        def is_still_empty(fewer: list[int]) -> bool:
            resumed = [states[part] for part in fewer] if states else ()
            return is_empty(self.explore(fewer, budget, states=resumed, most=most))

        return minimal(list(parts), is_still_empty)

    def learn(self, states: dict[int, int], work: int, budget: Budget) -> bool:
        """For parts whose product is empty from these states. False if that gives no new nogood."""
        needed = self.shrink(list(states), work, budget, states)
        if not needed:
            return False
        nogood = tuple((part, states[part]) for part in needed)
        known = self._nogoods[needed[0]]
        if nogood in known:
            return False
        known.append(nogood)
        return True


def is_empty(answer: _core.Answer) -> bool:
    return answer.complete and not answer.met
