"""What an earlier plan tells the search where that is dear: a route, and for a team perhaps a proof."""

from itertools import chain, cycle, islice
from math import fsum

from ..fleet.carrying import NOTHING, Known
from ..fleet.listing import may_stutter
from ..formats.results.plan_json import SavedPlan
from ..model.limits import Limits
from ..model.names import Formation
from ..model.problem import Problem
from ..model.result import Result
from ..model.route import Move, Route
from ..model.system import TransitionSystem
from ..model.team import Team, team_of
from ..model.weights import Weights
from .rest import as_it_stands


def head_start(
    earlier: SavedPlan, after: int, problem: Problem, limits: Limits, found: Result | None
) -> Known:
    """`found` is the earlier plan as a search left it. A file has none, since its word is no proof."""
    if problem.theory is not None and problem.theory.depth and problem.system.timing is None:
        return Known(as_it_stands(earlier, after, problem, limits))  # Z3 would unroll all the past
    if not problem.system.is_implicit or may_stutter(problem):
        return NOTHING
    rest = as_it_stands(earlier, after, problem, limits)
    if rest is None or found is None or not _is_on_a_best_plan(found, after, problem):
        return Known(rest)
    # Behind the steps taken, each way on is a plan of the first problem. So none beats the first plan.
    assert found.score is not None
    least_loss = Weights(problem).loss(found.score)
    return Known(rest, least_loss=least_loss, least_cost=_least_cost_left(found, after, problem))


def _is_on_a_best_plan(found: Result, after: int, problem: Problem) -> bool:
    """Given that the rest of that plan can be followed."""
    first = found.problem
    one, other = team_of(first.system), team_of(problem.system)
    if found.status != "optimal" or one is None or other is None:
        return False
    return (
        first.specs == problem.specs
        and (first.props, first.always_false) == (problem.props, problem.always_false)
        and (first.options.finite, first.options.stutter) == (problem.options.finite, problem.options.stutter)
        and _is_the_same_team(one, other)
        and _is_where_it_was_to_be(found, after, problem)
    )


def _is_where_it_was_to_be(found: Result, after: int, problem: Problem) -> bool:
    """In every value too. The rest of a plan may still be followed with another load."""
    assert found.route is not None
    planned = next(islice(chain(found.route.prefix, cycle(found.route.cycle)), after, None), None)
    before = found.problem.system.names
    now = problem.system.names
    if planned is None or not isinstance(before, Formation) or not isinstance(now, Formation):
        return False
    return all(now.members(start) == before.members(planned.state) for start in problem.system.initial)


def _is_the_same_team(one: Team, other: Team) -> bool:
    """Wherever it starts."""
    return (
        (list(one.robots), one.synchronous) == (list(other.robots), other.synchronous)
        and one.avoid_collisions == other.avoid_collisions
        and list(map(_graph_of, one.members)) == list(map(_graph_of, other.members))
        and (not one.avoid_collisions or one.sites == other.sites)
    )


def _graph_of(robot: TransitionSystem) -> tuple[object, ...]:
    return robot.props, robot.labels, robot.state_labels, robot.offsets, robot.targets, robot.costs


def _least_cost_left(found: Result, after: int, problem: Problem) -> float:
    first = found.problem
    if not found.cost_bound or first.options.cycle_weight != problem.options.cycle_weight:
        return 0.0
    if problem.has_penalties:  # the rest may pay more than the whole, which the bound is not about
        return 0.0
    assert found.route is not None
    costs = [[move.cost(first.system) for move in part] for part in _driven(found.route)]
    taken = fsum(islice(chain(costs[0], cycle(costs[1])), after))
    return max(0.0, found.cost_bound - taken)


def _driven(route: Route) -> tuple[list[Move], list[Move]]:
    """The last move of a finite route takes no edge."""
    return (route.prefix, route.cycle) if route.cycle else (route.prefix[:-1], [])
