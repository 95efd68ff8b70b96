"""A *deadline* is a bounded F or U that a formula asks for, so that more time never makes it harder."""

from .trees import Node, Tree
from .words import Word


def only_deadline(tree: Tree) -> int | None:
    """Its place, if the formula has exactly one."""
    wanted, unwanted = {len(tree) - 1}, set[int]()
    for place in reversed(range(len(tree))):
        operator, operands = tree[place][:2]
        for at, operand in enumerate(operands):
            flips = operator == "Not" or (operator == "Implies" and at == 0)
            for among, opposite in ((wanted, unwanted), (unwanted, wanted)):
                if place in among:
                    (opposite if flips else among).add(operand)
                    if operator in ("Equiv", "Xor"):
                        opposite.add(operand)
    found = [
        place
        for place, node in enumerate(tree)
        if node.operator in ("F[]", "U[]")
        and node.window
        and node.window.high is not None
        and place in wanted
    ]
    return found[0] if len(found) == 1 and found[0] not in unwanted else None


def with_deadline(tree: Tree, place: int, bound: int | None) -> Tree:
    """It must be met, even by a finite word. The bound is in its own unit, and None allows any time."""
    window = tree[place].window
    assert window is not None
    deadline = tree[place]._replace(window=window._replace(high=bound, strong=True))
    return (*tree[:place], deadline, *tree[place + 1 :])


def holds_only_by_ending(tree: Tree, word: Word) -> bool:
    """For a formula that a finite word satisfies: whether that needs an X or an F[a..b] to pass its end."""

    def strong(node: Node) -> Node:
        if node.operator == "X" and tree[node.operands[0]].operator != "ff":  # `X false` asks for the end
            return node._replace(operator="strong_X")
        if node.operator in ("X[]", "F[]") and node.window and tree[node.operands[0]].operator != "ff":
            return node._replace(window=node.window._replace(strong=True))
        return node

    strict = tuple(map(strong, tree))
    return strict != tree and not word.models(strict)
