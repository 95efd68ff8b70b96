"""The specs and declarations of a mission in TOML, JSON or YAML."""

import re
from collections.abc import Iterator
from typing import Any
from warnings import warn

from ...base.errors import InputError, located, shown
from ...model.declarations import declared_inputs, declared_signals
from ...model.signals import Signal
from ..documents import Document, listed, table
from ..files import line_at
from ..kinds import TOML, YAML, Kind
from . import typed_values
from .contents import Declarations, Entry

_SPEC_KEY = r"""^\s*#.*|(?<![\w-])(ltl|automaton)["']?\s*[=:]"""
_INPUTS_FIRST = "in TOML, `inputs` must stand above the first table, at the top of the file"


def declarations_in(document: Any, text: str, kind: Kind) -> Declarations:
    if not isinstance(document, dict):
        return Declarations()
    signals: list[Signal] = []
    written = document.get("signals")
    for signal, declaration in table({} if written is None else written, "signals").items():
        try:
            if kind is TOML and signal == "inputs" and isinstance(declaration, list):
                raise InputError(_INPUTS_FIRST)
            signals += declared_signals({signal: declaration})
        except InputError as error:
            error.line = _line_of(signal, text, "signals")
            raise
    try:
        return Declarations(tuple(signals), declared_inputs(document.get("inputs")))
    except InputError as error:
        error.line = _line_of("inputs", text)
        raise


def _line_of(key: str, text: str, after: str = "") -> int | None:
    pattern = re.compile(rf"""(?m)(?:^|[{{,.])[ \t]*["']?{re.escape(key)}["']?[ \t]*[]=:.]""")
    found = pattern.search(text, max(text.find(after), 0))
    return line_at(text, found.end()) if found else None


def entries_in(document: Any, text: str, kind: Kind, name: str) -> Iterator[Entry]:
    if not isinstance(document, list):
        if isinstance(document, dict) and {"grid", "edges"} & document.keys():
            raise InputError("this is a system, not a mission")
        if isinstance(document, dict) and {"hard_task", "soft_task"} & document.keys():
            raise InputError("this is a task of ltl_automaton_core; list each formula under `spec`, as `ltl`")
        document = table(document, "a mission", ("spec", "signals", "inputs")).get("spec", [])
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
        if kind is TOML and isinstance(entry, dict) and "inputs" in entry:
            raise InputError(_INPUTS_FIRST, line=place)
        if kind is YAML and isinstance(entry, dict):
            with located(name, place):
                entry = _as_meant(entry)
            _warn_of_empty_keys(entry, name, index + 1)
        yield Entry(place, entry)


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
        elif key in ("hard", "assume"):
            meant[key] = typed_values.is_yes(str(value), key)
        elif key == "priority":
            meant[key] = typed_values.priority(str(value))
    return meant


def _warn_of_empty_keys(entry: Document, name: str, number: int) -> None:
    if "name" in entry and entry["name"] is None:
        warn(f"{name}: name has no value in spec {number}; one that starts with # needs quotes", stacklevel=8)
    keys = [key for key in ("hard", "assume", "reward", "penalty") if key in entry]
    if keys and all(entry[key] is None for key in keys):
        warn(f"{name}: {keys[0]} has no value in spec {number}, so its reward is 1", stacklevel=8)
