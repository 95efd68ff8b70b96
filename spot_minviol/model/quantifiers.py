"""`any(f)` and `all(f)`, spelt out for the robots of a team."""

from collections.abc import Collection
from copy import copy

from ..base import caps
from ..base.errors import InputError, located, shown
from ..logic.printing import text_of
from ..logic.renaming import compared_names, renamed
from ..logic.trees import Compared, Node, Tree, subtree
from ..logic.words import Word
from .past_or_name import in_place_of
from .rereading import with_numbers
from .situations import ground_of, scope_of
from .spec import Spec
from .steps import Step
from .system import TransitionSystem
from .team import Team, team_of
from .variables import TRUTH

_JOINED_BY = {"any": "Or", "all": "And"}
_TRUE, _FALSE = Node("tt"), Node("ff")


def spelt_out(
    specs: tuple[Spec, ...],
    system: TransitionSystem,
    history: tuple[Step, ...],
    once_declared: Collection[str],
) -> tuple[Spec, ...]:
    """Specs without `any` and `all`, even if they have been spelt out for another team before."""
    team = team_of(ground_of(system))
    if team is None:
        spec = next(spec for spec in specs if spec._is_quantified)
        cause = f"spec {shown(spec.name)}: any(...) and all(...) are about the robots of a team"
        raise InputError(f"{cause}, and the system is no team; for a time, write F or G", *spec._source)
    robots = _Robots(team, system, history, once_declared)
    return tuple(_spelt_out(spec, robots) if spec._is_quantified else spec for spec in specs)


def as_written(read: Spec, written: Spec) -> Spec:
    """It shows the user's text, and means what was read."""
    if not written._is_quantified:
        return read
    spec = copy(read)
    spec.ltl, spec._spelt_out, spec._is_quantified = written.ltl, read.ltl, True
    return spec


def _spelt_out(spec: Spec, robots: "_Robots") -> Spec:
    tree = with_numbers(in_place_of(spec, Spec(spec.ltl)), robots.numbers)._tree
    assert tree is not None
    with located(*spec._source, f"spec {shown(spec.name)}"):
        return in_place_of(spec, Spec(text_of(_expanded(tree, robots), -1)))


def _expanded(tree: Tree, robots: "_Robots") -> Tree:
    places: dict[Node, int] = {}
    sizes: list[int] = []

    def add(node: Node) -> int:
        if node not in places:
            places[node] = len(sizes)
            sizes.append(1 + len(node.name) + sum(sizes[operand] for operand in node.operands))
            if sizes[-1] > caps.FORMULA_CHARACTERS:
                cause = f"spelt out for each robot, it has over {caps.FORMULA_CHARACTERS} characters"
                raise InputError(f"{cause}, the limit; nest any and all less deeply")
        return places[node]

    # For each node: its place outside any and all, under None, and its place as said of each robot.
    readings: list[dict[str | None, int]] = []
    readers = [None, *robots.names, *robots.departed]
    for node in tree:
        if node.operator in _JOINED_BY:
            of = readings[node.operands[0]]
            counted = [of[robot] for robot in robots.names]
            if node.operator == "any":
                # What a robot did before it left stays done, but to be absent achieves nothing.
                counted += [
                    of[robot] for robot in robots.departed if not _holds_of_nobody(list(places), of[robot])
                ]
            cases = tuple(dict.fromkeys(counted))
            joined = add(Node(_JOINED_BY[node.operator], cases)) if cases[1:] else cases[0]
            readings.append(dict.fromkeys(readers, joined))
        elif node.operator == "ap":
            readings.append({robot: add(robots.said_of(robot, node) if robot else node) for robot in readers})
        else:
            operands = {robot: tuple(readings[each][robot] for each in node.operands) for robot in readers}
            readings.append({robot: add(node._replace(operands=operands[robot])) for robot in readers})
    return subtree(list(places), readings[-1][None])


def _holds_of_nobody(nodes: list[Node], root: int) -> bool:
    return Word([()], 0).models(subtree(nodes, root))


class _Robots:
    """What a name stands for when it is said of a robot."""

    def __init__(
        self, team: Team, system: TransitionSystem, history: tuple[Step, ...], once_declared: Collection[str]
    ) -> None:
        self.names = list(team.robots)
        earlier = dict.fromkeys(robot for step in history for robot in step._robots or ())
        self.departed = [robot for robot in earlier if robot not in team.robots]
        self._once_true = set().union(*{step.true for step in history}) if self.departed else set()
        self._once_declared = once_declared
        scopes = {robot: scope_of(member) for robot, member in team.robots.items()}
        self._values = {robot: set(scope.symbols) for robot, scope in scopes.items()}
        self._own = {
            robot: {*scope.props, *(each.name for each in scope.variables)} for robot, scope in scopes.items()
        }
        whole = scope_of(system)
        self._teams = {*whole.props, *(each.name for each in whole.variables)}
        self._all_values = set(whole.symbols)
        self._of_robots = set().union(*self._own.values()) - self._teams
        variables = {each for scope in scopes.values() for each in scope.variables} | set(whole.variables)
        self.numbers = {each.name for each in variables if each.kind != TRUTH}
        self._variables = {each.name for each in variables} & self._of_robots

    def said_of(self, robot: str, node: Node) -> Node:
        if robot in self.departed:
            return self._remembered(robot, node)
        if isinstance(node.name, Compared):
            return self._compared(robot, node)
        if node.name in self._own[robot] and node.name in self._of_robots:
            return node._replace(name=f"{robot}_{node.name}")
        return _FALSE if node.name in self._of_robots or self._is_gone(node.name) else node

    def _compared(self, robot: str, node: Node) -> Node:
        names = set(compared_names(node.name))
        values = (names & self._all_values) - self._variables
        own = (names & self._of_robots) - values
        if not own:
            return _FALSE if self._is_gone(node.name) else node
        if not own <= self._own[robot]:
            return _FALSE
        if not values <= self._values[robot] and len(names) == 2:  # only other robots can have that value
            return _TRUE if " != " in node.name else _FALSE
        text = renamed(node.name, lambda name: f"{robot}_{name}" if name in own else name, adds_quotes=True)
        return node._replace(name=Compared(text))

    def _remembered(self, robot: str, node: Node) -> Node:
        """Of a robot that has left, only what was true in the past is known."""
        name = f"{robot}_{node.name}"
        if isinstance(node.name, Compared):
            own = set(compared_names(node.name)) - self._all_values - self._teams
            name = Compared(renamed(node.name, lambda each: f"{robot}_{each}" if each in own else each, True))
        if name in self._once_true and node.name not in self._teams:
            return node._replace(name=name)
        is_shared = all(self.said_of(other, node) == node for other in self.names)
        return node if is_shared else _FALSE

    def _is_gone(self, name: str) -> bool:
        """Only robots that have left the team had it."""
        if name in self._teams or name in self._once_declared or name.startswith(("any_", "all_")):
            return False
        return any(known.endswith(f"_{name}") for known in self._once_declared)
