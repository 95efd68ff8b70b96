"""What a sequence of calls would lose, going by the agenda alone."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

from ....logic.patterns import RESPONSE, SETTLE, STAY, VISIT
from ....model.weights import NEVER_MET
from ...bounds import Bounds
from .agenda import AFTER, Agenda, Call, Demand

_MISSING = 2.0**40  # milliseconds by which a demand is missed if there is no call for it


class Verdict(NamedTuple):
    """The least is the best."""

    loss: int
    shortfall: float  # by how much the broken specs are missed, which shows the way to keep them
    duration: float


class _Timetable(NamedTuple):
    """With two passes of the cycle."""

    stays: list[list[tuple[float, float]]]  # for each stop, when it arrives there and when it leaves
    cycle_start: float
    second_pass: float
    again: set[int]  # the stops of the cycle, or of a finite plan's last call
    always: set[int]  # those that it then never leaves


class Judge:
    def __init__(self, agenda: Agenda, bounds: Bounds) -> None:
        self._agenda = agenda
        weights = bounds.weights
        self._prices = weights.least_prices
        self._late_prices = {}
        for spec in bounds.problem.timed & weights.penalties.keys() - bounds.required:
            late, never = weights.penalties[spec]
            self._late_prices[spec] = late
            self._prices[spec] = NEVER_MET * never
        self._prices |= dict.fromkeys(bounds.required, 1 + sum(self._prices.values()))
        places = list(map(set, agenda.stops))
        # To call at one stop is to call at each that has all its places.
        self._within = [{at for at, wider in enumerate(places) if own <= wider} for own in places]

    def verdict(self, prefix: list[Call], cycle: list[Call]) -> Verdict:
        timetable = self._timetable(prefix, cycle)
        if timetable.second_pass == inf:  # there is no such way
            return Verdict(1 + sum(self._prices.values()), inf, inf)
        loss = 0
        shortfall = 0.0
        broken = set()
        for demand in self._agenda.demands:
            missed_by = _missed_by(demand, timetable)
            if missed_by <= 0:
                continue
            if demand.spec in self._late_prices and missed_by < _MISSING:
                loss += self._late_prices[demand.spec] * int(missed_by)
            else:
                broken.add(demand.spec)
                shortfall += min(missed_by, _MISSING)
        loss += sum(self._prices.get(spec, 0) for spec in broken)
        return Verdict(loss, shortfall, timetable.second_pass)

    def _timetable(self, prefix: list[Call], cycle: list[Call]) -> _Timetable:
        times = self._agenda.times
        stays: list[list[tuple[float, float]]] = [[] for _ in times]
        calls = [Call(0), *prefix, *cycle, *cycle]
        arrivals = []
        here = 0
        now = 0.0
        for at, call in enumerate(calls):
            arrival = now + times[here][call.stop]
            here = call.stop
            now = call.leaves(arrival) if at <= len(prefix) else arrival
            arrivals.append(arrival)
            for stop in self._within[here]:
                stays[stop].append((arrival, now))
        lasting = [self._within[call.stop] for call in cycle or calls[-1:]]
        cycle_start = arrivals[len(prefix) + bool(cycle)]
        second_pass = arrivals[-len(cycle)] if cycle else now
        return _Timetable(stays, cycle_start, second_pass, set.union(*lasting), set.intersection(*lasting))


def _missed_by(demand: Demand, timetable: _Timetable) -> float:
    """Not above 0 if it is met."""
    stays = timetable.stays[demand.stop]
    if demand.kind == VISIT:
        return _delay(stays, demand.low, demand.high)
    if demand.kind == STAY:
        return demand.high - max(leaves - arrives for arrives, leaves in stays) if stays else _MISSING
    if demand.kind == SETTLE:
        return timetable.cycle_start - demand.high if demand.stop in timetable.always else _MISSING
    if demand.trigger is None:
        if demand.stop not in timetable.again:
            return _MISSING
        gaps = pairwise([(0.0, 0.0), *stays])
        return sum(max(0, arrives - leaves - demand.high) for (_, leaves), (arrives, _) in gaps)
    triggers = [time for time, _ in timetable.stays[demand.trigger] if time <= timetable.second_pass]
    if demand.kind == AFTER:
        return triggers[0] - stays[-1][1] if triggers and stays else _MISSING
    assert demand.kind == RESPONSE
    return sum(max(0, _delay(stays, time, time + demand.high)) for time in triggers)


def _delay(stays: list[tuple[float, float]], opens: float, due: float) -> float:
    for arrives, leaves in stays:
        if leaves >= opens:
            return max(arrives, opens) - due
    return _MISSING
