"""A spec as the parts that are translated apart."""

from collections.abc import Hashable
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from ..base.errors import UnsupportedError, located, shown
from ..base.spotlib import spot
from ..logic.parsing import conjuncts_of_psl
from ..logic.trees import Node, Tree, conjuncts, tree_of
from ..model.spec import Spec
from .tables import ALIVE, Table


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
    if spec._is_timed:
        with about(spec):
            raise UnsupportedError("it has a unit of time, so it has no automaton")
    monitor = spec.penalty is not None
    if spec.hoa is not None:
        return [Shape(spec.hoa, finite, monitor, {}, spec)]
    if spec._tree is not None:
        trees = [spec._tree] if monitor or whole else conjuncts(spec._tree)
        return [shape_of(tree, finite, monitor, spec) for tree in trees]
    shapes = []
    for formula in [spec._formula()] if monitor or whole else conjuncts_of_psl(spec._formula()):
        if formula.is_ltl_formula():
            shapes.append(shape_of(tree_of(formula), False, monitor, spec))
        else:
            renamed = spot.relabel(formula, spot.Pnn, names := spot.relabeling_map())
            meaning = {new.ap_name(): old.ap_name() for new, old in names.items()}
            shapes.append(Shape(str(renamed), False, monitor, meaning, spec))
    return shapes


def shape_of(tree: Tree, finite: bool, monitor: bool, spec: Spec | None) -> Shape:
    names: dict[str, str] = {}
    renamed = [
        Node("ap", (), names.setdefault(node.name, f"p{len(names)}")) if node.operator == "ap" else node
        for node in tree
    ]
    return Shape(
        tuple(renamed), finite, monitor, {new: old for old, new in names.items()} | {"alive": ALIVE}, spec
    )


def about(spec: Spec | None) -> AbstractContextManager[None]:
    return located(*spec._source, f"spec {shown(spec.name)}") if spec else nullcontext()
