"""Missions in TOML, JSON, YAML or a spreadsheet, or as one formula a line."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any
from warnings import warn

from ...base import caps
from ...base.errors import InputError, located, shown
from ...model.spec import Spec, as_mission
from ..documents import Document, parse_document, table
from ..files import (
    PathLike,
    beside,
    decode,
    file_name,
    marked_encoding,
    read_bytes,
    read_text,
    suffix,
)
from ..kinds import (
    CSV,
    CSV_HEADER,
    FORMULAS,
    JSON,
    MISSION,
    TOML,
    WORKBOOK,
    Kind,
    binary_kind,
    by_suffix,
    kind_of,
    require_formulas,
    require_role,
)
from .contents import KEYS, Contents, Declarations, Entry
from .document_entries import declarations_in, entries_in

_REWARD = r"(?is)\s*([-+]?(?:[\d.][\d.,]*(?:e[-+]?\d+)?|nan|inf))\s*:(.*)"


def read_mission(path: PathLike, encoding: str | None, component: str | None = None) -> list[Spec]:
    contents = read_contents(path, encoding, component)
    if component is not None and not contents.is_fret:
        raise InputError("component picks a part of a FRET project, and this file is none", file_name(path))
    if not contents.specs:
        raise InputError(
            "this file declares signals, but has no specs; give its path as signals=", file_name(path)
        )
    return contents.specs


def read_contents(path: PathLike, encoding: str | None, component: str | None = None) -> Contents:
    """It has specs, declarations or both. Only a FRET project has a use for `component`."""
    name = file_name(path)
    data = read_bytes(path, caps.DOCUMENT_BYTES)
    with located(name):
        kind = binary_kind(path, data)
        if kind is WORKBOOK:
            from .spreadsheets import read_workbook

            return _completed(read_workbook(data, name, partial(_specs, path=path, encoding=encoding)))
        if kind and not data.isascii():
            require_role(kind, MISSION)
        text = data.decode() if kind else _decoded(data, path, encoding)
        kind = kind or kind_of(path, text, MISSION)
        try:
            return _contents_in(text, kind, path, encoding, component)
        except InputError:
            plain_kind = _plain_kind(path, text)
            if plain_kind is not kind:
                with suppress(InputError):
                    return _contents_in(text, plain_kind, path, encoding, component)
            raise


def _plain_kind(path: PathLike, text: str) -> Kind:
    """The kind by the rules of release 1.0. A title or a formula can look like the start of a newer kind."""
    named = by_suffix(path)
    if named is not None and suffix(path) in (".toml", ".json", ".csv", ".tsv", ".ltl"):
        return named
    if re.match(r'\s*(\{\s*"|\[\s*\{)', text):
        return JSON
    if re.search(r"(?m)^[ \t]*(\[|\w+[ \t]*=[^>])", text):
        return TOML
    return CSV if re.search(CSV_HEADER, text) else FORMULAS


def _contents_in(
    text: str, kind: Kind, path: PathLike, encoding: str | None, component: str | None
) -> Contents:
    require_role(kind, MISSION)
    name = file_name(path)
    if kind is FORMULAS:
        return Contents(_formulas(text, name))
    if kind is CSV:
        from .spreadsheets import read_csv

        return _completed(read_csv(text, name, partial(_specs, path=path, encoding=encoding)))
    document = parse_document(text, kind)
    if kind is JSON and not (isinstance(document, dict) and "spec" in document):
        from .fret import is_fret, read_fret

        if is_fret(document):
            specs = _checked(read_fret(document, name, component))
            return Contents(specs, Declarations(specs[0]._signals, specs[0]._inputs), is_fret=True)
    specs = _specs(entries_in(document, text, kind, name), path, encoding)
    return _completed(Contents(specs, declarations_in(document, text, kind)))


def _completed(contents: Contents) -> Contents:
    if contents.specs or not any(contents.declared):
        _checked(contents.specs)
    contents.declared.add_to(contents.specs)
    return contents


def _specs(entries: Iterable[Entry], path: PathLike, encoding: str | None) -> list[Spec]:
    name = file_name(path)
    specs = []
    for entry in entries:
        with located(name, entry.line):
            spec = _spec(entry.keys, path, encoding)
        spec._source = name, entry.line
        spec._notes = entry.notes
        specs.append(spec)
    return specs


def read_formulas(path: PathLike, encoding: str | None) -> list[Spec]:
    with located(file_name(path)):
        return _formulas(read_text(path, caps.DOCUMENT_BYTES, encoding), file_name(path))


def split_reward(text: str) -> tuple[str | None, str]:
    """The two halves of [REWARD:]TEXT."""
    match = re.fullmatch(_REWARD, text)
    return (match[1], match[2]) if match else (None, text)


def _decoded(data: bytes, path: PathLike, encoding: str | None) -> str:
    name = file_name(path)
    try:
        return decode(data, name, encoding)
    except InputError:
        if encoding or marked_encoding(data) or kind_of(path, data.decode("latin-1"), MISSION) is not CSV:
            raise
        text = decode(data, name, "cp1252")
    warn(
        f"{name}: it is not UTF-8, so it is read as Windows-1252; name another with --encoding", stacklevel=5
    )
    return text


def _formulas(text: str, name: str) -> list[Spec]:
    require_formulas(name, text)
    specs = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            with located(name, number):
                reward, formula = split_reward(line)
                specs.append(Spec(formula, reward))
            specs[-1]._source = name, number
    return _checked(specs)


def _checked(specs: list[Spec]) -> list[Spec]:
    if not specs:
        raise InputError("the mission has no specs")
    as_mission(specs)
    return specs


def _spec(entry: Any, path: PathLike, encoding: str | None) -> Spec:
    keys: Document = {
        key: value for key, value in table(entry, "a spec", (*KEYS, "assume")).items() if value is not None
    }
    if ("ltl" in keys) == ("automaton" in keys):
        raise InputError(
            f"a spec needs either ltl or automaton, but has {shown(', '.join(keys) or 'no key')}"
        )
    if "automaton" in keys:
        written = keys.pop("automaton")
        return automaton_spec(beside(path, written), written, encoding, **keys)
    if not isinstance(formula := keys.pop("ltl"), str):
        raise InputError(f"ltl must be text, not {shown(formula)}")
    return Spec(formula, **keys)


def automaton_spec(path: str, default_name: str, encoding: str | None, **keys: Any) -> Spec:
    from ..systems import read_automaton

    automaton = read_automaton(path, encoding)
    automaton.set_name(default_name.encode(errors="replace").decode())
    return Spec(automaton, **keys)
