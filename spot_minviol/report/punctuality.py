"""How a plan fares with a timed spec, in words."""

from ..logic.patterns import RESPONSE, SETTLE, STAY, THROUGHOUT, TRUE, Pattern
from ..logic.printing import text_of
from ..logic.timelines import Period, Timeline, timeline_of
from ..model.spec import Spec
from .clock import time_text
from .handles import clipped
from .schedule import Schedule

_LONGEST_GOAL = 40


def clauses(spec: Spec, schedule: Schedule) -> list[str]:
    """One for each of its patterns. Where there are several, each names its goal."""
    patterns = spec._patterns or []
    texts = [_clause(pattern, timeline_of(pattern, schedule.word), schedule) for pattern in patterns]
    if len(patterns) == 1:
        return texts
    goals = (clipped(text_of(pattern.goal, -1), _LONGEST_GOAL) for pattern in patterns)
    return [f"“{goal}” {text}" for goal, text in zip(goals, texts, strict=True)]


def breaking_time(spec: Spec, schedule: Schedule) -> int | None:
    """When the first of its patterns is lost."""
    times = (timeline_of(pattern, schedule.word).broken for pattern in spec._patterns or ())
    return min((time for time in times if time is not None), default=None)


def _clause(pattern: Pattern, timeline: Timeline, schedule: Schedule) -> str:
    if pattern.kind == RESPONSE:
        return _response(pattern, timeline.periods)
    if not timeline.periods:
        return "never held for that long"
    [period] = timeline.periods
    if pattern.kind in (STAY, THROUGHOUT):
        return (
            _held(period, schedule) if timeline.broken is None else f"fails at {time_text(timeline.broken)}"
        )
    if timeline.met is None:
        return f"never met from {time_text(period.opens)} on" if pattern.low else "never met"
    met = "met for good" if pattern.kind == SETTLE else "met"
    margin = "" if period.closes is None else f", {_margin(period.closes - timeline.met)}"
    return f"{met} at {time_text(timeline.met)}{margin}"


def _held(period: Period, schedule: Schedule) -> str:
    opens = time_text(period.opens)
    if schedule.word.finite and schedule.end < period.opens:
        return f"not due before {opens}, when the plan has ended"
    if schedule.word.finite and (period.closes is None or schedule.end < period.closes):
        return f"held from {opens} until the plan ends"
    if period.closes is None:
        return f"held from {opens} on"
    return f"held from {opens} to {time_text(period.closes)}"


def _response(pattern: Pattern, periods: list[Period]) -> str:
    delays = []
    for opens, _, answered in periods:
        if answered is None:
            return f"never met from {time_text(opens)} on"
        delays.append(answered - opens)
    if not delays:
        return "never waited for"
    assert pattern.high is not None
    longest = max(delays)
    kind = "gap" if pattern.trigger == TRUE else "response"
    return f"longest {kind} {time_text(longest)}, {_margin(pattern.high - longest)}"


def _margin(spare: int) -> str:
    if spare < 0:
        return f"{time_text(-spare)} late"
    return f"with {time_text(spare)} to spare" if spare else "just in time"
