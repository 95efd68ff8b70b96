"""The HOA text of a caller's automaton, which is all that a spec or a system keeps of it."""

import re
from contextlib import suppress

from ..base.bdds import Automaton, cubes_of
from ..base.errors import InputError
from ..base.spotlib import buddy, spot
from ..logic.printing import quoted

_HEADER = r'(?s)(?:"(?:[^"\\]++|\\.)*+"|[^"])*?--BODY--'


def printed(automaton: Automaton, options: str = "") -> tuple[Automaton, str]:
    """The automaton and its HOA. Spot refuses one whose records an edit has outdated; a copy stands in."""
    with suppress(RuntimeError):
        return automaton, _hoa(automaton, options)
    try:
        copy = _fresh_copy(automaton)
        return copy, _hoa(copy, options)
    except RuntimeError as error:
        raise InputError(f"Spot cannot read this automaton: {str(error).splitlines()[0]}") from None


def _hoa(automaton: Automaton, options: str) -> str:
    return mended(automaton.to_str("hoa", options), automaton)


def mended(hoa: str, automaton: Automaton) -> str:
    """Spot's HOA of the automaton, with names that can be read back.

    Spot prints a line break in the header as \\n, which in HOA is the letter n, and escapes no state's name.
    """
    found = re.match(_HEADER, hoa)
    assert found is not None
    header = re.sub(r"\\.", lambda escape: escape[0].replace("\\n", "\n"), found[0])
    body = hoa[found.end() :]
    if '"' in body and isinstance(automaton, spot.twa_graph):
        names = automaton.get_state_names() or ()
        if "\\" in body or body.count('"') != 2 * len(names):
            body = _with_escaped_names(body, list(names)[: automaton.num_states()])
    return header + body


def _with_escaped_names(body: str, names: list[str]) -> str:
    parts, done = [], 0
    for state, name in enumerate(names):
        if not name:
            continue
        raw = f' {state} "{name}"'
        start = body.find(raw, done)
        if start < 0:  # they are escaped already
            return body
        parts += [body[done:start], f" {state} {quoted(name)}"]
        done = start + len(raw)
    return "".join([*parts, body[done:]])


def _fresh_copy(automaton: Automaton) -> Automaton:
    copy = spot.make_twa_graph(automaton, spot.twa_prop_set.all())
    copy.prop_reset()
    if name := automaton.get_name():
        copy.set_name(name)
    if isinstance(automaton, spot.twa_graph) and (names := automaton.get_state_names()):
        copy.set_state_names(list(names)[: copy.num_states()])
    _register_used_propositions(copy)
    return copy


def _register_used_propositions(automaton: Automaton) -> None:
    """A new edge may read a proposition that only another automaton has registered."""
    used, dictionary, listing = buddy.bddtrue, automaton.get_dict(), spot.ostringstream()
    for edge in automaton.edges():
        if edge.cond != buddy.bddfalse:
            used &= buddy.bdd_support(edge.cond)
    # Spot crashes when asked for the name of a variable that has none.
    dictionary.dump(listing)
    named = set(map(int, re.findall(r"(?m)^ *(\d+) Var\[", listing.str())))
    for variable, _ in next(cubes_of(used)):
        if variable in named:
            automaton.register_ap(spot.bdd_to_formula(buddy.bdd_ithvar(variable), dictionary))
