"""An order of events as each robot's own *changes* of area, with the lags that distances put between them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..search.abstraction.regions import Zones
from .events import Events
from .network import START, Lag, Moment, Network


class Change(NamedTuple):
    track: int  # a robot. One more track has the propositions that the team lacks
    phase: int  # the first in the new area
    before: int
    after: int


class Stay(NamedTuple):
    area: int
    begins: Moment
    ends: Moment | None


class Itineraries:
    """Event 0 of the network is the start, and event 1 is the end of a finite plan. The changes follow."""

    def __init__(self, events: Events, zones: list[Zones]) -> None:
        self.events = events
        self._zones = zones
        self.changes = [Change(-1, 0, 0, 0), Change(-1, len(events.rows), 0, 0)]
        self.end = None if events.lap else Moment(1)
        self._first_areas = [*events.rows[0], events.chosen[0]]
        self._once: list[list[int]] = []  # the events of each track
        self._recurring: list[list[int]] = []
        for track, areas in enumerate([*map(events.areas_of, range(len(zones))), events.chosen]):
            self._add_track(track, [*areas, *areas[events.loop : events.loop + 1]])

    def moments(self, track: int, laps: int) -> list[Moment]:
        again = [Moment(event, lap) for lap in range(laps) for event in self._recurring[track]]
        return [*map(Moment, self._once[track]), *again]

    def phase(self, moment: Moment) -> int:
        """When the order of events has it."""
        return self.changes[moment.event].phase + moment.lap * self.events.lap

    def stays(self, track: int, laps: int) -> list[Stay]:
        moments = [START, *self.moments(track, laps)]
        areas = [self._first_areas[track], *(self.changes[each.event].after for each in moments[1:])]
        ends: list[Moment | None] = [*moments[1:]]
        if not self._recurring[track]:
            ends.append(self.end)
        return list(map(Stay, areas, moments, ends))

    def travel(self) -> Iterator[Lag]:
        """A leg of the third lap may be longer than in the second, if it begins at another door."""
        for track in range(len(self._once)):
            stays = self.stays(track, 3)
            legs = [1] * len(stays)
            lasting = {stay.area for stay in stays}
            if track < len(self._zones):
                areas = tuple(stay.area for stay in self.stays(track, 4)[: len(stays) + 1])
                legs = [*self._zones[track].legs(areas), 1]
                lasting = self._zones[track].lasting
            longest: dict[tuple[int, int], Lag] = {}
            for (area, begins, ends), steps in zip(stays, legs, strict=False):
                if ends is None:
                    continue
                known = longest.get((begins.event, ends.event))
                if known is None and area not in lasting:
                    yield Lag(ends, begins, -1)
                if known is None or known.steps < steps:
                    longest[begins.event, ends.event] = Lag(begins, ends, steps)
            yield from longest.values()

    def loop(self, network: Network) -> int:
        """The first step at which each robot is on its round."""
        if self.end is not None:
            return network.time(self.end)
        pairs = zip(self._once, self._recurring, strict=True)
        return max((network.times[event] for once, again in pairs for event in once + again[:1]), default=0)

    def laps_until(self, time: int, track: int, network: Network) -> int:
        """Enough for the track's stays to reach beyond that time."""
        recurring = self._recurring[track]
        return (time - network.times[recurring[0]]) // network.period + 2 if recurring else 0

    def timed(self, network: Network) -> Events:
        """With a phase for each step."""
        loop = self.loop(network)
        length = loop if self.end is not None else loop + network.period
        columns = []
        for track, area in enumerate(self._first_areas):
            column: list[int] = []
            for moment in self.moments(track, self.laps_until(length, track, network)):
                column += [area] * (min(network.time(moment), length) - len(column))
                area = self.changes[moment.event].after
            columns.append(column + [area] * (length - len(column)))
        return Events(list(zip(*columns[:-1], strict=True)), columns[-1], loop)

    def _add_track(self, track: int, areas: list[int]) -> None:
        self._once.append([])
        self._recurring.append([])
        for phase, (before, after) in enumerate(pairwise(areas), 1):
            if before != after:
                kind = self._once if phase <= self.events.loop else self._recurring
                kind[track].append(len(self.changes))
                self.changes.append(Change(track, phase, before, after))
