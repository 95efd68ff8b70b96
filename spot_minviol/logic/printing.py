"""A node of a formula as text in Spot's syntax, with our bounds and past."""

import re
from collections.abc import Callable

from .trees import QUANTIFIERS, Compared, Node, Tree, subtree
from .units import time_text

_INFIX = {"And": "&", "Or": "|", "Implies": "->", "Equiv": "<->", "Xor": "xor"}
_PREFIX = {"Not": "!", "strong_X": "X[!] "}


def spelling(name: str) -> str:
    """Of a proposition, in quotes where it would be read as something else."""
    plain = re.fullmatch(
        r"(?![FGX][A-Za-z_]|(?:[FGXUVRWMS]|[YOH][FGXYOH]*|WX|(?i:true|false)|xor)$)[A-Za-z_][\w.]*",
        name,
        re.ASCII,
    )
    return name if plain else quoted(name)


def quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def as_written(name: str) -> str:
    return str(name) if isinstance(name, Compared) else spelling(name)


def text_of(tree: Tree, place: int, spell: Callable[[str], str] = as_written) -> str:
    """Spot knows no comparisons, so it needs `spell=spelling`."""
    tree = subtree(tree, place % len(tree))
    texts: list[str] = []
    for node in tree:
        operands = [
            f"({texts[each]})" if len(tree[each].operands) > 1 else texts[each] for each in node.operands
        ]
        if len(operands) > 1:
            texts.append(f" {_INFIX.get(node.operator) or _operator(node)} ".join(operands))
        elif operands:
            if isinstance(tree[node.operands[0]].name, Compared) or node.operator in QUANTIFIERS:
                operands = [f"({operands[0]})"]
            texts.append(_PREFIX.get(node.operator, f"{_operator(node)} ") + operands[0])
        else:
            texts.append({"tt": "true", "ff": "false"}.get(node.operator) or spell(node.name))
    return texts[-1]


def _operator(node: Node) -> str:
    if node.window is None:
        return node.operator
    low, high, strong, is_timed = node.window
    letter = node.operator[0]
    if is_timed and high is None:
        return f"{letter}[{time_text(low)}..]"
    if is_timed and high is not None:
        return f"{letter}[{time_text(low) if low else 0}..{time_text(high)}]"
    steps = low if letter == "X" else f"{low}..{'$' if high is None else high}"
    return f"{letter}[{steps}{'!' * (strong and letter != 'U')}]"
