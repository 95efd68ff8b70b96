"""A spec as *clauses* that must all hold, and for each what one robot alone could do to keep it.

`G !any_spill` is a clause for each robot. `F(r1_shelf | r2_shelf)` is one clause with two *alternatives*,
`F r1_shelf` and `F r2_shelf`. Formulas are read on plans that come to rest, as infinite words.
"""

from typing import NamedTuple

from ...logic.trees import Node, Tree, subtree
from ...model.derived import holds_among, members_of
from ...model.problem import Problem
from ...model.team import Team

_DUALS = {"And": "Or", "F": "G", "F[]": "G[]", "U": "R", "W": "M", "tt": "ff"}
_DUALS |= {dual: operator for operator, dual in _DUALS.items()}
_NEXT = ("X", "strong_X", "WX", "X[]")
_MONOTONE = (*_DUALS, *_NEXT, "U[]")


class Clause(NamedTuple):
    spec: int
    tree: Tree
    robots: frozenset[int]  # that it reads
    alternatives: dict[int, Tree]  # by robot; each implies the clause
    is_exact: bool  # whenever the spec holds, so does one of those


class Splitter:
    """Keeps its formulas in negation normal form, with the robots that each node reads."""

    def __init__(self, problem: Problem, team: Team) -> None:
        self._problem = problem
        self._owners = {
            f"{name}_{prop}": robot
            for robot, name in enumerate(team.robots)
            for prop in team.robots[name].props
        }
        self._nodes: list[Node] = []
        self._places: dict[Node, int] = {}
        self._robots: list[frozenset[int]] = []

    def clauses(self, spec: int) -> list[Clause]:
        tree = self._problem.specs[spec]._tree
        assert tree is not None
        found = []
        for place in dict.fromkeys(self._conjuncts(self._normal(tree))):
            robots = self._robots[place] or frozenset([0])
            alone = {robot: self._alone(place, robot) for robot in sorted(robots)}
            alternatives = {
                robot: subtree(self._nodes, own) for robot, own in alone.items() if own is not None
            }
            clause = subtree(self._nodes, place)
            is_exact = self._is_one_robots_job(place) and self._is_read_rightly(tree, clause)
            found.append(Clause(spec, clause, robots, alternatives, is_exact))
        return found

    def _add(self, node: Node) -> int:
        if node not in self._places:
            self._places[node] = len(self._nodes)
            self._nodes.append(node)
            own = [self._owners[node.name]] if node.operator == "ap" else []
            self._robots.append(frozenset(own).union(*(self._robots[each] for each in node.operands)))
        return self._places[node]

    def _normal(self, tree: Tree) -> int:
        made: list[tuple[int, int]] = []  # each node, and its negation
        for node in tree:
            plain = tuple(made[each][0] for each in node.operands)
            negated = tuple(made[each][1] for each in node.operands)
            if node.operator == "ap":
                made.append(self._proposition(node.name))
            elif node.operator == "Not":
                made.append((negated[0], plain[0]))
            elif node.operator == "Implies":
                either = self._add(Node("Or", (negated[0], plain[1])))
                made.append((either, self._add(Node("And", (plain[0], negated[1])))))
            elif node.operator in _DUALS or node.operator in _NEXT:
                window = node.window and node.window._replace(strong=not node.window.strong)
                dual = Node(_DUALS.get(node.operator, node.operator), negated, "", window)
                made.append((self._add(node._replace(operands=plain)), self._add(dual)))
            else:
                itself = self._add(node._replace(operands=plain))
                made.append((itself, self._add(Node("Not", (itself,)))))
        return made[-1][0]

    def _proposition(self, name: str) -> tuple[int, int]:
        """One that no robot has is false in these plans."""
        if name in self._owners:
            itself = self._add(Node("ap", (), str(name)))
            return itself, self._add(Node("Not", (itself,)))
        members = members_of(self._problem.system, name)
        if not members:
            return self._add(Node("ff")), self._add(Node("tt"))
        plain, negated = zip(*map(self._proposition, members), strict=True)
        junction = "Or" if name.startswith("any_") else "And"
        return self._add(Node(junction, plain)), self._add(Node(_DUALS[junction], negated))

    def _conjuncts(self, place: int) -> list[int]:
        node = self._nodes[place]
        if node.operator == "And":
            return [part for operand in node.operands for part in self._conjuncts(operand)]
        settles = node.operator == "F" and self._nodes[node.operands[0]].operator == "G"
        if node.operator in ("G", "G[]", *_NEXT) or settles:
            return [self._add(node._replace(operands=(part,))) for part in self._conjuncts(node.operands[0])]
        return [place]

    def _alone(self, place: int, robot: int) -> int | None:
        """With all that is said of the other robots taken as false. None if that leaves nothing."""
        node = self._nodes[place]
        if self._robots[place] <= {robot}:
            return place
        if robot not in self._robots[place] or node.operator not in _MONOTONE:
            return None
        operands = [self._alone(operand, robot) for operand in node.operands]
        left = tuple(operand for operand in operands if operand is not None)
        if not left or (node.operator != "Or" and len(left) < len(operands)):
            return None
        if node.operator == "Or" and len(left) == 1:
            return left[0]
        return self._add(node._replace(operands=left))

    def _is_one_robots_job(self, place: int) -> bool:
        node = self._nodes[place]
        if len(self._robots[place]) <= 1:
            return True
        return node.operator in ("Or", "F", "F[]") and all(map(self._is_one_robots_job, node.operands))

    def _is_read_rightly(self, spec: Tree, clause: Tree) -> bool:
        """Whether no free proposition could help, and a finite plan that keeps it would do so at rest too."""
        problem = self._problem
        for name in {node.name for node in spec if node.operator == "ap"} - self._owners.keys():
            members = members_of(problem.system, name)
            if not members and not problem.always_false >> problem.props.index(name) & 1:
                return False
            for step in problem.history:  # the team may have had other robots then
                if (name in step.true) != (bool(members) and holds_among(name, members, step.true)):
                    return False
        return not problem.options.finite or not any(_sees_the_end(node, clause) for node in clause)


def _sees_the_end(node: Node, tree: Tree) -> bool:
    if node.operator == "Not":
        return tree[node.operands[0]].operator != "ap"
    if node.window:
        return node.window.low > 0 or node.operator == "X[]" or node.window.strong == (node.operator == "G[]")
    return node.operator not in ("ap", *_DUALS)


def without_deadlines(tree: Tree) -> Tree:
    """A formula in negation normal form that this one implies."""
    is_negated = set[int]()
    for place in reversed(range(len(tree))):
        if place in is_negated or tree[place].operator not in _MONOTONE:
            is_negated.update(tree[place].operands)
    return tuple(
        Node(node.operator[0], node.operands)
        if node.operator in ("F[]", "U[]") and place not in is_negated
        else node
        for place, node in enumerate(tree)
    )
