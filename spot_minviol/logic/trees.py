"""Formulas as plain data, in a form that needs no recursion to walk.

`G(a -> F b)` is the nodes `ap a`, `ap b`, `F 1`, `Implies 0 2`, `G 3`: each names its operands by their
places, and the last is the whole formula. Operators have Spot's names. Those that it lacks are `Y`, `O`, `H`,
`S` and `WX`, and `F[]`, `G[]`, `X[]` and `U[]`, which have a window. `any` and `all` last only until
a mission is posed.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple
from zlib import crc32

_BOOLEAN = frozenset(["ap", "tt", "ff", "Not", "And", "Or", "Implies", "Equiv", "Xor"])
_COMMUTING = frozenset(["And", "Or", "Equiv", "Xor"])


PAST = frozenset("YOHS")
QUANTIFIERS = frozenset(["any", "all"])


class Window(NamedTuple):
    """The steps ahead that a bounded operator looks at. A weak one holds if a finite word ends too soon."""

    low: int
    high: int | None
    strong: bool
    is_timed: bool = False  # its ends are milliseconds, not steps


class Compared(str):
    """The name of a proposition that was written as a comparison, such as `level > 80`."""

    __slots__ = ()


class Node(NamedTuple):
    operator: str
    operands: tuple[int, ...] = ()
    name: str = ""  # of a proposition
    window: Window | None = None

    @property
    def is_temporal(self) -> bool:
        return self.operator not in _BOOLEAN


Tree = tuple[Node, ...]


def tree_of(formula: Any) -> Tree:
    """For an LTL formula of Spot's.

    Spot orders the operands of `&` by when it first met them, which would make a plan depend on earlier
    missions. Here they are in an order of their own.
    """
    places: dict[Any, int] = {}
    nodes: list[Node] = []
    ranks: list[tuple[str, int]] = []  # the first proposition, and a checksum
    stack: list[tuple[Any, list[Any] | None]] = [(formula, None)]
    while stack:
        part, children = stack.pop()
        if children is not None:
            operator, operands = part.kindstr(), [places[child] for child in children]
            if operator in _COMMUTING:
                operands.sort(key=ranks.__getitem__)
            checksum = hash((crc32(operator.encode()), *[ranks[operand][1] for operand in operands]))
            nodes.append(Node(operator, tuple(operands)))
            ranks.append((ranks[operands[0]][0], checksum))
        elif part in places:
            continue
        elif size := part.size():
            children = [part[index] for index in range(size)]
            stack += [(part, children), *((child, None) for child in children)]
            continue
        else:
            operator = part.kindstr()
            nodes.append(Node(operator, (), name := part.ap_name() if operator == "ap" else ""))
            ranks.append((name, crc32((name or operator).encode(errors="replace"))))
        places[part] = len(nodes) - 1
    return subtree(nodes, len(nodes) - 1)


def subtree(nodes: Sequence[Node], root: int) -> Tree:
    """One node as a formula of its own, from left to right. A repeated subformula stays one node."""
    places: dict[int, int] = {}
    made: list[Node] = []
    stack = [root]
    while stack:
        node = nodes[stack[-1]]
        if missing := [operand for operand in node.operands if operand not in places]:
            stack += reversed(missing)
        elif (place := stack.pop()) not in places:
            places[place] = len(made)
            made.append(Node(node[0], tuple([places[operand] for operand in node.operands]), *node[2:]))
    return tuple(made)


def applied(operator: str, *operands: Tree) -> Tree:
    """The operator over these formulas, which share what they have in common."""
    places: dict[Node, int] = {}
    roots = []
    for operand in operands:
        moved: list[int] = []
        for node in operand:
            renumbered = node._replace(operands=tuple(moved[each] for each in node.operands))
            moved.append(places.setdefault(renumbered, len(places)))
        roots.append(moved[-1])
    return (*places, Node(operator, tuple(roots)))


def temporal_nodes(tree: Tree) -> list[bool]:
    """Whether each node has a temporal operator in it."""
    found: list[bool] = []
    for node in tree:
        found.append(node.is_temporal or any(found[operand] for operand in node.operands))
    return found


def is_extended(tree: Tree) -> bool:
    return any(node.window or node.operator in PAST or node.operator == "WX" for node in tree)


def is_timed(tree: Tree) -> bool:
    return any(node.window and node.window.is_timed for node in tree)


def past_depth(tree: Tree) -> int:
    """Each level of the past can take one more pass of a cycle to settle (Laroussinie et al., LICS 2002)."""
    depths: list[int] = []
    for node in tree:
        depths.append((node.operator in PAST) + max((depths[each] for each in node.operands), default=0))
    return max(depths, default=0)


def conjuncts(tree: Tree) -> list[Tree]:
    """Formulas that together say the same. Translating them apart avoids an exponential automaton."""
    if tree[-1].operator not in ("And", "G"):
        return [tree]
    temporal, found, stack = temporal_nodes(tree), [], [(len(tree) - 1, False)]
    while stack:
        place, is_always = stack.pop()
        node = tree[place]
        if node.operator == "G" or (node.operator == "And" and temporal[place]):
            stack += [(operand, is_always or node.operator == "G") for operand in reversed(node.operands)]
        else:
            part = subtree(tree, place)
            found.append((*part, Node("G", (len(part) - 1,))) if is_always else part)
    return list(dict.fromkeys(found))
