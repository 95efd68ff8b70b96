"""Missions in TOML, JSON, YAML or a spreadsheet, or as one formula a line."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any
from warnings import warn

from ...base import caps
from ...base.errors import InputError, located, shown
from ...model.spec import Spec, as_mission
from ..documents import Document, listed, parse_document, table
from ..files import (
    PathLike,
    beside,
    decode,
    file_name,
    line_at,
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
    YAML,
    Kind,
    binary_kind,
    by_suffix,
    kind_of,
    require_formulas,
    require_role,
)
from ..systems import read_automaton
from . import typed_values
from .headers import KEYS
from .sheets import read_csv, read_workbook

_REWARD = re.compile(r"\s*([-+]?(?:[\d.][\d.,]*(?:e[-+]?\d+)?|nan|inf))\s*:(.*)", re.IGNORECASE | re.DOTALL)
_SPEC_KEY = r"""^\s*#.*|(?<![\w-])(ltl|automaton)["']?\s*[=:]"""


def read_mission(path: PathLike, encoding: str | None) -> list[Spec]:
    name = file_name(path)
    data = read_bytes(path, caps.DOCUMENT_BYTES)
    with located(name):
        kind = binary_kind(path, data)
        if kind is WORKBOOK:
            return _specs(read_workbook(data, name), path, encoding)
        if kind and not data.isascii():
            require_role(kind, MISSION)
        text = data.decode() if kind else _decoded(data, path, encoding)
        kind = kind or kind_of(path, text, MISSION)
        try:
            return _specs_in(text, kind, path, encoding)
        except InputError:
            plain_kind = _plain_kind(path, text)
            if plain_kind is not kind:
                with suppress(InputError):
                    return _specs_in(text, plain_kind, path, encoding)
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


def _specs_in(text: str, kind: Kind, path: PathLike, encoding: str | None) -> list[Spec]:
    require_role(kind, MISSION)
    name = file_name(path)
    if kind is FORMULAS:
        return _formulas(text, name)
    return _specs(read_csv(text, name) if kind is CSV else _entries(text, kind, name), path, encoding)


def _specs(entries: Iterable[tuple[int | None, Any]], path: PathLike, encoding: str | None) -> list[Spec]:
    name = file_name(path)
    specs = []
    for line, entry in entries:
        with located(name, line):
            specs.append(_spec(entry, path, encoding))
        specs[-1]._source = name, line
    return _checked(specs)


def read_formulas(path: PathLike, encoding: str | None) -> list[Spec]:
    with located(file_name(path)):
        return _formulas(read_text(path, caps.DOCUMENT_BYTES, encoding), file_name(path))


def split_reward(text: str) -> tuple[str | None, str]:
    """The two halves of [REWARD:]TEXT."""
    match = _REWARD.fullmatch(text)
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
        f"{name}: it is not UTF-8, so it is read as Windows-1252; name another with --encoding", stacklevel=4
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


def _entries(text: str, kind: Kind, name: str) -> Iterator[tuple[int | None, Any]]:
    document = parse_document(text, kind)
    if not isinstance(document, list):
        if isinstance(document, dict) and {"grid", "edges"} & document.keys():
            raise InputError("this is a system, not a mission")
        if isinstance(document, dict) and {"hard_task", "soft_task"} & document.keys():
            raise InputError("this is a task of ltl_automaton_core; list each formula under `spec`, as `ltl`")
        document = table(document, "a mission", ("spec",)).get("spec", [])
    if isinstance(document, dict) and document and all(isinstance(each, dict) for each in document.values()):
        raise InputError("spec is a list, not a table of names; give each spec the key `name`")
    entries = listed([document] if isinstance(document, dict) else document, "spec")
    # Neither parser keeps positions, so each spec is found again by its formula's key.
    lines, line, counted = [], 1, 0
    for key in re.finditer(_SPEC_KEY, text, re.MULTILINE):
        if key[1]:
            line, counted = line + line_at(text[counted : key.start()], key.start()) - 1, key.start()
            lines.append(line)
    for index, entry in enumerate(entries):
        place = lines[index] if len(lines) == len(entries) else None
        if kind is YAML and isinstance(entry, dict):
            with located(name, place):
                entry = _as_meant(entry)
            _warn_of_empty_keys(entry, name, index + 1)
        yield place, entry


def _as_meant(entry: Document) -> Document:
    """YAML tells text from numbers by their looks, so here the key decides."""
    meant = dict(entry)
    for key, value in entry.items():
        if value == ".nan":  # pandas' mark for an empty cell
            meant[key] = None
        elif value is None:
            if key.isdigit():
                raise InputError(f"a comma ends the value before {key}; write decimals with a point")
        elif isinstance(value, list | dict):
            if key in ("name", "ltl"):
                raise InputError(f"{key} must be text, not {shown(value)}; put it in single quotes")
        elif key in ("name", "ltl"):
            meant[key] = str(value).lower() if isinstance(value, bool) else str(value)
        elif key == "hard":
            meant[key] = typed_values.is_hard(str(value))
        elif key == "priority":
            meant[key] = typed_values.priority(str(value))
    return meant


def _warn_of_empty_keys(entry: Document, name: str, number: int) -> None:
    if "name" in entry and entry["name"] is None:
        warn(f"{name}: name has no value in spec {number}; one that starts with # needs quotes", stacklevel=7)
    keys = [key for key in ("hard", "reward", "penalty") if key in entry]
    if keys and all(entry[key] is None for key in keys):
        warn(f"{name}: {keys[0]} has no value in spec {number}, so its reward is 1", stacklevel=7)


def _spec(entry: Any, path: PathLike, encoding: str | None) -> Spec:
    keys: Document = {key: value for key, value in table(entry, "a spec", KEYS).items() if value is not None}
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
    automaton = read_automaton(path, encoding)
    automaton.set_name(default_name.encode(errors="replace").decode())
    return Spec(automaton, **keys)
