"""The truth of a spec on one word. LTL is evaluated straight from its definition, with no automaton."""

from collections.abc import Callable, Collection, Sequence

from .automata import Automaton, automaton_of, from_own_hoa, variables_of, word_of
from .formulas import Formula, subformulas
from .isolation import isolated
from .limits import Limits
from .spec import Spec
from .spotlib import spot
from .translation import tables_of

# Below these Spot takes milliseconds, so it needs no process that a limit could stop.
_QUICK_AUTOMATON, _QUICK_PRODUCT = 1_000, 1_000_000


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

    def satisfies(self, spec: Spec, limits: Limits) -> bool:
        if spec.hoa is not None:
            return self._within(
                limits, lambda: self._accepted_by(from_own_hoa(spec.hoa or "")), len(spec.hoa)
            )
        formula = spec._formula()
        if formula.is_ltl_formula():
            return self.models(formula)
        tables = tables_of(spec, False, limits)
        return self._within(
            limits,
            lambda: all(self._accepted_by(automaton_of(table, spot.make_bdd_dict())) for table in tables),
            sum(10 * len(table.edges) for table in tables),
        )

    def _within(self, limits: Limits, ask_spot: Callable[[], bool], size: int) -> bool:
        """`size` is about the length of the automaton as HOA."""
        if size * len(self.letters) <= _QUICK_PRODUCT and size <= _QUICK_AUTOMATON:
            return ask_spot()
        return isolated(ask_spot, "check the plan", limits)

    def models(self, formula: Formula) -> bool:
        truth: dict[Formula, int] = {}
        for node in subformulas(formula):
            truth[node] = self._positions(node, [truth[node[index]] for index in range(node.size())])
        return bool(truth[formula] & 1)

    def _positions(self, node: Formula, operands: list[int]) -> int:
        everywhere = self._everywhere
        match node.kindstr(), operands:
            case "ap", _:
                return self._where.get(node.ap_name(), 0)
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
        raise AssertionError(f"no LTL operator: {node.kindstr()}")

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

    def _accepted_by(self, automaton: Automaton) -> bool:
        if not automaton.is_existential():
            automaton = spot.remove_alternation(automaton)
        automaton.prop_reset()
        word = word_of(self.letters, self.loop, variables_of(automaton), automaton.get_dict())
        return bool(word.as_automaton().intersects(automaton))
