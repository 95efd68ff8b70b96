"""A node of a formula as text in Spot's syntax."""

import re

from .trees import Tree, subtree

_INFIX = {"And": "&", "Or": "|", "Implies": "->", "Equiv": "<->", "Xor": "xor"}
_PREFIX = {"Not": "!", "strong_X": "X[!] "}


def spelling(name: str) -> str:
    """Of a proposition, in quotes where it would be read as something else."""
    plain = re.fullmatch(r"(?![FGX][A-Za-z_]|(?:[FGXUVRWM]|true|false|xor)$)[A-Za-z_][\w.]*", name, re.ASCII)
    return name if plain else f'"{name}"'


def text_of(tree: Tree, place: int) -> str:
    tree = subtree(tree, place)
    texts: list[str] = []
    for node in tree:
        operands = [
            f"({texts[each]})" if len(tree[each].operands) > 1 else texts[each] for each in node.operands
        ]
        if len(operands) > 1:
            texts.append(f" {_INFIX.get(node.operator, node.operator)} ".join(operands))
        elif operands:
            texts.append(_PREFIX.get(node.operator, f"{node.operator} ") + operands[0])
        else:
            texts.append({"tt": "true", "ff": "false"}.get(node.operator) or spelling(node.name))
    return texts[-1]
