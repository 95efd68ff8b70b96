"""When a word meets a timed pattern, and when it breaks it. Times are milliseconds on the word's clock."""

from typing import NamedTuple

from .patterns import RESPONSE, SETTLE, STAY, THROUGHOUT, VISIT, Pattern
from .timed_words import Runs, TimedWord
from .trees import Node, Window, applied
from .words import Word


class Period(NamedTuple):
    """A window that a pattern opens."""

    opens: int
    closes: int | None  # None: never
    answered: int | None = None  # when the goal came, in time or late


class Timeline(NamedTuple):
    # When a visit is made or the goal is reached for good, in time or late. For a stay, when it begins.
    met: int | None
    # A response has one for each trigger that must wait, unless an earlier one is still waiting, up to the
    # end of the cycle's first pass. A stay has one if it is made, and the other patterns always have one.
    periods: list[Period]
    # When a deadline passed, or something forbidden held, so that no continuation could keep the pattern.
    broken: int | None = None
    broken_step: int | None = None  # the first that shows it, counted through the history and every pass


def timeline_of(pattern: Pattern, word: Word) -> Timeline:
    reader = {VISIT: _visit, THROUGHOUT: _throughout, STAY: _stay, RESPONSE: _response, SETTLE: _settle}
    return reader[pattern.kind](pattern, word.in_time)


def lateness(visit: Pattern, word: Word) -> int | None:
    """By how many milliseconds it misses the end of its window. None if it is never made."""
    [period] = timeline_of(visit, word).periods
    assert period.closes is not None
    return None if period.answered is None else max(0, period.answered - period.closes)


def is_cut_short(pattern: Pattern, word: Word) -> bool:
    """For a pattern that a finite word keeps: whether the word ends before its stay or its hours do."""
    if pattern.kind not in (STAY, THROUGHOUT):
        return False
    [period] = timeline_of(pattern, word).periods
    return word.in_time.end < (period.opens if period.closes is None else period.closes)


def _visit(pattern: Pattern, word: TimedWord) -> Timeline:
    met = word.first_time(word.where(pattern.goal), pattern.low)
    return _with_first_missed(met, [_from_the_start(pattern, word, met)], word)


def _throughout(pattern: Pattern, word: TimedWord) -> Timeline:
    period = _from_the_start(pattern, word, None)
    fault = word.first_in(_faults(pattern, word), word.position_at(period.opens))
    if fault is None or (period.closes is not None and word.time_of(fault) > period.closes):
        return Timeline(None, [period])
    return Timeline(None, [period], word.time_of(fault), word.step_from(fault))


def _stay(pattern: Pattern, word: TimedWord) -> Timeline:
    assert pattern.high is not None
    window = Window(0, pattern.high, strong=False, is_timed=True)
    held = (*pattern.goal, Node("G[]", (len(pattern.goal) - 1,), window=window))
    met = word.first_time(word.where(applied("And", pattern.trigger, held)), 0)
    return Timeline(met, [] if met is None else [Period(met, met + pattern.high, met)])


def _response(pattern: Pattern, word: TimedWord) -> Timeline:
    assert pattern.high is not None
    answers = word.where(pattern.goal)
    triggers = word.where(pattern.trigger)
    periods = []
    for first, stop in word.complement(answers):
        trigger = word.first_in(triggers, first)
        if trigger is not None and trigger < stop:
            opens = word.time_of(trigger)
            answer = word.first_in(answers, trigger)
            periods.append(
                Period(opens, opens + pattern.high, None if answer is None else word.time_of(answer))
            )
    return _with_first_missed(None, periods, word)


def _settle(pattern: Pattern, word: TimedWord) -> Timeline:
    met = word.first_time(word.where(applied("G", pattern.goal)), 0)
    period = _from_the_start(pattern, word, met)
    assert period.closes is not None
    too_late = word.position_at(period.closes + 1)
    if too_late is None:
        return Timeline(met, [period])
    # The last position that is in time is the last chance to begin.
    fault = word.first_in(_faults(pattern, word), too_late - 1)
    if fault is None:
        return Timeline(met, [period])
    return Timeline(met, [period], word.time_of(fault), word.step_from(max(fault, too_late)))


def _faults(pattern: Pattern, word: TimedWord) -> Runs:
    return word.complement(word.where(pattern.goal))


def _from_the_start(pattern: Pattern, word: TimedWord, answered: int | None) -> Period:
    closes = None if pattern.high is None else word.start + pattern.high
    return Period(word.start + pattern.low, closes, answered)


def _with_first_missed(met: int | None, periods: list[Period], word: TimedWord) -> Timeline:
    for _, closes, answered in periods:
        if closes is None or (answered is not None and answered <= closes):
            continue
        too_late = word.position_at(closes + 1)
        if too_late is not None:
            return Timeline(met, periods, closes, word.step_from(too_late))
    return Timeline(met, periods)
