"""A *deadline* is a bounded F or U that a formula asks for, so that more time never makes it harder."""

from .trees import Node, Tree
from .words import Word


def only_deadline(tree: Tree) -> int | None:
    """Its place, if the formula has exactly one. It may stand several times, as it does for each robot."""
    places = _deadlines(tree)
    return places[0] if places else None


def _deadlines(tree: Tree) -> list[int]:
    """Empty unless they are one: they have the same bound, and none is inside another."""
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
    kinds = {(tree[place].operator, tree[place].window) for place in found}
    if len(kinds) != 1 or not unwanted.isdisjoint(found) or _are_nested(tree, set(found)):
        return []
    return found


def _are_nested(tree: Tree, places: set[int]) -> bool:
    holders = set(places)
    for place, node in enumerate(tree):
        if not holders.isdisjoint(node.operands):
            if place in places:
                return True
            holders.add(place)
    return False


def with_deadline(tree: Tree, place: int, bound: int | None) -> Tree:
    """It must be met, even by a finite word. The bound is in its own unit, and None allows any time."""
    window = tree[place].window
    assert window is not None
    eased = window._replace(high=bound, strong=True)
    places = {place, *_deadlines(tree)}
    return tuple(node._replace(window=eased) if at in places else node for at, node in enumerate(tree))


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
