"""The next best plans, each with a different maximal set of specs.

Any other maximal set holds a spec that a known one lacks. So when the best plan under some insisted specs
turns out to be known, the search branches on insisting on one more of those it lacks (Lawler's method).
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from heapq import heappop, heappush
from itertools import islice

from ..base.errors import UnsupportedError
from ..checking.scoring import score
from ..model.problem import Problem
from ..model.result import Result
from ..search.decide.protocol import Undecided
from ..search.planner import Planner

UNRANKED = "There may be more alternatives: the team is too large to list, so the next best is not proven."


def require_rankable(problem: Problem) -> None:
    if problem.has_penalties:
        raise UnsupportedError("alternatives rank sets of specs, so they cannot take specs with a penalty")


def with_alternatives(best: Result, planner: Planner, wanted: int) -> Result:
    """At a limit, there are fewer, and `stopped_by` is set. A team's may also end for want of a proof."""
    found: list[Result] = []
    is_complete = best.status == "infeasible" or not wanted
    if best.status == "optimal" and best.score is not None:
        with planner.limits.stoppable(), suppress(Undecided):
            for result in islice(_alternatives(best.score.satisfied, planner), wanted):
                found.append(replace(result, status="feasible", bound=best.bound, role="alternative"))
            is_complete = True
    stopped_by = best.stopped_by
    if stopped_by is None and best.status == "optimal" and len(found) < wanted:
        stopped_by = planner.limits.stopped_by
    if not is_complete and stopped_by is None and planner.problem.system.is_implicit:
        best = replace(best, own_warnings=(*best.own_warnings, UNRANKED))
    return replace(best, alternatives=tuple(found), stopped_by=stopped_by)


def _alternatives(best: frozenset[int], planner: Planner) -> Iterator[Result]:
    known = {_maximal(best, planner)}
    everything = frozenset(range(len(planner.problem.specs)))
    # Each entry is a lower bound on the loss, insisted specs, and their best set once that is found.
    # No two entries insist on the same specs, so the last is never compared.
    queue: list[tuple[int, list[int], frozenset[int] | None]] = [(0, [], None)]
    queued = {frozenset[int]()}
    while queue:
        loss, insisted, kept = heappop(queue)
        if kept is None:
            bounds = planner.best(frozenset(insisted), loss_only=True)
            if not bounds.is_loss_proven:
                raise Undecided
            if bounds.route is not None:
                kept = score(planner.problem, bounds.route, planner.limits).satisfied
                heappush(queue, (bounds.incumbent.loss, insisted, kept))
            continue
        if kept not in known:
            known.add(kept)
            result = planner.result(planner.best(kept))
            if result.route is None:
                raise Undecided
            yield result
        for spec in sorted(everything - kept):
            more = frozenset([*insisted, spec])
            if more not in queued:
                queued.add(more)
                heappush(queue, (loss, sorted(more), None))  # to insist on more cannot lose less


def _maximal(kept: frozenset[int], planner: Planner) -> frozenset[int]:
    """The cheapest plan, or one after replanning, may lack a spec worth nothing that it could have kept."""
    problem = planner.problem
    if not (problem.options.optimize or problem.history):
        return kept
    route = planner.best(kept, loss_only=True).route
    if route is None:
        return kept
    return score(problem, route, planner.limits).satisfied
