"""The robot and the timed specs along an axis of time, for the HTML report."""

from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from ..logic.patterns import RESPONSE, STAY, THROUGHOUT, Pattern
from ..logic.timelines import Period, Timeline, timeline_of
from ..model.names import name_text
from .book import Book
from .clock import round_length, time_text
from .punctuality import clauses
from .schedule import ACTION, TRAVEL, WAITING, Leg, Schedule

MOST_ROWS = 60
_MOST_BANDS = 8  # of a spec: one for each pattern
_MOST_WINDOWS = 100  # in a band
_MOST_LEGS = 1_000
_MOST_PASSES = 12
_MOST_TICKS = 8
_LAST_TICK = 92  # percent of the axis; beyond these, their text has no room
_LAST_LABEL = 70
_REACH = 2  # the axis grows to this many times its length to show the end of a window that is kept
_LEGEND = {
    TRAVEL: "travel",
    ACTION: "action",
    WAITING: "wait",
    "repeats": "more passes",
    "window": "time allowed",
    "closed": "must hold",
    "stay": "stay",
    "met": "met",
    "late": "late",
    "missed": "broken",
}


class Mark(NamedTuple):
    kind: str
    left: float  # in percent of the axis
    width: float
    title: str
    label: str = ""


class Row(NamedTuple):
    spec: int
    sentence: str
    bands: list[list[Mark]]


