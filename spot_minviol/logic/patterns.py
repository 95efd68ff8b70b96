"""The forms of bounded formula that one clock can follow. A formula with a unit of time must have them."""

from typing import NamedTuple

from .trees import Node, Tree, Window, applied, subtree, temporal_nodes

VISIT = "visit"  # F[low..high] goal
THROUGHOUT = "throughout"  # G[low..high] goal
STAY = "stay"  # F(trigger & G<=high goal)
RESPONSE = "response"  # G(trigger -> F<=high goal)
SETTLE = "settle"  # F<=high G goal

TRUE: Tree = (Node("tt"),)


class Pattern(NamedTuple):
    """On a finite word its G is weak, and its F is strong."""

    kind: str
    goal: Tree  # Boolean
    trigger: Tree  # Boolean; `true` where there is none
    low: int
    high: int | None  # None: no end
    strong: bool = True  # only a visit in steps, with an end, can be weak


def patterns_of(tree: Tree) -> list[Pattern] | None:
    """Patterns that together say the same. None if there are none such, or if the formula has no bound."""
    if not any(node.window for node in tree):
        return None
    try:
        return list(dict.fromkeys(_Matcher(tree).patterns()))
    except _NoPatternError:
        return None


def untimed(pattern: Pattern) -> Tree:
    """A formula with no bound that holds on the steps of every word, finite or not, that keeps it."""
    goal = pattern.goal
    if pattern.kind == VISIT:
        return applied("F", _at_an_end(goal)) if pattern.strong else TRUE
    if pattern.kind == STAY:
        return applied("F", _at_an_end(_all_of([pattern.trigger, goal])))
    if pattern.kind == RESPONSE:
        answer = applied("F", _at_an_end(goal))
        return applied(
            "G", answer if pattern.trigger == TRUE else applied("Implies", pattern.trigger, answer)
        )
    if pattern.kind == SETTLE:
        return applied("F", applied("G", goal))
    if pattern.low > 0:
        return TRUE
    return applied("G", goal) if pattern.high is None else goal


def _at_an_end(goal: Tree) -> Tree:
    """It, or less: what holds at one end of an edge, at least, if the goal holds at or between its ends.

    What is true between them is true at both. But `!a & !b` holds only between a step with a and one with b.
    """
    # For each node, and then its negation: what it implies at one end, and whether that holds at both.
    implied: list[list[tuple[int, bool]]] = []
    nodes = [*goal, *TRUE]

    def add(operator: str, *operands: int) -> int:
        nodes.append(Node(operator, operands))
        return len(nodes) - 1

    def weakened(place: int, negated: bool) -> tuple[int, bool]:
        node = goal[place]
        if not node.operands:
            return (add("Not", place), node.operator != "ap") if negated else (place, True)
        if node.operator == "Not":
            return implied[node.operands[0]][not negated]
        operator, parts = _junction(node, negated)
        if not operator:
            return len(goal), True
        found = [implied[part.place][part.negated] for part in parts]
        at_both = [each for each, is_at_both in found if is_at_both]
        at_one = [each for each, is_at_both in found if not is_at_both]
        kept = at_both + (at_one if operator == "Or" else at_one[:1])
        return (add(operator, *kept) if len(kept) > 1 else kept[0]), not at_one

    for place in range(len(goal)):
        implied.append([weakened(place, False), weakened(place, True)])
    return subtree(nodes, implied[-1][False][0])


def _all_of(formulas: list[Tree]) -> Tree:
    distinct = [formula for formula in dict.fromkeys(formulas) if formula != TRUE]
    if len(distinct) > 1:
        return applied("And", *distinct)
    return distinct[0] if distinct else TRUE


class _NoPatternError(Exception):
    pass


class _Part(NamedTuple):
    """A subformula, or its negation."""

    place: int
    negated: bool

    @property
    def opposite(self) -> "_Part":
        return _Part(self.place, not self.negated)


class _Modal(NamedTuple):
    """An F or a G, once negations are moved inside it."""

    operator: str
    low: int
    high: int | None
    strong: bool
    body: _Part

    @property
    def is_unbounded(self) -> bool:
        return self.low == 0 and self.high is None


