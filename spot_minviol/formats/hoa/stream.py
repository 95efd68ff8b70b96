"""Cuts a stream into automata, each as soon as it is complete."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...base import caps
from ...base.errors import InputError
from ..files import too_large
from .header import STRING, HoaError, comment_end, tokens

_END, _ABORT, _NEXT = b"--END--", b"--ABORT--", b"\nHOA:"
_LANDMARK = re.compile(
    STRING + rb'|"|/\*|--END--|(?<![\w.@-])[A-Za-z_@][\w.-]*?--ABORT--|--ABORT--|\nHOA:', re.DOTALL
)


class Source(NamedTuple):
    """The UTF-8 text of an automaton, and where it starts."""

    text: bytes
    file: str | None = None
    line: int = 1


def first_word(text: bytes) -> bytes | None:
    """The first token outside comments; None if there is none."""
    try:
        token = next(tokens(text), None)
    except HoaError:
        return b""
    return token[0] if token else None


def split_stream(pieces: Iterator[bytes], file: str) -> Iterator[Source]:
    """Aborted automata are left out. One that is cut off ends where the next begins."""
    pending, line = bytearray(), 1
    for piece in pieces:
        searched = max(0, len(pending) - len(_ABORT))
        pending += piece
        del piece
        while end := _boundary(pending, searched):
            text, searched = bytes(memoryview(pending)[:end]), 0
            del pending[:end]
            if not text.endswith(_ABORT) and first_word(text) is not None:
                yield Source(text, file, line)
            line += text.count(b"\n")
        if len(pending) > caps.AUTOMATON_BYTES:
            raise InputError(too_large(caps.AUTOMATON_BYTES), file)
    if first_word(rest := bytes(pending).rstrip(b"\x1a")) is not None:
        yield Source(rest, file, line)


def _boundary(text: bytearray, searched: int) -> int | None:
    if (end := text.find(_END, searched)) < 0 and text.find(_ABORT, searched) < 0:
        return None
    start = text.find(b"HOA:", 0, end)
    plain = end >= 0 and all(text.find(mark, 0, end) < 0 for mark in (b"/", b"\\", _ABORT))
    if plain and text.find(_NEXT, start, end) < 0 and not text[: max(start, 0)].strip():
        last_quote = text.rfind(b'"', 0, end)
        if text.count(b'"', 0, last_quote + 1) % 2 == 0:
            return end + len(_END)
    at: int | None = 0
    while at is not None and (mark := _LANDMARK.search(text, at)):
        if mark[0] in (_END, _ABORT):
            return mark.end()
        if mark[0] == _NEXT and mark.start() > 0 and first_word(bytes(text[: mark.start()])) is not None:
            return mark.start()
        at = None if mark[0] == b'"' else comment_end(text, mark.start()) if mark[0] == b"/*" else mark.end()
    return None
