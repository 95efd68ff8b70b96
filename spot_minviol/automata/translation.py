"""Specs as generalized Büchi automata: by Spot, unless it cannot read them or would take too long."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple, NoReturn

from ..base import caps
from ..base.bdds import Automaton
from ..base.errors import InputError, UnsupportedError, located, shown
from ..base.spotlib import buddy, spot
from ..logic.parsing import Formula, conjuncts_of_psl
from ..logic.printing import text_of
from ..logic.trees import PAST, Node, Tree, conjuncts, is_extended, temporal_nodes, tree_of
from ..model.limits import Limits
from ..model.spec import Spec
from .finite import until_the_end
from .isolation import isolated
from .tableau import is_plainly_safety, longest_overlapping_delay, or_no_word, tableau_of
from .tables import ALIVE, Table, from_own_hoa, tabulate

WORK_PER_PROCESS = 1_000_000  # to have Spot work in a child
_WORK_PER_EDGE = 3_000  # what Spot takes for each edge of the tableau, roughly
# Up to here Spot soon has a smaller automaton than the tableau. Its reductions are quadratic or worse.
_MOST_STATES_FOR_SPOT = 512
# Where only the limits bound the work, a tableau that takes longer than this leaves the formula to Spot.
_PATIENCE = 50_000_000
_MOST_QUICK_OPERANDS, _MOST_QUICK_OPERATORS = 40, 5  # each more can double the time
_LONGEST_UNROLLED = 254  # Spot's limit for a bound
_MOST_OPERATORS_FOR_SPOT = 10  # beyond that it may take seconds, even where the automaton is tiny
_QUICK_WORK, _ANY_WORK = 200_000, 2**60  # about what Spot takes for a quick formula; no limit
_MOST_REMEMBERED = 4096  # shapes; a rule book has a few dozen


class Made(NamedTuple):
    table: Table
    work: int


_remembered: dict[Hashable, Made] = {}


class Shape(NamedTuple):
    """A part of a spec with its propositions renamed. Rule books repeat a few shapes with other names."""

    source: Tree | str  # LTL, or else the text of a PSL formula or of an automaton
    finite: bool
    monitor: bool
    meaning: dict[str, str]
    spec: Spec | None = None

    @property
    def key(self) -> Hashable:
        return self.source, self.finite, self.monitor

    def named(self, table: Table) -> Table:
        return table._replace(props=tuple(self.meaning.get(name, name) for name in table.props))


def shapes_of(spec: Spec, finite: bool, whole: bool = False) -> list[Shape]:
    """Parts whose intersection is the spec. A spec with a penalty has one, its monitor."""
    monitor = spec.penalty is not None
    if spec.hoa is not None:
        return [Shape(spec.hoa, finite, monitor, {}, spec)]
    if spec._tree is not None:
        trees = [spec._tree] if monitor or whole else conjuncts(spec._tree)
        return [_shape(tree, finite, monitor, spec) for tree in trees]
    shapes = []
    for formula in [spec._formula()] if monitor or whole else conjuncts_of_psl(spec._formula()):
        if formula.is_ltl_formula():
            shapes.append(_shape(tree_of(formula), False, monitor, spec))
        else:
            renamed = spot.relabel(formula, spot.Pnn, names := spot.relabeling_map())
            meaning = {new.ap_name(): old.ap_name() for new, old in names.items()}
            shapes.append(Shape(str(renamed), False, monitor, meaning, spec))
    return shapes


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
    return _at_any_cost(_shape(tree, False, False, None), limits)


def table_of_fairness(tree: Tree, limits: Limits) -> Table:
    """For a system's acceptance. Seeking a deterministic automaton for eight Rabin pairs takes minutes."""

    def build() -> Automaton:
        return _generalized(
            spot.translate(_for_spot(tree), "tgba", "medium", "any", dict=spot.make_bdd_dict())
        )

    return (_remembered.get(tree) or _remember(tree, Made(_by_spot(build, _is_quick(tree), limits), 0))).table


def require_automata(specs: Iterable[Spec], finite: bool, limits: Limits) -> None:
    """Refuses at once what is sure to fail later: a penalty on liveness, or too many overlapping windows."""
    for spec in specs:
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
    if _is_quick(shape.source):
        return _remember(shape.key, Made(_of_shape(shape, limits), 0))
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
        operators = _tracked_operators(shape.source)
        is_linear = operators > _MOST_OPERATORS_FOR_SPOT and table.states <= operators + 2
        if (table.states > _MOST_STATES_FOR_SPOT or is_linear) and not shape.monitor:
            return _remember(shape.key, Made(table, spent))
        price += spent + _WORK_PER_EDGE * len(table.edges)
    return _remember(shape.key, Made(_of_shape(shape, limits), price)) if price <= work else None


