"""Traces written like Spot's words, with state names for letters: dock; hall; cycle{a; b}."""

import re
from fractions import Fraction
from math import ceil

from ...base.errors import InputError, shown
from ...logic.units import UNITS
from ...model.names import name_text
from ...model.steps import Step
from ..controls import CONTROL

_ESCAPE = r"(?s)\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|.)"
_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[^;"{}]++)'
_NAMES = rf"(?:\s*+{_NAME}\s*+;)*+"
_TRACE = rf"(?s)({_NAMES})\s*+(?:cycle\s*\{{({_NAMES}\s*+{_NAME}?\s*)\}}\s*;?|({_NAME}))?\s*"
_AMOUNT = r"[0-9]{1,15}(?:\.[0-9]{1,18})?"
_TIME = rf"({_AMOUNT}) ?(ms|s|min|h)"


def parse_trace(text: str) -> tuple[list[str], list[str]]:
    match = re.fullmatch(_TRACE, text)
    if not match or not text.strip() or (match[2] is not None and not match[2].strip()):
        raise InputError(f"cannot read the trace {shown(text)}; write it as 'dock; hall; cycle{{a; b}}'")
    return _names(match[1] + (match[3] or "")), _names(match[2] or "")


def parse_time(text: str) -> int | None:
    """The milliseconds in `90`, `90s`, `1.5min` or `1 min 30 s`, rounded up. None if it is no time."""
    text = text.strip()
    if re.fullmatch(_AMOUNT, text):
        text += "s"
    if not re.fullmatch(rf"(?:{_TIME} ?){{1,4}}", text):
        return None
    parts = re.findall(_TIME, text)
    units = [UNITS[unit] for _, unit in parts]
    if units != sorted(set(units), reverse=True):
        return None
    return ceil(sum(Fraction(amount) * UNITS[unit] for amount, unit in parts))


def split_time(text: str) -> tuple[str, int] | None:
    """The step and the milliseconds in `ward@90s`, `ward [lift]@90s` or `ward@90s [lift]`."""
    step, at_sign, rest = text.rpartition("@")
    written, bracket, action = rest.partition("[")
    time = parse_time(written)
    if not at_sign or time is None:
        return None
    if bracket:
        return f"{step.rstrip()} [{action}", time
    return step.rstrip(), time


def _names(text: str) -> list[str]:
    names = [name.strip() for name in re.findall(_NAME, text, re.DOTALL) if name.strip()]
    return [re.sub(_ESCAPE, _unescaped, name[1:-1]) if name[0] == '"' else name for name in names]


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1][1:], 16)) if len(escape[1]) > 1 else escape[1]


def _escaped(control: re.Match[str]) -> str:
    code = ord(control[0])
    return f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}"


def trace_name(text: str) -> str:
    """The name as a trace must spell it."""
    if re.fullmatch(r'[^;"{}]+', text) and text == text.strip() and not re.search(CONTROL, text):
        return text
    return '"' + re.sub(CONTROL, _escaped, re.sub(r'(["\\])', r"\\\1", text)) + '"'


def step_text(step: Step) -> str:
    return trace_name(_name_and_action(step))


def timed_step_text(step: Step) -> str:
    return trace_name(f"{_name_and_action(step)}@{step.time}s")


def _name_and_action(step: Step) -> str:
    return name_text(step.name) + ("" if step._action_text is None else f" [{step._action_text}]")
