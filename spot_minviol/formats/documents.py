"""TOML, JSON and YAML as plain values, with exact decimals."""

import re
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import Any

from ..base.errors import InputError, shown, suggestion
from .kinds import JSON, YAML, Kind

Document = dict[str, Any]


def parse_document(text: str, kind: Kind) -> Any:
    try:
        if kind is YAML:
            from .yaml_values import parse_yaml

            return parse_yaml(text)
        return _parse_json(text) if kind is JSON else _parse_toml(text)
    except RecursionError:
        raise InputError("the file is nested too deeply") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("a number in the file is too long") from None


def _parse_json(text: str) -> Any:
    import json

    try:
        document = json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"bad JSON: {error.msg} (column {error.colno})", line=error.lineno) from None
    if re.search(r"\\u[dD]", text) and re.search(
        "[\ud800-\udfff]", json.dumps(document, ensure_ascii=False, default=str)
    ):
        raise InputError("bad JSON: a \\u escape holds half a character")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    table: Document = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {shown(key)} is given twice")
        table[key] = value
    return table


def _parse_toml(text: str) -> Document:
    import tomllib

    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        place = re.fullmatch(r"(.*) \(at line (\d+), (column \d+)\)", str(error))
        if not place:
            raise InputError(f"bad TOML: {error}", line=text.count("\n") + 1) from None
        raise InputError(f"bad TOML: {place[1]} ({place[3]})", line=int(place[2])) from None


def table(
    value: Any, what: str, keys: Collection[str] | None = None, required: Collection[str] = ()
) -> Document:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a table of keys and values, not {shown(value)}")
    for key in value if keys is not None else ():
        if keys is not None and key not in keys:
            raise InputError(unknown_key(key, what, keys))
    for key in required:
        if key not in value:
            raise InputError(f"{what} needs the key {key!r}")
    return value


def unknown_key(key: str, what: str, keys: Collection[str]) -> str:
    synonyms = {"formula": "ltl", "weight": "reward", "start": "initial", "initial": "start"}
    hint = suggestion(key, keys) or suggestion(synonyms.get(key.lower(), ""), keys)
    return f"unknown key {shown(key)} in {what}{hint or '; the keys are ' + ', '.join(keys)}"


def real(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or not _is_modest(value):
        raise InputError(f"{what} must be a number below 10¹², not {shown(value)}")
    return float(value)


def _is_modest(number: Any) -> bool:
    return bool(number == number and -(10**12) < number < 10**12)


def listed(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list, not {shown(value)}")
    return list(value)
