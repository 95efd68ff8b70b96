"""Files that only Spot can read: never claims, ltl2dstar and LBTT automata, and alternating HOA."""

import re

from ..model import caps
from ..model.automata import Automaton
from ..model.errors import InputError, UnsupportedError, located
from ..model.isolation import isolated
from ..model.limits import Limits
from ..model.spotlib import spot
from .hoa import Source


def parse_with_spot(source: Source, limits: Limits) -> list[str]:
    """Its automata, without alternation, as Spot prints them."""
    declared = re.search(rb"States:\s*(\d+)|\A\s*(\d+)", source.text)
    if declared and int((declared[1] or declared[2])[:18]) > min(len(source.text), caps.STATES):
        raise InputError("the automaton declares more states than the file can hold", source.file)
    with located(source.file):
        return isolated(lambda: _parse(source), "read the automaton", limits)


def _parse(source: Source) -> list[str]:
    options = spot.automaton_parser_options()
    options.trust_hoa = False
    # This constructor, unlike spot.automaton, never takes its text for a file name or a shell command.
    parser = spot.automaton_stream_parser(source.text.decode(errors="replace"), "", options)
    texts: list[str] = []
    while True:
        parsed, messages = parser.parse(spot.make_bdd_dict()), spot.ostringstream()
        if parsed.format_errors(messages):
            first = re.match(r"\D*(\d+)\S* (.*)", messages.str())
            cause, line = (first[2], source.line + int(first[1]) - 1) if first else (messages.str(), None)
            raise InputError(f"bad automaton: {cause.encode(errors='replace').decode()}", source.file, line)
        if not parsed.aut:
            return texts
        texts.append(without_alternation(parsed.aut).to_str("hoa"))


def without_alternation(automaton: Automaton) -> Automaton:
    if automaton.is_existential():
        return automaton
    try:
        return spot.remove_alternation(automaton)
    except RuntimeError as error:
        raise UnsupportedError(f"Spot cannot convert this alternating automaton: {error}") from None
