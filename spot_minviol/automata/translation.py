"""Specs as generalized Büchi automata: by Spot, unless it cannot read them or would take too long."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, NoReturn

from ..base import caps
from ..base.errors import UnsupportedError
from ..logic.trees import Tree, is_extended
from ..model.limits import Limits
from ..model.spec import Spec
from .by_spot import fairness_by_spot, is_quick, not_safety, spot_reads, table_by_spot, tracked_operators
from .shapes import Shape, about, shape_of, shapes_of
from .tableau import is_plainly_safety, longest_overlapping_delay, or_no_word, tableau_of
from .tables import Table

WORK_PER_PROCESS = 1_000_000  # to have Spot work in a child
_WORK_PER_EDGE = 3_000  # what Spot takes for each edge of the tableau, roughly
# Up to here Spot soon has a smaller automaton than the tableau. Its reductions are quadratic or worse.
_MOST_STATES_FOR_SPOT = 512
# Where only the limits bound the work, a tableau that takes longer than this leaves the formula to Spot.
_PATIENCE = 50_000_000
_MOST_OPERATORS_FOR_SPOT = 10  # beyond that it may take seconds, even where the automaton is tiny
_QUICK_WORK, _ANY_WORK = 200_000, 2**60  # about what Spot takes for a quick formula; no limit
_MOST_REMEMBERED = 4096  # shapes; a rule book has a few dozen


class Made(NamedTuple):
    table: Table
    work: int


_remembered: dict[Hashable, Made] = {}


def tables_of(spec: Spec, finite: bool, limits: Limits, whole: bool = False) -> list[Table]:
    return [_at_any_cost(shape, limits) for shape in shapes_of(spec, finite, whole)]


def affordable_tables(spec: Spec, finite: bool, limits: Limits, work: int) -> list[Table] | None:
    tables = []
    for shape in shapes_of(spec, finite):
        if (made := translate(shape, limits, work)) is None:
            return None
        tables.append(shape.named(made.table))
        work -= made.work
    return tables


def table_of(tree: Tree, limits: Limits) -> Table:
    return _at_any_cost(shape_of(tree, False, False, None), limits)


def table_of_fairness(tree: Tree, limits: Limits) -> Table:
    """For a system's acceptance."""
    return (_remembered.get(tree) or _remember(tree, Made(fairness_by_spot(tree, limits), 0))).table


def require_automata(specs: Iterable[Spec], finite: bool, limits: Limits) -> None:
    """Refuses at once what is sure to fail later: a penalty on liveness, or too many overlapping windows."""
    for spec in specs:
        if spec._is_timed:  # a clock follows it
            continue
        if spec.penalty is not None and not (spec._tree and is_plainly_safety(spec._tree)):
            tables_of(spec, finite and spec.ltl is None, limits)
        elif spec.ltl is None and finite:
            tables_of(spec, True, limits)
        elif "[" in (spec.ltl or ""):
            for shape in shapes_of(spec, False):
                delay = 0 if isinstance(shape.source, str) else longest_overlapping_delay(shape.source)
                if delay > caps.OVERLAPPING_DELAY and translate(shape, limits, _PATIENCE) is None:
                    _refuse_as_too_large(spec)


def translate(shape: Shape, limits: Limits, work: int) -> Made | None:
    """None if it takes more than `work`. Spot cannot count its work, so the tableau's size stands for it."""
    if (made := _remembered.get(shape.key)) is not None:
        return made if made.work <= work else None
    if is_quick(shape.source):
        return _remember(shape.key, Made(table_by_spot(shape, limits), 0))
    price = WORK_PER_PROCESS
    if not isinstance(shape.source, str):
        is_ours = _needs_tableau(shape)
        budget = max(work, _QUICK_WORK * is_ours)
        if not budget or (found := tableau_of(shape.source, shape.finite, budget, limits)) is None:
            return None
        table, spent = found
        if is_ours:
            table = or_no_word(table) if shape.finite and shape.monitor else table
            return _remember(shape.key, Made(table, spent * (spent > _QUICK_WORK)))
        operators = tracked_operators(shape.source)
        is_linear = operators > _MOST_OPERATORS_FOR_SPOT and table.states <= operators + 2
        if (table.states > _MOST_STATES_FOR_SPOT or is_linear) and not shape.monitor:
            return _remember(shape.key, Made(table, spent))
        price += spent + _WORK_PER_EDGE * len(table.edges)
    return _remember(shape.key, Made(table_by_spot(shape, limits), price)) if price <= work else None


def _needs_tableau(shape: Shape) -> bool:
    """Spot unrolls bounds. It is still asked whether a formula that does not look like safety is."""
    if isinstance(shape.source, str) or not is_extended(shape.source):
        return False
    if not shape.monitor or is_plainly_safety(shape.source):
        return True
    if spot_reads(shape.source):
        return False
    with about(shape.spec):
        raise not_safety()


def _at_any_cost(shape: Shape, limits: Limits) -> Table:
    if _needs_tableau(shape):
        if (own := translate(shape, limits, _ANY_WORK)) is None:
            _refuse_as_too_large(shape.spec)
        return shape.named(own.table)
    key = shape.key, "by Spot"
    made = _remembered.get(shape.key) or _remembered.get(key) or translate(shape, limits, _PATIENCE)
    return shape.named((made or _remember(key, Made(table_by_spot(shape, limits), 0))).table)


def _remember(key: Hashable, made: Made) -> Made:
    if len(_remembered) >= _MOST_REMEMBERED:
        _remembered.clear()
    _remembered[key] = made
    return made


def _refuse_as_too_large(spec: Spec | None) -> NoReturn:
    with about(spec):
        raise UnsupportedError(
            "its automaton is too large. A window that starts n steps after a repeated trigger "
            "takes 2ⁿ states: "
            f"the limit is n = {caps.OVERLAPPING_DELAY}, and about 18 with optimize or a penalty. "
            "Nested deadlines multiply. A window that starts at 0 needs only a counter"
        )
