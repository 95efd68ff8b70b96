"""Formulas with few operators and shared subformulas, each known by a number.

Formula 2n is node n, and 2n + 1 is its negation, so `f ^ 1` negates. There are only `&`, strong `X` and `U`:
`a | b` is `!(!a & !b)`, and `G a` is `!(true U !a)`. `X` and `U` may count steps.

The past becomes a *memory*: an atom for `Y p` that is false at first, and from then on is what `p` was a step
before. `a S b` is `b | a & Y(a S b)`. Each word gives its memories exactly one value.
"""

from collections.abc import Hashable, Iterable
from functools import reduce
from typing import NamedTuple

from .trees import PAST, Node, Tree, Window

TRUTH, ATOM, AND, NEXT, UNTIL = range(5)
TRUE, FALSE = 0, 1


class Gate(NamedTuple):
    kind: int
    operands: tuple[int, ...] = ()
    atom: Hashable = None
    steps: int | None = None  # how far an X looks, and the most that a U may wait
    weak: bool = False  # a U that also holds if a finite word ends while it waits


class Memory(NamedTuple):
    operands: tuple[int, ...]  # of its Y or S


class NormalForm:
    def __init__(self) -> None:
        self.gates = [Gate(TRUTH)]
        self._numbers: dict[Gate, int] = {}

    def add(self, tree: Tree) -> int:
        made: list[int] = []
        rules: list[int] = []  # for its memories
        for node in tree:
            operands = [made[operand] for operand in node.operands]
            if node.window:
                made.append(self._bounded(node.operator, node.window, operands))
            elif node.operator in PAST:
                made.append(self._past(node.operator, operands, rules))
            else:
                made.append(self._of_node(node, operands))
        return self.all_of([made[-1], *rules]) if rules else made[-1]

    def asked(self, formula: int) -> set[tuple[int, bool]]:
        """The subformulas that it may ask to hold, each with whether it may do so at several steps."""
        found, waiting = set(), [(formula, False)]
        while waiting:
            if (item := waiting.pop()) not in found:
                found.add(item)
                gate, negated = self.gates[item[0] >> 1], item[0] & 1
                for at, operand in enumerate(gate.operands):
                    waiting.append((operand ^ negated, item[1] or (gate.kind == UNTIL and at == negated)))
        return found

    def may_wait_forever(self, formula: int) -> bool:
        """Whether it is a U that nothing but acceptance would end."""
        gate = self.gates[formula >> 1]
        return gate.kind == UNTIL and gate.steps is None and not formula & 1

    def atom(self, name: Hashable) -> int:
        return self._number(Gate(ATOM, (), name))

    def conjuncts(self, formula: int) -> tuple[int, ...]:
        kind, operands = self.gates[formula >> 1][:2]
        return operands if kind == AND and not formula & 1 else () if formula == TRUE else (formula,)

    def all_of(self, formulas: Iterable[int]) -> int:
        parts = {part for formula in formulas for part in self.conjuncts(formula)}
        if FALSE in parts or any(part ^ 1 in parts for part in parts):
            return FALSE
        return self._number(Gate(AND, tuple(sorted(parts)))) if len(parts) > 1 else min(parts, default=TRUE)

    def any_of(self, formulas: Iterable[int]) -> int:
        return self.all_of([formula ^ 1 for formula in formulas]) ^ 1

    def next(self, formula: int, steps: int = 1) -> int:
        """There is a step that far ahead, and it holds there."""
        return formula if formula == FALSE or not steps else self._number(Gate(NEXT, (formula,), None, steps))

    def until(self, first: int, second: int, steps: int | None = None, weak: bool = False) -> int:
        if steps is not None:
            is_trivial = not steps or second == TRUE
            return second if is_trivial else self._number(Gate(UNTIL, (first, second), None, steps, weak))
        inner = self.gates[second >> 1]
        if first == TRUE and inner.kind == NEXT and inner.steps and inner.steps > 1 and not second & 1:
            return self.next(self.until(TRUE, inner.operands[0]), inner.steps)  # one counter, not many
        repeats = self.may_wait_forever(second) and inner.operands[0] in (first, TRUE)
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

    def _bounded(self, operator: str, window: Window, operands: list[int]) -> int:
        low, high, strong, is_timed = window
        assert not is_timed, "a bound in time is no number of steps"
        goal = operands[-1]
        span = None if high is None else high - low
        if operator == "U[]":
            held = self._bounded("G[]", Window(0, low - 1, False), operands[:1]) if low else TRUE
            return self.all_of([held, self.next(self.until(operands[0], goal, span), low)])
        if operator == "G[]":
            body = self.until(TRUE, goal ^ 1, span, strong) ^ 1
        else:
            body = self.until(TRUE, goal, span, not strong)
        return self.next(body, low) if strong else self.next(body ^ 1, low) ^ 1

    def _past(self, operator: str, operands: list[int], rules: list[int]) -> int:
        dual = operator == "H"  # H p is !O !p
        operands = [TRUE, operands[0] ^ dual] if operator in "OH" else operands
        memory = self.atom(Memory(tuple(operands)))
        now = (
            operands[0] if operator == "Y" else self.any_of([operands[1], self.all_of([operands[0], memory])])
        )
        ways = [self.all_of([now ^ value, self.next(memory ^ value ^ 1) ^ 1]) for value in (0, 1)]
        rules += [memory ^ 1, self.always(self.any_of(ways))]
        return memory if operator == "Y" else now ^ dual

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
            case "X" | "WX", [a]:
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