def _shape(tree: Tree, finite: bool, monitor: bool, spec: Spec | None) -> Shape:
    names: dict[str, str] = {}
    renamed = [
        Node("ap", (), names.setdefault(node.name, f"p{len(names)}")) if node.operator == "ap" else node
        for node in tree
    ]
    return Shape(
        tuple(renamed), finite, monitor, {new: old for old, new in names.items()} | {"alive": ALIVE}, spec
    )


def _needs_tableau(shape: Shape) -> bool:
    """Spot unrolls bounds. It is still asked whether a formula that does not look like safety is."""
    if isinstance(shape.source, str) or not is_extended(shape.source):
        return False
    if not shape.monitor or is_plainly_safety(shape.source):
        return True
    if _spot_reads(shape.source):
        return False
    with _about(shape.spec):
        raise _not_safety()


def _spot_reads(tree: Tree) -> bool:
    return not any(node.operator in (*PAST, "WX", "U[]") or _steps(node) > _LONGEST_UNROLLED for node in tree)


def _steps(node: Node) -> int:
    return max(1, node.window.low + 1 if node.window.high is None else node.window.high) if node.window else 1


def _about(spec: Spec | None) -> AbstractContextManager[None]:
    return located(*spec._source, f"spec {shown(spec.name)}") if spec else nullcontext()


def _for_spot(source: Tree | str) -> Formula:
    return spot.formula(source if isinstance(source, str) else text_of(source, len(source) - 1))


def _at_any_cost(shape: Shape, limits: Limits) -> Table:
    if _needs_tableau(shape):
        if (own := translate(shape, limits, _ANY_WORK)) is None:
            _refuse_as_too_large(shape.spec)
        return shape.named(own.table)
    key = shape.key, "by Spot"
    made = _remembered.get(shape.key) or _remembered.get(key) or translate(shape, limits, _PATIENCE)
    return shape.named((made or _remember(key, Made(_of_shape(shape, limits), 0))).table)


def _remember(key: Hashable, made: Made) -> Made:
    if len(_remembered) >= _MOST_REMEMBERED:
        _remembered.clear()
    _remembered[key] = made
    return made


def _of_shape(shape: Shape, limits: Limits) -> Table:
    def build() -> Automaton:
        if isinstance(shape.source, str) and shape.source.startswith("HOA:"):
            return _convert(shape.source, shape.monitor)
        return _translate(_for_spot(shape.source), shape.finite, shape.monitor)

    with _about(shape.spec):
        if isinstance(shape.source, str) and shape.finite:
            return _of_finite_automaton(shape.source, shape.monitor)
        return _by_spot(build, _is_quick(shape.source), limits)


def _of_finite_automaton(hoa: str, monitor: bool) -> Table:
    automaton, alive = until_the_end(hoa, monitor)
    table = tabulate(_generalized(automaton))
    return table._replace(props=tuple(ALIVE if name == alive else name for name in table.props))


def _by_spot(build: Callable[[], Automaton], quick: bool, limits: Limits) -> Table:
    limits.poll()
    if quick:
        return tabulate(build())
    stage, limits.stage = limits.stage, "translating"
    table = isolated(lambda: tabulate(build()), "make an automaton of it", limits)
    limits.stage = stage
    return table


def _is_quick(source: Tree | str) -> bool:
    """Whether the translation is sure to take only milliseconds: few operators that Spot must track."""
    if isinstance(source, str) or sum(len(node.operands) for node in source) > _MOST_QUICK_OPERANDS:
        return False
    return _tracked_operators(source) <= _MOST_QUICK_OPERATORS and _spot_reads(source)


def _tracked_operators(tree: Tree) -> int:
    nodes = (node for node, is_temporal in zip(tree, temporal_nodes(tree), strict=True) if is_temporal)
    return sum(_steps(node) for node in nodes if node.is_temporal or node.operator in ("Xor", "Equiv"))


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


def _refuse_as_too_large(spec: Spec | None) -> NoReturn:
    with _about(spec):
        raise UnsupportedError(
            "its automaton is too large. A window that starts n steps after a repeated trigger "
            "takes 2ⁿ states: "
            f"the limit is n = {caps.OVERLAPPING_DELAY}, and about 18 with optimize or a penalty. "
            "Nested deadlines multiply. A window that starts at 0 needs only a counter"
        )
