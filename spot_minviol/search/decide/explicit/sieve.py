"""Refutes a set of parts without their product, which pays on large systems that do not collapse.

The cycle of a witness lies on edges that each part, alone, can pass forever. Dropping the other edges,
part after part, leaves fewer cycles for the next. If no edge is left, there is no witness.
"""

from collections.abc import Sequence
from contextlib import suppress
from math import isqrt
from typing import NamedTuple

from .... import _core
from ....model.budget import Budget
from ....model.limits import Stop
from ....product.encoding import from_row, to_row
from ..protocol import NOT_YET, Decision
from ..shrinking import minimal
from .emptiness import SHORT_SEARCH, Emptiness, is_empty


class Tuning(NamedTuple):
    most_transitions: int = 16_000_000  # in the product with one part, which is stored
    most_remembered: int = 100  # sets of edges, each of a bit for every edge
    discount: int = 4  # on the work of a pass: plain arrays are cheaper than the hash tables of a search
    # A search that is lucky closes a cycle after about the square root of the edges, as with birthdays.
    search_per_root: int = 300


TUNING = Tuning()


class Sieve:
    """Sets of edges are bit masks. A *pass* keeps those of a set that one part can pass forever."""

    name = "sieve"

    def __init__(self, emptiness: Emptiness) -> None:
        self._emptiness = emptiness
        self._encoding = emptiness.encoding
        self._space = emptiness.space
        self._every_edge = (1 << self._space.edges) - 1
        lucky = TUNING.search_per_root * isqrt(self._space.edges)
        self.short_search = SHORT_SEARCH + min(self._space.edges // 2, lucky)  # work to try before sifting
        self._refuted: dict[tuple[int, ...], bool] = {}
        self._alone: dict[int, int] = {}  # what each part leaves of all the edges
        self._recent: dict[tuple[int, int], int] = {}  # what a part leaves of some edges

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """It never finds a witness."""
        parts = self._encoding.parts(specs)
        if not self.refutes(parts, budget):
            return NOT_YET
        needed = minimal(parts, lambda fewer: self._is_soon_refuted(fewer, budget))
        return Decision(conflicts=[self._emptiness.conflict(needed)])

    def refutes(self, parts: Sequence[int], budget: Budget) -> bool:
        """Parts that are too large are left out, which can only leave more edges."""
        parts = [part for part in parts if self._is_small_enough(part)]
        self._sift_alone([part for part in parts if part not in self._alone], budget)
        edges = self._left_by_each(parts)
        parts.sort(key=lambda part: self._alone[part].bit_count())  # the strictest first
        while edges:
            before = edges.bit_count()
            for part in parts:
                if edges and edges != self._alone[part]:
                    edges = self._sifted(part, edges, budget)
            if 2 * edges.bit_count() > before:  # only halving keeps the rounds few
                return False
        return True

    def is_promising(self, parts: Sequence[int]) -> bool:
        """Whether the passes made so far have already dropped half of the edges."""
        known = [part for part in parts if part in self._alone]
        return bool(known) and 2 * self._left_by_each(known).bit_count() <= self._space.edges

    def _left_by_each(self, parts: list[int]) -> int:
        edges = self._every_edge
        for part in parts:
            edges &= self._alone[part]
        return edges

    def _is_small_enough(self, part: int) -> bool:
        return self._encoding.tables[part].states * self._space.edges <= TUNING.most_transitions

    def _is_soon_refuted(self, parts: list[int], budget: Budget) -> bool:
        """By a short search of their product or, if that settles nothing, by the sieve."""
        key = tuple(parts)
        if key not in self._refuted:
            answer = self._emptiness.explore(parts, budget, most=self.short_search)
            if answer.met:
                self._refuted[key] = False
            else:
                self._refuted[key] = is_empty(answer) or self.refutes(parts, budget)
        return self._refuted[key]

    def _sift_alone(self, parts: list[int], budget: Budget) -> None:
        if not parts:
            return
        passes = self._passes_in_two_threads(parts)
        for part in parts:
            if part not in passes:  # the other thread gave up on it
                passes[part] = self._pass(part, self._every_edge)
            edges, work = passes[part]
            self._alone[part] = edges
            budget.left -= work

    def _passes_in_two_threads(self, parts: list[int]) -> dict[int, tuple[int, int]]:
        """The passes over all edges are independent, and the dearest by far."""
        from threading import Thread

        passes: dict[int, tuple[int, int]] = {}
        waiting = parts[::-1]

        def work_off() -> None:
            with suppress(IndexError):  # a test before the pop would race with the other thread
                while True:
                    part = waiting.pop()
                    passes[part] = self._pass(part, self._every_edge)

        def work_off_quietly() -> None:
            with suppress(Stop, MemoryError):  # the caller's thread takes up what is left, and stops too
                work_off()

        thread = Thread(target=work_off_quietly)
        with suppress(RuntimeError):  # no thread can start once the interpreter is shutting down
            thread.start()
        try:
            work_off()
        finally:
            waiting.clear()
            if thread.is_alive():
                thread.join()
        return passes

    def _sifted(self, part: int, edges: int, budget: Budget) -> int:
        if (part, edges) not in self._recent:
            if len(self._recent) >= TUNING.most_remembered:
                self._recent.clear()
            left, work = self._pass(part, edges)
            self._recent[part, edges] = left
            budget.left -= work
        return self._recent[part, edges]

    def _pass(self, part: int, edges: int) -> tuple[int, int]:
        """The edges that are left, and the work."""
        row = to_row(edges, self._space.edges // 64 + 1)
        left, work = _core.recurrent_edges(self._space, part, row, self._encoding.limits.poll)
        return from_row(left), work // TUNING.discount
