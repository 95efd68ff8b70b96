"""Comparisons of one signal with constants. They need no solver, only the order of the constants.

`level > 80` and `level >= 20` cut the numbers into three *cells*, in each of which both keep their truth.
A letter can be given values just if it agrees with some cell.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise
from math import ceil, floor

from ..logic.terms import Call, Reading, Term
from .signals import INT, NAMED, Signal, Value
from .theory import Theory

Line = tuple[Fraction, Fraction]  # slope and offset
Truths = tuple[bool, ...]


class Cells:
    def __init__(self, theory: Theory, signal: Signal, atoms: list[str]) -> None:
        """The atoms read only this signal, at the present step."""
        self.atoms = atoms
        comparisons = [theory.atoms[name] for name in atoms]
        if signal.kind == NAMED and signal.is_inferred:
            samples: list[Value] = [*signal.values, next(other_names(theory))]
        elif signal.values:
            samples = list(signal.values)
        else:
            samples = list(_numbers(signal, [comparison.term for comparison in comparisons]))
        self.values: dict[Truths, Value] = {}  # the first sample of each cell
        for sample in filter(signal.allows, samples):
            number = theory.number(sample)
            truths = tuple(each.holds(lambda _, number=number: number) for each in comparisons)  # type: ignore[misc]
            self.values.setdefault(truths, sample)
        self.in_order = sorted(self.values, key=lambda truths: theory.number(self.values[truths]))

    def value_in(self, true: Collection[str]) -> Value | None:
        """For a letter. None if its atoms contradict each other."""
        return self.values.get(tuple(atom in true for atom in self.atoms))


@lru_cache(maxsize=8)
def cells_of(theory: Theory) -> dict[str, Cells]:
    """Of each signal, by the atoms that read it alone."""
    own_atoms: dict[str, list[str]] = {signal.name: [] for signal in theory.signals}
    for name, atom in theory.atoms.items():
        if len(atom.readings) == 1 and not min(atom.readings).back:
            own_atoms[min(atom.readings).signal].append(name)
    return {signal.name: Cells(theory, signal, own_atoms[signal.name]) for signal in theory.signals}


def other_names(theory: Theory) -> Iterator[str]:
    """For the values of an inferred signal that no spec names."""
    for number in count(1):
        name = "other" if number == 1 else f"other {number}"
        if name not in theory.codes:
            yield name


def _numbers(signal: Signal, terms: list[Term]) -> Iterator[Fraction]:
    """Some in each cell. Round ones between two thresholds come first, since they read best."""
    thresholds = {-offset / slope for term in terms for slope, offset in _lines(term) if slope}
    thresholds.update(end for end in (signal.low, signal.high) if end is not None)
    points = sorted(thresholds) or [Fraction(0)]
    margin = _roundest(abs(points[-1]) / 20, abs(points[-1]) / 4) if points[-1] else Fraction(1)
    margin = max(margin, Fraction(1))
    if Fraction(0) not in thresholds:
        yield Fraction(0)
    for low, high in pairwise([points[0] - 2 * margin, *points, points[-1] + 2 * margin]):
        yield _roundest(low, high)
    yield from points
    if signal.kind == INT:
        for point in points:
            yield from map(Fraction, (floor(point) + 1, ceil(point) - 1))


def _roundest(low: Fraction, high: Fraction) -> Fraction:
    """A number strictly between the two, with few digits, and near their middle."""
    middle = (low + high) / 2
    unit = Fraction(10) ** len(str(ceil(high - low)))
    while not low < round(middle / unit) * unit < high:
        unit /= 10
    return round(middle / unit) * unit


def _lines(term: Term) -> set[Line]:
    """Everywhere the term equals one of these. As it is continuous, its sign changes only at their roots."""
    lines = {(Fraction(0), term.constant)}
    for factor, part in term.parts:
        lines = {
            (slope + factor * own_slope, offset + factor * own_offset)
            for slope, offset in lines
            for own_slope, own_offset in _lines_of_part(part)
        }
    return lines


def _lines_of_part(part: Reading | Call) -> set[Line]:
    if isinstance(part, Reading):
        return {(Fraction(1), Fraction(0))}
    lines = {line for operand in part.operands for line in _lines(operand)}
    if part.function == "abs":
        lines |= {(-slope, -offset) for slope, offset in lines}
    return lines
