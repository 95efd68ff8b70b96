"""Rules as deterministic parity automata. One for each conjunct stays small, where one for all would not."""

from collections.abc import Hashable
from contextlib import suppress
from typing import NamedTuple

from ..automata.by_spot import is_quick
from ..automata.isolation import isolated
from ..automata.shapes import Shape, about
from ..automata.tables import Table, automaton_of, from_own_hoa
from ..automata.translation import table_of
from ..base.bdds import Automaton, cubes_of, variables_of
from ..base.spotlib import spot
from ..logic.printing import spelling, text_of
from ..logic.trees import is_extended
from ..model.limits import Limits

_MOST_REMEMBERED = 1024  # shapes
_FEW_STATES = 32  # no second translation is tried to get below this


class Transition(NamedTuple):
    source: int
    target: int
    priority: int
    literals: tuple[tuple[str, bool], ...]


class Monitor(NamedTuple):
    """It starts in state 0, and accepts if the greatest priority that recurs is even.

    From each state it accepts some word. A letter with no transition breaks the rule for good.
    """

    states: int
    transitions: list[Transition]


_remembered: dict[Hashable, Monitor] = {}


def monitor_of(shape: Shape, limits: Limits) -> Monitor:
    """Over the shape's own names."""
    if shape.key not in _remembered:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        with about(shape.spec):
            _remembered[shape.key] = _translated(shape, limits)
    return _remembered[shape.key]


def _translated(shape: Shape, limits: Limits) -> Monitor:
    source = shape.source
    limits.poll()
    if not isinstance(source, str) and is_extended(source):  # Spot would unroll its bounds
        table = table_of(source, limits)
        if table.sets <= 1 and spot.is_deterministic(_automaton(table)):
            return _monitor(_automaton(table))
        return isolated(lambda: _monitor(_determinized(_automaton(table))), "determinize it", limits)

    def build() -> Monitor:
        text = source if isinstance(source, str) else text_of(source, -1, spelling)
        if text.startswith("HOA:"):
            return _monitor(_determinized(from_own_hoa(text, spot.make_bdd_dict())))
        return _monitor(_parity_automaton(text))

    return build() if is_quick(source) else isolated(build, "determinize it", limits)


def _parity_automaton(text: str) -> Automaton:
    """Any acceptance, made parity by the alternating cycle decomposition (Casares et al., TACAS 2022), mostly
    takes far fewer states than Safra's construction does.
    """
    formula = spot.formula(text)
    candidates = []
    if not formula.is_syntactic_obligation():
        with suppress(RuntimeError):  # it may need more acceptance sets than Spot has
            generic = spot.translate(formula, "generic", "deterministic", dict=spot.make_bdd_dict())
            candidates.append(spot.postprocess(spot.acd_transform(generic), "parity", "deterministic"))
    if not candidates or candidates[0].num_states() > _FEW_STATES:
        candidates.append(spot.translate(formula, "parity", "deterministic", dict=spot.make_bdd_dict()))
    return min(candidates, key=lambda automaton: automaton.num_states())


def _automaton(table: Table) -> Automaton:
    return automaton_of(table, spot.make_bdd_dict())


def _determinized(automaton: Automaton) -> Automaton:
    if not automaton.is_existential():
        automaton = spot.remove_alternation(automaton)
    automaton.prop_reset()  # a file's own claims are not trusted
    return spot.postprocess(automaton, "parity", "deterministic")


def _monitor(automaton: Automaton) -> Monitor:
    if automaton.is_empty():
        return Monitor(1, [])
    useful = _useful_states(automaton)
    automaton = spot.reduce_parity(automaton, True)
    automaton = spot.change_parity(automaton, spot.parity_kind_max, spot.parity_style_even)
    automaton = spot.colorize_parity(automaton, True)
    assert spot.is_deterministic(automaton)
    names = {variable: name for name, variable in variables_of(automaton).items()}
    order = [automaton.get_init_state_number()]
    numbers = {order[0]: 0}
    transitions = []
    for source, state in enumerate(order):
        ways = sorted(
            (
                tuple(sorted((names[variable], value) for variable, value in cube)),
                edge.dst,
                edge.acc.max_set() - 1,
            )
            for edge in automaton.out(state)
            if edge.dst in useful
            for cube in cubes_of(edge.cond)
        )
        for literals, target, priority in ways:
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
            transitions.append(Transition(source, numbers[target], priority, literals))
    return Monitor(len(order), transitions)


def _useful_states(automaton: Automaton) -> set[int]:
    """Those from which it accepts some word."""
    components = spot.scc_info(automaton)
    components.determine_unknown_acceptance()
    return {state for state in range(automaton.num_states()) if components.is_useful_state(state)}
