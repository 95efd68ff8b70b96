"""Labels from sets of propositions."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..base import caps
from ..base.errors import InputError, shown
from ..model.system import Label, closed_label


class Labelling:
    """Numbers the distinct sets of propositions. What a set leaves out is false."""

    def __init__(self) -> None:
        self._numbers: dict[frozenset[str], int] = {}
        self._declared: set[str] = set()

    def number(self, true: Any) -> int:
        try:
            names = frozenset([true] if isinstance(true, str) else () if true is None else true)
        except TypeError:
            raise InputError(f"labels must be proposition names, not {shown(true)}") from None
        if not names <= self._declared:
            if not all(isinstance(name, str) and name and "\0" not in name for name in names):
                raise InputError(f"labels must be proposition names, not {shown(true)}")
            self._declared |= names
        if isinstance(true, Mapping):
            names = frozenset(name for name in names if true[name])
        return self._numbers.setdefault(names, len(self._numbers))

    def finish(self, declared: Iterable[str] = ()) -> tuple[tuple[str, ...], list[Label]]:
        props = tuple(sorted(self._declared.union(declared)))
        if len(props) > caps.PROPOSITIONS:
            raise InputError(f"there are more than {caps.PROPOSITIONS} propositions, which is the limit")
        place = {name: at for at, name in enumerate(props)}
        return props, [
            closed_label(sum(1 << place[name] for name in true), len(props)) for true in self._numbers
        ]
