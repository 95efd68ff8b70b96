"""The least weighted lateness, by dynamic programming over the sets of deadlines that are met.

Take any plan's visits in the order in which it makes them, and last those that it never makes. From one to
the next it needs at least the least time between their stops. So it is no less late than that order is here.
The rewards that it forgoes belong to other specs, so the bound on those adds to this one.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from ....model.budget import Budget
from ....model.weights import NEVER_MET
from ...bounds import Bounds
from ...workspace import Workspace
from .agenda import Agenda, Call, Demand, agenda_of


class Tuning(NamedTuple):
    most_labels: int = 300_000  # with one number of visits, about 100 MB
    work_per_pair: int = 25  # of visits: the next one, and one that is left after it


TUNING = Tuning()


class _Visit(NamedTuple):
    demand: Demand
    late_price: int | None  # of a millisecond. None if it is required
    never_price: int

    def loss(self, arrival: float) -> int:
        if arrival == inf:
            return self.never_price
        lateness = max(arrival, self.demand.low) - self.demand.high
        if lateness <= 0:
            return 0
        return self.never_price if self.late_price is None else self.late_price * int(lateness)


class _Label(NamedTuple):
    least_loss: int  # with each visit that is left as if it came next
    paid: int
    time: float
    calls: tuple[Call, ...]


Layer = dict[tuple[int, int], list[_Label]]  # by the set of visits that are made, and the last stop


class LatenessDynamicProgramming:
    name = "lateness dynamic programming"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._steps: Iterator[int] | None = None

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.is_loss_proven:
            return "only the cost is open"
        if bounds.problem.timed.isdisjoint(bounds.weights.penalties):
            return "no deadline has a penalty"
        return self._workspace.closure.obstacle

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        workspace = self._workspace
        if self._steps is None:
            agenda = agenda_of(workspace, bounds, bounds.required)
            agenda.measure(budget)
            self._steps = _search(agenda, bounds)
        for work in self._steps:
            workspace.limits.poll()
            budget.spend(work)


def _visits_of(agenda: Agenda, bounds: Bounds) -> list[_Visit]:
    visits = []
    for demand in agenda.demands:
        if demand.is_exact and demand.spec in bounds.required:
            visits.append(_Visit(demand, None, bounds.incumbent.loss))  # so it is no improvement
        elif demand.is_exact and demand.spec in bounds.weights.penalties:
            late, never = bounds.weights.penalties[demand.spec]
            visits.append(_Visit(demand, late, NEVER_MET * never))
    return visits


def _search(agenda: Agenda, bounds: Bounds) -> Iterator[int]:
    """It yields its work, so that it can go on where it stopped."""
    visits = _visits_of(agenda, bounds)
    if not visits:
        return
    forgone = bounds.weights.without_ties(bounds.least_forgone)
    layer: Layer = {(0, 0): [_Label(0, 0, 0, ())]}
    for made_count in range(len(visits)):
        following: Layer = {}
        for (made, stop), labels in layer.items():
            for label in labels:
                for key, successor in _successors(agenda, visits, made, stop, label):
                    if forgone + successor.least_loss < bounds.incumbent.loss:
                        _admit(following.setdefault(key, []), successor)
                yield TUNING.work_per_pair * (len(visits) - made_count + 2) ** 2
            if len(following) > TUNING.most_labels:
                return
        layer = following
        if not layer:
            bounds.raise_least_loss(bounds.incumbent.loss)
            return
        best = min(label for labels in layer.values() for label in labels)
        bounds.raise_least_loss(min(forgone + best.least_loss, bounds.incumbent.loss))
    route = agenda.route(list(best.calls), [], Budget())
    if route is not None:
        bounds.offer(route)


def _successors(
    agenda: Agenda, visits: list[_Visit], made: int, stop: int, label: _Label
) -> Iterator[tuple[tuple[int, int], _Label]]:
    left = [(1 << at, visit) for at, visit in enumerate(visits) if not made >> at & 1]
    for bit, visit in left:
        there = stop
        time = label.time
        calls = label.calls
        arrival = time + agenda.times[stop][visit.demand.stop]
        paid = label.paid + visit.loss(arrival)
        if arrival < inf:
            call = Call(visit.demand.stop, not_before=visit.demand.low)
            there = call.stop
            time = call.leaves(arrival)
            calls += (call,)
        onward = agenda.times[there]
        rest = sum(other.loss(time + onward[other.demand.stop]) for own, other in left if own != bit)
        yield (made | bit, there), _Label(paid + rest, paid, time, calls)


def _admit(labels: list[_Label], new: _Label) -> None:
    if not any(old.paid <= new.paid and old.time <= new.time for old in labels):
        labels[:] = [old for old in labels if old.paid < new.paid or old.time < new.time]
        labels.append(new)
