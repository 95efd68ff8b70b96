"""Tells whether a file is one of the kinds that are read here, so that no report replaces it."""

import os
import re

from ..base.errors import InputError
from ..logic.extended import extended_tree
from ..logic.parsing import parse_formula
from .files import marked_encoding, suffix
from .kinds import CSV_HEADER, SIGNALS_HEADER, YAML, by_content, by_suffix
from .missions.reader import split_reward

_KEYS = r"(?:grid|edges|initial|labels|specs?|ltl|automaton|image|features|team|variables|signals|reqid)"
_CONTENTS = (
    rf"""(?m)^[ \t]*\[*[ \t]*["']?{_KEYS}["']?[ \t]*[]=.:]""",  # TOML and YAML
    rf'(?s)\A\s*[\[{{].*"{_KEYS}"\s*:',  # JSON
    r"(?im)^[ \t]*(?:type[ \t]+octile|height[ \t]+\d+\s+width|width[ \t]+\d+\s+height)\b",  # MovingAI
    CSV_HEADER.replace(",;", ",;|"),
    SIGNALS_HEADER,
)
_HEAD_BYTES, _LINES_TRIED = 1 << 20, 20


def looks_like_input(path: str, encoding: str | None) -> bool:
    """A system, mission, map, automaton or saved plan. It need not be valid: it may be work in progress."""
    text = _head(path, encoding)
    if text is not None and (not text.strip() or re.match(r"(?i)\s*<(!doctype html|html)", text)):
        return False
    if by_suffix(path) or suffix(path) == ".map":
        return os.path.isfile(path)
    if text is None:
        return False
    return bool(
        ((kind := by_content(text)) is not None and bool(kind.holds) and kind is not YAML)
        or text.startswith(("PK\3\4", "P5\n", "\ufffdPNG", "!Ts"))
        or any(re.search(pattern, text) for pattern in _CONTENTS)
        or _lists_formulas(text)
    )


def _head(path: str, encoding: str | None) -> str | None:
    if not os.path.isfile(path):  # reading a pipe or a terminal would wait
        return None
    try:
        with open(path, "rb") as file:
            data = file.read(_HEAD_BYTES)
        text = data.decode(marked_encoding(data) or encoding or "utf-8", "replace")
    except (OSError, LookupError, UnicodeError):
        return None
    return text.lstrip("\ufeff").replace("\r", "\n")


def _lists_formulas(text: str) -> bool:
    """A bare word is a formula too, but no sign of a mission."""
    lines = [line for line in text.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    for line in lines[:_LINES_TRIED]:
        reward, formula = split_reward(line)
        try:
            if extended_tree(formula) or parse_formula(formula).size() or reward:
                return True
        except InputError:
            continue
    return False
