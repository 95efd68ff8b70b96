"""Decides whether a set of specs can hold together: a witness, or small conflicts within the set.

A depth-first dive finds most witnesses in a product far too large to exhaust. Where the dive is stuck, the
specs still pending and those that block them form a small product, which can be exhausted. If it is empty,
they are a conflict. If it is only empty from their present states, these are a *nogood*, which later dives
avoid. When neither helps, the product grows by the smallest spec that the last witness missed, less
the states that the one-state parts rule out. On a large system the sieve is asked first, since even
a small product is dear there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import lcm

from ... import _core
from ...model.budget import UNLIMITED, Budget
from ...product.encoding import NEVER, Encoding
from ..choose.hitting import Conflict
from .sieve import Sieve
from .unrolling import Unrolling

Nogood = tuple[tuple[int, int], ...]
_PATIENCE = 20_000
_WORK_PER_QUERY, _WORK_PER_PART = 2_000, 30
_MOST_SUSPECTS, _MOST_SCREENED_STATES = 16, 64
LARGE_SPACE = 10_000  # edges
_MOST_UNROLLED_EDGES, _MOST_UNROLLED_STEPS = 300, 100


class Oracle:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self.space = encoding, encoding.areas.collapsed
        self._nogoods: dict[int, list[Nogood]] = defaultdict(list)  # by their first part
        self._shape: tuple[int, int] | None = None
        if encoding.has_open_letters and self.space.edges <= _MOST_UNROLLED_EDGES:
            self._shape = 4 + len(encoding.problem.history), 2
        self._unrolling: Unrolling | None = None
        self._sieve = Sieve(encoding) if self.space.edges >= LARGE_SPACE else None
        self._glances: dict[tuple[int, ...], bool] = {}
        self._screened: set[tuple[int, tuple[int, ...]]] = set()
        self.near_miss: _core.Lasso | None = None  # the last witness for only some of the specs asked for
        self._budget = Budget()

    def settle(self, specs: Iterable[int], budget: Budget) -> _core.Lasso | list[Conflict]:
        self._budget = budget
        parts = self._encoding.parts(specs)
        outcome = self._unroll(parts)
        if outcome is None:
            outcome = self._dive(parts)
        if isinstance(outcome, _core.Lasso):
            return outcome
        spec_of = self._encoding.spec_of
        return [frozenset(spec_of[part] for part in conflict if part in spec_of) for conflict in outcome]

    def nogoods(self, parts: Sequence[int]) -> list[Nogood]:
        return [nogood for part in parts for nogood in self._nogoods.get(part, ())]

    def satisfied(self, lasso: _core.Lasso, specs: Iterable[int]) -> set[int]:
        parts_of = {spec: self._encoding.parts_of[spec] for spec in specs}
        asked = [part for parts in parts_of.values() for part in parts]
        accepting = set(_core.accepting(self.space, lasso, asked, self._encoding.limits.poll)[0])
        return {spec for spec, parts in parts_of.items() if accepting.issuperset(parts)}

    def _explore(
        self,
        parts: Sequence[int],
        resume: list[int] | None = None,
        patience: int | None = None,
        most: int = UNLIMITED,
    ) -> _core.Answer:
        self._encoding.limits.poll()
        self._budget.spend(_WORK_PER_QUERY + _WORK_PER_PART * len(parts))
        query = _core.Query([_core.Goal(parts, NEVER, NEVER, NEVER)])
        query.nogoods, query.resume, query.work_limit = (
            self.nogoods(parts),
            resume or [],
            min(most, self._budget.left),
        )
        query.patience = patience
        answer = _core.explore(self.space, query, self._encoding.limits.poll)
        if answer.met:  # a witness is worth keeping even if it took the last of the budget
            self._budget.left -= answer.work
        else:
            self._budget.spend(answer.work)
        return answer

    def _dive(self, parts: list[int]) -> _core.Lasso | list[list[int]]:
        while True:
            dive = self._explore(parts, patience=_PATIENCE)
            if lasso := dive.lasso:
                return lasso
            if dive.complete:
                return [self._shrink(parts, dive.work)]
            if self._sieved_out(parts):
                return [minimal(parts, self._is_soon_refuted)]
            assert dive.impasse is not None
            conflicts, learnt = self._study(parts, dive.impasse)
            if conflicts or not learnt:
                return conflicts or self._grow(parts)

    def _sieved_out(self, parts: list[int]) -> bool:
        return self._sieve is not None and self._sieve.refutes(parts, self._budget)

    def _is_soon_refuted(self, parts: list[int]) -> bool:
        if (key := tuple(parts)) not in self._glances:
            glance = self._explore(parts, most=_PATIENCE + self.space.edges // 2)
            self._glances[key] = _is_empty(glance) or (not glance.met and self._sieved_out(parts))
        return self._glances[key]

    def _study(self, parts: list[int], impasse: _core.Impasse) -> tuple[list[list[int]], bool]:
        """Conflicts among the pending parts and their blockers, and whether a nogood was learnt."""
        blockers, states = dict(impasse.blocked), dict(zip(parts, impasse.states, strict=True))
        conflicts: list[list[int]] = []
        spent: set[int] = set()
        learnt, most = False, 100 * (_PATIENCE + self.space.edges)
        for suspects in sorted({_closure(part, blockers) for part in blockers}, key=lambda s: (len(s), s)):
            if len(suspects) > _MOST_SUSPECTS or spent.intersection(suspects):
                continue
            suspects = (
                *self._encoding.hidden,
                *(part for part in suspects if part in self._encoding.spec_of),
            )
            if _is_empty(answer := self._explore(suspects, most=most)):
                conflicts.append(self._shrink(suspects, answer.work))
                spent.update(part for part in conflicts[-1] if part in self._encoding.spec_of)
            elif _is_empty(answer := self._explore(suspects, [states[part] for part in suspects], most=most)):
                learnt |= self._learn({part: states[part] for part in suspects}, answer.work)
        return conflicts, learnt

    def _learn(self, states: dict[int, int], work: int) -> bool:
        """For parts whose product is empty from these states. False if the nogood is known."""
        nogood = tuple((part, states[part]) for part in self._shrink(list(states), work, states))
        if is_new := bool(nogood) and nogood not in self._nogoods[nogood[0][0]]:
            self._nogoods[nogood[0][0]].append(nogood)
        return is_new

    def _screen(self, part: int, stateless: tuple[int, ...]) -> None:
        """An automaton may guess "never p again" beside `GF p`. Such guesses multiply in a product."""
        if (part, stateless) in self._screened:
            return
        for state in range(self._encoding.tables[part].states):
            states = {part: state} | dict.fromkeys(stateless, 0)
            answer = self._explore(list(states), list(states.values()), most=_PATIENCE)
            if _is_empty(answer) and answer.states:
                self._learn(states, answer.work)
        self._screened.add((part, stateless))

    def _grow(self, parts: list[int]) -> _core.Lasso | list[list[int]]:
        chosen, tables = list(self._encoding.hidden), self._encoding.tables
        stateless = tuple(part for part in parts if tables[part].states == 1)
        while lasso := (answer := self._explore(chosen)).lasso:
            accepting, work = _core.accepting(self.space, lasso, parts, self._encoding.limits.poll)
            if len(accepting) == len(parts):
                return lasso
            self.near_miss = lasso
            self._budget.spend(work)
            missed = sorted(set(parts).difference(accepting))
            chosen.append(min(missed, key=lambda part: tables[part].states))
            if stateless and 1 < tables[chosen[-1]].states <= _MOST_SCREENED_STATES:
                self._screen(chosen[-1], stateless)
        return [self._shrink(chosen, answer.work)]

    def _shrink(self, parts: Sequence[int], work: int, states: dict[int, int] | None = None) -> list[int]:
        """Fewer parts make a larger product. A part stays if that makes the proof much dearer."""
        most = 8 * work + 4 * self.space.edges + _PATIENCE

        def is_empty(fewer: list[int]) -> bool:
            resume = [states[part] for part in fewer] if states else None
            return _is_empty(self._explore(fewer, resume, most=most))

        return minimal(list(parts), is_empty)

    def _unroll(self, parts: list[int]) -> _core.Lasso | list[list[int]] | None:
        while self._shape and sum(self._shape) <= _MOST_UNROLLED_STEPS:
            if not self._unrolling or (self._unrolling.prefix, self._unrolling.cycle) != self._shape:
                self._unrolling = Unrolling(self._encoding, self.space, *self._shape)
            core = self._unrolling.solve(parts, self._budget)
            if core is None:
                return self._unrolling.lasso()
            # A glance at a small product is cheaper than asking the solver again.
            if _is_empty(glance := self._explore(core, most=_PATIENCE)):
                return [self._shrink(core, glance.work)]
            core = minimal(core, self._fits_no_lasso)
            if not (lasso := self._explore(core).lasso):
                return [core]
            prefix, cycle = self._shape
            needed = len(lasso.edges) - lasso.loop
            self._shape = max(prefix + (cycle % needed == 0), lasso.loop), lcm(cycle, needed)
        return None

    def _fits_no_lasso(self, parts: list[int]) -> bool:
        assert self._unrolling is not None
        return self._unrolling.solve(parts, self._budget) is not None


def minimal(items: list[int], suffices: Callable[[list[int]], bool]) -> list[int]:
    """A sublist that still suffices and from which no item can go. Large blocks are tried first."""
    size = len(items)
    while size:
        size = size // 2 if size > 3 else 1
        at = 0
        while at < len(items):
            if suffices(fewer := items[:at] + items[at + size :]):
                items = fewer
            else:
                at += size
        if size == 1:
            break
    return items


def _is_empty(answer: _core.Answer) -> bool:
    return answer.complete and not answer.met


def _closure(part: int, blockers: dict[int, list[int]]) -> tuple[int, ...]:
    found, waiting = {part}, [part]
    while waiting and len(found) <= _MOST_SUSPECTS:
        fresh = set(blockers.get(waiting.pop(), ())) - found
        found |= fresh
        waiting += fresh
    return tuple(sorted(found))
