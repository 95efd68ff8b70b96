"""A short lasso for specs that are known to hold together. Effort is bounded, and nothing is proven."""

from .. import _core
from .encoding import Encoding, to_row
from .engine import Standing
from .oracle import Oracle

_EXACT_WORK, _GREEDY_WORK, _TRIM_WORK = 1_000_000, 20_000_000, 2_000_000
_MOST_TRIMMED_STEPS = 64


class Shortener:
    def __init__(self, encoding: Encoding, oracle: Oracle, standing: Standing) -> None:
        assert standing.lasso is not None
        self._encoding, self._poll, self._lasso = encoding, encoding.limits.poll, standing.lasso
        self._parts = encoding.parts(standing.met)
        self._query = encoding.query(standing.met, {})
        self._query.nogoods = oracle.nogoods(self._parts)

    def shortest(self) -> _core.Lasso:
        """On the whole space, by steps."""
        whole, areas = self._encoding.whole, self._encoding.areas
        lasso, exact = self._exact(areas.collapsed, self._lasso)
        large = whole.edges > _EXACT_WORK // 10
        if not exact:
            lasso = self._trim(areas.collapsed, lasso)
            lasso = self.greedy(areas.collapsed, lasso, True) if large else lasso
        lasso = areas.expand(lasso)
        if large or (exact and areas.collapsed.nodes == whole.nodes):
            return lasso
        lasso, exact = self._exact(whole, lasso)
        return lasso if exact else self.greedy(whole, lasso, True)

    def greedy(self, space: _core.Space, lasso: _core.Lasso, count_steps: bool) -> _core.Lasso:
        """The better of `lasso` and one that always heads for the nearest progress."""
        # Where labels are open, each state has too many successors for it to get far.
        self._query.work_limit = (
            _EXACT_WORK if self._encoding.has_open_letters else _GREEDY_WORK + 20 * space.edges
        )
        self._query.cap = []
        weight = 1 if count_steps else self._encoding.problem.options.cycle_weight
        other = space.greedy(self._query, count_steps, self._poll).lasso or lasso
        return min(lasso, other, key=lambda each: space.travel(each, count_steps, weight))

    def _exact(self, space: _core.Space, lasso: _core.Lasso) -> tuple[_core.Lasso, bool]:
        self._query.work_limit, self._query.cap, answer = _EXACT_WORK, to_row(1), _core.Answer()
        space.cheapest(self._query, True, 1, to_row(0), len(lasso.edges), answer, self._poll)
        return answer.lasso or lasso, answer.complete

    def _trim(self, space: _core.Space, lasso: _core.Lasso) -> _core.Lasso:
        """Cuts out the detours, from a node back to itself, that no spec misses."""
        edges, values, loop, work = lasso.edges, lasso.values, lasso.loop, 0
        first = len(edges) if len(edges) <= _MOST_TRIMMED_STEPS else 0
        while (first := first - 1) >= 0 and work < _TRIM_WORK:
            home, side = space.edge(edges[first])[0], range(first, loop if first < loop else len(edges))
            last = next((step + 1 for step in side if space.edge(edges[step])[1] == home), None)
            if last is None or (first, last) == (loop, len(edges)):
                continue
            cut = last - first if first < loop else 0
            shorter = _core.Lasso(edges[:first] + edges[last:], values[:first] + values[last:], loop - cut)
            accepting, spent = space.accepting(shorter, self._parts, self._poll)
            work += spent
            if len(accepting) == len(self._parts):
                lasso, edges, values, loop = shorter, shorter.edges, shorter.values, shorter.loop
        return lasso
