"""Specs as generalized Büchi automata, by way of Spot, within the limits."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from ..base.bdds import Automaton
from ..base.errors import InputError, located, shown
from ..base.spotlib import buddy, spot
from ..logic.parsing import Formula, conjuncts, subformulas
from ..model.limits import Limits
from ..model.spec import Spec
from .isolation import isolated
from .tables import Table, from_own_hoa, tabulate

# True until a finite plan has ended. No user's proposition can have this name.
ALIVE = "\0alive"
_MOST_REMEMBERED = 4096
_remembered: dict[tuple[str, ...], Table] = {}


def tables_of(spec: Spec, finite: bool, limits: Limits, whole: bool = False) -> list[Table]:
    """Automata whose intersection is the spec. A spec with a penalty gives one, its monitor."""
    monitor = spec.penalty is not None
    with located(*spec._source, f"spec {shown(spec.name)}"):
        if spec.hoa is not None:
            return [_table((spec.hoa, str(monitor)), lambda: _convert(spec, monitor), False, limits)]
        formulas = [spec._formula()] if monitor or whole else conjuncts(spec._formula())
        return [table_of(formula, limits, finite, monitor) for formula in formulas]


def require_monitors(specs: Iterable[Spec], limits: Limits) -> None:
    """Refuses a penalty on a spec that is not about safety, even if no step will have to be counted."""
    for spec in specs:
        if spec.penalty is not None and (spec.ltl is None or not spec._formula().is_syntactic_safety()):
            tables_of(spec, False, limits)


def table_of(formula: Formula, limits: Limits, finite: bool = False, monitor: bool = False) -> Table:
    # Rule books repeat a few shapes with other names, so each shape is translated once.
    names = spot.relabeling_map()
    shape = spot.relabel(formula, spot.Pnn, names)
    text = str(shape)
    key = (text, str(finite), str(monitor))
    table = _table(key, lambda: _translate(shape, finite, monitor), _is_quick(text), limits)
    meaning = {new.ap_name(): old.ap_name() for new, old in names.items()} | {"alive": ALIVE}
    return table._replace(props=tuple(meaning[name] for name in table.props))


def table_of_fairness(formula: Formula, limits: Limits) -> Table:
    """For a system's acceptance. Seeking a deterministic automaton for eight Rabin pairs takes minutes."""

    def build() -> Automaton:
        return _generalized(spot.translate(formula, "tgba", "medium", "any", dict=spot.make_bdd_dict()))

    return _table((str(formula),), build, _is_quick(str(formula)), limits)


def _table(key: tuple[str, ...], build: Callable[[], Automaton], quick: bool, limits: Limits) -> Table:
    if (table := _remembered.get(key)) is None:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        if quick:
            limits.poll()
            table = tabulate(build())
        else:
            table = isolated(lambda: tabulate(build()), "make an automaton of it", limits)
        _remembered[key] = table
    return table


@lru_cache(_MOST_REMEMBERED)
def _is_quick(text: str) -> bool:
    """Whether the translation is sure to take only milliseconds."""
    formula = spot.formula(text)
    if len(text) > 150 or not formula.is_ltl_formula():
        return False
    connectives = (spot.op_And, spot.op_Or, spot.op_Not, spot.op_Implies)
    return sum(not node.is_boolean() and node.kind() not in connectives for node in subformulas(formula)) <= 5


def _translate(formula: Formula, finite: bool, monitor: bool) -> Automaton:
    # A dictionary of its own keeps the result independent of what was translated before.
    dictionary = spot.make_bdd_dict()
    if monitor and not formula.is_syntactic_safety() and spot.mp_class(formula) not in "BS":
        raise _not_safety()
    if finite:
        formula = spot.from_ltlf(formula, "alive")
        if monitor:  # removing every step leaves nothing to break the rule
            formula = spot.formula.Or([formula, spot.formula("G !alive")])
    kind = "monitor" if monitor and not finite else "tgba"
    return _generalized(spot.translate(formula, kind, "deterministic", dict=dictionary))


def _convert(spec: Spec, monitor: bool) -> Automaton:
    assert spec.hoa is not None
    automaton = from_own_hoa(spec.hoa, spot.make_bdd_dict())
    if not automaton.is_existential():
        automaton = spot.remove_alternation(automaton)
    # The file's own claims are not trusted: a false "stutter-invariant" would change the answer.
    automaton.prop_reset()
    automaton = _generalized(spot.scc_filter(spot.to_generalized_buchi(automaton), True))
    if not monitor:
        return automaton
    closure = spot.postprocess(automaton, "monitor", "deterministic")
    if not spot.are_equivalent(closure, automaton):
        raise _not_safety()
    return _generalized(closure)


def _generalized(automaton: Automaton) -> Automaton:
    """Spot may write the empty language with acceptance `f`, which a count of sets cannot express."""
    if automaton.acc().is_generalized_buchi() and not automaton.is_empty():
        return automaton
    assert automaton.is_empty()
    for edge in automaton.edges():
        edge.cond = buddy.bddfalse
    return automaton


def _not_safety() -> InputError:
    return InputError(
        "a penalty needs a safety property, such as 'G !crash', whose violations show after "
        "finitely many steps; give this spec a reward, or make it hard"
    )
