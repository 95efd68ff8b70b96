"""Plan stability: chooses among equally good plans, so that a robot which keeps replanning keeps arriving.

Every plan from the middle of a corridor keeps `GF left & GF right`, even if each new one turns round. So the
old plan stays while it is a best one. When it must go, the new plan heads straight for the recurring goal
that has waited longest. The plan that is chosen never loses more than the incumbent, so the bounds stay true.
"""

from contextlib import suppress

from ..checking.scoring import score
from ..search.bounds import Bounds
from ..search.decide.protocol import Undecided
from ..search.planner import Planner
from .goals import Candidate, serving_the_longest_wait, waiting_times


def is_as_good(candidate: Candidate, bounds: Bounds) -> bool:
    return bounds.route is None or bounds.weights.loss(candidate.score) <= bounds.incumbent.loss


def prefer_stable(
    planner: Planner, bounds: Bounds, old: Candidate | None, is_unchanged: bool, old_length: int
) -> None:
    """`old` is as good as the incumbent in worth. A cheaper plan replaces it unless a goal is overdue."""
    if old is not None and (is_unchanged or _is_as_cheap(old, bounds)):
        _prefer_at_any_cost(old, bounds, "This plan continues the last one, since nothing changed")
        return
    if bounds.route is None or not bounds.route.cycle or not planner.problem.history:
        return
    # A planner that has no product cannot tell the way to a goal. Then its plan stands.
    with planner.limits.stoppable(), suppress(Undecided):
        _prefer_the_longest_wait(planner, bounds, old, old_length)


def _prefer_the_longest_wait(
    planner: Planner, bounds: Bounds, old: Candidate | None, old_length: int
) -> None:
    route = bounds.incumbent.route
    fresh = Candidate(route, bounds.score or score(planner.problem, route, planner.limits))
    waits = waiting_times(planner, fresh.score.satisfied)
    if not waits:
        return
    is_overdue = max(waits.values()) > old_length + len(route.prefix) + len(route.cycle)
    candidates = [old] if old and is_overdue else serving_the_longest_wait(planner, fresh, waits)
    dearer = []
    for candidate in candidates:
        if not is_as_good(candidate, bounds):
            continue
        if _is_as_cheap(candidate, bounds):
            bounds.prefer(candidate.route, candidate.score)
            return
        dearer.append(candidate)
    if is_overdue and dearer:
        cheapest = min(dearer, key=lambda each: each.route.cost(planner.problem).total)
        _prefer_at_any_cost(cheapest, bounds, "This plan serves a goal that is overdue")


def _is_as_cheap(candidate: Candidate, bounds: Bounds) -> bool:
    problem = bounds.problem
    if not problem.options.optimize or bounds.route is None:
        return True
    if bounds.weights.loss(candidate.score) < bounds.incumbent.loss:
        return True  # cost only counts among plans of equal loss
    return problem.precision.meets(bounds.route.cost(problem).total, candidate.route.cost(problem).total)


def _prefer_at_any_cost(candidate: Candidate, bounds: Bounds, reason: str) -> None:
    if not _is_as_cheap(candidate, bounds):
        bounds.warnings.append(f"{reason}; a cheaper one starts from here.")
    bounds.prefer(candidate.route, candidate.score)
