"""The HOA text of a caller's automaton, which is all that a spec or a system keeps of it."""

import re
from contextlib import suppress

from ..base.bdds import Automaton, cubes_of
from ..base.errors import InputError
from ..base.spotlib import buddy, spot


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
    """Spot prints a line break in a name as \\n, which in HOA is the letter n."""
    text: str = automaton.to_str("hoa", options)
    return re.sub(r"\\.", lambda escape: escape[0].replace("\\n", "\n"), text) if "\\n" in text else text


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
