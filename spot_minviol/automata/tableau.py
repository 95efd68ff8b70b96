"""A formula as an automaton by the core's tableau, which unlike Spot can be given a budget."""

from collections.abc import Hashable

from .. import _core
from ..logic.normal import NEXT, NormalForm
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
    props = [gate.atom for gate in form.gates if isinstance(gate.atom, str)]
    place: dict[Hashable, int] = {name: at for at, name in enumerate(props)}
    nodes = [
        (kind, operands, place.get(atom, NONE), steps or NONE, weak)
        for kind, operands, atom, steps, weak in form.gates
    ]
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


def is_plainly_safety(tree: Tree) -> bool:
    """Whether it asks for nothing that could be put off forever, so that its tableau is a monitor."""
    form = NormalForm()
    return not any(form.may_wait_forever(formula) for formula, _ in form.asked(form.add(tree)))


def longest_overlapping_delay(tree: Tree) -> int:
    """A delay of n steps that can start again while it runs may need 2ⁿ states."""
    form = NormalForm()
    gates = (form.gates[formula >> 1] for formula, again in form.asked(form.add(tree)) if again)
    return max((gate.steps or 0 for gate in gates if gate.kind == NEXT), default=0)


def or_no_word(table: Table) -> Table:
    """For finite words: also the empty one, which is what removing every step leaves."""
    start, end, ended = table.states, table.states + 1, ((table.props.index(ALIVE), False),)
    first = [edge._replace(source=start) for edge in table.edges if edge.source == table.initial]
    edges = (*table.edges, *first, Edge(start, end, 0, ended), Edge(end, end, 1, ended))
    return table._replace(states=end + 1, initial=start, edges=edges)
