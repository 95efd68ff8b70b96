"""When the robot does what, on a system with time. Times are milliseconds from the start of the mission."""

from collections.abc import Iterator
from typing import NamedTuple

from ..logic.words import Word
from ..model.result import Result
from ..model.steps import Step
from .clock import time_text

TRAVEL, ACTION, WAITING = "travel", "action", "wait"


class Leg(NamedTuple):
    """What takes the robot from a step to the next."""

    step: int  # of the plan; negative in the past
    kind: str
    start: int
    end: int


class Schedule:
    def __init__(self, result: Result) -> None:
        assert result.route is not None
        self._problem = result.problem
        self._moves = result.route.prefix + result.route.cycle
        self.word = result.route.word(result.problem)
        assert self.word.times is not None
        self._times = self.word.times
        self.past = len(result.problem.history)
        self.steps = result.route.steps(result.problem)
        self.loop = len(result.route.prefix)
        self.origin = self._times[0]  # of the past, if there is one
        self.start = self._times[self.past]
        self.end = self._times[-1]  # of a finite plan, or of the first pass
        self.cycle_start = self._times[self.word.loop] if result.route.cycle else self.end
        self.cycle_time = self.end - self.cycle_start
        # Such a cycle has a length only because every wait has one.
        self.waits_for_good = len({move.true for move in result.route.cycle}) == 1 and all(
            result.problem.system.is_wait(move.edge) for move in result.route.cycle
        )

    def arrival(self, step: int) -> int:
        """Steps count from the plan's first, through any number of passes. The past is negative."""
        if step < len(self.steps):
            return self._times[self.past + step]
        passes, offset = divmod(step - self.loop, len(self.steps) - self.loop)
        return self.arrival(self.loop + offset) + passes * self.cycle_time

    def leg(self, step: int) -> Leg | None:
        """None at the end of a finite plan."""
        if self.word.finite and step == len(self.steps) - 1:
            return None
        return Leg(step, self._kind(step), self.arrival(step), self.arrival(step + 1))

    def legs(self, last: int) -> Iterator[Leg]:
        """From the first step of the past up to that one."""
        return filter(None, map(self.leg, range(-self.past, last)))

    def unrolled(self, passes: int) -> Word:
        """The same infinite word, with that many passes written out."""
        lap = len(self.steps) - self.loop
        steps = range(-self.past, self.loop + passes * lap)
        times = [self.arrival(step) for step in (*steps, steps.stop)]
        return Word([self.step(step).true for step in steps], len(steps) - lap, times)

    def step(self, number: int) -> Step:
        if number < 0:
            return self._problem.history[number]
        return self.steps[self._in_first_pass(number)]

    def length(self) -> str:
        """How long the plan takes."""
        prefix = time_text(self.cycle_start - self.start)
        if self.start:
            prefix += f" from {time_text(self.start)} on"
        if self.word.finite:
            return prefix
        if self.waits_for_good:
            return f"{prefix}, then it waits for good"
        cycle = f"{time_text(self.cycle_time)} a cycle"
        return f"{prefix}, then {cycle}" if self.loop else cycle

    def _in_first_pass(self, step: int) -> int:
        if step < len(self.steps):
            return step
        return self.loop + (step - self.loop) % (len(self.steps) - self.loop)

    def _kind(self, number: int) -> str:
        step = self.step(number)
        if step.action is not None:
            return ACTION
        if number < 0:  # the past has no edges, and may be of another system
            stays = step.name == self.step(number + 1).name
        else:
            stays = self._problem.system.is_wait(self._moves[self._in_first_pass(number)].edge)
        return WAITING if stays else TRAVEL


def schedule_of(result: Result) -> Schedule | None:
    """None without a plan, or without time."""
    if result.route is None or result.problem.system.timing is None:
        return None
    return Schedule(result)
