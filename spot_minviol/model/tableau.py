"""Tight automata: on a word u vvv…, some accepting run starts to cycle just as v does.

The states say which temporal subformulas hold from here on, which is the same at every pass of v.
Spot's smaller automata may need some passes to settle.
Each automaton here first reads one letter that is not part of the word, to guess its true first state.
"""

from .automata import Bdd, Edge, Table, tabulate
from .formulas import Formula, subformulas
from .spotlib import buddy, spot

_MOST_CLAIMS, _LONGEST_FORMULA = 6, 300
_NEXT = (spot.op_X, spot.formula("X[!] a").kind())  # the strong one has no name in Python
_EVENTUAL = (spot.op_F, spot.op_U, spot.op_M)
_LASTING = (spot.op_G, spot.op_W, spot.op_R)


def delayed(table: Table) -> Table:
    """The same automaton, after one letter. It is tight if it has a single state."""
    start = Edge(table.states, table.initial, 0, ())
    return table._replace(
        states=table.states + 1, initial=table.states, stutter_invariant=False, edges=(*table.edges, start)
    )


def tight_table(formula: Formula) -> Table | None:
    """None for PSL, and where it would be too large."""
    if not formula.is_ltl_formula() or len(str(formula)) > _LONGEST_FORMULA:
        return None
    formula = spot.negative_normal_form(formula)
    nodes = list(subformulas(formula))
    temporal = [node for node in nodes if node.kind() in _EVENTUAL + _LASTING]
    claims = list(dict.fromkeys([formula, *temporal, *(node[0] for node in nodes if node.kind() in _NEXT)]))
    if len(claims) > _MOST_CLAIMS:
        return None
    promises = [node for node in temporal if node.kind() in _EVENTUAL]
    automaton = spot.make_twa_graph(spot.make_bdd_dict())
    automaton.set_generalized_buchi(len(promises))
    start = automaton.new_states((states := 1 << len(claims)) + 1) + states
    automaton.set_init_state(start)
    variables = {node: automaton.register_ap(node) for node in nodes if node._is(spot.op_ap)}
    for target in range(states):
        later = {claim: bool(target >> at & 1) for at, claim in enumerate(claims)}
        now: dict[Formula, Bdd] = {}
        for node in nodes:
            now[node] = buddy.bdd_ithvar(variables[node]) if node in variables else _letters(node, now, later)
        # A promise is not being put off if it is not made, or if it would hold even with no future.
        kept = [-now[node] | _letters(node, now, later | {node: False}) for node in promises]
        for bits, letters in _cases([now[claim] for claim in claims] + kept):
            marks = [at for at in range(len(promises)) if bits >> len(claims) + at & 1]
            automaton.new_edge(bits % states, target, letters, marks)
        if later[formula]:
            automaton.new_edge(start, target, buddy.bddtrue)
    automaton.purge_unreachable_states()
    return tabulate(automaton)


def _letters(node: Formula, now: dict[Formula, Bdd], later: dict[Formula, bool]) -> Bdd:
    """The letters on which the formula holds now, given what holds from the next step on."""
    kind, operands = node.kind(), [now[node[at]] for at in range(node.size())]
    if kind == spot.op_Not:
        return -operands[0]
    if kind in (spot.op_And, spot.op_Or):
        result = operands.pop()
        for operand in operands:
            result = result & operand if kind == spot.op_And else result | operand
        return result
    constant = later[node[0] if kind in _NEXT else node] if operands else node.is_tt()
    onward = buddy.bddtrue if constant else buddy.bddfalse
    if kind in (spot.op_U, spot.op_W):
        return operands[1] | (operands[0] & onward)
    if kind in (spot.op_M, spot.op_R):
        return operands[1] & (operands[0] | onward)
    return (
        operands[0] | onward if kind == spot.op_F else operands[0] & onward if kind == spot.op_G else onward
    )


def _cases(tests: list[Bdd]) -> list[tuple[int, Bdd]]:
    """Each possible outcome of the tests, as bits, with the letters that give it."""
    cases = [(0, buddy.bddtrue)]
    for at, test in enumerate(tests):
        halves = (
            (bits | passes << at, letters & (test if passes else -test))
            for bits, letters in cases
            for passes in (0, 1)
        )
        cases = [case for case in halves if case[1] != buddy.bddfalse]
    return cases
