"""Finds the automata in a text for Spot, and the initial states of those in LBTT.

Nothing is validated here. Text that makes no sense is passed on, for Spot to name the fault.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .header import STRING, comment_end
from .stream import Source

_GAP = rb"(?:\s|/\*(?s:.*?)\*/)*+"
_SETS = rb"(?:%s\d++)*+%s-1" % (_GAP, _GAP)
_LBTT_HEADER = re.compile(rb"%s(\d++)%s\d++([st]*)" % (_GAP, _GAP))
_LANDMARK = re.compile(STRING + rb"|/\*|[{}]|--END--|--ABORT--|\b(?:HOA:|never\b|D[RS]A\s)", re.DOTALL)


class OneStart(NamedTuple):
    text: bytes  # only the first initial state is still marked as one
    probe: bytes  # the same, and that state's last edges lead to each initial state
    starts: int


def split_automata(source: Source) -> Iterator[Source]:
    """Formats may alternate in one text. Aborted automata are left out."""
    text, at, line = source.text, 0, source.line
    while at < len(text):
        states = _lbtt_states(text, at)
        end = states[-1].end() if states else _end_of_other(text, at)
        if not text.endswith(b"--ABORT--", at, end):
            yield Source(text[at:end], source.file, line)
        at, line = end, line + text.count(b"\n", at, end)


def _end_of_other(text: bytes, at: int) -> int:
    kind, depth = None, 0
    while mark := _LANDMARK.search(text, at):
        word, at = mark[0], mark.end()
        if word == b"/*":
            at = (comment_end(text, mark.start()) if kind != b"never" else None) or _past(text, b"*/", at)
        elif word in (b"{", b"}"):
            depth += 1 if word == b"{" else -1
            if kind == b"never" and not depth:
                return at
        elif word.startswith(b"--"):
            return at
        elif not word.startswith(b'"'):
            if kind not in (None, b"never", b"HOA:"):  # ltl2dstar's format has no end of its own
                return mark.start()
            kind = kind or word
    return len(text)


def _past(text: bytes, word: bytes, at: int) -> int:
    return len(text) if (found := text.find(word, at)) < 0 else found + len(word)


def _lbtt_states(text: bytes, at: int) -> list[re.Match[bytes]]:
    """The groups of each are its number, its initial flag and its closing -1."""
    if not (header := _LBTT_HEADER.match(text, at)):
        return []
    on_states = _SETS if header[2] != b"t" else b""
    on_edges = _SETS if b"t" in header[2] else b""
    edges = rb"(?:%s\d++%s%s[^\r\n]++)*+" % (_GAP, on_edges, _GAP)
    pattern = re.compile(rb"%s(\d++)%s(\d++)%s%s%s(-1)" % (_GAP, _GAP, on_states, edges, _GAP))
    states, at = list[re.Match[bytes]](), header.end()
    while len(states) < int(header[1][:18]) and (state := pattern.match(text, at)):
        states.append(state)
        at = state.end()
    return states if len(states) == int(header[1][:18]) else []


def lbtt_with_one_start(text: bytes) -> OneStart | None:
    """None unless the text is an LBTT automaton with several initial states."""
    starts = [state for state in _lbtt_states(text, 0) if state[2].strip(b"0")]
    if len(starts) < 2 or not (header := _LBTT_HEADER.match(text)):
        return None
    plain = bytearray(text)
    for state in starts[1:]:
        plain[state.start(2) : state.end(2)] = b"0" * len(state[2])
    edges = b"".join(state[1] + b" -1" * (b"t" in header[2]) + b" t\n" for state in starts)
    at = starts[0].start(3)
    return OneStart(bytes(plain), bytes(plain[:at] + edges + plain[at:]), len(starts))
