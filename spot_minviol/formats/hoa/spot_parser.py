"""Files that only Spot can read: never claims, ltl2dstar and LBTT automata, and alternating HOA."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from warnings import warn

from ...automata.isolation import isolated
from ...automata.tables import set_acceptance
from ...base import caps
from ...base.bdds import Automaton
from ...base.errors import InputError, UnsupportedError, located
from ...base.spotlib import buddy, spot
from ...model.limits import Limits
from ...model.printing import mended
from .arenas import header_warnings
from .header import STRING, Header, HoaError, Item
from .reader import reading
from .stream import Source, first_word


class Parsed(NamedTuple):
    """An automaton without alternation, as Spot prints it, and all its initial states.

    Spot is never shown more than one of these: its way of merging them can lose edges.
    """

    hoa: str
    starts: list[int]
    warnings: tuple[str, ...] = ()


def parse_with_spot(source: Source, limits: Limits) -> list[Parsed]:
    declared = re.search(
        rb"States:\s*(\d+)|\A\s*(\d+)", re.sub(STRING + rb"|/\*.*?\*/", b"", source.text, flags=re.DOTALL)
    )
    if declared and int((declared[1] or declared[2])[:18]) > min(len(source.text), caps.STATES):
        raise InputError("the automaton declares more states than the file can hold", source.file)
    if named := re.match(rb"((?:\s|/\*.*?\*/)*+never\s+)([A-Za-z_]\w*)", source.text, re.DOTALL):
        warn(
            f"{source.file}: the claim {named[2].decode()} is taken as what should happen; "
            "one that Spin made from an ltl block holds the negation",
            stacklevel=2,
        )
        source = source._replace(text=named[1] + source.text[named.end() :])
    with located(source.file):
        return isolated(lambda: list(_parse(source)), "read the automaton", limits)


def _parse(source: Source) -> Iterator[Parsed]:
    from .spot_texts import lbtt_with_one_start, split_automata

    for piece in split_automata(source):
        if first_word(piece.text) == b"HOA:":
            yield from _parse_hoa(piece)
        elif lbtt := lbtt_with_one_start(piece.text):
            (automaton,) = _automata(piece._replace(text=lbtt.text))
            # Spot may renumber states, so it is asked where edges to the initial ones lead.
            (probe,) = _automata(piece._replace(text=lbtt.probe))
            targets = [edge.dst for edge in probe.out(probe.get_init_state_number())]
            yield Parsed(_hoa(automaton), list(dict.fromkeys(targets[-lbtt.starts :])))
        else:
            yield from map(_with_own_start, _automata(piece))


def _parse_hoa(source: Source) -> Iterator[Parsed]:
    with reading(source):
        header = Header(source.text)
    items, negates = header.items.get("Start", []), "!" in header.acceptance
    changes = dict.fromkeys((item.offset for item in items[1:]), b"")
    if negates:
        changes[header.items["Acceptance"][0].offset] = b"Acceptance: %d t " % header.sets
    for automaton in _automata(source._replace(text=header.replacing(source.text, changes))):
        if negates:
            set_acceptance(automaton, header.sets, header.acceptance)
        with reading(source):
            starts = [_conjunction(item, automaton.num_states()) for item in items]
        parsed = _with_starts(automaton, starts) if len(starts) > 1 else _with_own_start(automaton)
        yield parsed._replace(warnings=header_warnings(header))


def _hoa(automaton: Automaton) -> str:
    return mended(automaton.to_str("hoa"), automaton)


def _conjunction(start: Item, states: int) -> list[int]:
    if not re.fullmatch(rb"\d+( & \d+)*", b" ".join(start.values)):
        raise HoaError("Start: takes state numbers joined by &", start.offset)
    numbers = sorted(set(map(int, start.values[::2])))
    if numbers[-1] >= states:
        raise HoaError(f"state {numbers[-1]} has no 'State:' line", start.offset)
    return numbers


def _with_own_start(automaton: Automaton) -> Parsed:
    automaton = without_alternation(automaton)
    return Parsed(_hoa(automaton), [automaton.get_init_state_number()])


def _with_starts(automaton: Automaton, starts: list[list[int]]) -> Parsed:
    """Removing alternation renumbers the states, so a state one step before the starts tracks them."""
    if automaton.is_existential() and all(len(start) == 1 for start in starts):
        return Parsed(_hoa(automaton), list(dict.fromkeys(start[0] for start in starts)))
    automaton.prop_reset()
    automaton.set_init_state(before := automaton.new_state())
    for start in starts:
        automaton.new_univ_edge(before, start, buddy.bddtrue)
    automaton = without_alternation(automaton)
    before = automaton.get_init_state_number()
    targets = dict.fromkeys(edge.dst for edge in automaton.out(before))
    return Parsed(_hoa(automaton), list(targets) or [before])


def _automata(source: Source) -> Iterator[Automaton]:
    options = spot.automaton_parser_options()
    options.trust_hoa = False
    # This constructor, unlike spot.automaton, never takes its text for a file name or a shell command.
    parser = spot.automaton_stream_parser(source.text.decode(errors="replace"), "", options)
    while True:
        parsed, messages = parser.parse(spot.make_bdd_dict()), spot.ostringstream()
        if parsed.format_errors(messages):
            first = re.match(r"\D*(\d+)\S* (.*)", messages.str())
            cause, line = (first[2], source.line + int(first[1]) - 1) if first else (messages.str(), None)
            raise InputError(f"bad automaton: {cause.encode(errors='replace').decode()}", source.file, line)
        if not parsed.aut:
            return
        yield parsed.aut


def without_alternation(automaton: Automaton) -> Automaton:
    if automaton.is_existential():
        return automaton
    try:
        # Unless it is told, Spot takes some weak automata for others.
        automaton = spot.make_twa_graph(automaton, spot.twa_prop_set.all())
        automaton.purge_unreachable_states()
        spot.check_strength(automaton)
        return spot.remove_alternation(automaton)
    except RuntimeError as error:
        raise UnsupportedError(f"Spot cannot convert this alternating automaton: {error}") from None
