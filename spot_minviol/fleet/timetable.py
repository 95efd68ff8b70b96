"""Gives each event its time. Each robot goes at its own pace, and waits only for another robot or a rule.

At first only distances keep events apart. If a clause then fails on the word with its real lengths, two
events that it reads get back the order, or else the gap, that they had in the relaxation's plan. If two
robots want one state at once, one of them waits.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from ..model.limits import Limits
from .clauses import Clause
from .events import Events
from .itineraries import Itineraries, Stay
from .network import START, Lag, Moment, Network
from .relaxation import Relaxation


class Tuning(NamedTuple):
    lags_per_event: int = 12  # more means that robots chase each other from lap to lap


TUNING = Tuning()


class Timetable:
    def __init__(
        self,
        relaxation: Relaxation,
        events: Events,
        clauses: Sequence[Clause],
        may_overtake: bool,
        limits: Limits,
    ) -> None:
        """With `may_overtake`, robots need not take their turns at a state in the order of the events."""
        self._relaxation = relaxation
        self._clauses = clauses
        self._may_overtake = may_overtake
        self._limits = limits
        self._plan = Itineraries(events, [regions.areas for regions in relaxation.regions])
        self._network = Network((), [0] * len(self._plan.changes), 1)
        self._lags_left = TUNING.lags_per_event * len(self._plan.changes)
        self._timed: Events | None = None
        self.has_rivals = False  # some robot had to wait for its turn at a state
        self.exists = self._adopt(self._network.with_lags(list(self._plan.travel()))) and self._settle()

    @property
    def timed(self) -> Events:
        """With a phase for each step."""
        if self._timed is None:
            self._timed = self._plan.timed(self._network)
        return self._timed

    def delay(self, robot: int, time: int) -> bool:
        """Gives the robot a step more for the leg that it is on at that time. False if that cannot be."""
        lag = self._longer_leg(robot, time)
        return lag is not None and self._adopt(self._network.with_lags([lag])) and self._settle()

    def lengthen_the_cycle(self) -> bool:
        return self._adopt(self._network.with_lags([], self._network.period + 1)) and self._settle()

    def _longer_leg(self, robot: int, time: int) -> Lag | None:
        network = self._network
        lasting = self._relaxation.regions[robot].areas.lasting
        longer = None
        for area, begins, ends in self._plan.stays(robot, self._plan.laps_until(time, robot, network)):
            if network.time(begins) <= time and ends is not None and area in lasting:
                longer = Lag(begins, ends, network.time(ends) - network.time(begins) + 1)
        return longer

    def _adopt(self, network: Network | None) -> bool:
        self._limits.poll()
        if network is not None:
            self._network = network
            self._timed = None
            self._lags_left -= 1
        return network is not None

    def _settle(self) -> bool:
        """False if the robots cannot be kept apart."""
        hopeless: list[Clause] = []
        while self._lags_left > 0:
            before = self._network
            hopeless += self._mend([clause for clause in self._clauses if clause not in hopeless])
            if not all(self._separate(*pair) for pair in self._rivals()):
                return False
            if not self._keep_in_step():
                return False
            if self._network is before:
                return True
        return False

    def _keep_in_step(self) -> bool:
        """A robot that cannot wait may be able to reach an area only at every other step."""
        regions = self._relaxation.regions
        for event, (track, _, _, area) in sorted(
            enumerate(self._plan.changes), key=lambda pair: pair[1].phase
        ):
            parity = regions[track].areas.parities.get(area) if 0 <= track < len(regions) else None
            if parity is None:
                continue
            is_recurring = self._plan.changes[event].phase > self._plan.events.loop
            if is_recurring and self._network.period % 2:
                return self._adopt(self._network.with_lags([], self._network.period + 1))
            time = self._network.times[event]
            if time % 2 != parity and not self._adopt(
                self._network.with_lags([Lag(START, Moment(event), time + 1)])
            ):
                return False
        return True

    # Rules

    def _mend(self, clauses: Sequence[Clause]) -> list[Clause]:
        """Returns those that no lag can save."""
        hopeless = []
        word = self._relaxation.word(*self.timed)
        for clause in clauses:
            while self._lags_left > 0 and not clause.holds(word, self._limits):
                broken = (lag for lag in self._remedies(clause) if not self._network.obeys(lag))
                if not any(self._adopt(self._network.with_lags([lag])) for lag in broken):
                    hopeless.append(clause)
                    break
                word = self._relaxation.word(*self.timed)
        return hopeless

    def _remedies(self, clause: Clause) -> Iterator[Lag]:
        """The mildest first. With all of them, the clause sees what it saw in the relaxation's plan."""
        phase = self._plan.phase
        moments = sorted(self._seen_by(clause), key=phase)
        phases = sorted(set(map(phase, moments)))
        following = dict(pairwise(phases))
        pairs = [(one, other) for one, other in combinations(moments, 2) if not (one.lap and other.lap)]
        apart = [(one, other) for one, other in pairs if following.get(phase(one)) == phase(other)]
        for one, other in apart:
            yield Lag(one, other, 1)
        for one, other in pairs:
            if phase(one) == phase(other):
                yield Lag(one, other, 0)
                yield Lag(other, one, 0)
        if clause.counts_steps:
            for one, other in apart:
                yield Lag(other, one, phase(one) - phase(other))
            for one, other in apart:
                yield Lag(one, other, phase(other) - phase(one))

    def _seen_by(self, clause: Clause) -> Iterator[Moment]:
        yield START
        regions = self._relaxation.regions
        for track in range(len(regions) + 1):
            for moment in self._plan.moments(track, 2):
                _, _, before, after = self._plan.changes[moment.event]
                if track < len(regions):
                    before, after = regions[track].letters[before], regions[track].letters[after]
                if (before ^ after) & clause.read:
                    yield moment
        if self._plan.end is not None:
            yield self._plan.end

    # Other robots

    def _rivals(self) -> Iterator[tuple[Stay, Stay, int]]:
        """Stays of two robots at one site, one after the other, and the steps that it takes to make way."""
        network = self._network
        horizon = self._plan.loop(network) + network.period
        guests: dict[int, list[tuple[int, int, Stay]]] = {}
        for robot, sites in enumerate(self._relaxation.only_sites):
            for stay in self._plan.stays(robot, self._plan.laps_until(horizon, robot, network)):
                if stay.area in sites and network.time(stay.begins) <= horizon + 1:
                    guests.setdefault(sites[stay.area], []).append((network.time(stay.begins), robot, stay))
        for site, stays in guests.items():
            gap = 2 if site in self._relaxation.dead_ends else 0
            for (_, one, first), (_, other, second) in pairwise(sorted(stays)):
                if one != other:
                    yield first, second, gap

    def _separate(self, first: Stay, second: Stay, gap: int) -> bool:
        orders = [(first, second), (second, first)]
        ways = [(one.begins, Lag(one.ends, other.begins, gap)) for one, other in orders if one.ends]
        if any(self._network.obeys(lag) for _, lag in ways):
            return True
        self.has_rivals = True
        if not self._may_overtake:
            ways = sorted(ways, key=lambda way: self._plan.phase(way[0]))[:1]
        networks = filter(None, (self._network.with_lags([lag]) for _, lag in ways))
        return self._adopt(min(networks, key=lambda each: (each.period, sum(each.times)), default=None))
