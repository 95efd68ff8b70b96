"""Formulas with few operators and shared subformulas, each known by a number.

Formula 2n is node n, and 2n + 1 is its negation, so `f ^ 1` negates. There are only `&`, strong `X` and `U`:
`a | b` is `!(!a & !b)`, and `G a` is `!(true U !a)`.
"""

from collections.abc import Hashable, Iterable
from functools import reduce
from typing import NamedTuple

from .trees import Node, Tree

TRUTH, ATOM, AND, NEXT, UNTIL = range(5)
TRUE, FALSE = 0, 1


class Gate(NamedTuple):
    kind: int
    operands: tuple[int, ...] = ()
    atom: Hashable = None


class NormalForm:
    def __init__(self) -> None:
        self.gates = [Gate(TRUTH)]
        self._numbers: dict[Gate, int] = {}

    def add(self, tree: Tree) -> int:
        made: list[int] = []
        for node in tree:
            made.append(self._of_node(node, [made[operand] for operand in node.operands]))
        return made[-1]

    def atom(self, name: Hashable) -> int:
        return self._number(Gate(ATOM, (), name))

    def conjuncts(self, formula: int) -> tuple[int, ...]:
        kind, operands, _ = self.gates[formula >> 1]
        return operands if kind == AND and not formula & 1 else () if formula == TRUE else (formula,)

    def all_of(self, formulas: Iterable[int]) -> int:
        parts = {part for formula in formulas for part in self.conjuncts(formula)}
        if FALSE in parts or any(part ^ 1 in parts for part in parts):
            return FALSE
        return self._number(Gate(AND, tuple(sorted(parts)))) if len(parts) > 1 else min(parts, default=TRUE)

    def any_of(self, formulas: Iterable[int]) -> int:
        return self.all_of([formula ^ 1 for formula in formulas]) ^ 1

    def next(self, formula: int) -> int:
        """There is a next step, and it holds there."""
        return FALSE if formula == FALSE else self._number(Gate(NEXT, (formula,)))

    def until(self, first: int, second: int) -> int:
        kind, operands, _ = self.gates[second >> 1]
        repeats = kind == UNTIL and not second & 1 and operands[0] in (first, TRUE)
        if second in (TRUE, FALSE, first) or first == FALSE or repeats:
            return second
        return self._number(Gate(UNTIL, (first, second)))

    def always(self, formula: int) -> int:
        return self.until(TRUE, formula ^ 1) ^ 1

    def _number(self, gate: Gate) -> int:
        number = self._numbers.setdefault(gate, 2 * len(self.gates))
        if number == 2 * len(self.gates):
            self.gates.append(gate)
        return number

    def _differ(self, a: int, b: int) -> int:
        return self.any_of([self.all_of([a, b ^ 1]), self.all_of([a ^ 1, b])])

    def _of_node(self, node: Node, operands: list[int]) -> int:
        match node.operator, operands:
            case "ap", _:
                return self.atom(node.name)
            case "Not", [a]:
                return a ^ 1
            case "And", _:
                return self.all_of(operands)
            case "Or", _:
                return self.any_of(operands)
            case "Implies", [a, b]:
                return self.any_of([a ^ 1, b])
            case "G", [a]:
                return self.always(a)
            case "F", [a]:
                return self.until(TRUE, a)
            case "strong_X", [a]:
                return self.next(a)
            case "X", [a]:
                return self.next(a ^ 1) ^ 1
            case "U", [a, b]:
                return self.until(a, b)
            case "R", [a, b]:
                return self.until(a ^ 1, b ^ 1) ^ 1
            case "W", [a, b]:
                return self.until(b ^ 1, self.all_of([a ^ 1, b ^ 1])) ^ 1
            case "M", [a, b]:
                return self.until(b, self.all_of([a, b]))
            case ("Xor" | "Equiv") as operator, _:
                return reduce(self._differ, operands) ^ (operator == "Equiv")
            case ("tt" | "ff") as constant, _:
                return TRUE if constant == "tt" else FALSE
        raise AssertionError(f"no LTL operator: {node.operator}")
