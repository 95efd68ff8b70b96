"""Formulas known by their numbers, whose conjunctions and disjunctions are simplified as they are made."""

from collections.abc import Iterable

from .trees import Node, Tree, Window, subtree

TRUE, FALSE = 0, 1
_JUNCTIONS = ("And", "Or")


class FormulaPool:
    """Each rule here holds on finite and on infinite words."""

    def __init__(self) -> None:
        self.nodes = [Node("tt"), Node("ff")]
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._implications: dict[tuple[int, int], bool] = {}

    def add(self, node: Node) -> int:
        """Just as it is."""
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def tree(self, formula: int) -> Tree:
        return subtree(self.nodes, formula)

    def negated(self, formula: int) -> int:
        node = self.nodes[formula]
        if formula in (TRUE, FALSE):
            return FALSE if formula == TRUE else TRUE
        if node.operator == "Not":
            return node.operands[0]
        if node.operator in _JUNCTIONS:
            return self.joined("Or" if node.operator == "And" else "And", map(self.negated, node.operands))
        return self.add(Node("Not", (formula,)))

    def all_of(self, *formulas: int) -> int:
        return self.joined("And", formulas)

    def any_of(self, *formulas: int) -> int:
        return self.joined("Or", formulas)

    def joined(self, operator: str, formulas: Iterable[int]) -> int:
        neutral, decisive = (TRUE, FALSE) if operator == "And" else (FALSE, TRUE)
        parts = {part for formula in formulas for part in self._parts(operator, formula)} - {neutral}
        if decisive in parts:
            return decisive
        # A part matters only where the others are neutral. This keeps `F a U F b` from nesting ever deeper.
        plain = {part for part in parts if self.nodes[part].operator not in _JUNCTIONS}
        narrowed = {self._given(part, plain, neutral) for part in parts - plain}
        if narrowed != parts - plain:
            return self.joined(operator, plain | narrowed)
        for part in sorted(parts, reverse=True):
            if any(self._makes_needless(operator, other, part) for other in parts if other != part):
                parts.remove(part)
        if len(parts) <= 1:
            return min(parts, default=neutral)
        return self.add(Node(operator, tuple(sorted(parts))))

    def implies(self, first: int, second: int) -> bool:
        """As far as their shapes show it."""
        if (first, second) not in self._implications:
            self._implications[first, second] = first == second or self._follows(first, second)
        return self._implications[first, second]

    def _parts(self, operator: str, formula: int) -> tuple[int, ...]:
        node = self.nodes[formula]
        return node.operands if node.operator == operator else (formula,)

    def _given(self, formula: int, known: set[int], value: int) -> int:
        if formula in known:
            return value
        node = self.nodes[formula]
        if node.operator not in _JUNCTIONS:
            return formula
        operands = tuple(self._given(operand, known, value) for operand in node.operands)
        return formula if operands == node.operands else self.joined(node.operator, operands)

    def _makes_needless(self, operator: str, other: int, part: int) -> bool:
        return self.implies(other, part) if operator == "And" else self.implies(part, other)

    def _follows(self, first: int, second: int) -> bool:
        one, other = self.nodes[first], self.nodes[second]
        if one.operator == "Or":
            return all(self.implies(each, second) for each in one.operands)
        if other.operator == "And":
            return all(self.implies(first, each) for each in other.operands)
        if one.operator == other.operator == "Not":
            return self.implies(other.operands[0], one.operands[0])
        if one.window and other.window and (one.operator, one.operands) == (other.operator, other.operands):
            return _is_stricter(one.operator, one.window, other.window)
        if one.operator in ("And", "G") and any(self.implies(each, second) for each in one.operands):
            return True
        if other.operator in ("Or", "F") and any(self.implies(first, each) for each in other.operands):
            return True
        if other.operator == "Implies":
            return self.implies(first, other.operands[1])
        if one.operator == other.operator == "F":
            return self.implies(one.operands[0], second)
        if one.operator == other.operator == "G":
            return self.implies(first, other.operands[0])
        return False


def _is_stricter(operator: str, one: Window, other: Window) -> bool:
    """Of two windows that are open now: the sooner deadline, or the longer ban."""
    if one.low or other.low or one.high is None or other.high is None:
        return False
    if other.strong and not one.strong:
        return False
    return one.high >= other.high if operator == "G[]" else one.high <= other.high
