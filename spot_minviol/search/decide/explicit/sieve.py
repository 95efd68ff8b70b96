"""Refutes a set of parts without their product, which pays on large systems that do not collapse.

The cycle of a witness lies on edges that each part, alone, can pass forever. Dropping the other edges,
part after part, leaves fewer cycles for the next. If no edge is left, there is no witness.
"""

from collections.abc import Sequence
from contextlib import suppress

from .... import _core
from ....model.budget import Budget
from ....model.limits import Stop
from ....product.encoding import from_row, to_row
from ..protocol import NOT_YET, Decision
from ..shrinking import minimal
from .emptiness import SHORT_SEARCH, Emptiness, is_empty

_MOST_MOVES = 16_000_000  # in the product with one part, which is stored
_MOST_REMEMBERED = 100  # sets of edges, each of a bit for every edge


class Sieve:
    """Sets of edges are bit masks."""

    def __init__(self, emptiness: Emptiness) -> None:
        self._emptiness, self._encoding, self._space = emptiness, emptiness.encoding, emptiness.space
        self._refuted: dict[tuple[int, ...], bool] = {}
        self._every_edge = (1 << self._space.edges) - 1
        self._alone: dict[int, int] = {}
        self._recent: dict[tuple[int, int], int] = {}

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """It never finds a witness."""
        if not self.refutes(parts := self._encoding.parts(specs), budget):
            return NOT_YET
        needed = minimal(parts, lambda fewer: self._is_soon_refuted(fewer, budget))
        return Decision(conflicts=[self._emptiness.conflict(needed)])

    def _is_soon_refuted(self, parts: list[int], budget: Budget) -> bool:
        if (key := tuple(parts)) not in self._refuted:
            answer = self._emptiness.explore(parts, budget, most=SHORT_SEARCH + self._space.edges // 2)
            self._refuted[key] = is_empty(answer) or (not answer.met and self.refutes(parts, budget))
        return self._refuted[key]

    def refutes(self, parts: Sequence[int], budget: Budget) -> bool:
        tables, edges = self._encoding.tables, self._every_edge
        parts = [part for part in parts if tables[part].states * self._space.edges <= _MOST_MOVES]
        self._sift_alone([part for part in parts if part not in self._alone], budget)
        for part in parts:
            edges &= self._alone[part]
        parts.sort(key=lambda part: self._alone[part].bit_count())
        while edges:
            before = edges.bit_count()
            for part in parts:
                if edges and edges != self._alone[part]:
                    edges = self._sifted(part, edges, budget)
            if 2 * edges.bit_count() > before:
                return False
        return True

    def _sift_alone(self, parts: list[int], budget: Budget) -> None:
        """Two at a time, since they are independent and the dearest passes by far."""
        if not parts:
            return
        from threading import Thread

        passes: dict[int, tuple[int, int]] = {}
        waiting = parts[::-1]

        def work_off() -> None:
            with suppress(IndexError):
                while True:
                    part = waiting.pop()
                    passes[part] = self._pass(part, self._every_edge)

        def help_out() -> None:
            with suppress(Stop, MemoryError):  # the caller's thread takes up what is left, and stops too
                work_off()

        helper = Thread(target=help_out)
        with suppress(RuntimeError):  # no thread can start once the interpreter is shutting down
            helper.start()
        try:
            work_off()
        finally:
            waiting.clear()
            if helper.is_alive():
                helper.join()
        for part in parts:
            self._alone[part], work = passes.get(part) or self._pass(part, self._every_edge)
            budget.left -= work

    def _sifted(self, part: int, edges: int, budget: Budget) -> int:
        if (part, edges) not in self._recent:
            if len(self._recent) >= _MOST_REMEMBERED:
                self._recent.clear()
            self._recent[part, edges], work = self._pass(part, edges)
            budget.left -= work
        return self._recent[part, edges]

    def _pass(self, part: int, edges: int) -> tuple[int, int]:
        row = to_row(edges, self._space.edges // 64 + 1)
        left, work = _core.recurrent_edges(self._space, part, row, self._encoding.limits.poll)
        return from_row(left), work // 4  # plain arrays are cheaper than the hash tables of a search
