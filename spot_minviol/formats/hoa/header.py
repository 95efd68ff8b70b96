"""The header of a HOA automaton (https://adl.github.io/hoaf/)."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...base import caps
from ...base.errors import InputError, shown, suggestion

STRING = rb'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(STRING + rb"|/\*|--BODY--|--ABORT--|[A-Za-z_][\w.-]*:?|@[\w.-]+|\d+|\S", re.DOTALL)
_KNOWN = ("HOA", "States", "Start", "AP", "Alias", "Acceptance")


class HoaError(Exception):
    """Its arguments are a cause and an offset in the text."""


class Item(NamedTuple):
    offset: int
    values: list[bytes]


def unquote(string: bytes) -> str:
    return unescape(string[1:-1])


def unescape(inner: bytes) -> str:
    return (re.sub(rb"(?s)\\(.)", rb"\1", inner) if b"\\" in inner else inner).decode(errors="replace")


def comment_end(text: bytes | bytearray, start: int) -> int | None:
    """Comments nest."""
    depth = 0
    for bracket in re.compile(rb"/\*|\*/").finditer(text, start):
        depth += 1 if bracket[0] == b"/*" else -1
        if not depth:
            return bracket.end()
    return None


def tokens(text: bytes, at: int = 0) -> Iterator[re.Match[bytes]]:
    while token := _TOKEN.search(text, at):
        at = token.end()
        if token[0] == b'"':
            raise HoaError("this string is never closed", token.start())
        if token[0] != b"/*":
            yield token
        elif (end := comment_end(text, token.start())) is None:
            raise HoaError("this comment is never closed", token.start())
        else:
            at = end


class Header:
    def __init__(self, text: bytes) -> None:
        self.items: dict[str, list[Item]] = {}
        self.body_offset = self._collect(text)
        if (version := self._only("HOA")) is None or not re.fullmatch(
            rb"v1(\.\d+)*", b" ".join(version.values)
        ):
            raise HoaError("expected 'HOA: v1'", 0)
        declared = self._only("States")
        self.states = declared and _number(declared.values, declared.offset, "States:", caps.STATES)
        self.props = self._props()
        self.sets, self.acceptance = self._acceptance()
        starts = self.items.get("Start", [])
        self.alternating = any(b"&" in start.values for start in starts)
        self.initial = [
            self._state(value, start.offset) for start in starts for value in start.values if value != b"&"
        ]
        for start in starts:
            if not self.alternating and len(start.values) != 1:
                raise HoaError("Start: takes one state number", start.offset)

    def _collect(self, text: bytes) -> int:
        values: list[bytes] | None = None
        for token in tokens(text):
            if token[0] == b"--BODY--":
                return token.end()
            if token[0].endswith(b":") and len(token[0]) > 1:
                key, values = token[0][:-1].decode(), []
                if key[0].isupper() and key not in _KNOWN:
                    hint = "; --BODY-- is missing" if key == "State" else suggestion(key, _KNOWN)
                    raise HoaError(f"unknown header {shown(key)}{hint}", token.start())
                self.items.setdefault(key, []).append(Item(token.start(), values))
            elif values is None:
                raise HoaError("expected 'HOA: v1'", token.start())
            else:
                values.append(token[0])
        raise HoaError("the automaton is cut off: --BODY-- is missing", len(text))

    def _only(self, key: str) -> Item | None:
        items = self.items.get(key, [])
        if len(items) > 1:
            raise HoaError(f"{key}: is given twice", items[1].offset)
        return items[0] if items else None

    def string(self, key: str) -> str | None:
        if (item := self._only(key)) is None:
            return None
        if len(item.values) != 1 or not item.values[0].startswith(b'"'):
            raise HoaError(f"{key}: takes one quoted string", item.offset)
        return unquote(item.values[0])

    def replacing(self, text: bytes, changes: dict[int, bytes]) -> bytes:
        """The text with the items at these offsets replaced. The rest stays on its lines."""
        offsets = sorted(item.offset for items in self.items.values() for item in items)
        parts = [text[: offsets[0]]]
        for start, end in pairwise([*offsets, self.body_offset - len(b"--BODY--")]):
            old = text[start:end]
            parts.append(changes[start] + b"\n" * old.count(b"\n") if start in changes else old)
        return b"".join([*parts, text[end:]])

    def _state(self, value: bytes, offset: int) -> int:
        state = _number([value], offset, "Start:", caps.STATES)
        if self.states is not None and state >= self.states:
            raise HoaError(
                f"initial state {state} is out of range: the header declares {self.states}", offset
            )
        return state

    def _props(self) -> tuple[str, ...]:
        offset, values = self._only("AP") or Item(0, [b"0"])
        count = _number(values[:1], offset, "AP:", caps.PROPOSITIONS)
        if count != len(values) - 1 or not all(value.startswith(b'"') for value in values[1:]):
            raise HoaError(f"AP: declares {count} propositions, so it needs {count} quoted names", offset)
        props = tuple(map(unquote, values[1:]))
        if len(set(props)) < count:
            raise HoaError("AP: names a proposition twice", offset)
        return props

    def _acceptance(self) -> tuple[int, str]:
        if (item := self._only("Acceptance")) is None:
            raise HoaError("the header has no Acceptance: line; 'Acceptance: 0 t' accepts every run", 0)
        sets = _number(item.values[:1], item.offset, "Acceptance:", caps.ACCEPTANCE_SETS)
        condition = re.sub(rb"(?<!\w) | (?!\w)", b"", b" ".join(item.values[1:])).decode(errors="replace")
        atom = "|".join(["[tf]", *(rf"(?:Inf|Fin)\(!?{mark}\)" for mark in range(sets))])
        shape = re.sub(atom, "t", condition)
        for _ in range(caps.LABEL_DEPTH):
            if (simpler := re.sub(r"\(t\)|t(?:[&|]t)+", "t", shape)) == shape:
                break
            shape = simpler
        if shape != "t":
            raise HoaError(f"{shown(condition)} is no acceptance condition on {sets} sets", item.offset)
        return sets, condition


def _number(values: list[bytes], offset: int, what: str, cap: int) -> int:
    if len(values) != 1 or not values[0].isdigit():
        raise HoaError(f"{what} needs a whole number", offset)
    if len(values[0]) > 18 or int(values[0]) > cap:
        raise HoaError(f"{what} {values[0][:20].decode()} is over the limit of {cap}", offset)
    return int(values[0])


def quote(text: str) -> str:
    if "\0" in text:
        raise InputError(f"HOA cannot hold the zero byte in {shown(text)}")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
