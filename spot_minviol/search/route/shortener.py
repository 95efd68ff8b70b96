"""A short lasso for specs that are known to hold together. Effort is bounded, and nothing is proven."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from math import inf

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...product.encoding import NEVER, to_row
from ..decide.explicit.emptiness import LARGE_SPACE, Emptiness
from .trimming import without_detours

# Nothing depends on these searches but the length of the plan, so each gets 10 ms, and the greedy one 0.2 s.
_EXACT_WORK, _CUTTING_WORK, _GREEDY_WORK = 1_000_000, 1_000_000, 20_000_000
_WORK_PER_EDGE = 50  # of an exact search; a graph with more edges than it can pay for is large


class Shortener:
    def __init__(self, emptiness: Emptiness, specs: Iterable[int]) -> None:
        self._encoding, self._poll = emptiness.encoding, emptiness.encoding.limits.poll
        self._parts = emptiness.encoding.parts(specs)
        self._nogoods = emptiness.nogoods(self._parts)

    def shortest(self, lasso: _core.Lasso) -> _core.Lasso:
        """From a lasso of the collapsed space to one of the whole, by steps."""
        whole, areas = self._encoding.whole, self._encoding.areas
        better, exact = self._exact(areas.collapsed, len(lasso.edges))
        lasso, large = better or lasso, whole.edges > _EXACT_WORK // _WORK_PER_EDGE
        if not exact:
            lasso = self._trimmed(areas.collapsed, lasso)
            if areas.collapsed.edges >= LARGE_SPACE:
                lasso = _shorter(lasso, self._with_shortcuts(areas.collapsed))
            elif large:
                lasso = _shorter(lasso, self.greedy(areas.collapsed, True))
        lasso = areas.expand(lasso)
        if not large and areas.collapsed.nodes < whole.nodes:
            better, exact = self._exact(whole, len(lasso.edges))
            lasso = better or lasso
        return lasso if exact or large else _shorter(lasso, self.greedy(whole, True))

    def afresh(self) -> _core.Lasso | None:
        """A short lasso of the whole space, if one is soon found."""
        lasso, exact = self._exact(self._encoding.whole, inf)
        return lasso if exact else self.greedy(self._encoding.whole, True) or lasso

    def greedy(self, space: _core.Space, count_steps: bool) -> _core.Lasso | None:
        """A lasso that always heads for the nearest progress."""
        # Where labels are open, each state has too many successors for it to get far.
        work = _EXACT_WORK if self._encoding.has_open_letters else _GREEDY_WORK + 20 * space.edges
        return _core.greedy(space, self._query(work), count_steps, self._poll).lasso

    def joined_early(self, lasso: _core.Lasso) -> _core.Lasso:
        """The product's cycle starts once every automaton has settled, but the system's can start sooner."""
        lasso = self._waiting_early(lasso)
        space, edges, values, loop = self._encoding.whole, lasso.edges, lasso.values, lasso.loop
        phases, budget = defaultdict(list), Budget(_CUTTING_WORK)
        for step in range(loop, len(edges)):
            phases[space.edge(edges[step])[0]].append(step)
        with suppress(OutOfBudget):
            for step in range(loop):
                for phase in phases.get(space.edge(edges[step])[0], ()):
                    order = [*range(step), *range(phase, len(edges)), *range(loop, phase)]
                    shorter = _core.Lasso([edges[at] for at in order], [values[at] for at in order], step)
                    if self._holds(space, shorter, budget):
                        return shorter
        return lasso

    def _waiting_early(self, lasso: _core.Lasso) -> _core.Lasso:
        """An automaton learns of a goal on the edge that leaves it, but the plan may just stay there."""
        space, options, last = self._encoding.whole, self._encoding.problem.options, lasso.loop - 1
        if last < 0:
            return lasso
        edges, values = lasso.edges[:last], lasso.values[: last + 1]
        node, _, letter, _ = space.edge(lasso.edges[last])
        metric = not options.optimize, options.cycle_weight
        for edge in range(*space.leaving(node)):
            if space.edge(edge)[1:3] == (node, letter):
                shorter = _core.Lasso([*edges, edge], values, last)
                no_dearer = space.travel(shorter, *metric) <= space.travel(lasso, *metric)
                return shorter if no_dearer and self._holds(space, shorter, Budget()) else lasso
        return lasso

    def _query(self, work: int) -> _core.Query:
        query = _core.Query([_core.Goal(self._parts, NEVER, NEVER, NEVER)])
        query.nogoods, query.work_limit = self._nogoods, work
        return query

    def _exact(self, space: _core.Space, steps_to_beat: float) -> tuple[_core.Lasso | None, bool]:
        """A shorter lasso, if it finds one, and whether the product has none shorter still."""
        query, answer = self._query(_EXACT_WORK), _core.Answer()
        query.cap = to_row(1)
        _core.cheapest(space, query, True, 1, to_row(0), steps_to_beat, answer, self._poll)
        return answer.lasso, answer.complete

    def _with_shortcuts(self, space: _core.Space) -> _core.Lasso | None:
        """Dives again, and joins up what it finds by breadth-first searches."""
        query = self._query(_GREEDY_WORK)
        query.shortcut_work = _EXACT_WORK
        return _core.explore(space, query, self._poll).lasso

    def _trimmed(self, space: _core.Space, lasso: _core.Lasso) -> _core.Lasso:
        def made_of(steps: list[int], loop: int) -> _core.Lasso:
            return _core.Lasso([edges[step] for step in steps], [values[step] for step in steps], loop)

        edges, values = lasso.edges, lasso.values
        return made_of(
            *without_detours(
                list(range(len(edges))),
                lasso.loop,
                lambda step: space.edge(edges[step])[0],
                lambda steps, loop, budget: self._holds(space, made_of(steps, loop), budget),
            )
        )

    def _holds(self, space: _core.Space, lasso: _core.Lasso, budget: Budget) -> bool:
        accepting, work = _core.accepting(space, lasso, self._parts, self._poll)
        budget.spend(work + 50 * len(lasso.edges))
        return len(accepting) == len(self._parts)


def _shorter(lasso: _core.Lasso, other: _core.Lasso | None) -> _core.Lasso:
    return other if other and len(other.edges) < len(lasso.edges) else lasso
