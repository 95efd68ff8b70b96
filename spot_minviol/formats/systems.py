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
from .documents import parse_document, table
from .files import PathLike, chunks, decode, file_name, gather, marked_encoding, suffix, too_large
from .hoa.reader import Source, read_hoa
from .hoa.spot_parser import parse_with_spot
from .hoa.stream import first_word, split_stream
from .maps.graph import read_graph
from .maps.grid import read_grid
from .spot_objects import automaton_in, from_printed

SPOT_FORMATS = rb"\s*(/\*|HOA:|never\b|D[RS]A\s|\d+\s+\d)"
AUTOMATON_SUFFIXES = (".hoa", ".never", ".dstar", ".lbtt")


def read_systems(path: PathLike, encoding: str | None) -> Iterator[TransitionSystem | InputError]:
    """Each system of a stream as it arrives, or what is wrong with it."""
    try:
        for source in sources(path, encoding):
            try:
                yield from _systems_in(source, path, encoding)
            except InputError as error:
                yield error
    except InputError as error:
        yield error


def read_system(path: PathLike, encoding: str | None) -> TransitionSystem:
    systems = _systems_in(only_source(path, encoding), path, encoding)
    if len(systems) != 1:
        raise InputError(f"expected one system, but found {len(systems)}", file_name(path))
    return systems[0]


def read_automaton(path: PathLike, encoding: str | None) -> Automaton:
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
    streamed = not encoding and marked_encoding(head) in (None, "utf-8-sig")
    if streamed and first_word(head.removeprefix(codecs.BOM_UTF8)) in (b"HOA:", b""):
        pieces = chain([head.removeprefix(codecs.BOM_UTF8)], pieces)
    else:
        head = decode(gather(pieces, caps.AUTOMATON_BYTES, name, head), name, encoding).encode(
            errors="replace"
        )
        if first_word(head) != b"HOA:":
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


def _systems_in(source: Source, path: PathLike, encoding: str | None) -> list[TransitionSystem]:
    limits = Limits()
    with located(source.file):
        if not re.match(SPOT_FORMATS, source.text) and source.line == 1:
            return [_read_document(source, path, encoding)]
        _require_utf8(source)
        system = read_hoa(source, limits) if first_word(source.text) in (b"HOA:", b"") else None
        if system is None:
            return [
                replace(from_printed(found.hoa, limits), initial=found.starts, warnings=found.warnings)
                for found in parse_with_spot(source, limits)
            ]
        if not system.initial:
            raise InputError("the system has no initial state: Start: is missing", line=source.line)
        return [system]


def _require_utf8(source: Source) -> None:
    try:
        if not source.text.isascii():
            decode(source.text, source.file or "", None)
    except InputError as error:
        error.line = (error.line or 1) + source.line - 1
        raise


def _read_document(source: Source, path: PathLike, encoding: str | None) -> TransitionSystem:
    if suffix(path) in AUTOMATON_SUFFIXES:
        raise InputError("expected an automaton, starting with 'HOA: v1'", line=1)
    if re.match(rb"\s*type\s+octile", source.text):
        raise InputError("a map has no start or regions: name it as `map` in the [grid] table of a TOML file")
    if len(source.text) > caps.DOCUMENT_BYTES:
        raise InputError(too_large(caps.DOCUMENT_BYTES))
    document = table(parse_document(source.text.decode(), suffix(path)), "a system")
    if "spec" in document:
        raise InputError("this is a mission, not a system")
    if "grid" not in document:
        return read_graph(document)
    if extra := [key for key in document if key != "grid"]:
        raise InputError(f"a system with [grid] has no other keys, but {extra[0]!r} is given")
    return read_grid(document["grid"], path, encoding)
