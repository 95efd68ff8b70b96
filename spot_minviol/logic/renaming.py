"""Other names in the text of a comparison."""

import re
from collections.abc import Callable

from .printing import quoted

_NAME = re.compile(r'"((?:[^"\\]|\\.)*)"|(?<![\w.])[^\W\d][\w.]*+(?!\()')


def _name_of(match: re.Match[str]) -> str:
    return match[0] if match[1] is None else re.sub(r"\\(.)", r"\1", match[1])


def compared_names(comparison: str) -> list[str]:
    return [_name_of(match) for match in _NAME.finditer(comparison)]


def renamed(comparison: str, new_name: Callable[[str], str], adds_quotes: bool = False) -> str:
    """Quotes stay where they are. With `adds_quotes`, a name that needs them gets them."""

    def spelt(match: re.Match[str]) -> str:
        name = new_name(_name_of(match))
        if name == _name_of(match):
            return match[0]
        needs_quotes = adds_quotes and not _NAME.fullmatch(name)
        return quoted(name) if needs_quotes or match[1] is not None else name

    return _NAME.sub(spelt, comparison)
