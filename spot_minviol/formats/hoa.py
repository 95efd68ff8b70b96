"""One HOA automaton as a system.

Spot's parser would lose the labels of dead ends, the several initial states and the weights, and it
trusts the declared sizes. So the header is read here, and the body by the compiled scanner.
"""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from .. import _core
from ..model import caps
from ..model.errors import InputError
from ..model.limits import Limits
from ..model.system import NONE, Label, TransitionSystem, closed_label
from .hoa_header import Header, HoaError, unescape
from .hoa_labels import LabelReader

WEIGHTS = "minviol-weights"


class Source(NamedTuple):
    """The UTF-8 text of an automaton, and where it starts."""

    text: bytes
    file: str | None = None
    line: int = 1


@contextmanager
def reading(source: Source) -> Iterator[None]:
    try:
        yield
    except HoaError as error:
        cause, offset = error.args
        raise InputError(cause, source.file, source.line + source.text.count(b"\n", 0, offset)) from None


def read_hoa(source: Source, limits: Limits, with_costs: bool = True) -> TransitionSystem | None:
    """None for an alternating automaton."""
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
        (offsets, targets, edge_labels, state_labels, costs), raw_labels, raw_names, file_order = body
        labels = [
            Label(
                reader.read(text, offset)
                if isinstance(text, bytes)
                else closed_label(text or 0, count).cubes,
                marks,
            )
            for text, marks, offset in raw_labels
        ]
        _relabel_dead_ends(offsets, state_labels, labels, count)
        names: list[int | str] | range = range(len(state_labels))
        if raw_names:
            names = list(names)
            for state, name in raw_names:
                names[state] = unescape(name)
        if with_costs and WEIGHTS in header.items:
            costs = _costs(header, len(targets), file_order)
        return TransitionSystem(
            *(offsets, targets, edge_labels, state_labels, costs, header.props, labels),
            *(
                list(dict.fromkeys(header.initial)),
                names,
                header.sets,
                header.acceptance,
                header.string("name"),
            ),
        )


def _relabel_dead_ends(
    offsets: "array[int]", state_labels: "array[int]", labels: list[Label], props: int
) -> None:
    """Spot prints a dead end as `State: [f]`, meaning that it has no label."""
    if all(label.cubes for label in labels):
        return
    labels.append(closed_label(0, props))
    for state, label in enumerate(state_labels):
        if offsets[state] == offsets[state + 1] and not labels[label].cubes:
            state_labels[state] = len(labels) - 1


def weight_texts(header: Header, edges: int) -> list[str]:
    texts = (header.string(WEIGHTS) or "").split()
    if len(texts) != edges:
        raise HoaError(
            f"{WEIGHTS}: has {len(texts)} numbers for {edges} edges", header.items[WEIGHTS][0].offset
        )
    return texts


def _costs(header: Header, edges: int, file_order: "array[int]") -> "array[float]":
    texts = weight_texts(header, edges)
    values = {}
    for text in set(texts):
        try:
            values[text] = float(text)
        except ValueError:
            values[text] = -1
    if wrong := sorted(text[:30] for text, value in values.items() if not 0 <= value <= caps.COST):
        cause = f"a cost must be a number between 0 and {caps.COST:g}, but is {wrong[0]!r}"
        raise HoaError(cause, header.items[WEIGHTS][0].offset)
    costs = array("d", map(values.__getitem__, texts))
    return array("d", map(costs.__getitem__, file_order)) if file_order else costs
