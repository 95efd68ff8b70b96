"""What a formula still asks for after some steps: formula progression (Bacchus and Kabanza, 2000).

After a step with `a`, `F(a & F b)` asks for `F b`, and `F<=9 c` for `F<=8 c`. At least one more step is to
come, so the strong and the weak next agree. A subformula that does not look ahead is a *fact*: the steps
themselves say where it holds.
"""

from collections.abc import Iterator
from itertools import pairwise

from .formula_pool import FALSE, TRUE, FormulaPool
from .trees import PAST, Node, Tree, is_timed
from .words import Word

_MOST_NODES = 2000  # of a formula that is made. More are no easier to plan for than the steps themselves
_MOST_OPEN = 64  # operands that it may gain, as `G(a -> X[500] b)` does with each `a`


def remainder(tree: Tree, past: Word) -> Tree | None:
    """It holds of just those words, not empty, that satisfy the formula when they follow the finite `past`.

    None where that is not worked out: with a unit of time, the future inside the past, or a great size.
    """
    if is_timed(tree):
        return None
    try:
        return _Progression(tree, past).remainder()
    except (_TooHard, RecursionError):
        return None


class _TooHard(Exception):
    pass


class _Progression:
    def __init__(self, tree: Tree, past: Word) -> None:
        self._tree = tree
        self._length = len(past.letters)
        self._pool = FormulaPool()
        self._facts: dict[int, str] = {}  # with a 0 or a 1 for each step
        numbers: list[int] = []
        for node, where in zip(tree, past.positions(tree), strict=True):
            operands = tuple(numbers[operand] for operand in node.operands)
            numbers.append(self._pool.add(node._replace(operands=operands)))
            is_of_facts = all(operand in self._facts for operand in operands)
            if node.operator in PAST and not is_of_facts:
                raise _TooHard
            if is_of_facts and (node.operator in PAST or not node.is_temporal):
                self._facts[numbers[-1]] = f"{where:0{self._length}b}"[::-1]
        self._root = numbers[-1]
        self._widest = _MOST_OPEN + len(tree)
        self._known: dict[tuple[int, tuple[str, ...]], int] = {}

    def remainder(self) -> Tree:
        formula = self._after_all(self._root)
        if any(node.operator in PAST for node in self._tree):
            formula = self._remembering(formula, {})
        if formula == self._root:
            return self._tree
        made = self._pool.tree(formula)
        if len(made) > _MOST_NODES + len(self._tree):
            raise _TooHard
        return made

    def _after_all(self, formula: int) -> int:
        """The operands of & and | go their own ways, since each sees few of the changes."""
        node = self._pool.nodes[formula]
        if node.operator in ("And", "Or") and formula not in self._facts:
            left = tuple(map(self._after_all, node.operands))
            return formula if left == node.operands else self._pool.joined(node.operator, left)
        facts = [self._facts[fact] for fact in self._facts_in(formula)]
        changes = sorted({step for fact in facts for step in _flips(fact)})
        self._known.clear()  # its letters were of other facts
        for first, end in pairwise([*changes, self._length]):
            formula = self._after_a_stay(formula, first, end, tuple(fact[first] for fact in facts))
            if formula in (TRUE, FALSE):
                break
        return formula

    def _facts_in(self, formula: int) -> set[int]:
        """Those that are no mere part of a larger one."""
        seen, waiting = set(), [formula]
        while waiting:
            part = waiting.pop()
            if part not in seen and part not in self._facts:
                waiting += self._pool.nodes[part].operands
            seen.add(part)
        return self._facts.keys() & seen

    def _after_a_stay(self, formula: int, first: int, end: int, letter: tuple[str, ...]) -> int:
        """From step `first` until `end`, no fact changes."""
        for step in range(first, end):
            before, formula = formula, self._after(formula, first, letter)
            if formula == before:
                break
            old, new = self._pool.nodes[before], self._pool.nodes[formula]
            is_alike = (old.operator, old.operands) == (new.operator, new.operands)
            if is_alike and old.window and new.window and not old.window.low:
                # This step only counted down, and so will the others if the time does not run out.
                high = (new.window.high or 0) - (end - step - 1)
                if high > 0:
                    return self._pool.add(new._replace(window=new.window._replace(high=high)))
        return formula

    def _after(self, formula: int, step: int, letter: tuple[str, ...]) -> int:
        if formula in self._facts:
            return TRUE if self._facts[formula][step] == "1" else FALSE
        if (formula, letter) not in self._known:
            node = self._pool.nodes[formula]
            if len(node.operands) > self._widest:
                raise _TooHard
            now = [self._after(operand, step, letter) for operand in node.operands]
            self._known[formula, letter] = self._unfolded(formula, node, now)
        return self._known[formula, letter]

    def _unfolded(self, formula: int, node: Node, now: list[int]) -> int:
        """`now` has what each operand leaves, if it is to hold at this step."""
        pool = self._pool
        if node.window:
            return self._counted_down(node, now)
        match node.operator, now:
            case "Not", [a]:
                return pool.negated(a)
            case "And" | "Or", _:
                return pool.joined(node.operator, now)
            case "Implies", [a, b]:
                return pool.any_of(pool.negated(a), b)
            case "Equiv" | "Xor", [a, b]:
                same = pool.any_of(pool.all_of(a, b), pool.all_of(pool.negated(a), pool.negated(b)))
                return same if node.operator == "Equiv" else pool.negated(same)
            case "X" | "WX" | "strong_X", _:
                return node.operands[0]
            case "F", [a]:
                return pool.any_of(a, formula)
            case "G", [a]:
                return pool.all_of(a, formula)
            case "U" | "W", [a, b]:
                return pool.any_of(b, pool.all_of(a, formula))
            case "R" | "M", [a, b]:
                return pool.all_of(b, pool.any_of(a, formula))
            case "tt" | "ff", _:
                return formula
        raise AssertionError(f"no LTL operator: {node.operator}")

    def _counted_down(self, node: Node, now: list[int]) -> int:
        pool, window = self._pool, node.window
        assert window is not None
        if window.high == 0:
            return now[-1]
        high = None if window.high is None else window.high - 1
        sooner = window._replace(low=max(window.low - 1, 0), high=high)
        if high == 0:
            later = node.operands[-1]
        elif high is None and not sooner.low:
            later = pool.add(Node(node.operator[0], node.operands))
        else:
            later = pool.add(node._replace(window=sooner))
        if node.operator == "U[]":
            later = pool.all_of(now[0], later)
        if window.low:
            return later
        return pool.joined("And" if node.operator == "G[]" else "Or", [now[-1], later])

    def _remembering(self, formula: int, made: dict[int, int]) -> int:
        """With each operator of the past changed to say what the steps that are cut off would add."""
        if formula not in made:
            node = self._pool.nodes[formula]
            operands = tuple(self._remembering(operand, made) for operand in node.operands)
            made[formula] = self._with_memory(formula, node, operands)
        return made[formula]

    def _with_memory(self, formula: int, node: Node, operands: tuple[int, ...]) -> int:
        pool = self._pool
        plain = pool.add(node._replace(operands=operands))
        if node.operator not in PAST:
            return plain
        held = self._facts[node.operands[0] if node.operator == "Y" else formula][-1] == "1"
        if node.operator == "H":
            return plain if held else FALSE
        if not held:
            return plain
        if node.operator == "Y":
            return pool.negated(pool.add(Node("Y", (pool.negated(operands[0]),))))
        if node.operator == "S":
            return pool.any_of(plain, pool.add(Node("H", operands[:1])))
        return TRUE


def _flips(digits: str) -> Iterator[int]:
    step = 0
    while step >= 0:
        yield step
        step = digits.find("1" if digits[step] == "0" else "0", step)
