"""The next best plans, each with a different maximal set of specs.

Any other maximal set holds a spec that a known one lacks. So when the best plan under some insisted specs
turns out to be known, the search branches on insisting on one more of those it lacks (Lawler's method).
"""

from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import islice

from ..base.errors import UnsupportedError
from ..checking.scoring import score
from ..model.problem import Problem
from ..model.result import Result
from ..search.bounds import Bounds
from ..search.planner import Planner


def require_rankable(problem: Problem) -> None:
    if problem.has_penalties:
        raise UnsupportedError("alternatives rank sets of specs, so they cannot take specs with a penalty")


def with_alternatives(best: Result, planner: Planner, wanted: int) -> Result:
    """At a limit, there are fewer, and `stopped_by` is set."""
    found: list[Result] = []
    if best.status != "optimal" or best.score is None:
        return replace(best, alternatives=())
    with planner.limits.stoppable():
        for result in islice(_alternatives(best.score.satisfied, planner), wanted):
            found.append(replace(result, status="feasible", bound=best.bound, role="alternative"))
    stopped_by = best.stopped_by or (planner.limits.stopped_by if len(found) < wanted else None)
    return replace(best, alternatives=tuple(found), stopped_by=stopped_by)


def _alternatives(best: frozenset[int], planner: Planner) -> Iterator[Result]:
    problem, limits = planner.problem, planner.limits

    def kept_by(finding: Bounds) -> frozenset[int] | None:
        return finding.route and score(problem, finding.route, limits).satisfied

    # The cheapest plan, or a continued one, may lack a spec worth nothing that it could have kept.
    may_lack = problem.options.optimize or problem.history
    known = {(may_lack and kept_by(planner.best(best, loss_only=True))) or best}
    everything = frozenset(range(len(problem.specs)))
    # Each entry is a lower bound on the loss, insisted specs, and their best set once that is found.
    # No two entries insist on the same specs, so the last is never compared.
    queue: list[tuple[int, list[int], frozenset[int] | None]] = [(0, [], None)]
    queued = {frozenset[int]()}
    while queue:
        loss, insisted, kept = heappop(queue)
        if kept is None:
            if not (finding := planner.best(frozenset(insisted), loss_only=True)).is_loss_proven:
                return
            if finding.route:
                heappush(queue, (finding.incumbent.loss, insisted, kept_by(finding)))
            continue
        if kept not in known:
            known.add(kept)
            if (result := planner.result(planner.best(kept))).route is None:
                return
            yield result
        for spec in sorted(everything - kept):
            if (more := frozenset([*insisted, spec])) not in queued:
                queued.add(more)
                heappush(queue, (loss, sorted(more), None))
