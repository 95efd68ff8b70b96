"""One HOA automaton as a system.

Spot's parser would lose the labels of dead ends, the several initial states and the weights, and it
trusts the declared sizes. So the header is read here, and the body by the compiled scanner.
"""

from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from itertools import compress
from typing import NamedTuple, TypeVar

from ... import _core
from ...base import caps
from ...base.errors import InputError
from ...model.amounts import cost
from ...model.limits import Limits
from ...model.system import NONE, Label, TransitionSystem, closed_label
from .arenas import game_headers, header_warnings
from .durations import DURATIONS, SPEED, parse_duration, with_header_time
from .header import Header, HoaError, unescape
from .labels import LabelReader
from .stream import Source

WEIGHTS, COMPONENTS = "minviol-weights", "minviol-components"
T = TypeVar("T")


@contextmanager
def reading(source: Source) -> Iterator[None]:
    try:
        yield
    except HoaError as error:
        cause, offset = error.args
        raise InputError(cause, source.file, source.line + source.text.count(b"\n", 0, offset)) from None


class Scan(NamedTuple):
    header: Header
    system: TransitionSystem  # without costs
    places: Sequence[int] | None  # of each edge in the file; None if that is its own
    listed_edges: int  # with those labelled [f]

    def weights(self, parse: Callable[[str], T], key: str = WEIGHTS) -> Iterator[T]:
        """Of a header with a number for each edge. Each distinct number is parsed once."""
        texts, edges = (self.header.string(key) or "").split(), self.listed_edges
        offset = self.header.items[key][0].offset
        if len(texts) != edges:
            raise HoaError(f"{key}: has {len(texts)} numbers for {edges} edges", offset)
        try:
            values = {text: parse(text) for text in dict.fromkeys(texts)}
        except InputError as error:
            raise HoaError(f"{key}: {error.cause}", offset) from None
        return map(values.__getitem__, texts if self.places is None else map(texts.__getitem__, self.places))


def read_hoa(source: Source, limits: Limits) -> TransitionSystem | None:
    """None for an alternating automaton."""
    scan = scan_hoa(source, limits)
    if scan is None:
        return None
    system = scan.system
    keys = scan.header.items
    with reading(source):
        # Beside components, the weights are rewards.
        if WEIGHTS in keys and COMPONENTS not in keys:
            system = replace(system, costs=array("d", scan.weights(_cost)))
        if DURATIONS in keys or SPEED in keys:
            times = scan.weights(parse_duration, DURATIONS) if DURATIONS in keys else None
            system = with_header_time(system, scan.header, times)
    return system


def _cost(text: str) -> float:
    try:
        return cost(Decimal(text))
    except InvalidOperation:
        return cost(text)


def scan_hoa(source: Source, limits: Limits) -> Scan | None:
    with reading(source):
        header = Header(source.text)
        reader, count = LabelReader(header), len(header.props)
        declared = NONE if header.states is None else header.states
        known = max(header.initial, default=-1) + 1
        if header.alternating:
            return None
        if max(known, header.states or 0) > len(source.text):
            raise HoaError(
                "the automaton is cut off: it is too short for its number of states", len(source.text)
            )
        try:
            body = _core.scan_hoa_body(
                source.text, header.body_offset, declared, known, count, header.sets, caps.STATES, limits.poll
            )
        except ValueError as error:
            raise HoaError(*error.args) from None
        if body is None:
            return None
        arrays, raw_labels, raw_names, file_order = body
        labels = [
            Label(
                reader.read(text, offset)
                if isinstance(text, bytes)
                else closed_label(text or 0, count).cubes,
                marks,
            )
            for text, marks, offset in raw_labels
        ]
        names: list[int | str] | range = range(len(arrays[0]) - 1)
        if raw_names:
            names = list(names)
            for state, name in raw_names:
                names[state] = unescape(name)
        initial, title = list(dict.fromkeys(header.initial)), header.string("name")
        system = TransitionSystem(
            *arrays,
            header.props,
            labels,
            initial,
            names,
            header.sets,
            header.acceptance,
            title,
            warnings=header_warnings(header),
            game=game_headers(header),
        )
        places: Sequence[int] | None = file_order or None
        listed_edges = len(system.targets)
        if not all(label.cubes for label in labels):
            from .false_labels import without_false_labels

            system, kept = without_false_labels(system, source.text)
            if kept is not None:
                places = array("I", compress(places or range(listed_edges), kept))
        return Scan(header, system, places, listed_edges)
