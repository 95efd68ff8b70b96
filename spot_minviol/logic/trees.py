"""Formulas as plain data, in a form that needs no recursion to walk.

`G(a -> F b)` is the nodes `ap a`, `ap b`, `F 1`, `Implies 0 2`, `G 3`: each names its operands by their
places, and the last is the whole formula. Operators have Spot's names.
"""

from typing import NamedTuple

from .parsing import Formula


class Node(NamedTuple):
    operator: str
    operands: tuple[int, ...] = ()
    name: str = ""  # of a proposition


Tree = tuple[Node, ...]


def tree_of(formula: Formula) -> Tree:
    """For LTL. A repeated subformula gets one node."""
    places: dict[Formula, int] = {}
    nodes: list[Node] = []
    stack: list[tuple[Formula, list[Formula] | None]] = [(formula, None)]
    while stack:
        part, operands = stack.pop()
        if operands is not None:
            nodes.append(Node(part.kindstr(), tuple([places[operand] for operand in operands])))
        elif part in places:
            continue
        elif size := part.size():
            operands = [part[index] for index in range(size)]
            stack += [(part, operands), *((operand, None) for operand in reversed(operands))]
            continue
        else:
            operator = part.kindstr()
            nodes.append(Node(operator, (), part.ap_name() if operator == "ap" else ""))
        places[part] = len(nodes) - 1
    return tuple(nodes)
