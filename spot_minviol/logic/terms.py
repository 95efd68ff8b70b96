"""Comparisons of linear terms, such as `abs(prev(speed) - speed) <= 10`, as plain data."""

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

RELATIONS: dict[str, Callable[[Fraction, int], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Reading(NamedTuple):
    """A signal's value, `back` steps ago. Before step 0 it is what it is at step 0."""

    signal: str
    back: int = 0


class Call(NamedTuple):
    function: str  # abs, min or max
    operands: tuple["Term", ...]


class Term(NamedTuple):
    """The constant, plus each part times its factor."""

    constant: Fraction
    parts: tuple[tuple[Fraction, Reading | Call], ...] = ()

    def readings(self) -> Iterator[Reading]:
        for _, part in self.parts:
            if isinstance(part, Reading):
                yield part
            else:
                for operand in part.operands:
                    yield from operand.readings()

    def value(self, read: Callable[[Reading], Fraction]) -> Fraction:
        total = self.constant
        for factor, part in self.parts:
            total += factor * _value_of(part, read)
        return total


class Comparison(NamedTuple):
    """Says that the term stands in this relation to 0."""

    term: Term
    relation: str

    @property
    def readings(self) -> frozenset[Reading]:
        return frozenset(self.term.readings())

    def holds(self, read: Callable[[Reading], Fraction]) -> bool:
        return RELATIONS[self.relation](self.term.value(read), 0)


def _value_of(part: Reading | Call, read: Callable[[Reading], Fraction]) -> Fraction:
    if isinstance(part, Reading):
        return read(part)
    values = [operand.value(read) for operand in part.operands]
    if part.function == "abs":
        return abs(values[0])
    return min(values) if part.function == "min" else max(values)
