"""The propositions in a node's label, which files give as text."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from warnings import warn

from ...base import caps
from ...base.errors import shown


def unquoted(text: str) -> str:
    """pydot leaves a value in its quotes."""
    return text[1:-1] if re.fullmatch(r'"[^"]*"', text) else text


def split(value: Any) -> Any:
    """'wet,lab' and "{'wet', 'lab'}" are two labels, but 'at(3,4)' is one."""
    if isinstance(value, int) and not isinstance(value, bool):
        return [str(value)]
    if not isinstance(value, str):
        return value
    text = unquoted(value)
    bracketed = re.fullmatch(r"set\(\)|[\[{(](.*)[\]})]", text.strip(), re.DOTALL)
    inner = (bracketed[1] or "") if bracketed else text
    parts = [part.strip().strip("'\"") for part in re.split(r"[,;|\n]|\\[nlr]\b|\\n", inner)]
    names = [part for part in parts if part]
    if (bracketed or parts[1:]) and all(re.fullmatch(r"[^\W\d][\w .=-]*", name) for name in names):
        return names
    return [text] if text else []


def whole_and_split(own: list[Any], found: list[Any]) -> list[Any]:
    """In Python a text is one proposition. The names `found` in it, or in a later attribute, hold too.

    Not so a name that is some node's `own` label, since it would then hold in more places.
    """
    taken = {name for value in own for name in _names(value)}
    labels, withheld = [], set()
    for value, true in zip(own, found, strict=True):
        is_text = isinstance(value, str)
        if not (is_text or value is None) or not isinstance(true, list | tuple | set | frozenset):
            labels.append(true)
            continue
        whole = [value] if is_text and value else []
        clashing = taken.intersection(_names(true)).difference(whole)
        withheld |= clashing
        labels.append([*whole, *(name for name in true if not (isinstance(name, str) and name in clashing))])
    if len({name for true in labels for name in _names(true)}) > caps.PROPOSITIONS:
        if len(taken) > caps.PROPOSITIONS:
            return found
        warn("the texts of labels are not split, since that would make too many propositions", stacklevel=5)
        return [value or None for value in own]
    if withheld:
        warn(
            f"{shown(min(withheld))} holds only where it is a label by itself, not where it is part of a "
            "text or of a second attribute; give each node's labels as one list",
            stacklevel=5,
        )
    return labels


def _names(value: Any) -> Iterable[str]:
    if isinstance(value, str):
        return [value]
    if isinstance(value, list | tuple | set | frozenset | Mapping):
        return [name for name in value if isinstance(name, str)]
    return []


def point_out_joined(labels: list[Any]) -> None:
    """'wet lab' beside 'wet' was probably meant as two."""
    names = {name for true in labels if isinstance(true, list) for name in true if isinstance(name, str)}
    for name in sorted(names):
        words = set(re.split(r"[\s,;|<>\[\]{}'\"]|\\[nlr]", name)) - {name}
        if not names.isdisjoint(words):
            advice = (
                "put commas between several" if "," not in name else "in a list, each starts with a letter"
            )
            warn(f"{shown(name)} is one label; {advice}", stacklevel=5)
            return
