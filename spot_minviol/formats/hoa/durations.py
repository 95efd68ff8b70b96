"""A system's time in the headers of HOA."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from itertools import compress, count

from ... import _core
from ...base.errors import InputError
from ...model import durations
from ...model.amounts import number_text, plain
from ...model.system import TransitionSystem
from ...model.timing import WAIT, exact_seconds
from .header import Header, HoaError

DURATIONS, SPEED = "minviol-durations", "minviol-speed"
_WAIT = "wait"


def time_headers(times: Sequence[int], speed: float | None) -> list[str]:
    texts = {time: _WAIT if time == WAIT else number_text(exact_seconds(time)) for time in set(times)}
    lines = [f'{DURATIONS}: "{" ".join(map(texts.__getitem__, times))}"']
    if speed is not None:
        lines.append(f'{SPEED}: "{plain(speed)}"')
    return lines


def parse_duration(text: str) -> int:
    return WAIT if text == _WAIT else durations.duration(_number(text))


def with_header_time(
    system: TransitionSystem, header: Header, times: Iterable[int] | None
) -> TransitionSystem:
    """`times` are those of the edges, if the header lists them."""
    from ...worlds.timing import with_time

    if times is not None:
        system = replace(system, stated=durations.Stated(array("I", times)))
        _require_waits_to_be_loops(system, header)
    text = header.string(SPEED)
    if text is None:
        return with_time(system, None)
    try:
        return with_time(system, durations.speed(_number(text)))
    except InputError as error:
        raise HoaError(f"{SPEED}: {error.cause}", header.items[SPEED][0].offset) from None


def _require_waits_to_be_loops(system: TransitionSystem, header: Header) -> None:
    from ...worlds.timing import edge_text

    assert system.stated
    loops = _core.loops_as_waits(system.offsets, system.targets)
    for edge in compress(count(), map(WAIT.__eq__, system.stated.durations)):
        if loops[edge] != WAIT:
            cause = f"{DURATIONS}: {edge_text(system, edge)} is no loop, so it cannot be a wait"
            raise HoaError(cause, header.items[DURATIONS][0].offset)


def _number(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text