def _junction(node: Node, negated: bool) -> tuple[str, list[_Part]]:
    """The node, or its negation, as an And or an Or of parts. The operator is empty if it is neither."""
    if node.operator not in ("And", "Or", "Implies"):
        return "", []
    parts = [_Part(operand, negated) for operand in node.operands]
    if node.operator == "Implies":
        parts[0] = parts[0].opposite
    is_conjunction = (node.operator == "And") != negated
    return "And" if is_conjunction else "Or", parts


class _Matcher:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._is_temporal = temporal_nodes(tree)

    def patterns(self) -> list[Pattern]:
        booleans, temporals = self._split("And", _Part(len(self._tree) - 1, False))
        _require(not booleans)
        found = []
        for modal in map(self._modal, temporals):
            found += self._always(modal) if modal.operator == "G" else [self._eventually(modal)]
        return found

    def _eventually(self, outer: _Modal) -> Pattern:
        booleans, temporals = self._split("And", outer.body)
        if not temporals:
            _require(outer.strong or outer.high is not None)
            return Pattern(VISIT, self._boolean(booleans), TRUE, outer.low, outer.high, outer.strong)
        held = [self._modal(part) for part in temporals]
        length = held[0].high
        _require(outer.strong and outer.low == 0)
        _require(all(each[:4] == ("G", 0, length, False) for each in held))
        goal = self._boolean([each.body for each in held])
        if outer.high is None:
            _require(length is not None)
            return Pattern(STAY, goal, self._boolean(booleans), 0, length)
        _require(length is None and not booleans)
        return Pattern(SETTLE, goal, TRUE, 0, outer.high)

    def _always(self, outer: _Modal) -> list[Pattern]:
        _require(not outer.strong)
        booleans, temporals = self._split("And", outer.body)
        found = []
        if booleans:
            found.append(Pattern(THROUGHOUT, self._boolean(booleans), TRUE, outer.low, outer.high))
        for rule in temporals:
            _require(outer.is_unbounded)
            found += self._responses(rule)
        return found

    def _responses(self, rule: _Part) -> list[Pattern]:
        excuses, demands = self._split("Or", rule)
        _require(len(demands) == 1)
        trigger = self._boolean([excuse.opposite for excuse in excuses])
        at_once, answers = self._split("And", demands[0])
        found = []
        if at_once:
            invariant = applied("Implies", trigger, self._boolean(at_once))
            found.append(Pattern(THROUGHOUT, invariant, TRUE, 0, None))
        for answer in map(self._modal, answers):
            _require(answer.operator == "F" and answer.strong and answer.low == 0 and answer.high is not None)
            found.append(Pattern(RESPONSE, self._boolean([answer.body]), trigger, 0, answer.high))
        return found

    def _split(self, operator: str, whole: _Part) -> tuple[list[_Part], list[_Part]]:
        """The Boolean and the temporal parts of which it is the And, or the Or."""
        booleans, temporals = [], []
        seen = set()
        waiting = [whole]
        while waiting:
            part = self._without_nots(waiting.pop())
            if part in seen:
                continue
            seen.add(part)
            junction, operands = _junction(self._tree[part.place], part.negated)
            if not self._is_temporal[part.place]:
                booleans.append(part)
            elif junction == operator:
                waiting += reversed(operands)
            else:
                temporals.append(part)
        return booleans, temporals

    def _without_nots(self, part: _Part) -> _Part:
        while self._tree[part.place].operator == "Not":
            part = _Part(self._tree[part.place].operands[0], not part.negated)
        return part

    def _modal(self, part: _Part) -> _Modal:
        node = self._tree[part.place]
        operator = node.operator.removesuffix("[]")
        if len(node.operands) == 2:
            first = self._tree[node.operands[0]].operator
            operator = {("U", "tt"): "F", ("R", "ff"): "G"}.get((operator, first), "")
        _require(operator in ("F", "G"))
        low, high, strong, _ = node.window or Window(0, None, False)
        if low == 0 and high is None:
            strong = operator == "F"
        if part.negated:
            operator = "G" if operator == "F" else "F"
            strong = not strong
        return _Modal(operator, low, high, strong, _Part(node.operands[-1], part.negated))

    def _boolean(self, parts: list[_Part]) -> Tree:
        """Their conjunction."""
        formulas = []
        for place, negated in map(self._without_nots, parts):
            _require(not self._is_temporal[place])
            formula = subtree(self._tree, place)
            formulas.append(applied("Not", formula) if negated else formula)
        return _all_of(formulas)


def _require(is_pattern: bool) -> None:
    if not is_pattern:
        raise _NoPatternError
