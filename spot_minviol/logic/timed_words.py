"""The truth of a formula with a unit of time on one word, straight from its definition.

It is read at every step, and at every millisecond strictly between two steps, where what holds at both of
them holds. These *positions* are numbered in order. A set of them is a list of runs, so an hour costs no more
than a millisecond.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from functools import reduce
from itertools import accumulate, pairwise

from .trees import Node, Tree, Window

# Each from its first position up to, but without, its second. They are in order and do not touch.
Runs = list[tuple[int, int]]


class TimedWord:
    """Sets of positions end with the first pass of the cycle. Single positions and steps count on past it."""

    def __init__(self, letters: Sequence[Collection[str]], loop: int, times: Sequence[int]) -> None:
        self._letters = letters
        self._loop = loop
        self._times = times
        self.finite = loop == len(letters)
        self.start = times[0]
        self.end = times[-1]  # of a finite word, or of the first pass
        lengths = (max(1, later - earlier) for earlier, later in pairwise(times))
        self._steps = list(accumulate(lengths, initial=0))  # the position of each
        if self.finite:
            self._steps.append(self._steps[-1] + 1)
        self._size = self._steps[-1]
        self._cycle_start = self._steps[loop]
        self._cycle_size = self._size - self._cycle_start
        self._cycle_time = 0 if self.finite else self.end - times[loop]

    def models(self, formula: Tree) -> bool:
        return bool(self._cut(self._truth(formula), 1))

    def where(self, formula: Tree) -> Runs:
        """The positions at which it holds. All its windows start at 0."""
        assert not any(node.window and node.window.low for node in formula)
        return self._truth(formula)

    def complement(self, runs: Runs) -> Runs:
        ends = [0, *(end for run in runs for end in run), self._size]
        return [(first, stop) for first, stop in zip(ends[::2], ends[1::2], strict=True) if first < stop]

    def time_of(self, position: int) -> int:
        passes, position = self._folded(position)
        step = bisect_right(self._steps, position) - 1
        return self._times[step] + position - self._steps[step] + passes * self._cycle_time

    def step_from(self, position: int) -> int:
        """The first step at or after it."""
        passes, position = self._folded(position)
        return bisect_left(self._steps, position) + passes * (len(self._letters) - self._loop)

    def position_at(self, time: int) -> int | None:
        """The first that is no earlier. None if the word never gets there."""
        passes = 0
        if time > self.end:
            if not self._cycle_time:
                return None
            passes = -((self.end - time) // self._cycle_time)
            time -= passes * self._cycle_time
        step = bisect_left(self._times, time)
        position = self._steps[step] - (self._times[step] - time) if step else 0
        return position + passes * self._cycle_size

    def first_in(self, runs: Runs, position: int | None) -> int | None:
        """The first of them at or after that position, in any pass."""
        if position is None:
            return None
        passes, position = self._folded(position)
        found = _first_from(runs, position)
        if found is None and not self.finite:
            found = _first_from(runs, self._cycle_start)
            passes += 1
        return None if found is None else found + passes * self._cycle_size

    def first_time(self, runs: Runs, delay: int) -> int | None:
        """That of the first of them that comes at least this long after the start."""
        found = self.first_in(runs, self.position_at(self.start + delay))
        return None if found is None else self.time_of(found)

    def _folded(self, position: int) -> tuple[int, int]:
        """How many passes it is past the first, and its like in the first."""
        if position < self._size or self.finite:
            return 0, position
        passes, offset = divmod(position - self._cycle_start, self._cycle_size)
        return passes, self._cycle_start + offset

    def _truth(self, formula: Tree) -> Runs:
        """A window that opens late is read at the first position only, so no F or G may be around it."""
        truth: list[Runs] = []
        opens_late: list[bool] = []
        for node in formula:
            has_late_operand = any(opens_late[operand] for operand in node.operands)
            assert not (has_late_operand and node.is_temporal), "no timed pattern nests a late window"
            opens_late.append(has_late_operand or bool(node.window and node.window.low))
            truth.append(self._where_true(node, [truth[operand] for operand in node.operands]))
        return truth[-1]

    def _where_true(self, node: Node, operands: list[Runs]) -> Runs:
        everywhere = [(0, self._size)]
        window = node.window or Window(0, None, True)
        match node.operator, operands:
            case "ap", _:
                return self._where_named(node.name)
            case "tt", _:
                return everywhere
            case "ff", _:
                return []
            case "Not", [a]:
                return self.complement(a)
            case "Or", _:
                return _merged([run for operand in operands for run in operand])
            case "And", _:
                return reduce(self._both, operands)
            case "Implies", [a, b]:
                return _merged(self.complement(a) + b)
            case "Xor", [a, b]:
                return self._differ(a, b)
            case "Equiv", [a, b]:
                return self.complement(self._differ(a, b))
            case "F" | "F[]", [b]:
                return self._eventually(window, b)
            case "U" | "U[]", [a, b] if a == everywhere:
                return self._eventually(window, b)
            case ("G" | "G[]", [b]) | ("R", [[], b]):
                return self.complement(self._eventually(window, self.complement(b)))
        raise AssertionError(f"no operator of a timed pattern: {node.operator}")

    def _where_named(self, name: str) -> Runs:
        holds = [name in letter for letter in self._letters]
        holds.append(not self.finite and holds[self._loop])
        runs = []
        for step, (position, following) in enumerate(pairwise(self._steps)):
            if holds[step]:
                runs.append((position, following if holds[step + 1] else position + 1))
        return _merged(runs)

    def _eventually(self, window: Window, goal: Runs) -> Runs:
        if window.low:
            met = self.first_time(goal, window.low)
            is_in_time = met is not None and (window.high is None or met <= self.start + window.high)
            return [(0, 1)] if is_in_time else []
        # Of the later passes, only the goal's first position can be the nearest to one of this pass.
        again = self.first_in(goal, self._size)
        runs = []
        for first, stop in goal if again is None else [*goal, (again, again + 1)]:
            earliest = 0 if window.high is None else self.position_at(self.time_of(first) - window.high)
            assert earliest is not None
            runs.append((earliest, stop))
        return self._cut(_merged(runs), self._size)

    def _both(self, a: Runs, b: Runs) -> Runs:
        return self.complement(_merged(self.complement(a) + self.complement(b)))

    def _differ(self, a: Runs, b: Runs) -> Runs:
        return self._both(_merged(a + b), self.complement(self._both(a, b)))

    @staticmethod
    def _cut(runs: Runs, size: int) -> Runs:
        return [(first, min(stop, size)) for first, stop in runs if first < size]


def _first_from(runs: Runs, position: int) -> int | None:
    at = bisect_right(runs, position, key=lambda run: run[1])
    return max(position, runs[at][0]) if at < len(runs) else None


def _merged(runs: Runs) -> Runs:
    merged: Runs = []
    for first, stop in sorted(runs):
        if merged and first <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((first, stop))
    return merged
