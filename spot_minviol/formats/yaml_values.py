"""YAML as the plain values that TOML and JSON give. `on`, `no` and `010` stay text, as in YAML 1.2.

The values are built here from PyYAML's events, so no tag can run code, and aliases and depth are counted.
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import yaml

from ..base.errors import InputError, shown

_DEEPEST = 100
_VALUES_PER_CHARACTER, _SPARE_VALUES = 10, 100_000  # that aliases may multiply a file to
_STANDARD = "tag:yaml.org,2002:"
_TAGS = {
    "!Ts",
    *(
        _STANDARD + tag
        for tag in [
            "str",
            "int",
            "float",
            "bool",
            "null",
            "seq",
            "map",
            "set",
            "python/tuple",
            "python/unicode",
        ]
    ),
}
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_QUOTE_IT = "put a formula in quotes if it starts with one of ! [ & * or holds a colon"


@dataclass
class _Open:
    """A list or a table that is being read. A table's keys and values alternate."""

    start: Any
    items: list[Any]
    counted_before: int


def parse_yaml(text: str) -> Any:
    try:
        return _value_of(text)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark and error.problem_mark.line + 1
        hint = "indent with spaces, not tabs" if re.search(r"(?m)^ *\t", text) else _QUOTE_IT
        raise InputError(f"bad YAML: {error.problem}; {hint}", line=line) from None
    except yaml.YAMLError as error:
        raise InputError(f"bad YAML: {str(error).splitlines()[0]}") from None


def _value_of(text: str) -> Any:
    stack, anchors, count = [_Open(None, [], 0)], dict[str, tuple[Any, int]](), 0
    for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        line, start, before = event.start_mark.line + 1, event, count
        if (tag := getattr(event, "tag", None)) and tag not in _TAGS:
            raise InputError(
                f"YAML takes {shown(tag.removeprefix(_STANDARD))} for a tag; {_QUOTE_IT}", line=line
            )
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(_Open(event, [], count))
            if len(stack) > _DEEPEST:
                raise InputError("the file is nested too deeply", line=line)
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            done = stack.pop()
            start, before, value, count = done.start, done.counted_before, _closed(done), count + 1
        elif isinstance(event, yaml.ScalarEvent):
            is_key = isinstance(stack[-1].start, yaml.MappingStartEvent) and len(stack[-1].items) % 2 == 0
            is_text = is_key or event.style or (tag or "").endswith(("str", "unicode"))
            value, count = (
                event.value if is_text else _scalar(event.value),
                count + 1 + len(event.value) // 50,
            )
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"nothing is named &{event.anchor} before this; {_QUOTE_IT}", line=line)
            value, size = anchors[event.anchor]
            if (count := count + size) > _VALUES_PER_CHARACTER * len(text) + _SPARE_VALUES:
                raise InputError(
                    "the aliases make the file too large, past the limit of ten times", line=line
                )
        else:
            continue
        if start.anchor:
            anchors[start.anchor] = value, count - before
        stack[-1].items.append(value)
    documents = [document for document in stack[0].items if document is not None]
    if len(documents) != 1:
        raise InputError(f"expected one YAML document, but found {len(documents)}")
    return documents[0]


def _closed(done: _Open) -> Any:
    if isinstance(done.start, yaml.SequenceStartEvent):
        return done.items
    keys, line = done.items[::2], done.start.start_mark.line + 1
    if done.start.tag == _STANDARD + "set":
        return keys
    table: dict[str, Any] = {}
    for key, value in zip(keys, done.items[1::2], strict=True):
        if isinstance(key, list | dict):
            raise InputError(f"a key must be text, not {shown(key)}", line=line)
        if str(key) in table:
            raise InputError(f"the key {shown(key)} is given twice", line=line)
        table[str(key)] = value
    merged = table.pop("<<", [])
    for other in merged if isinstance(merged, list) else [merged]:
        if not isinstance(other, dict):
            raise InputError(f"<< takes a table, not {shown(other)}", line=line)
        table = other | table
    return table


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]*)", text):
        return int(text)
    is_decimal = re.fullmatch(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?", text)
    return Decimal(text) if is_decimal else text
