"""Missions in TOML, JSON or CSV, or as one formula a line."""

import re
from collections.abc import Iterator
from typing import Any

from ...base import caps
from ...base.errors import InputError, located, shown
from ...model.spec import Spec, as_mission
from ..documents import Document, listed, parse_document, table
from ..files import PathLike, beside, file_name, line_at, read_text, suffix
from ..systems import read_automaton
from .sheets import KEYS, read_rows

_REWARD = re.compile(r"\s*([-+]?(?:[\d.][\d.,]*(?:e[-+]?\d+)?|nan|inf))\s*:(.*)", re.IGNORECASE | re.DOTALL)
CSV_HEADER = r'(?im)(^|[,;\t])[" ]*(ltl|automaton)[" ]*($|[,;\t])'
_SPEC_KEY = r"""^\s*#.*|(?<![\w-])(ltl|automaton)["']?\s*[=:]"""


def read_mission(path: PathLike, encoding: str | None) -> list[Spec]:
    name, text = file_name(path), read_text(path, caps.DOCUMENT_BYTES, encoding)
    kind = suffix(path)
    if kind not in (".toml", ".json", ".csv", ".tsv", ".ltl"):
        kind = _guess_kind(text)
    with located(name):
        if kind == ".ltl":
            return _formulas(text, name)
        specs = []
        for line, entry in read_rows(text) if kind in (".csv", ".tsv") else _entries(text, kind):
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


def _guess_kind(text: str) -> str:
    if re.match(r'\s*(\{\s*"|\[\s*\{)', text):
        return ".json"
    if re.search(r"(?m)^[ \t]*(\[|\w+[ \t]*=[^>])", text):
        return ".toml"
    return ".csv" if re.search(CSV_HEADER, text) else ".ltl"


def _formulas(text: str, name: str) -> list[Spec]:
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


def _entries(text: str, kind: str) -> Iterator[tuple[int | None, Any]]:
    document = parse_document(text, kind)
    if not isinstance(document, list):
        if isinstance(document, dict) and {"grid", "edges"} & document.keys():
            raise InputError("this is a system, not a mission")
        document = table(document, "a mission", ("spec",)).get("spec", [])
    entries = listed([document] if isinstance(document, dict) else document, "spec")
    # Neither parser keeps positions, so each spec is found again by its formula's key.
    lines, line, counted = [], 1, 0
    for key in re.finditer(_SPEC_KEY, text, re.MULTILINE):
        if key[1]:
            line, counted = line + line_at(text[counted : key.start()], key.start()) - 1, key.start()
            lines.append(line)
    for index, entry in enumerate(entries):
        yield lines[index] if len(lines) == len(entries) else None, entry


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
