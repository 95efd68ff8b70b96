"""From a team's implicit product to the listed one, for the questions that need all its joint states."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from ..base.errors import UnsupportedError
from ..model.limits import Limits
from ..model.names import Formation
from ..model.problem import Problem, pose
from ..model.route import Route
from ..model.system import TransitionSystem
from ..model.team import Team, team_of
from ..worlds.team import can_wait_anywhere, is_modest, listed_if_modest

_ROOMY = 8  # sites for each robot

# For as long as a team lives, its list, or None if that is too long. A list here does not refer to its team.
_LISTS: "WeakKeyDictionary[Team, TransitionSystem | None]" = WeakKeyDictionary()


def unlisted_team(system: TransitionSystem) -> Team | None:
    """The team, if the system is only its implicit product."""
    return team_of(system) if system.is_implicit else None


def on_the_listed_team(problem: Problem, limits: Limits) -> Problem | None:
    """The same problem on all the joint states, or None if they are too many."""
    team = problem.system.team
    if team not in _LISTS:
        made = listed_if_modest(team, limits)
        _LISTS[team] = None if made is None else replace(made, team=None)
    system = _LISTS[team]
    if system is None:
        return None
    system = replace(system, team=team)
    listed = pose(system, problem.specs, problem.options, problem.history, frozenset(problem.props))
    return replace(listed, warnings=problem.warnings, continued=problem.continued)


def is_listing_hopeless(team: Team) -> bool:
    """A guess. Only a crowd, or robots that cannot wait, reach far fewer rows than there are."""
    if is_modest(team):
        return False
    is_roomy = all(len(set(sites)) >= _ROOMY * len(team.robots) for sites in team.sites)
    return is_roomy and all(map(can_wait_anywhere, team.members))


def without_the_list(route: Route, listed: Problem, problem: Problem) -> Route:
    """A route of the listed team, as one of the problem's implicit product."""
    from ..checking.teams import walk_in

    names = listed.system.names
    assert isinstance(names, Formation)
    moves = route.prefix + route.cycle
    rows = [tuple(names.members(move.state)) for move in moves]
    walk = walk_in(problem.system, rows, len(route.prefix))
    lacking = {name: 1 << at for at, name in enumerate(problem.props) if at >= len(problem.system.props)}
    made = []
    for own, given in zip(walk.prefix + walk.cycle, moves, strict=True):
        chosen = sum(lacking.get(name, 0) for name in listed.true_in(given.true))
        made.append(own._replace(true=own.true | chosen))
    return Route(made[: len(route.prefix)], made[len(route.prefix) :])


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
