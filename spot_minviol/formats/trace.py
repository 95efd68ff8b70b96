"""Traces written like Spot's words, with state names for letters: dock; hall; cycle{a; b}."""

import re

from ..model.errors import InputError, shown

_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[^;"{}]++)'
_NAMES = rf"(?:\s*+{_NAME}\s*+;)*+"
_TRACE = re.compile(
    rf"({_NAMES})\s*+(?:cycle\s*\{{({_NAMES}\s*+{_NAME}?\s*)\}}\s*;?|({_NAME}))?\s*", re.DOTALL
)


def parse_trace(text: str) -> tuple[list[str], list[str]]:
    match = _TRACE.fullmatch(text)
    if not match or not text.strip() or (match[2] is not None and not match[2].strip()):
        raise InputError(f"cannot read the trace {shown(text)}; write it as 'dock; hall; cycle{{a; b}}'")
    return _names(match[1] + (match[3] or "")), _names(match[2] or "")


def _names(text: str) -> list[str]:
    names = [name.strip() for name in re.findall(_NAME, text, re.DOTALL) if name.strip()]
    return [re.sub(r"(?s)\\(.)", r"\1", name[1:-1]) if name[0] == '"' else name for name in names]


def trace_name(text: str) -> str:
    """The name as a trace must spell it."""
    if re.fullmatch(r'[^;"{}]+', text) and text == text.strip():
        return text
    return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'
