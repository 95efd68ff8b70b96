"""A simple temporal network (Dechter, Meiri and Pearl, 1991) whose events may recur with one period.

It keeps the shortest period, and for that the earliest times, by Bellman and Ford's algorithm. A circle of
lags that does not fit into the period says how long that must be.
"""

from collections.abc import Sequence
from typing import NamedTuple


class Moment(NamedTuple):
    event: int
    lap: int = 0


class Lag(NamedTuple):
    """`later` is at least that many steps after `earlier`."""

    earlier: Moment
    later: Moment
    steps: int


START = Moment(0)


class Network(NamedTuple):
    lags: tuple[Lag, ...]
    times: list[int]  # of each event, in its first lap
    period: int

    def time(self, moment: Moment) -> int:
        return self.times[moment.event] + moment.lap * self.period

    def obeys(self, lag: Lag) -> bool:
        return self.time(lag.later) - self.time(lag.earlier) >= lag.steps

    def with_lags(self, lags: Sequence[Lag], least_period: int = 0) -> "Network | None":
        """None if no times obey them all."""
        every = (*self.lags, *lags)
        period = max(self.period, least_period)
        times = list(self.times) if period == self.period else [0] * len(self.times)
        while circle := _push_back(times, every, period):
            laps = sum(lag.later.lap - lag.earlier.lap for lag in circle)
            if laps <= 0:
                return None
            period = -(-sum(lag.steps for lag in circle) // laps)
            times = [0] * len(times)
        return Network(every, times, period)


def _push_back(times: list[int], lags: Sequence[Lag], period: int) -> list[Lag]:
    """Raises the times until they obey the lags. If that would never end, returns a circle that is why."""
    reasons: dict[int, Lag] = {}
    while True:
        is_changed = False
        for lag in lags:
            (earlier, earlier_lap), (later, later_lap), steps = lag
            time = times[earlier] + steps + (earlier_lap - later_lap) * period
            if time > times[later]:
                times[later] = time
                reasons[later] = lag
                is_changed = True
        if not is_changed:
            return []
        if circle := _circle_in(reasons):
            return circle


def _circle_in(reasons: dict[int, Lag]) -> list[Lag]:
    reached_from: dict[int, int] = {}
    for first in reasons:
        event = first
        while event in reasons and event not in reached_from:
            reached_from[event] = first
            event = reasons[event].earlier.event
        if reached_from.get(event) == first:
            circle = [reasons[event]]
            while circle[-1].earlier.event != event:
                circle.append(reasons[circle[-1].earlier.event])
            return circle
    return []
