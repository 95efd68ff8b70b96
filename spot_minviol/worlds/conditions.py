"""Runs a world's programs while its inputs are unknown. What still depends on them is left as a condition."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from ..model.cubes import ALWAYS, NEVER, Cubes, both, either
from ..model.variables import OPERATIONS, Program

_ON_NUMBERS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "*": operator.mul,
    "min": min,
    "max": max,
    "&": min,
    "|": max,
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}


class Condition(NamedTuple):
    """An input, or "!", "&" or "|" of conditions. Inputs are truths, so no number depends on one."""

    operation: str
    operands: "tuple[Condition, ...]" = ()
    bit: int = 0


Partial = int | Condition


def unknown(prop: int) -> Condition:
    return Condition("input", bit=1 << prop)


def evaluate(program: Program, slots: Sequence[Partial]) -> Partial:
    stack: list[Partial] = []
    for code, argument in program:
        operation = OPERATIONS[code]
        if operation == "number":
            stack.append(argument)
        elif operation == "name":
            stack.append(slots[argument])
        elif operation == "!":
            stack.append(_negated(stack.pop()))
        elif operation == "-":
            stack.append(_applied("*", stack.pop(), -1))
        else:
            right = stack.pop()
            stack.append(_applied(operation, stack.pop(), right))
    return stack.pop()


def cubes_where(value: Partial, truth: bool = True) -> Cubes:
    if isinstance(value, int):
        return ALWAYS if bool(value) == truth else NEVER
    if value.operation == "input":
        return ((value.bit, 0),) if truth else ((0, value.bit),)
    if value.operation == "!":
        return cubes_where(value.operands[0], not truth)
    parts = [cubes_where(operand, truth) for operand in value.operands]
    if (value.operation == "&") == truth:
        return reduce(both, parts)
    return either(cube for part in parts for cube in part)


def _negated(value: Partial) -> Partial:
    if isinstance(value, int):
        return int(not value)
    return value.operands[0] if value.operation == "!" else Condition("!", (value,))


def _applied(operation: str, left: Partial, right: Partial) -> Partial:
    if isinstance(left, int) and isinstance(right, int):
        return int(_ON_NUMBERS[operation](left, right))
    if operation == "!=":
        return _applied("==", left, _negated(right))
    if operation == "==":
        neither = _applied("&", _negated(left), _negated(right))
        return _applied("|", _applied("&", left, right), neither)
    deciding = int(operation == "|")
    if deciding in (left, right):
        return deciding
    if isinstance(left, int):
        return right
    if isinstance(right, int):
        return left
    earlier = left.operands if left.operation == operation else (left,)
    return Condition(operation, (*earlier, right))
