"""A short lasso for specs that are known to hold together. Effort is bounded, and nothing is proven."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from math import inf
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...model.situations import Situations
from ...product.encoding import NEVER, to_row
from ..decide.explicit.emptiness import LARGE_SPACE, Emptiness
from .trimming import without_detours


class Tuning(NamedTuple):
    # Nothing depends on these searches but the length of the plan, so each gets 10 ms, and the greedy one 0.2
    # s.
    exact_work: int = 1_000_000
    joining_work: int = 1_000_000
    greedy_work: int = 20_000_000
    work_per_edge: int = 50  # of an exact search; a graph with more edges than it can pay for is large
    least_counter: int = 8  # states. A smaller automaton is cheap to follow as it is
    most_goals: int = 10  # the search by earliest arrival doubles with each, so more are left to tours
    arrival_work: int = 2_000_000
    arrival_work_per_edge: int = 100  # some thirty passes, for the sets of goals that are met
    most_arrival_work: int = 30_000_000


TUNING = Tuning()


class Shortener:
    def __init__(self, emptiness: Emptiness, specs: Iterable[int]) -> None:
        self._encoding = emptiness.encoding
        self._poll = emptiness.encoding.limits.poll
        self._parts = emptiness.encoding.parts(specs)
        self._nogoods = emptiness.nogoods(self._parts)
        self.work = 0  # so far
        self._is_exact = False  # the whole product has been searched for the fewest steps

    def shortest(self, lasso: _core.Lasso) -> _core.Lasso:
        """From a lasso of the collapsed space to one of the whole, by steps."""
        whole = self._encoding.whole
        areas = self._encoding.areas
        is_large = whole.edges * TUNING.work_per_edge > TUNING.exact_work
        answer = self._exact(areas.collapsed, len(lasso.edges))
        lasso = answer.lasso or lasso
        if not answer.complete:
            lasso = self._trimmed(areas.collapsed, lasso)
            if areas.collapsed.edges >= LARGE_SPACE:
                lasso = _shorter(lasso, self._with_shortcuts(areas.collapsed))
            elif is_large:
                lasso = _shorter(lasso, self._greedy(areas.collapsed))
        lasso = areas.expand(lasso)
        if is_large:
            return lasso
        if areas.collapsed.nodes < whole.nodes:
            answer = self._exact(whole, len(lasso.edges))
            lasso = answer.lasso or lasso
        return lasso if answer.complete else _shorter(lasso, self._greedy(whole))

    def afresh(self) -> _core.Lasso | None:
        """A short lasso of the whole space, if one is soon found."""
        answer = self._exact(self._encoding.whole, inf)
        if answer.complete:
            return answer.lasso
        return self._greedy(self._encoding.whole) or answer.lasso

    def by_earliest_arrival(self) -> _core.Lasso | None:
        """A lasso of the whole space, where counters or variables have kept the exact search from its end."""
        if self._is_exact:
            return None
        encoding = self._encoding
        tables = [encoding.tables[part] for part in self._parts]
        has_counters = any(table.states >= TUNING.least_counter for table in tables)
        is_world = isinstance(encoding.problem.system.names, Situations)
        goals = sum(1 for table in tables if table.states > 1 or table.sets)
        work = TUNING.arrival_work
        if has_counters or is_world:
            work = min(work + TUNING.arrival_work_per_edge * encoding.whole.edges, TUNING.most_arrival_work)
        elif encoding.whole.edges * TUNING.work_per_edge > work:
            return None  # areas and tours serve a large plain system better
        lasso = None
        if goals <= TUNING.most_goals:
            lasso = self._earliest_arrival(work, is_greedy=False)
        if lasso is None and is_world:  # where tours have nothing to offer
            lasso = self._earliest_arrival(work, is_greedy=True)
        return lasso

    def _greedy(self, space: _core.Space) -> _core.Lasso | None:
        """A lasso that always heads for the nearest progress."""
        work = TUNING.greedy_work + 20 * space.edges
        if self._encoding.has_open_letters:
            work = TUNING.exact_work  # each state has too many successors for it to get far
        answer = _core.greedy(space, self._query(work), self._poll)
        self.work += answer.work
        return answer.lasso

    def joined_early(self, lasso: _core.Lasso) -> _core.Lasso:
        """The product's cycle starts once every automaton has settled, but the system's can start sooner."""
        lasso = self._waiting_early(lasso)
        space = self._encoding.whole
        edges = lasso.edges
        values = lasso.values
        phases = defaultdict(list)  # the steps of the cycle at each node
        for step in range(lasso.loop, len(edges)):
            phases[space.edge(edges[step])[0]].append(step)
        budget = Budget(TUNING.joining_work)
        with suppress(OutOfBudget):
            for step in range(lasso.loop):
                for phase in phases.get(space.edge(edges[step])[0], ()):
                    order = [*range(step), *range(phase, len(edges)), *range(lasso.loop, phase)]
                    shorter = _core.Lasso([edges[at] for at in order], [values[at] for at in order], step)
                    if self._holds(space, shorter, budget):
                        return shorter
        return lasso

    def _waiting_early(self, lasso: _core.Lasso) -> _core.Lasso:
        """An automaton learns of a goal on the edge that leaves it, but the plan may just stay there."""
        if lasso.loop == 0:
            return lasso
        space = self._encoding.whole
        last = lasso.loop - 1
        node, _, letter, _ = space.edge(lasso.edges[last])
        waits = (edge for edge in range(*space.leaving(node)) if space.edge(edge)[1:3] == (node, letter))
        wait = next(waits, None)
        if wait is None:
            return lasso
        shorter = _core.Lasso([*lasso.edges[:last], wait], lasso.values[: last + 1], last)
        options = self._encoding.problem.options
        metric = not options.optimize, options.cycle_weight
        is_no_dearer = space.travel(shorter, *metric) <= space.travel(lasso, *metric)
        return shorter if is_no_dearer and self._holds(space, shorter, Budget()) else lasso

    def _query(self, work: int) -> _core.Query:
        query = _core.Query([_core.Goal(self._parts, NEVER, NEVER, NEVER)])
        query.nogoods = self._nogoods
        query.work_limit = work
        return query

    def _exact(self, space: _core.Space, steps_to_beat: float) -> _core.Answer:
        """With a shorter lasso if it finds one. It is complete if the product has none shorter still."""
        query = self._query(TUNING.exact_work)
        query.cap = to_row(1)
        answer = _core.Answer()
        _core.cheapest(space, query, True, 1, to_row(0), steps_to_beat, answer, self._poll)
        self.work += answer.work
        if answer.complete and space.nodes == self._encoding.whole.nodes:
            self._is_exact = True
        return answer

    def _earliest_arrival(self, work: int, is_greedy: bool) -> _core.Lasso | None:
        space = self._encoding.whole
        answer = _core.earliest_arrival(space, self._query(work), TUNING.least_counter, is_greedy, self._poll)
        self.work += answer.work
        return answer.lasso

    def _with_shortcuts(self, space: _core.Space) -> _core.Lasso | None:
        """Searches depth first again, and joins up what it finds by breadth-first searches."""
        query = self._query(TUNING.greedy_work)
        query.shortcut_work = TUNING.exact_work
        answer = _core.explore(space, query, self._poll)
        self.work += answer.work
        return answer.lasso

    def _trimmed(self, space: _core.Space, lasso: _core.Lasso) -> _core.Lasso:
        edges = lasso.edges
        values = lasso.values

        def made_of(steps: list[int], loop: int) -> _core.Lasso:
            return _core.Lasso([edges[step] for step in steps], [values[step] for step in steps], loop)

        def node_at(step: int) -> int:
            return space.edge(edges[step])[0]

        def holds(steps: list[int], loop: int, budget: Budget) -> bool:
            return self._holds(space, made_of(steps, loop), budget)

        return made_of(*without_detours(list(range(len(edges))), lasso.loop, node_at, holds))

    def _holds(self, space: _core.Space, lasso: _core.Lasso, budget: Budget) -> bool:
        accepting, work = _core.accepting(space, lasso, self._parts, self._poll)
        work += 50 * len(lasso.edges)  # to hand the lasso over
        self.work += work
        budget.spend(work)
        return len(accepting) == len(self._parts)


def _shorter(lasso: _core.Lasso, other: _core.Lasso | None) -> _core.Lasso:
    return other if other and len(other.edges) < len(lasso.edges) else lasso
