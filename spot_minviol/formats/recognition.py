"""Tells whether a file is one of the kinds that are read here, so that no report replaces it."""

import os
import re

from ..base.errors import InputError
from ..logic.extended import extended_tree
from ..logic.parsing import parse_formula
from .files import marked_encoding, suffix
from .missions.reader import CSV_HEADER, split_reward
from .systems import AUTOMATON_SUFFIXES, SPOT_FORMATS

_SUFFIXES = (*AUTOMATON_SUFFIXES, ".toml", ".json", ".csv", ".tsv", ".ltl", ".map")
_KEYS = r"(?:grid|edges|initial|labels|specs?|ltl|automaton)"
_CONTENTS = (
    rf"""(?m)^[ \t]*\[*[ \t]*["']?{_KEYS}["']?[ \t]*[]=.]""",  # TOML
    rf'(?s)\A\s*[\[{{].*"{_KEYS}"\s*:',  # JSON
    r"(?im)^[ \t]*(?:type[ \t]+octile|height[ \t]+\d+\s+width|width[ \t]+\d+\s+height)\b",  # MovingAI
    CSV_HEADER.replace(",;", ",;|"),
)
_HEAD_BYTES, _LINES_TRIED = 1 << 20, 20


def looks_like_input(path: str, encoding: str | None) -> bool:
    """A system, mission, map, automaton or saved plan. It need not be valid: it may be work in progress."""
    text = _head(path, encoding)
    if text is not None and (not text.strip() or re.match(r"(?i)\s*<(!doctype html|html)", text)):
        return False
    if text is None or suffix(path) in _SUFFIXES:
        return os.path.isfile(path) and suffix(path) in _SUFFIXES
    return bool(
        re.match(SPOT_FORMATS, text.encode(errors="replace"))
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
