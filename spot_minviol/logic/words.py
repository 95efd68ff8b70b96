"""The truth of an LTL formula on one word, straight from its definition and with no automaton."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from .trees import PAST, Node, Tree, Window, is_timed, past_depth

if TYPE_CHECKING:
    from .timed_words import TimedWord


class Word:
    """Letters whose tail from `loop` repeats forever. If that tail is empty, the word is finite.

    A set of positions is an integer, with position i at bit i.
    """

    def __init__(
        self, letters: Sequence[Collection[str]], loop: int, times: Sequence[int] | None = None
    ) -> None:
        """`times` has the milliseconds at which each step arrives, and then that at which the
        cycle is round.
        """
        self.times = times
        self.letters, self.loop, self.finite = letters, loop, loop == len(letters)
        self._everywhere = (1 << len(letters)) - 1
        places: dict[str, bytearray] = {}
        for position, true in enumerate(letters):
            for name in true:
                if name not in places:
                    places[name] = bytearray(len(letters) // 8 + 1)
                places[name][position // 8] |= 1 << position % 8
        self._where = {name: int.from_bytes(row, "little") for name, row in places.items()}

    @cached_property
    def in_time(self) -> "TimedWord":
        """As a formula with a unit of time reads it."""
        from .timed_words import TimedWord

        assert self.times is not None, "the word has no times"
        return TimedWord(self.letters, self.loop, self.times)

    def models(self, formula: Tree) -> bool:
        if is_timed(formula):
            return self.in_time.models(formula)
        return bool(self.positions(formula)[-1] & 1)

    def positions(self, formula: Tree) -> list[int]:
        """Where each of its nodes holds. The past needs more passes of the cycle, so more positions."""
        if not self.finite and any(node.operator in PAST for node in formula):
            passes = list(self.letters[self.loop :]) * past_depth(formula)
            return Word([*self.letters, *passes], self.loop + len(passes))._positions(formula)
        return self._positions(formula)

    def _positions(self, formula: Tree) -> list[int]:
        truth: list[int] = []
        for node in formula:
            truth.append(self._where_true(node, [truth[operand] for operand in node.operands]))
        return truth

    def _where_true(self, node: Node, operands: list[int]) -> int:
        everywhere = self._everywhere
        if node.window:
            return self._bounded(node.operator, node.window, operands)
        match node.operator, operands:
            case "ap", _:
                return self._where.get(node.name, 0)
            case "tt", _:
                return everywhere
            case "ff", _:
                return 0
            case "Not", [a]:
                return everywhere ^ a
            case ("And" | "Or") as kind, [result, *others]:
                for other in others:
                    result = result & other if kind == "And" else result | other
                return result
            case "Implies", [a, b]:
                return (everywhere ^ a) | b
            case "Xor", [a, b]:
                return a ^ b
            case "Equiv", [a, b]:
                return everywhere ^ a ^ b
            case ("X" | "WX" | "strong_X") as kind, [a]:
                return self._after(1, a, kind == "strong_X")
            case "Y", [a]:
                return a << 1 & everywhere
            case "O", [a]:
                return self._since(everywhere, a)
            case "H", [a]:
                return everywhere ^ self._since(everywhere, everywhere ^ a)
            case "S", [a, b]:
                return self._since(a, b)
            case "F", [a]:
                return self._until(everywhere, a)
            case "G", [a]:
                return self._release(0, a)
            case "U", [a, b]:
                return self._until(a, b)
            case "R", [a, b]:
                return self._release(a, b)
            case "W", [a, b]:
                return self._release(b, a | b)
            case "M", [a, b]:
                return self._until(b, a & b)
        raise AssertionError(f"no LTL operator: {node.operator}")

    def _bounded(self, operator: str, window: Window, operands: list[int]) -> int:
        assert not window.is_timed, "a bound in time is no number of steps"
        low, high, strong, _ = window
        everywhere = self._everywhere
        b = operands[-1]
        if operator == "G[]" and high is None:
            return self._after(low, self._release(0, b), strong)
        if operator == "G[]":
            return everywhere ^ self._bounded("F[]", Window(low, high, not strong), [everywhere ^ b])
        a = operands[0] if operator == "U[]" else everywhere
        reached = self._until(a, b) if high is None else self._within(high - low + 1, a, b)[1]
        found = self._within(low, a, 0)[0] & self._after(low, reached, True)
        return found if strong else found | self._after(low if high is None else high, 0, False)

    def _within(self, steps: int, a: int, b: int) -> tuple[int, int]:
        """Where `a` holds for that many steps, and where it holds until `b` does within them. By doubling."""
        held, reached, covered, span = self._everywhere, 0, 0, 1
        while covered < steps:
            if steps & span:
                reached |= held & self._after(covered, b, True)
                held &= self._after(covered, a, True)
                covered += span
            a, b, span = a & self._after(span, a, True), b | a & self._after(span, b, True), 2 * span
        return held, reached

    def _after(self, steps: int, a: int, strong: bool) -> int:
        length = len(self.letters)
        if self.finite:
            return a >> steps | (0 if strong else self._everywhere ^ self._everywhere >> steps)
        period = length - self.loop
        steps = min(steps, self.loop + (steps - self.loop) % period)
        while self.loop + period < length + steps:
            a, period = a | a >> self.loop << self.loop + period, 2 * period
        return a >> steps & self._everywhere

    def _since(self, a: int, b: int) -> int:
        reach = 1
        while a:
            a, b, reach = a & a << reach, b | a & b << reach, 2 * reach
        return b

    def _release(self, a: int, b: int) -> int:
        return self._everywhere ^ self._until(self._everywhere ^ a, self._everywhere ^ b)

    def _until(self, a: int, b: int) -> int:
        # Any wait ends within one more pass of the cycle. Each round doubles the wait that is covered.
        length = len(self.letters)
        a, b = (positions | positions >> self.loop << length for positions in (a, b))
        reach = 1
        while a:
            b |= a & b >> reach
            a &= a >> reach
            reach *= 2
        return b & self._everywhere
