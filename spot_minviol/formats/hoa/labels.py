"""HOA's Boolean labels as disjunctions of cubes."""

import re

from ...base import caps
from ...base.errors import shown
from ...model.system import Cube
from .header import Header, HoaError, tokens

Cubes = tuple[Cube, ...]
_TRUE: Cubes = ((0, 0),)
_PLAIN_CUBE = re.compile(rb"!?\d{1,5}(?:&!?\d{1,5})*+")


class LabelReader:
    def __init__(self, header: Header) -> None:
        self._props = len(header.props)
        self._aliases: dict[bytes, list[bytes]] = {}
        self._known: dict[tuple[bytes, bool], Cubes] = {}
        self._offset = 0
        for self._offset, values in header.items.get("Alias", []):
            if not values or not values[0].startswith(b"@") or values[0] in self._aliases:
                raise HoaError("Alias: needs a new @name and a label", self._offset)
            self._known[values[0], True] = self._whole(values[1:], True, 0)
            self._aliases[values[0]] = values[1:]

    def read(self, text: bytes, offset: int) -> Cubes:
        self._offset = offset
        if not _PLAIN_CUBE.fullmatch(text):
            return self._whole([token[0] for token in tokens(text)], True, 0)
        yes = no = 0
        for literal in text.split(b"&"):
            if literal.startswith(b"!"):
                no |= self._bit(literal[1:])
            else:
                yes |= self._bit(literal)
        return () if yes & no else ((yes, no),)

    def _bit(self, number: bytes) -> int:
        if len(number) > 9 or int(number) >= self._props:
            raise HoaError(f"proposition {number[:20].decode()} is not declared", self._offset)
        return 1 << int(number)

    def _whole(self, words: list[bytes], positive: bool, depth: int) -> Cubes:
        rest = [b"]", *reversed(words)]
        cubes = self._sum(rest, positive, depth)
        if len(rest) != 1:
            raise self._unexpected(rest[-1])
        return cubes

    # `rest` is a stack of tokens. Negation is pushed inwards, where it swaps "and" and "or".
    def _sum(self, rest: list[bytes], positive: bool, depth: int) -> Cubes:
        if depth > caps.LABEL_DEPTH:
            raise HoaError(f"a label is nested more than {caps.LABEL_DEPTH} deep, the limit", self._offset)
        terms, factors = [], [self._factor(rest, positive, depth)]
        while rest[-1] in (b"&", b"|"):
            if rest.pop() == b"|":
                terms.append(self._combine(factors, positive))
                factors = []
            factors.append(self._factor(rest, positive, depth))
        return self._combine([*terms, self._combine(factors, positive)], not positive)

    def _factor(self, rest: list[bytes], positive: bool, depth: int) -> Cubes:
        while (word := rest.pop()) == b"!":
            positive = not positive
        if word.isdigit():
            return ((self._bit(word), 0),) if positive else ((0, self._bit(word)),)
        if word in (b"t", b"f"):
            return _TRUE if positive == (word == b"t") else ()
        if word in self._aliases:
            if (word, positive) not in self._known:
                self._known[word, positive] = self._whole(self._aliases[word], positive, depth + 1)
            return self._known[word, positive]
        if word == b"(":
            cubes = self._sum(rest, positive, depth + 1)
            if (word := rest.pop()) == b")":
                return cubes
        raise self._unexpected(word)

    def _combine(self, operands: list[Cubes], conjoin: bool) -> Cubes:
        if not conjoin:
            self._require_small(sum(map(len, operands)))
            return tuple(dict.fromkeys(cube for cubes in operands for cube in cubes))
        result = _TRUE
        for cubes in operands:
            self._require_small(len(result) * len(cubes))
            # A case that implies the operand need not be split. Otherwise a negated sum would explode.
            pairs = (
                each
                for yes, no in result
                for split in [[(yes | y, no | n) for y, n in cubes]]
                for each in ([(yes, no)] if (yes, no) in split else split)
            )
            result = tuple(dict.fromkeys(cube for cube in pairs if not cube[0] & cube[1]))
        return result

    def _require_small(self, cubes: int) -> None:
        if cubes > caps.LABEL_CUBES:
            raise HoaError(
                f"a label has more than {caps.LABEL_CUBES} cases, which is the limit", self._offset
            )

    def _unexpected(self, word: bytes) -> HoaError:
        what = "undefined alias" if word.startswith(b"@") else "unexpected"
        return HoaError(f"bad label: {what} {shown(word.decode(errors='replace'))}", self._offset)
