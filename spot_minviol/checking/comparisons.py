"""Which comparisons of a signal can hold together, found by trying values on each side of each root."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor
from typing import NamedTuple

from ..logic.terms import Call, Comparison, Term
from ..model.problem import Problem
from ..model.signals import NAMED, Signal
from ..model.theory import Theory

_ZERO = Term(Fraction(0))


class Consistency(NamedTuple):
    """The atoms of one signal, as a mask, and the sets of them that some value makes true."""

    atoms: int
    possible: frozenset[int]


def consistencies(problem: Problem) -> list[Consistency]:
    theory = problem.theory
    if theory is None:
        return []
    by_signal: dict[str, dict[int, Comparison]] = {}
    for bit, name in enumerate(problem.props):
        if name in theory.atoms and theory.atoms[name].readings:
            by_signal.setdefault(min(theory.atoms[name].readings).signal, {})[1 << bit] = theory.atoms[name]
    found = []
    for name, atoms in by_signal.items():
        samples = _samples(theory, theory.signals[theory.columns[name]], list(atoms.values()))
        found.append(Consistency(sum(atoms), frozenset(_true_at(atoms, number) for number in samples)))
    return found


def _true_at(atoms: dict[int, Comparison], number: Fraction) -> int:
    return sum(mask for mask, atom in atoms.items() if atom.holds(lambda _: number))


def _samples(theory: Theory, signal: Signal, atoms: list[Comparison]) -> list[Fraction]:
    if signal.kind == NAMED and signal.is_inferred:
        unnamed = Fraction(-1)
        return [*map(theory.number, signal.values), unnamed]
    if signal.values:
        return [theory.number(value) for value in signal.values if signal.allows(value)]
    points = {end for end in (signal.low, signal.high) if end is not None}
    for atom in atoms:
        points |= _crossings(atom.term, _ZERO)
    padded = _padded(points)
    between = [(low + high) / 2 for low, high in pairwise(padded)]
    whole = [Fraction(near) for point in padded for near in (floor(point) + 1, ceil(point) - 1)]
    return list(filter(signal.allows, [*padded, *between, *whole]))


def _padded(points: set[Fraction]) -> list[Fraction]:
    ordered = sorted(points) or [Fraction(0)]
    return [ordered[0] - 1, *ordered, ordered[-1] + 1]


def _crossings(first: Term, second: Term) -> set[Fraction]:
    """Points between which both terms are straight, and neither overtakes the other."""

    def gap(number: Fraction) -> Fraction:
        return first.value(lambda _: number) - second.value(lambda _: number)

    points = {*_bends(first), *_bends(second)}
    for low, high in pairwise(_padded(points)):
        if rise := gap(high) - gap(low):
            points.add(low - gap(low) * (high - low) / rise)
    return points


def _bends(term: Term) -> Iterator[Fraction]:
    for _, part in term.parts:
        if isinstance(part, Call):
            for first, second in combinations([*part.operands, _ZERO], 2):
                yield from _crossings(first, second)
