"""From a team's implicit product to the listed one, for the questions that need all its joint states."""

from dataclasses import replace

from ..base.errors import UnsupportedError
from ..model.limits import Limits
from ..model.problem import Problem, pose
from ..model.system import TransitionSystem
from ..model.team import Team, team_of
from ..worlds.team import can_wait_anywhere, listed_if_modest


def unlisted_team(system: TransitionSystem) -> Team | None:
    """The team, if the system is only its implicit product."""
    return team_of(system) if system.is_implicit else None


def on_the_listed_team(problem: Problem, limits: Limits) -> Problem | None:
    """The same problem on all the joint states, or None if they are too many."""
    system = listed_if_modest(problem.system.team, limits)
    if system is None:
        return None
    listed = pose(system, problem.specs, problem.options, problem.history, frozenset(problem.props))
    return replace(listed, warnings=problem.warnings, continued=problem.continued)


def may_stutter(problem: Problem) -> bool:
    """Stutter adds steps in dead ends, which no robot has. Only the listed team knows where those are."""
    team = unlisted_team(problem.system)
    if team is None or not problem.options.stutter:
        return False
    return not all(map(can_wait_anywhere, team.members))


def for_traces(problem: Problem, limits: Limits) -> Problem:
    """The problem on a system that has every step which a trace may take."""
    if not may_stutter(problem):
        return problem
    with limits.fatal("listing the team"):
        listed = on_the_listed_team(problem, limits)
    if listed is None:
        raise UnsupportedError("the team is too large to list, which stutter needs")
    return listed
