"""A rule `G(p -> q)` is kept *vacuously* by a word in which its trigger `p` never holds."""

from .trees import Tree, is_timed, subtree
from .words import Word


def idle_triggers(tree: Tree, word: Word) -> list[int]:
    """The places of such triggers among the formula's conjuncts."""
    triggers, seen, waiting = [], set(), [(len(tree) - 1, False)]
    while waiting:
        place, is_always = waiting.pop()
        operator, operands = tree[place].operator, tree[place].operands
        if operator in ("And", "G") and (place, is_always) not in seen:
            seen.add((place, is_always))
            waiting += [(operand, is_always or operator == "G") for operand in reversed(operands)]
        elif operator == "Implies" and is_always:
            triggers.append(operands[0])
    if is_timed(tree):  # a trigger may then hold between two steps
        return [place for place in dict.fromkeys(triggers) if not word.in_time.where(subtree(tree, place))]
    truth = word.positions(tree[: max(triggers, default=-1) + 1])
    return [place for place in dict.fromkeys(triggers) if not truth[place]]
