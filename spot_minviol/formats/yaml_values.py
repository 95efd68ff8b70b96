"""YAML as the plain values that TOML and JSON give. `on`, `no` and `010` stay text, as in YAML 1.2.

The values are built here from PyYAML's events, so no tag can run code, and aliases and depth are counted.
"""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import yaml

from ..base.errors import InputError, shown
from . import yaml_advice
from .yaml_advice import QUOTE_IT, STANDARD

_DEEPEST = 100
_VALUES_PER_CHARACTER, _SPARE_VALUES = 10, 100_000  # that aliases may multiply a file to
_TEXT_TAGS = {STANDARD + tag for tag in ("str", "python/unicode")}
_VALUE_TAGS = {STANDARD + tag for tag in ("int", "float", "bool", "null")}
_COLLECTION_TAGS = {STANDARD + tag for tag in ("seq", "map", "omap", "set", "python/tuple")}
_TAGS = {"!Ts", *_TEXT_TAGS, *_VALUE_TAGS, *_COLLECTION_TAGS}
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


@dataclass
class _Open:
    """A list or a table that is being read. A table's keys and values alternate."""

    start: Any
    counted_before: int
    items: list[Any] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # of the items

    @property
    def is_table(self) -> bool:
        return isinstance(self.start, yaml.MappingStartEvent)

    @property
    def awaits_key(self) -> bool:
        return self.is_table and len(self.items) % 2 == 0

    @property
    def key(self) -> Any:
        """Whose value comes next."""
        return self.items[-1] if self.is_table and not self.awaits_key else None


def parse_yaml(text: str) -> Any:
    try:
        return _Builder(text).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 0
        begun = error.context_mark.line + 1 if error.context_mark else 0
        # A scanner's context is the key or the quoted text that it could not finish.
        is_unfinished = isinstance(error, yaml.scanner.ScannerError) and "simple key" in str(error.context)
        suspects = [begun] if is_unfinished else [line, line - 1, begun]
        raise yaml_advice.syntax_error(str(error.problem), text, suspects) from None
    except yaml.reader.ReaderError as error:
        character = chr(error.character)
        line = text.count("\n", 0, text.find(character)) + 1
        raise InputError(f"bad YAML: the character {character!r} is not allowed", line=line) from None


class _Builder:
    def __init__(self, text: str) -> None:
        self._text = text
        self._stack = [_Open(None, 0)]
        self._anchors: dict[str, tuple[Any, int]] = {}  # the value and its size
        self._count = 0

    @cached_property
    def _lines(self) -> list[str]:
        return yaml_advice.lines_of(self._text)

    def document(self) -> Any:
        for event in yaml.parse(self._text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            self._require_known_tag(event)
            if isinstance(event, yaml.CollectionStartEvent):
                self._open(event)
            elif isinstance(event, yaml.CollectionEndEvent):
                self._close(event)
            elif isinstance(event, yaml.ScalarEvent):
                self._add_scalar(event)
            elif isinstance(event, yaml.AliasEvent):
                self._add_alias(event)
        root = self._stack[0]
        filled = [index for index, document in enumerate(root.items) if document is not None]
        if not filled:
            raise InputError("the file has no values, only comments or empty YAML documents")
        if len(filled) > 1:
            cause = f"expected one YAML document, but found {len(filled)}; '---' starts another"
            raise InputError(cause, line=root.lines[filled[1]])
        return root.items[filled[0]]

    def _require_known_tag(self, event: Any) -> None:
        tag = getattr(event, "tag", None)
        if tag and tag not in _TAGS and not self._is_quoted_value(event):
            raise yaml_advice.tag_error(tag, len(self._stack) == 1, _line(event))

    def _is_quoted_value(self, event: Any) -> bool:
        """Told to quote everything, libyaml writes `! "5"`. In a formula, that would be a negation."""
        if event.tag != "!" or not getattr(event, "style", None) or self._stack[-1].key == "ltl":
            return False
        return not isinstance(_scalar(event.value), str)

    def _open(self, event: Any) -> None:
        self._stack.append(_Open(event, self._count))
        if len(self._stack) > _DEEPEST:
            raise InputError("the file is nested too deeply", line=_line(event))

    def _close(self, event: Any) -> None:
        done = self._stack.pop()
        parent = self._stack[-1]
        is_in_grid = len(self._stack) > 1 and self._stack[-2].key == "grid"
        if is_in_grid and parent.key == "rows" and not done.is_table:
            first = parent.lines[-1]
            lines = self._lines[first - 1 : _line(event)]
            yaml_advice.require_no_lost_rows(done.items, lines, first, bool(done.start.flow_style))
        self._count += 1
        self._add(_closed(done), done.start, self._count - done.counted_before)

    def _add_scalar(self, event: Any) -> None:
        parent = self._stack[-1]
        if not event.style and not event.value.isascii() and parent.key is None:
            self._require_plain_spaces(event)
        is_quoted_text = event.style and event.tag not in _VALUE_TAGS and event.tag != "!"
        is_text = parent.awaits_key or is_quoted_text or event.tag in _TEXT_TAGS
        size = 1 + len(event.value) // 50
        self._count += size
        self._add(event.value if is_text else _scalar(event.value), event, size)

    def _require_plain_spaces(self, event: Any) -> None:
        if error := yaml_advice.odd_space_error(event.value, _line(event)):
            raise error

    def _add_alias(self, event: Any) -> None:
        line = _line(event)
        if event.anchor not in self._anchors:
            raise InputError(f"nothing is named &{event.anchor} before this; {QUOTE_IT}", line=line)
        value, size = self._anchors[event.anchor]
        self._count += size
        if self._count > _VALUES_PER_CHARACTER * len(self._text) + _SPARE_VALUES:
            raise InputError("the aliases make the file too large, past the limit of ten times", line=line)
        self._add(value, event, size)

    def _add(self, value: Any, start: Any, size: int) -> None:
        if start.anchor:
            self._anchors[start.anchor] = value, size
        self._stack[-1].items.append(value)
        self._stack[-1].lines.append(_line(start))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _closed(done: _Open) -> Any:
    if done.start.tag == STANDARD + "omap" and not done.is_table:
        return _ordered_table(done)
    if not done.is_table:
        return done.items
    if done.start.tag == STANDARD + "set":
        return done.items[::2]
    return _table(list(zip(done.items[::2], done.items[1::2], done.lines[::2], strict=True)))


def _ordered_table(done: _Open) -> dict[str, Any]:
    entries = []
    for item, line in zip(done.items, done.lines, strict=True):
        if not isinstance(item, dict):
            raise InputError(f"!!omap takes keys with values, not {shown(item)}", line=line)
        entries += [(key, value, line) for key, value in item.items()]
    return _table(entries)


def _table(entries: list[tuple[Any, Any, int]]) -> dict[str, Any]:
    """From keys, their values and their lines."""
    table: dict[str, Any] = {}
    lines: dict[str, int] = {}
    for key, value, line in entries:
        if isinstance(key, list | dict):
            raise InputError(f"a key must be text, not {shown(key)}", line=line)
        if str(key) in table:
            raise InputError(
                f"the key {shown(key)} is given twice, first in line {lines[str(key)]}", line=line
            )
        table[str(key)] = value
        lines[str(key)] = line
    merged = table.pop("<<", [])
    for other in merged if isinstance(merged, list) else [merged]:
        if not isinstance(other, dict):
            raise InputError(f"<< takes a table, not {shown(other)}", line=lines["<<"])
        table = other | table
    return table


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]*)", text):
        return int(text)
    is_decimal = re.fullmatch(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?", text)
    return Decimal(text) if is_decimal else text
