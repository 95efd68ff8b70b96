"""A lower bound on the size of a listed team, by which one that is plainly too large is refused unbuilt.

It counts only what the robots can reach by moving one at a time while the others wait.
"""

from collections import deque
from itertools import islice
from math import comb, perm, prod

from ..model.system import TransitionSystem
from ..model.team import Team

_MOST_SITES = 10_000  # that are looked at for a robot. Two robots on so many are past every limit
_JUNCTIONS_TRIED = 20
Floor = dict[int, list[int]]  # sites, and their neighbours


def least_size(team: Team, can_wait: bool) -> tuple[int, int]:
    """Joint states and edges. `can_wait` says that every robot has a loop on each of its states."""
    if team.synchronous and not can_wait:
        return 0, 0
    if not team.avoid_collisions:
        reached = [_reached(robot) for robot in team.members]
        edges = [
            sum(len(robot.edges(s)) for s in own) for robot, own in zip(team.members, reached, strict=True)
        ]
        return prod(map(len, reached)), prod(edges) if team.synchronous else 0
    floor = _shared_floor(team)
    robots = len(team.robots)
    if not any(_can_reorder(floor, site, robots) for site in islice(_junctions(floor), _JUNCTIONS_TRIED)):
        # On a connected floor any set of sites can be occupied, by some order of the robots.
        return comb(len(floor), robots), 0
    # Each robot in turn takes an edge that touches no site of an earlier robot's edge.
    degrees = [1 + len(neighbours) for neighbours in floor.values()]
    choices = [max(0, sum(degrees) - 4 * earlier * max(degrees)) for earlier in range(robots)]
    return perm(len(floor), robots), prod(choices) if team.synchronous else 0


def _reached(robot: TransitionSystem) -> set[int]:
    reached = set(robot.initial)
    waiting = deque(reached)
    while waiting and len(reached) < _MOST_SITES:
        targets = {robot.targets[edge] for edge in robot.edges(waiting.popleft())}
        waiting += targets - reached
        reached |= targets
    return reached


def _shared_floor(team: Team) -> Floor:
    """Connected sites between which every robot can go both ways. Empty unless all start on them."""
    states = [{site: state for state, site in enumerate(sites)} for sites in team.sites]
    starts = {sites[robot.initial[0]] for robot, sites in zip(team.members, team.sites, strict=True)}
    has_twins = any(len(own) < robot.states for own, robot in zip(states, team.members, strict=True))
    if has_twins or len(starts) < len(team.robots):
        return {}

    def onward(site: int) -> set[int]:
        if not all(site in own for own in states):
            return set()
        each = zip(team.members, team.sites, states, strict=True)
        return set.intersection(
            *({sites[robot.targets[edge]] for edge in robot.edges(own[site])} for robot, sites, own in each)
        )

    floor: Floor = {}
    waiting = deque(sorted(starts))
    while waiting and len(floor) < _MOST_SITES:
        site = waiting.popleft()
        if site not in floor:
            floor[site] = [other for other in sorted(onward(site) - {site}) if site in onward(other)]
            waiting += floor[site]
    floor = {site: [other for other in neighbours if other in floor] for site, neighbours in floor.items()}
    connected = _branch(floor, min(starts), set(), len(floor))
    return {site: floor[site] for site in sorted(connected)} if starts <= connected else {}


def _junctions(floor: Floor) -> list[int]:
    return sorted((site for site in floor if len(floor[site]) > 2), key=lambda site: -len(floor[site]))


def _can_reorder(floor: Floor, junction: int, robots: int) -> bool:
    """Three branches that each hold all the robots are sidings, to shunt them into any order."""
    mouths = floor[junction][:3]
    taken = {junction, *mouths}
    for mouth in mouths:
        branch = _branch(floor, mouth, taken, robots)
        if len(branch) < robots:
            return False
        taken |= branch
    return True


def _branch(floor: Floor, first: int, taken: set[int], size: int) -> set[int]:
    """Up to `size` connected sites around the first."""
    branch = {first}
    waiting = deque([first])
    while waiting:
        for site in floor[waiting.popleft()]:
            if site not in branch and site not in taken and len(branch) < size:
                branch.add(site)
                waiting.append(site)
    return branch
