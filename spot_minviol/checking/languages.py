"""The conjuncts of a spec as automata, for the words that keep them or for those that break them."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from ..automata.by_spot import table_by_spot
from ..automata.isolation import isolated
from ..automata.shapes import Shape, about, shape_of, shapes_of
from ..automata.tableau import tableau_of
from ..automata.tables import Edge, Table, from_own_hoa
from ..automata.translation import table_of, tables_of
from ..base.bdds import Bdd, conjunction, cubes_of
from ..base.spotlib import buddy, spot
from ..logic.trees import Tree, applied, conjuncts, subtree, temporal_nodes
from ..model.limits import Limits
from ..model.spec import Spec

_TABLEAU_WORK = 3_000_000  # about what it takes to ask Spot in a child


class Invariant:
    """`G p`, where p has no temporal operator. As a BDD it is small where its automaton need not be."""

    def __init__(self, condition: Tree) -> None:
        self.props = tuple(dict.fromkeys(node.name for node in condition if node.operator == "ap"))
        self._owner = spot.make_twa_graph(spot.make_bdd_dict())
        self._variables = [self._owner.register_ap(f"p{at}") for at in range(len(self.props))]
        variables = dict(zip(self.props, self._variables, strict=True))
        values: list[Bdd] = []
        for node in condition:
            if node.operator == "ap":
                values.append(buddy.bdd_ithvar(variables[node.name]))
            else:
                values.append(_applied(node.operator, [values[operand] for operand in node.operands]))
        self._holds, self._fails = values[-1], buddy.bdd_not(values[-1])

    def can_fail(self, literals: Iterable[tuple[int, bool]]) -> bool:
        """Each literal is a place in `props`, and a value."""
        cube = conjunction((self._variables[at], value) for at, value in literals)
        return bool(cube & self._fails != buddy.bddfalse)

    def table(self, limits: Limits) -> Table:
        places = {variable: at for at, variable in enumerate(self._variables)}
        edges = []
        for cube in cubes_of(self._holds):
            limits.poll()
            edges.append(Edge(0, 0, 0, tuple((places[variable], value) for variable, value in cube)))
        return Table(self.props, 1, 0, 0, True, tuple(edges))


def _applied(operator: str, operands: list[Bdd]) -> Bdd:
    match operator:
        case "And" | "tt":
            return reduce(and_, operands, buddy.bddtrue)
        case "Or" | "ff":
            return reduce(or_, operands, buddy.bddfalse)
        case "Not":
            return buddy.bdd_not(*operands)
        case "Implies":
            return buddy.bdd_imp(*operands)
        case "Equiv":
            return buddy.bdd_biimp(*operands)
    return reduce(buddy.bdd_xor, operands)


class Parts(NamedTuple):
    invariants: list[Invariant]
    others: list[Tree]


def _parts(tree: Tree) -> Parts:
    parts = Parts([], [])
    for conjunct in conjuncts(tree):
        root = conjunct[-1]
        if root.operator == "G" and not temporal_nodes(conjunct)[root.operands[0]]:
            parts.invariants.extend(map(Invariant, _factors(conjunct, root.operands[0])))
        else:
            parts.others.append(conjunct)
    return parts


def _factors(tree: Tree, place: int) -> Iterator[Tree]:
    waiting = [place]
    while waiting:
        place = waiting.pop()
        if tree[place].operator == "And":
            waiting += tree[place].operands
        else:
            yield subtree(tree, place)


def keeping(spec: Spec, limits: Limits) -> list[Table]:
    """A word keeps the spec just if all of these accept it."""
    if spec._tree is None:
        return tables_of(spec, False, limits)
    invariants, others = _parts(spec._tree)
    with about(spec):
        return [*(each.table(limits) for each in invariants), *(table_of(tree, limits) for tree in others)]


class Breaches:
    """For each conjunct, an automaton of the words that break it, or else the invariant that it is."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._made: dict[Tree | str, Table] = {}

    def of(self, spec: Spec) -> list[Table | Invariant]:
        if spec._tree is None:
            return [self._of_shape(shape) for shape in shapes_of(spec, False)]
        invariants, others = _parts(spec._tree)
        with about(spec):
            return [*invariants, *map(self.of_tree, others)]

    def of_tree(self, tree: Tree) -> Table:
        return self._of_shape(shape_of(tree, False, False, None))

    def _of_shape(self, shape: Shape) -> Table:
        if shape.source not in self._made:
            self._made[shape.source] = self._negated(shape)
        return shape.named(self._made[shape.source])

    def _negated(self, shape: Shape) -> Table:
        source, limits = shape.source, self._limits
        if not isinstance(source, str):
            negation = applied("Not", source)
            found = tableau_of(negation, False, _TABLEAU_WORK, limits)
            return found[0] if found else table_of(negation, limits)
        if source.startswith("HOA:"):
            with about(shape.spec):
                text = isolated(lambda: _complement(source), "complement it", limits)
        else:
            text = f"!({source})"
        return table_by_spot(shape._replace(source=text), limits)


def _complement(hoa: str) -> str:
    automaton = from_own_hoa(hoa, spot.make_bdd_dict())
    automaton.prop_reset()
    return str(spot.complement(automaton).to_str("hoa"))
