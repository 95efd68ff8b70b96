"""A team's mission as errands, which some robot must run, and rules, which robots keep meanwhile."""

from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from ...automata.translation import table_of
from ...logic.trees import Tree
from ...model.names import Formation
from ...model.team import Team
from ...search.workspace import Workspace
from .clauses import Clause, Splitter, without_deadlines
from .floors import Floor, Labels, floors_of
from .followers import Follower
from .itineraries import Followed, Itinerary, has_an_itinerary, itinerary_of


class Way(NamedTuple):
    """How one robot would run an errand."""

    itinerary: Itinerary
    followed: Followed


@dataclass(frozen=True, eq=False)
class Errand:
    spec: int
    ways: dict[int, Way]  # by robot
    is_exact: bool  # whenever the spec holds, one of those robots has passed its landmarks


class Rule(NamedTuple):
    spec: int
    robots: frozenset[int]
    followed: Followed  # on the robot's own letters, or on the team's if there are several
    avoided: Labels  # that break it at once
    homes: Labels | None  # at which a robot may end. None if any will do
    is_exact: bool

    @property
    def can_be_finished(self) -> bool:
        return self.followed.follower.is_co_safety


class Jobs:
    def __init__(self, workspace: Workspace) -> None:
        problem = workspace.problem
        self.team: Team = problem.system.team
        self.floors = floors_of(self.team.members, workspace.limits)
        assert isinstance(problem.system.names, Formation)
        self.starts = problem.system.names.members(0)
        self.shifts = list(accumulate((len(member.props) for member in self.team.members), initial=0))
        self.errands: list[Errand] = []
        self.rules: list[Rule] = []
        self._limits = workspace.limits
        self._names = list(self.team.robots)
        self._bit_of = {name: bit for bit, name in enumerate(self.team.props)}
        self._past = [
            sum(1 << self._bit_of[name] for name in step.true if name in self._bit_of)
            for step in problem.history
        ]
        self._followers: dict[tuple[Floor, Tree], Follower] = {}
        self._itinerary = cache(itinerary_of)
        splitter = Splitter(problem, self.team)
        clauses = [
            clause
            for index, spec in enumerate(problem.specs)
            if spec._tree is not None and _is_shallow(spec._tree)
            for clause in splitter.clauses(index)
        ]
        others = [clause for clause in clauses if not self._add_as_an_errand(clause)]
        if self.errands:  # or else no one will ask for them
            self.rules = [self._rule(clause) for clause in others]

    def _add_as_an_errand(self, clause: Clause) -> bool:
        ways = {}
        is_exact = clause.is_exact
        is_an_errand = False
        for robot, tree in clause.alternatives.items():
            self._limits.poll()
            relaxed = without_deadlines(tree)
            if not any(node.operator in ("F", "U", "M") for node in relaxed):
                is_exact = False
                continue
            untimed = self._followed(robot, relaxed)
            if not has_an_itinerary(untimed.follower):
                is_exact = False
                continue
            is_an_errand = True
            timed = self._followed(robot, tree)
            itinerary = self._itinerary(self.floors[robot], timed, untimed)
            if itinerary is not None:
                ways[robot] = Way(itinerary, timed)
        if is_an_errand:
            self.errands.append(Errand(clause.spec, ways, is_exact))
        return is_an_errand

    def _rule(self, clause: Clause) -> Rule:
        self._limits.poll()
        if len(clause.robots) > 1:
            follower = Follower(table_of(clause.tree, self._limits), self._bit_of, self._limits)
            followed = Followed(follower, follower.along(follower.start, self._past))
            return Rule(clause.spec, clause.robots, followed, frozenset(), None, False)
        [robot] = clause.robots
        floor = self.floors[robot]
        followed = self._followed(robot, clause.tree)
        follower = followed.follower
        avoided = frozenset(
            each for each in floor.labels if not follower.after(follower.everywhere, floor.letters[each])
        )
        homes = frozenset(
            each for each in floor.labels if follower.may_rest(follower.everywhere, floor.letters[each])
        )
        is_free = homes == floor.labels - avoided
        return Rule(
            clause.spec, clause.robots, followed, avoided, None if is_free else homes, clause.is_exact
        )

    def _followed(self, robot: int, tree: Tree) -> Followed:
        """Robots on one floor share a follower, which knows the propositions by their own names."""
        floor = self.floors[robot]
        prefix = len(self._names[robot]) + 1
        own = tuple(node._replace(name=node.name[prefix:]) for node in tree)
        if (floor, own) not in self._followers:
            self._followers[floor, own] = Follower(table_of(own, self._limits), floor.bit_of, self._limits)
        follower = self._followers[floor, own]
        return Followed(
            follower, follower.along(follower.start, (each >> self.shifts[robot] for each in self._past))
        )


def _is_shallow(tree: Tree) -> bool:
    """Clauses are split by recursion."""
    depths: list[int] = []
    for node in tree:
        depths.append(1 + max((depths[operand] for operand in node.operands), default=0))
    return depths[-1] <= 100
