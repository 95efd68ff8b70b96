"""A formula as an automaton by the core's tableau, which unlike Spot can be given a budget."""

from .. import _core
from ..logic.normal import ATOM, NormalForm
from ..logic.trees import Tree
from ..model.limits import Limits
from ..model.system import NONE
from .tables import ALIVE, Edge, Table

_MOST_EDGES = 4_000_000  # about a gigabyte while it is built
_WORK_PER_EDGE = 100  # to hand it to Python
_NUMBERS_BETWEEN_POLLS = 200_000  # about 20 ms


def tableau_of(tree: Tree, finite: bool, work: int, limits: Limits) -> tuple[Table, int] | None:
    """The automaton and the work that it took, or None if that would be more than `work`."""
    form = NormalForm()
    root = form.add(tree)
    props = [str(gate.atom) for gate in form.gates if gate.kind == ATOM]
    place = {name: at for at, name in enumerate(props)}
    nodes = [(kind, operands, place[str(atom)] if kind == ATOM else 0) for kind, operands, atom in form.gates]
    alive = len(props) if finite else NONE
    states, sets, rows, cubes, spent = _core.tableau(nodes, root, alive, _MOST_EDGES, work, limits.poll)
    spent += _WORK_PER_EDGE * len(rows) // 4
    if not states or spent > work:
        return None
    literals = [tuple((literal // 2, not literal % 2) for literal in cube) for cube in cubes]
    edges: list[Edge] = []
    for first in range(0, len(rows), _NUMBERS_BETWEEN_POLLS):
        limits.poll()
        some = rows[first : first + _NUMBERS_BETWEEN_POLLS]
        edges += map(Edge, some[::4], some[1::4], some[2::4], map(literals.__getitem__, some[3::4]))
    return Table((*props, *[ALIVE] * finite), states, 0, sets, False, tuple(edges)), spent
