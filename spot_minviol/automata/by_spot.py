"""Spot's translations, in a child process unless they are sure to be quick."""

from collections.abc import Callable

from ..base.bdds import Automaton
from ..base.errors import InputError
from ..base.spotlib import buddy, spot
from ..logic.parsing import Formula
from ..logic.printing import spelling, text_of
from ..logic.trees import PAST, Node, Tree, temporal_nodes
from ..model.limits import Limits
from .finite import until_the_end
from .isolation import isolated
from .shapes import Shape, about
from .tables import ALIVE, Table, from_own_hoa, tabulate

_MOST_QUICK_OPERANDS, _MOST_QUICK_OPERATORS = 40, 5  # each more can double the time
_LONGEST_UNROLLED = 254  # Spot's limit for a bound


def fairness_by_spot(tree: Tree, limits: Limits) -> Table:
    """Seeking a deterministic automaton for eight Rabin pairs takes minutes, so any will do."""

    def build() -> Automaton:
        return _generalized(
            spot.translate(_for_spot(tree), "tgba", "medium", "any", dict=spot.make_bdd_dict())
        )

    return _tabulated(build, is_quick(tree), limits)


def table_by_spot(shape: Shape, limits: Limits) -> Table:
    def build() -> Automaton:
        if isinstance(shape.source, str) and shape.source.startswith("HOA:"):
            return _convert(shape.source, shape.monitor)
        return _translate(_for_spot(shape.source), shape.finite, shape.monitor)

    with about(shape.spec):
        if isinstance(shape.source, str) and shape.finite:
            return _of_finite_automaton(shape.source, shape.monitor)
        return _tabulated(build, is_quick(shape.source), limits)


def is_quick(source: Tree | str) -> bool:
    """Whether the translation is sure to take only milliseconds: few operators that Spot must track."""
    if isinstance(source, str) or sum(len(node.operands) for node in source) > _MOST_QUICK_OPERANDS:
        return False
    return tracked_operators(source) <= _MOST_QUICK_OPERATORS and spot_reads(source)


def tracked_operators(tree: Tree) -> int:
    nodes = (node for node, is_temporal in zip(tree, temporal_nodes(tree), strict=True) if is_temporal)
    return sum(_steps(node) for node in nodes if node.is_temporal or node.operator in ("Xor", "Equiv"))


def spot_reads(tree: Tree) -> bool:
    return not any(node.operator in (*PAST, "WX", "U[]") or _steps(node) > _LONGEST_UNROLLED for node in tree)


def _steps(node: Node) -> int:
    return max(1, node.window.low + 1 if node.window.high is None else node.window.high) if node.window else 1


def _for_spot(source: Tree | str) -> Formula:
    return spot.formula(source if isinstance(source, str) else text_of(source, -1, spelling))


def _of_finite_automaton(hoa: str, monitor: bool) -> Table:
    automaton, alive = until_the_end(hoa, monitor)
    table = tabulate(_generalized(automaton))
    return table._replace(props=tuple(ALIVE if name == alive else name for name in table.props))


def _tabulated(build: Callable[[], Automaton], quick: bool, limits: Limits) -> Table:
    limits.poll()
    if quick:
        return tabulate(build())
    stage, limits.stage = limits.stage, "translating"
    table = isolated(lambda: tabulate(build()), "make an automaton of it", limits)
    limits.stage = stage
    return table


def _translate(formula: Formula, finite: bool, monitor: bool) -> Automaton:
    # A dictionary of its own keeps the result independent of what was translated before.
    dictionary = spot.make_bdd_dict()
    if monitor and not formula.is_syntactic_safety() and spot.mp_class(formula) not in "BS":
        raise not_safety()
    if finite:
        formula = spot.from_ltlf(formula, "alive")
        if monitor:  # removing every step leaves nothing to break the rule
            formula = spot.formula.Or([formula, spot.formula("G !alive")])
    kind = "monitor" if monitor and not finite else "tgba"
    return _generalized(spot.translate(formula, kind, "deterministic", dict=dictionary))


def _convert(hoa: str, monitor: bool) -> Automaton:
    automaton = from_own_hoa(hoa, spot.make_bdd_dict())
    if not automaton.is_existential():
        automaton = spot.remove_alternation(automaton)
    # The file's own claims are not trusted: a false "stutter-invariant" would change the answer.
    automaton.prop_reset()
    automaton = _generalized(spot.scc_filter(spot.to_generalized_buchi(automaton), True))
    if not monitor:
        return automaton
    closure = spot.postprocess(automaton, "monitor", "deterministic")
    if not spot.are_equivalent(closure, automaton):
        raise not_safety()
    return _generalized(closure)


def _generalized(automaton: Automaton) -> Automaton:
    """Spot may write the empty language with acceptance `f`, which a count of sets cannot express."""
    if automaton.acc().is_generalized_buchi() and not automaton.is_empty():
        return automaton
    assert automaton.is_empty()
    for edge in automaton.edges():
        edge.cond = buddy.bddfalse
    return automaton


def not_safety() -> InputError:
    return InputError(
        "a penalty needs a safety property, such as 'G !crash', whose violations show after "
        "finitely many steps; give this spec a reward, or make it hard"
    )