class TimeAxis:
    """It shows the past, the prefix and one pass of the cycle, or more until each timed spec is decided."""

    def __init__(self, book: Book, schedule: Schedule) -> None:
        self._schedule = schedule
        self._origin = schedule.origin
        self.summary = f"takes {schedule.length()}"
        self.notes: list[str] = []
        timed = [at for at, spec in enumerate(book.specs) if spec._is_timed]
        violated = set(book.violated)
        shown = sorted(sorted(timed, key=lambda at: at not in violated)[:MOST_ROWS])
        if len(shown) < len(timed):
            self.notes.append(f"{len(timed) - len(shown):,} more timed specs are left out.")
        patterns = {at: (book.specs[at]._patterns or [])[:_MOST_BANDS] for at in shown}
        timelines = {each: timeline_of(each, schedule.word) for at in shown for each in patterns[at]}

        needed = self._length_needed(list(timelines.values()))
        tick = round_length(needed / _MOST_TICKS)
        self._length = needed * 1.04  # so that a mark at the very end has room
        self._end = self._origin + int(self._length)
        self.tick_width = round(100 * tick / self._length, 4)
        ticks = range(self._origin, self._end + 1, tick)
        self.ticks = [(self.left(time), time_text(time)) for time in ticks if self.left(time) < _LAST_TICK]

        self.periods = list(self._periods())
        self.legs = self._legs()
        self.rows = []
        for at in shown:
            bands = [self._band(pattern, timelines[pattern]) for pattern in patterns[at]]
            self.rows.append(Row(at, "; ".join(clauses(book.specs[at], schedule)[:_MOST_BANDS]), bands))
        bands = [self.legs, *(band for row in self.rows for band in row.bands)]
        kinds = {mark.kind.split()[0] for band in bands for mark in band}
        self.legend = [(kind, text) for kind, text in _LEGEND.items() if kind in kinds]
        self.notes = list(dict.fromkeys(self.notes))

    def left(self, time: int) -> float:
        return round(100 * (time - self._origin) / self._length, 3)

    def _length_needed(self, timelines: list[Timeline]) -> int:
        periods = [period for timeline in timelines for period in timeline.periods]
        events = [timeline.broken for timeline in timelines] + [period.answered for period in periods]
        last = self._schedule.cycle_start if self._schedule.waits_for_good else self._schedule.end
        length = max(time for time in (last, *events) if time is not None) - self._origin
        ends = [time - self._origin for period in periods for time in period[:2] if time is not None]
        # A far deadline would squeeze the plan into a corner, unless the plan takes no time.
        within_reach = [end for end in ends if end <= _REACH * length or not length]
        if self._schedule.waits_for_good:
            length += length // 8
        return max(1, length, *within_reach)

    def _mark(self, kind: str, start: int, end: int | None, title: str, label: str = "") -> Mark:
        """It is cut off where the axis ends."""
        left = min(self.left(start), 100)
        right = 100 if end is None else min(self.left(end), 100)
        return Mark(kind, left, round(right - left, 3), title, label)

    def _periods(self) -> Iterator[Mark]:
        schedule = self._schedule
        if schedule.start > self._origin:
            title = f"the past, until {time_text(schedule.start)}"
            yield self._mark("past", self._origin, schedule.start, title, "past")
        if schedule.word.finite or schedule.waits_for_good:
            return
        starts = range(schedule.cycle_start, self._end, schedule.cycle_time)
        if len(starts) > _MOST_PASSES:
            title = f"a pass every {time_text(schedule.cycle_time)}"
            yield self._mark("pass", schedule.cycle_start, None, title, f"↻ {title}")
            return
        for number, start in enumerate(starts, 1):
            end = start + schedule.cycle_time
            yield self._mark("pass", start, end, f"pass {number}, {_span(start, end)}", f"↻ pass {number}")

    def _legs(self) -> list[Mark]:
        schedule = self._schedule
        has_many_passes = self._end - schedule.cycle_start > _MOST_PASSES * schedule.cycle_time
        rest = []
        if schedule.waits_for_good:
            last = schedule.loop
            title = f"wait for good at {name_text(schedule.step(last).name)}"
            rest.append(self._mark(WAITING, schedule.cycle_start, None, title, "wait for good"))
        elif schedule.word.finite:
            last = len(schedule.steps) - 1
        elif has_many_passes:
            last = len(schedule.steps)
            rest.append(self._mark("repeats", schedule.end, None, "more passes of the cycle"))
        else:
            last = schedule.loop + _MOST_PASSES * (len(schedule.steps) - schedule.loop)
        legs = takewhile(lambda leg: leg.start <= self._end, schedule.legs(last))
        marks = [self._leg(leg) for leg in islice(_joined(legs), _MOST_LEGS + 1)]
        if len(marks) > _MOST_LEGS:
            self.notes.append(f"Only the robot’s first {_MOST_LEGS:,} moves, actions and waits are drawn.")
        return marks[:_MOST_LEGS] + rest

    def _leg(self, leg: Leg) -> Mark:
        step = self._schedule.step(leg.step)
        label = {TRAVEL: "", WAITING: "wait", ACTION: step.action or ""}[leg.kind]
        place = name_text(step.name)
        what = f"{label} at {place}" if label else f"travel from {place}"
        title = f"{what}, {_span(leg.start, leg.end)} ({time_text(leg.end - leg.start)})"
        return self._mark(leg.kind, leg.start, leg.end, title, label)

    def _band(self, pattern: Pattern, timeline: Timeline) -> list[Mark]:
        periods = self._responses(pattern, timeline) if pattern.kind == RESPONSE else timeline.periods
        kind = {THROUGHOUT: "closed", STAY: "stay"}.get(pattern.kind, "window")
        marks = [self._window(kind, period) for period in periods]
        for period in periods:
            marks += self._answer(period) if kind != "closed" else []
        if timeline.broken is not None:
            marks.append(self._moment("missed", timeline.broken))
        return marks

    def _responses(self, pattern: Pattern, timeline: Timeline) -> list[Period]:
        """Its windows in every pass that is drawn. If they are too many, the slowest."""
        schedule = self._schedule
        periods = timeline.periods
        if not schedule.word.finite and not schedule.waits_for_good:
            passes = -((schedule.cycle_start - self._end) // schedule.cycle_time)
            if passes <= _MOST_PASSES:
                periods = timeline_of(pattern, schedule.unrolled(passes)).periods
            else:
                self.notes.append("Responses are drawn up to the end of the first pass.")
        periods = [period for period in periods if period.opens <= self._end]
        if len(periods) > _MOST_WINDOWS:
            self.notes.append(f"Of a spec’s responses, only the slowest {_MOST_WINDOWS} are drawn.")
            periods = sorted(sorted(periods, key=_delay)[-_MOST_WINDOWS:])
        return periods

    def _window(self, kind: str, period: Period) -> Mark:
        opens, closes, _ = period
        title = f"{_LEGEND[kind]}, {_span(opens, closes)}"
        if opens > self._end:
            return Mark("beyond", 0, 100, title, f"{_span(opens, closes)} →")
        if closes is None or closes > self._end:
            label = ""
            if closes is not None and kind != "stay" and self.left(opens) < _LAST_LABEL:
                label = f"to {time_text(closes)} →"
            return self._mark(f"{kind} beyond", opens, None, title, label)
        return self._mark(kind, opens, closes, title)

    def _answer(self, period: Period) -> list[Mark]:
        _, closes, answered = period
        marks = []
        if closes is not None and answered is not None and closes < answered and closes <= self._end:
            marks.append(self._mark("late", closes, answered, f"{time_text(answered - closes)} late"))
        if closes is not None and answered is None and closes <= self._end:
            marks.append(self._mark("late", closes, None, "never met"))
        if answered is not None and answered <= self._end:
            marks.append(self._moment("met", answered))
        return marks

    def _moment(self, kind: str, time: int) -> Mark:
        return self._mark(kind, time, time, f"{_LEGEND[kind]} at {time_text(time)}")


def _joined(legs: Iterator[Leg]) -> Iterator[Leg]:
    """Travel from one stop to the next is one leg."""
    current = None
    for leg in legs:
        if current and current.kind == leg.kind == TRAVEL:
            current = current._replace(end=leg.end)
            continue
        if current:
            yield current
        current = leg
    if current:
        yield current


def _delay(period: Period) -> float:
    return float("inf") if period.answered is None else period.answered - period.opens


def _span(start: int, end: int | None) -> str:
    return f"from {time_text(start)} on" if end is None else f"{time_text(start)} to {time_text(end)}"
