"""The truth of an LTL formula on one word, straight from its definition and with no automaton."""

from collections.abc import Collection, Sequence

from .trees import Node, Tree


class Word:
    """Letters whose tail from `loop` repeats forever. If that tail is empty, the word is finite.

    A set of positions is an integer, with position i at bit i.
    """

    def __init__(self, letters: Sequence[Collection[str]], loop: int) -> None:
        self.letters, self.loop, self.finite = letters, loop, loop == len(letters)
        self._everywhere = (1 << len(letters)) - 1
        self._last = 1 << len(letters) - 1
        places: dict[str, bytearray] = {}
        for position, true in enumerate(letters):
            for name in true:
                if name not in places:
                    places[name] = bytearray(len(letters) // 8 + 1)
                places[name][position // 8] |= 1 << position % 8
        self._where = {name: int.from_bytes(row, "little") for name, row in places.items()}

    def models(self, formula: Tree) -> bool:
        return bool(self.positions(formula)[-1] & 1)

    def positions(self, formula: Tree) -> list[int]:
        """Where each of its nodes holds."""
        truth: list[int] = []
        for node in formula:
            truth.append(self._where_true(node, [truth[operand] for operand in node.operands]))
        return truth

    def _where_true(self, node: Node, operands: list[int]) -> int:
        everywhere = self._everywhere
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
            case ("X" | "strong_X") as kind, [a]:
                past_the_end = kind == "X" if self.finite else a >> self.loop & 1
                return a >> 1 | (self._last if past_the_end else 0)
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
