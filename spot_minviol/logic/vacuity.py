"""A rule `G(p -> q)` is kept *vacuously* by a word in which its trigger `p` never holds."""

from collections.abc import Iterator

from .trees import Tree, applied, is_timed, subtree
from .words import Word

_NEXT = ("X", "WX", "strong_X")


def idle_triggers(tree: Tree, word: Word) -> list[Tree]:
    """Such triggers among the formula's conjuncts."""
    if is_timed(tree):  # a trigger may then hold between two steps
        return [trigger for trigger in triggers_of(tree) if not word.in_time.where(trigger)]
    return [trigger for trigger in triggers_of(tree) if not word.positions(trigger)[-1]]


def triggers_of(tree: Tree) -> list[Tree]:
    conjuncts = list(_conjuncts(tree))
    at_the_start = [
        subtree(tree, tree[place].operands[0])
        for place, is_always in conjuncts
        if tree[place].operator == "Implies" and not is_always
    ]
    triggers = []
    for place, is_always in conjuncts:
        trigger = _trigger(tree, place) if is_always else None
        if trigger is not None:
            # `G((!p & X p) -> X q) & (p -> q)` answers p at step 0 too, so wherever it first holds.
            trigger = next((p for p in at_the_start if _is_the_rise(trigger, p)), trigger)
            triggers.append(_without_its_edge(trigger))
    return list(dict.fromkeys(triggers))


def _conjuncts(tree: Tree) -> Iterator[tuple[int, bool]]:
    """Their places, and whether each is under a G."""
    seen, waiting = set(), [(len(tree) - 1, False)]
    while waiting:
        place, is_always = waiting.pop()
        if (place, is_always) in seen:
            continue
        seen.add((place, is_always))
        operator, operands = tree[place].operator, tree[place].operands
        if operator in ("And", "G"):
            waiting += [(operand, is_always or operator == "G") for operand in reversed(operands)]
        else:
            yield place, is_always


def _trigger(tree: Tree, place: int) -> Tree | None:
    """Of `p -> q` or `!p | q`. In `!p | !q`, nothing tells the trigger from the response."""
    node = tree[place]
    if node.operator == "Implies":
        return subtree(tree, node.operands[0])
    cases = _joined(tree, place, "Or")
    denied = [tree[case].operands[0] for case in cases if tree[case].operator == "Not"]
    if not 0 < len(denied) < len(cases):
        return None
    conditions = [subtree(tree, each) for each in denied]
    return applied("And", *conditions) if conditions[1:] else conditions[0]


def _is_the_rise(trigger: Tree, condition: Tree) -> bool:
    """Whether it is `!condition & X condition`."""
    factors = _factors(trigger)
    after = {applied(operator, condition) for operator in _NEXT}
    befores = [{applied("Not", condition)}]
    if condition[-1].operator == "Not":
        befores.append(_factors(condition[:-1]))
    return not factors.isdisjoint(after) and factors - after in befores


def _without_its_edge(trigger: Tree) -> Tree:
    """`p & !Y p` holds at some step just if p does, and p is easier to read and to search for."""
    factors = _factors(trigger)
    for factor in factors:
        if [node.operator for node in factor[-2:]] == ["Y", "Not"]:
            condition = factor[:-2]
            if factors - {factor} == _factors(condition):
                return condition
    return trigger


def _factors(tree: Tree) -> set[Tree]:
    return {subtree(tree, place) for place in _joined(tree, len(tree) - 1, "And")}


def _joined(tree: Tree, place: int, operator: str) -> list[int]:
    """What a chain of that operator joins."""
    seen, found, waiting = set(), [], [place]
    while waiting:
        place = waiting.pop()
        if place in seen:
            continue
        seen.add(place)
        if tree[place].operator == operator:
            waiting += reversed(tree[place].operands)
        else:
            found.append(place)
    return found
