"""A short lasso for specs that are known to hold together. Effort is bounded, and nothing is proven."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...product.encoding import NEVER, Encoding, to_row
from ..decide.oracle import LARGE_SPACE, Oracle

_EXACT_WORK, _GREEDY_WORK, _CUTTING_WORK = 1_000_000, 20_000_000, 1_000_000
_TRIMMING_WORK = 8_000_000


class Shortener:
    def __init__(self, encoding: Encoding, oracle: Oracle, specs: Iterable[int]) -> None:
        self._encoding, self._poll = encoding, encoding.limits.poll
        self._parts = encoding.parts(specs)
        self._query = _core.Query([_core.Goal(self._parts, NEVER, NEVER, NEVER)])
        self._query.nogoods = oracle.nogoods(self._parts)

    def shortest(self, lasso: _core.Lasso) -> _core.Lasso:
        """From a lasso of the collapsed space to one of the whole, by steps."""
        whole, areas = self._encoding.whole, self._encoding.areas
        lasso, exact = self._exact(areas.collapsed, lasso)
        large = whole.edges > _EXACT_WORK // 50
        if not exact:
            lasso = self._trimmed(areas.collapsed, lasso)
            if areas.collapsed.edges >= LARGE_SPACE:
                lasso = self._with_shortcuts(areas.collapsed, lasso)
            elif large:
                lasso = self.greedy(areas.collapsed, lasso, True)
        lasso = areas.expand(lasso)
        if large or areas.collapsed.nodes == whole.nodes:
            return lasso if exact or large else self.greedy(whole, lasso, True)
        lasso, exact = self._exact(whole, lasso)
        return lasso if exact else self.greedy(whole, lasso, True)

    def greedy(self, space: _core.Space, lasso: _core.Lasso, count_steps: bool) -> _core.Lasso:
        """The better of `lasso` and one that always heads for the nearest progress."""
        # Where labels are open, each state has too many successors for it to get far.
        plenty = _GREEDY_WORK + 20 * space.edges
        self._query.work_limit = _EXACT_WORK if self._encoding.has_open_letters else plenty
        self._query.cap = NEVER
        weight = 1 if count_steps else self._encoding.problem.options.cycle_weight
        other = _core.greedy(space, self._query, count_steps, self._poll).lasso or lasso
        return min(lasso, other, key=lambda each: space.travel(each, count_steps, weight))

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

    def _exact(self, space: _core.Space, lasso: _core.Lasso) -> tuple[_core.Lasso, bool]:
        self._query.work_limit, self._query.cap, answer = _EXACT_WORK, to_row(1), _core.Answer()
        _core.cheapest(space, self._query, True, 1, to_row(0), len(lasso.edges), answer, self._poll)
        return answer.lasso or lasso, answer.complete

    def _with_shortcuts(self, space: _core.Space, lasso: _core.Lasso) -> _core.Lasso:
        """Dives again, and joins up what it finds by breadth-first searches."""
        self._query.work_limit, self._query.cap = _GREEDY_WORK, NEVER
        self._query.shortcut_work = _EXACT_WORK
        other = _core.explore(space, self._query, self._poll).lasso or lasso
        return min(lasso, other, key=lambda each: len(each.edges))

    def _trimmed(self, space: _core.Space, lasso: _core.Lasso) -> _core.Lasso:
        """Cuts out the detours, from a node back to itself, that no spec misses."""
        budget = Budget(_TRIMMING_WORK)
        with suppress(OutOfBudget):
            for first in reversed(range(len(lasso.edges))):
                budget.spend(30 * len(lasso.edges))
                edges, values, loop = lasso.edges, lasso.values, lasso.loop
                home, side = space.edge(edges[first])[0], range(first, loop if first < loop else len(edges))
                last = next((step + 1 for step in side if space.edge(edges[step])[1] == home), None)
                if last is not None and (first, last) != (loop, len(edges)):
                    loop -= last - first if first < loop else 0
                    shorter = _core.Lasso(edges[:first] + edges[last:], values[:first] + values[last:], loop)
                    lasso = shorter if self._holds(space, shorter, budget) else lasso
        return lasso

    def _holds(self, space: _core.Space, lasso: _core.Lasso, budget: Budget) -> bool:
        accepting, work = _core.accepting(space, lasso, self._parts, self._poll)
        budget.spend(work + 50 * len(lasso.edges))
        return len(accepting) == len(self._parts)
