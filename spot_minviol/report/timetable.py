"""The arrivals, actions and waits of a plan with time, for the terminal."""

from ..model.names import name_text, values_text
from ..model.result import Result
from .clock import time_text
from .schedule import ACTION, TRAVEL, WAITING, Schedule

_FEW_STEPS = 12  # a plan of no more has a row for each
_MOST_ROWS = 30
_MOST_PROPS = 4


def timetable_lines(result: Result, schedule: Schedule) -> list[str]:
    """A row has a step's number, its arrival, its place, what comes to hold there, and what is done."""
    read = {name for spec in result.problem.specs for name in spec._props}
    stops = [at for at in range(len(schedule.steps)) if _is_worth_a_row(schedule, at, read)]
    head = 2 * _MOST_ROWS // 3
    left_out = max(0, len(stops) - _MOST_ROWS)
    del stops[head : head + left_out]
    arrivals = [time_text(schedule.arrival(at)) for at in stops]
    digits = len(str(stops[-1]))
    width = max(map(len, arrivals))
    rows = [
        f"{at:>{digits}}  {arrival:{width}}  {_event(schedule, at, read)}"
        for at, arrival in zip(stops, arrivals, strict=True)
    ]
    if left_out:
        rows.insert(head, f"… and {left_out:,} more")
    lines = [f"times   {rows[0]}", *(f"{'':8}{row}" for row in rows[1:])]
    return [*lines, f"takes   {schedule.length()}"]


def _is_worth_a_row(schedule: Schedule, at: int, read: set[str]) -> bool:
    if schedule.waits_for_good and at > schedule.loop:
        return False
    leg = schedule.leg(at)
    if leg is None or leg.kind != TRAVEL:
        return True
    return len(schedule.steps) <= _FEW_STEPS or at in (0, schedule.loop) or bool(_news(schedule, at, read))


def _news(schedule: Schedule, at: int, read: set[str]) -> list[str]:
    """The propositions of the specs that come to hold at a step."""
    before = schedule.steps[at - 1].true if at else ()
    return [name for name in schedule.steps[at].true if name in read and name not in before]


def _event(schedule: Schedule, at: int, read: set[str]) -> str:
    text = name_text(schedule.steps[at].name)
    news = [name for name in _news(schedule, at, read) if name != text]
    if news:
        more = ", …" if len(news) > _MOST_PROPS else ""
        text += f" {{{', '.join(news[:_MOST_PROPS])}{more}}}"
    doings = _doings(schedule, at)
    return f"{text}: {', '.join(doings)}" if doings else text


def _doings(schedule: Schedule, at: int) -> list[str]:
    leg = schedule.leg(at)
    if leg is None:
        return []
    if at == schedule.loop and schedule.waits_for_good:
        return ["wait for good"]
    step = schedule.steps[at]
    doings = ["the cycle starts"] if at == schedule.loop else []
    length = time_text(leg.end - leg.start)
    if leg.kind == WAITING:
        doings.append(f"wait {length}")
    elif leg.kind == ACTION:
        values = f" ({values_text(step.values)})" if step.values else ""
        doings.append(f"{step.action} for {length}{values}")
    return doings
