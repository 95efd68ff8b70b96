"""The next best plans, each with a different maximal set of specs.

Any other maximal set holds a spec that a known one lacks. So when the best plan under some insisted specs
turns out to be known, the search branches on insisting on one more of those it lacks (Lawler's method).
"""

from dataclasses import replace
from heapq import heappop, heappush

from ..model.errors import UnsupportedError
from ..model.problem import Problem
from ..model.result import Result, conclude
from ..model.score import score
from ..search.planner import Planner


def require_rankable(problem: Problem) -> None:
    if problem.has_penalties:
        raise UnsupportedError("alternatives rank sets of specs, so they cannot take specs with a penalty")


def with_alternatives(best: Result, planner: Planner, wanted: int) -> Result:
    """At a limit, there are fewer, and `stopped_by` is set."""
    problem, limits = best.problem, planner.limits
    found: list[Result] = []
    if best.status != "optimal" or best.score is None:
        return replace(best, alternatives=())
    # The cheapest plan may lack a spec worth nothing that it could have kept.
    widest = planner.best(best.score.satisfied, loss_only=True).route if problem.options.optimize else None
    known = {(score(problem, widest) if widest else best.score).satisfied}
    everything = frozenset(range(len(problem.specs)))
    # Each entry is a lower bound on the loss, insisted specs, and their best set once that is found.
    # No two entries insist on the same specs, so the last is never compared.
    queue: list[tuple[int, list[int], list[int] | None]] = [(0, [], None)]
    queued = {frozenset[int]()}
    while queue and len(found) < wanted:
        loss, insisted, kept = heappop(queue)
        if kept is None:
            if not (finding := planner.best(frozenset(insisted), loss_only=True)).proven:
                return replace(best, alternatives=tuple(found), stopped_by=limits.stopped_by)
            if finding.route:
                heappush(queue, (finding.loss, insisted, sorted(score(problem, finding.route).satisfied)))
            continue
        if frozenset(kept) not in known:
            known.add(frozenset(kept))
            result = conclude(problem, planner.best(frozenset(kept)), limits)
            if result.route is None:
                return replace(best, alternatives=tuple(found), stopped_by=limits.stopped_by)
            found.append(replace(result, status="feasible", bound=best.bound, role="alternative"))
        for spec in sorted(everything.difference(kept)):
            if (more := frozenset([*insisted, spec])) not in queued:
                queued.add(more)
                heappush(queue, (loss, sorted(more), None))
    return replace(best, alternatives=tuple(found))
