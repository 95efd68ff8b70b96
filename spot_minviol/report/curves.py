"""The signals of a timeline: numbers as lines among their thresholds, and named values as bands."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ..logic.terms import Reading, Term
from ..model.signals import NAMED, Value, shown_value
from ..model.theory import Row, Theory
from .lanes import Axis, Span
from .signals import by_name

MOST_SIGNALS = 100
_MOST_POINTS, _MOST_THRESHOLDS, _MOST_TINTS = 1_000, 60, 6
_FEW_VALUES = 16  # so few are spaced evenly: to scale, 81 could not be told from a threshold of 80
_LINE, _MOST_LINES = 0.8, 8  # the height of a label in rem, and of a curve in labels
_FEW_SIGNALS, _LINES_AMONG_MANY = 10, 5
_CHARACTER = 0.9  # of a label, in percent of the track


class Threshold(NamedTuple):
    top: float  # in percent
    text: str
    atoms: list[str]
    has_room: bool  # for its label, beside all the others


class Label(NamedTuple):
    left: float
    top: float
    text: str


class Curve(NamedTuple):
    name: str
    atoms: list[str]  # that read it
    height: float  # in rem
    points: str  # in a box of 100 by 100
    thresholds: list[Threshold]
    labels: list[Label]
    extent: str  # of its values, if some have no room for a label
    is_to_scale: bool


class Band(NamedTuple):
    name: str
    atoms: list[str]
    spans: list[tuple[Span, int]]  # with their tints


def draw(theory: Theory, rows: Sequence[Row], axis: Axis) -> tuple[list[Band], list[Curve]]:
    readers: dict[str, list[str]] = {signal.name: [] for signal in theory.signals}
    for name, atom in theory.atoms.items():
        for signal_name in {reading.signal for reading in atom.readings}:
            readers[signal_name].append(name)
    bands, curves = [], []
    for signal in by_name(theory)[:MOST_SIGNALS]:
        values = [row[theory.columns[signal.name]] for row in rows]
        if signal.kind == NAMED:
            bands.append(_band(signal.name, readers[signal.name], values, axis))
        else:
            numbers = [theory.number(value) for value in values]
            curves.append(_curve(theory, signal.name, readers[signal.name], numbers, axis))
    return bands, curves


def _band(name: str, atoms: list[str], values: list[Value], axis: Axis) -> Band:
    texts = list(map(str, values))
    tints = {text: at % _MOST_TINTS for at, text in enumerate(dict.fromkeys(texts))}
    return Band(name, atoms, [(span, tints[span.text]) for span in axis.lane(name, texts).spans])


def _curve(theory: Theory, name: str, atoms: list[str], values: list[Fraction], axis: Axis) -> Curve:
    atoms_at: dict[Fraction, list[str]] = {}
    for atom in atoms:
        for level in _zeros(theory.atoms[atom].term):
            atoms_at.setdefault(level, []).append(atom)
    levels = sorted({*values, *atoms_at})
    most_lines = _MOST_LINES if len(theory.signals) <= _FEW_SIGNALS else _LINES_AMONG_MANY
    lines = min(max(len(levels), 2), most_lines)
    is_to_scale = len(levels) <= 2 or len(set(values)) > _FEW_VALUES
    top_of = _scale(levels, 50 / lines, is_to_scale)
    thresholds = []
    last_label = -100.0
    for level in sorted(atoms_at, reverse=True)[:_MOST_THRESHOLDS]:
        has_room = top_of(level) - last_label >= 90 / lines
        if has_room:
            last_label = top_of(level)
        thresholds.append(Threshold(top_of(level), str(shown_value(level)), atoms_at[level], has_room))
    points, labels = [], []
    for first, end, value in _stretches(values):
        left, right, top, text = axis.at(first), axis.at(end), top_of(value), str(shown_value(value))
        points.append(f"{left},{top} {right},{top}")
        if right - left >= _CHARACTER * (len(text) + 1):
            labels.append(Label(round((left + right) / 2, 2), top, text))
    extent = "" if len(labels) == len(points) else f"{shown_value(min(values))} to {shown_value(max(values))}"
    return Curve(
        name, atoms, round(lines * _LINE, 1), " ".join(points), thresholds, labels, extent, is_to_scale
    )


def _stretches(values: list[Fraction]) -> list[tuple[int, int, Fraction]]:
    """Of equal values. Where they are too many, each part of the run shows its lowest and its highest."""
    stretches, first = [], 0
    for value, run in groupby(values):
        end = first + len(list(run))
        stretches.append((first, end, value))
        first = end
    if len(stretches) <= _MOST_POINTS:
        return stretches
    stride = -(-2 * len(stretches) // _MOST_POINTS)
    extremes = set()
    for start in range(0, len(stretches), stride):
        part = stretches[start : start + stride]
        extremes |= {min(part, key=lambda each: each[2]), max(part, key=lambda each: each[2])}
    return sorted(extremes)


def _scale(levels: list[Fraction], margin: float, is_to_scale: bool) -> Callable[[Fraction], float]:
    ranks = {level: rank for rank, level in enumerate(levels)}

    def top_of(level: Fraction) -> float:
        if len(levels) == 1:
            return 50
        if not is_to_scale:
            share = ranks[level] / (len(levels) - 1)
        else:
            share = float((level - levels[0]) / (levels[-1] - levels[0]))
        return round(100 - margin - (100 - 2 * margin) * share, 1)

    return top_of


def _zeros(term: Term) -> list[Fraction]:
    """The values of its one signal at which the term is 0, if it is linear or the `abs` of such a term."""
    if len(term.parts) != 1 or not term.parts[0][0]:
        return []
    factor, part = term.parts[0]
    level = -term.constant / factor
    if isinstance(part, Reading):
        return [level]
    if part.function != "abs" or level < 0:
        return []
    inner = part.operands[0]
    return [
        zero for side in {level, -level} for zero in _zeros(inner._replace(constant=inner.constant - side))
    ]
