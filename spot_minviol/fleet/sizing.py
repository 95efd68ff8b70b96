"""What the relaxation reads of each robot, and whether its rules can be written down."""

from collections.abc import Iterator
from itertools import accumulate

from ..base.errors import Error
from ..model.derived import members_of
from ..model.problem import Problem
from ..model.spec import Spec
from ..model.system import TransitionSystem
from ..model.team import Team
from .effort import GivesWay

_MOST_PAIRS = 40_000  # of one robot's letters, over all robots: the rules of their moves may name each
_TOO_LONG = "the rules of the robots' moves are too long for region abstraction"


def as_a_rule(text: str) -> Spec:
    """The caps on formulas hold here too, but to pass one is no fault of the user's."""
    try:
        return Spec(text, hard=True)
    except Error:
        raise GivesWay(_TOO_LONG) from None


def why_too_large(problem: Problem) -> str | None:
    """It is told from the robots' labels, without a look at their states."""
    read = read_props(problem)
    letters = [
        len({cubes[0][0] << shift & read for cubes, _ in member.labels})
        for member, shift in shifted(problem.system.team)
    ]
    if sum(count * count for count in letters) <= _MOST_PAIRS:
        return None
    return f"the specs tell apart {max(letters)} situations of one robot, too many for region abstraction"


def gathered_props(problem: Problem) -> dict[str, list[str]]:
    system = problem.system
    return {name: members_of(system, name) for name in system.props[len(system.team.props) :]}


def read_props(problem: Problem) -> int:
    wanted = {member for members in gathered_props(problem).values() for member in members}
    return problem.read | sum(1 << at for at, name in enumerate(problem.system.team.props) if name in wanted)


def shifted(team: Team) -> Iterator[tuple[TransitionSystem, int]]:
    """Each robot, and where its propositions begin among the team's."""
    shifts = accumulate((len(member.props) for member in team.members), initial=0)
    return zip(team.members, shifts, strict=False)
