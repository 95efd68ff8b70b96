"""Finds out what a system file holds, and reads it."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from ..base import caps
from ..base.bdds import Automaton
from ..base.errors import InputError, located
from ..model.limits import Limits
from ..model.system import TransitionSystem
from .choices import Choices
from .documents import parse_document
from .files import PathLike, chunks, decode, file_name, gather, marked_encoding, require_at_most, too_large
from .hoa.stream import Source, first_word, split_stream
from .kinds import (
    AUTOMATON,
    DOT,
    GML,
    GRAPHML,
    SPOT_FORMATS,
    SYSTEM,
    binary_kind,
    by_content,
    by_suffix,
    kind_of,
    require_role,
)
from .system_documents import require_no_attributes, starting_at, system_in

_GRAPHS = (GRAPHML, GML, DOT)
_HOA_STARTS = (b"HOA:", b"--ABORT--")
_AS_WRITTEN, _HEAD = Choices(), 1 << 16


def read_systems(
    path: PathLike, encoding: str | None, choices: Choices = _AS_WRITTEN, limits: Limits | None = None
) -> Iterator[TransitionSystem | InputError]:
    """Each system of a stream as it arrives, or what is wrong with it."""
    try:
        for source in sources(path, encoding):
            try:
                yield from _systems_in(source, path, encoding, choices, limits or Limits())
            except InputError as error:
                yield error
    except InputError as error:
        yield error


def read_system(
    path: PathLike, encoding: str | None, choices: Choices = _AS_WRITTEN, limits: Limits | None = None
) -> TransitionSystem:
    systems = _systems_in(only_source(path, encoding), path, encoding, choices, limits or Limits())
    if len(systems) != 1:
        raise InputError(f"expected one system, but found {len(systems)}", file_name(path))
    return systems[0]


def read_automaton(path: PathLike, encoding: str | None) -> Automaton:
    from .spot_objects import automaton_in

    source = only_source(path, encoding)
    _require_utf8(source)
    return automaton_in(source, Limits())


def only_source(path: PathLike, encoding: str | None) -> Source:
    found = sources(path, encoding)
    source = next(found)
    if (extra := next(found, None)) is not None:
        raise InputError("expected one automaton, but more text follows it", extra.file, extra.line)
    return source


def sources(path: PathLike, encoding: str | None) -> Iterator[Source]:
    """At least one. HOA in UTF-8 is streamed, and anything else is read to its end first."""
    name, pieces, head = file_name(path), chunks(path, caps.AUTOMATON_BYTES), b""
    while len(head) < 64 and b"--END--" not in head and (piece := next(pieces, None)):
        head += piece
    if kind := binary_kind(path, head):
        with located(name):
            require_role(kind, SYSTEM)
    if path == "-" and not head:
        raise InputError("no system: standard input is empty; name a file, or use --free to allow every word")
    streamed = not encoding and marked_encoding(head) in (None, "utf-8-sig")
    if (
        streamed
        and first_word(head.removeprefix(codecs.BOM_UTF8)) in (*_HOA_STARTS, b"")
        and by_suffix(path) not in _GRAPHS
    ):
        pieces = chain([head.removeprefix(codecs.BOM_UTF8)], pieces)
    else:
        cap = caps.AUTOMATON_BYTES if _may_be_automaton(head, encoding) else caps.DOCUMENT_BYTES
        require_at_most(path, cap)
        head = decode(gather(pieces, cap, name, head), name, encoding).encode(errors="replace")
        if first_word(head) not in _HOA_STARTS:
            yield Source(head, name)
            return
        pieces = iter([head])
    del head
    empty = True
    for source in split_stream(pieces, name):
        empty = False
        yield source
    if empty:
        raise InputError("the file holds no complete automaton", name)


def _may_be_automaton(head: bytes, encoding: str | None) -> bool:
    try:
        start = head[:_HEAD].decode(marked_encoding(head) or encoding or "utf-8", "replace")
    except (LookupError, UnicodeError):  # decode() names the cause
        return True
    return not start.strip() or by_content(start) is AUTOMATON


def _systems_in(
    source: Source, path: PathLike, encoding: str | None, choices: Choices, limits: Limits
) -> list[TransitionSystem]:
    head = source.text[:_HEAD].decode(errors="replace")
    if source.line > 1 or first_word(source.text) == b"HOA:":
        kind = AUTOMATON
    else:
        kind = kind_of(path, source.text.decode(errors="replace"), SYSTEM)
    with located(source.file, _first_line(source) if source.line > 1 else None):
        require_role(kind, SYSTEM)
        if kind is AUTOMATON:
            if source.line == 1 and not re.match(SPOT_FORMATS, head):
                raise InputError("expected an automaton, starting with 'HOA: v1'", line=1)
            require_no_attributes(choices)
            _require_utf8(source)
            return [_started(system, choices, source) for system in _automata_in(source, limits)]
        if len(source.text) > caps.DOCUMENT_BYTES:
            raise InputError(too_large(caps.DOCUMENT_BYTES))
        _require_utf8(source)
        if kind not in _GRAPHS:
            document = parse_document(source.text.decode(), kind)
            return [system_in(document, path, encoding, choices, limits, read_robot=read_system)]
        from .maps.attributes import from_networkx
        from .maps.graph_files import READERS

        return [from_networkx(READERS[kind](source.text.decode()), choices, True)]


def _automata_in(source: Source, limits: Limits) -> Iterator[TransitionSystem]:
    """HOA goes to our reader even among other formats, since Spot would drop its weights."""
    from .hoa.reader import read_hoa

    from_hoa = first_word(source.text) in (b"HOA:", b"")
    if from_hoa or b"HOA:" not in source.text:
        pieces = [source]
    else:
        from .hoa.spot_texts import split_automata

        pieces = list(split_automata(source))
    for piece in pieces:
        if first_word(piece.text) in (b"HOA:", b"") and (system := read_hoa(piece, limits)):
            yield system
        else:
            yield from _read_by_spot(piece, limits)


def _read_by_spot(source: Source, limits: Limits) -> Iterator[TransitionSystem]:
    from .hoa.spot_parser import parse_with_spot
    from .spot_objects import from_printed

    for found in parse_with_spot(source, limits):
        yield replace(from_printed(found.hoa, limits), initial=found.starts, warnings=found.warnings)


def _started(system: TransitionSystem, choices: Choices, source: Source) -> TransitionSystem:
    if not (system := starting_at(system, choices.initial)).initial:
        raise InputError(
            "the system has no initial state: Start: is missing, and so is --initial",
            line=_first_line(source),
        )
    return system


def _first_line(source: Source) -> int:
    """In a stream, an automaton's text starts right after the --END-- of the one before."""
    head = source.text[:_HEAD]
    return source.line + head.count(b"\n", 0, len(head) - len(head.lstrip()))


def _require_utf8(source: Source) -> None:
    try:
        if not source.text.isascii():
            decode(source.text, source.file or "", None)
    except InputError as error:
        error.line = (error.line or 1) + source.line - 1
        raise
