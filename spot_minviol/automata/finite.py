"""A finite automaton as a spec: it accepts a word if a run on it ends in an accepting state."""

from ..base.bdds import Automaton
from ..base.errors import UnsupportedError
from ..base.spotlib import buddy, spot
from .tables import from_own_hoa


def until_the_end(hoa: str, accepts_empty: bool) -> tuple[Automaton, str]:
    """A Büchi automaton for its words, after which the returned proposition is false forever."""
    source = from_own_hoa(hoa, spot.make_bdd_dict())
    ending = accepting_states(source)
    automaton = spot.make_twa_graph(source.get_dict())
    automaton.copy_ap_of(source)
    automaton.set_buchi()
    alive = "_" + max((atom.ap_name() for atom in source.ap()), key=len, default="")
    goes_on = buddy.bdd_ithvar(automaton.register_ap(alive))
    automaton.new_states((start := source.num_states()) + 2)
    automaton.set_init_state(start)
    for edge in source.edges():
        for state in [edge.src, *[start] * (edge.src == source.get_init_state_number())]:
            automaton.new_edge(state, edge.dst, edge.cond & goes_on)
    for state in [*ending, *[start] * accepts_empty, start + 1]:
        automaton.new_edge(state, start + 1, buddy.bdd_not(goes_on), [0] * (state == start + 1))
    return spot.scc_filter(automaton, True), alive


def accepting_states(automaton: Automaton) -> list[int]:
    acceptance, states = automaton.acc(), range(automaton.num_states())
    marks = [{bool(edge.acc) for edge in automaton.out(state)} for state in states]
    if automaton.is_existential() and acceptance.is_t():
        return list(states)
    if automaton.is_existential() and acceptance.is_f():
        return []
    if not (automaton.is_existential() and acceptance.is_buchi() and all(len(each) < 2 for each in marks)):
        raise UnsupportedError(
            "for a finite plan, an automaton needs accepting states (Büchi acceptance on states), "
            "and no universal branching"
        )
    return [state for state in states if True in marks[state]]
