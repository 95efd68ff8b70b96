"""Acceptance conditions without negated sets, which Spot cannot work with and may crash on."""

import re

from ..base import caps
from ..base.errors import UnsupportedError

_SET = r"\((!?)(\d+)\)"


class PositiveAcceptance:
    """A condition in HOA's syntax, with each negated set replaced by a set of the other edges."""

    def __init__(self, sets: int, condition: str) -> None:
        named = {(bool(negation), int(number)) for negation, number in re.findall(_SET, condition)}
        negated = sorted(number for is_negated, number in named if is_negated)
        needed_twice = [number for number in negated if (False, number) in named]
        spare = [n for n in range(caps.ACCEPTANCE_SETS) if not {(False, n), (True, n)} & named]
        if len(needed_twice) > len(spare):
            raise UnsupportedError(
                f"Spot takes {caps.ACCEPTANCE_SETS} acceptance sets, but this condition needs {len(named)}: "
                "a set and its negation count as two"
            )
        self._complements = {n: n for n in negated} | dict(zip(needed_twice, spare, strict=False))
        self.sets = max([sets, *(number + 1 for number in self._complements.values())])
        self.condition = re.sub(
            _SET, lambda m: f"({self._complements[int(m[2])]})" if m[1] else m[0], condition
        )

    def marks(self, old: int) -> int:
        """An edge's sets under the new condition. Both are bit masks."""
        new = old
        for number, complement in self._complements.items():
            new = new & ~(1 << complement) | (~old >> number & 1) << complement
        return new
