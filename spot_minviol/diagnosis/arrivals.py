"""The times that a trace gives, and what they ask of its steps."""

from typing import Any, NamedTuple

from ..base.errors import InputError
from ..formats.results.trace import split_time
from ..model.problem import Problem, Step
from ..model.system import TransitionSystem
from ..model.timing import milliseconds, seconds
from .following import Fault, names_a_state


class Arrivals(NamedTuple):
    """In milliseconds. A step that is in neither is left open."""

    lengths: dict[int, int]  # of the steps whose two ends have a time
    pinned: dict[int, int]  # the times of the steps that follow one with no time

    def unrolled(self, given: int, loop: int, followed: int) -> "Arrivals":
        """For a trace of `given` steps whose cycle was repeated until it had `followed` steps."""
        lengths = dict(self.lengths)
        for number in range(given, followed):
            last_pass = number - (given - loop)
            if last_pass in lengths:
                lengths[number] = lengths[last_pass]
        return self._replace(lengths=lengths)

    def for_every_pass(self, times: list[int], loop: int, is_open: list[bool]) -> "Arrivals":
        """A time in the cycle fixes how long the steps before it last, and not in the first pass alone."""
        last = max(self.pinned)
        if any(is_open[loop:last]) and sum(is_open[:last]) > len(self.pinned):
            raise InputError(
                f"step {last} is in the cycle, and several waits could bring it to its time; "
                "give the time of each step before it"
            )
        lengths = {number: times[number + 1] - times[number] for number in range(loop, last)}
        return self._replace(lengths=self.lengths | lengths)


OPEN = Arrivals({}, {})


def split_times(system: TransitionSystem, steps: list[Any]) -> tuple[list[Any], dict[int, int]]:
    """The steps without the times that are written in them, as in `ward@90s`, and those times."""
    if system.timing is None:
        return steps, {}
    bare = list(steps)
    written = {}
    for number, step in enumerate(steps):
        split = split_time(step) if isinstance(step, str) else None
        if split and not names_a_state(system, step):
            bare[number], written[number] = split
    return bare, written


def arrivals_of(problem: Problem, steps: list[Any], loop: int, written: dict[int, int]) -> Arrivals:
    times = dict(written)
    for number, step in enumerate(steps):
        if isinstance(step, Step) and step.time is not None:
            times[number] = milliseconds(step.time)
    if times.setdefault(0, problem.start_time) != problem.start_time:
        raise Fault(f"step 0: the trace starts at {time_text(problem.start_time)}, not {time_text(times[0])}")
    arrivals = Arrivals({}, {})
    before = 0
    for number in sorted(times)[1:]:
        length = times[number] - times[before]
        if length < 0:
            raise Fault(
                f"step {number}: its time, {time_text(times[number])}, "
                f"is before that of step {before}, {time_text(times[before])}"
            )
        if number == before + 1:
            arrivals.lengths[before] = length
        else:
            arrivals.pinned[number] = times[number]
        before = number
    last = steps[-1]
    if loop < len(steps) and isinstance(last, Step) and last.time is not None and last._lasts is not None:
        arrivals.lengths[len(steps) - 1] = last._lasts
    return arrivals


def edges_that_last(system: TransitionSystem, edges: list[int], length: int, where: str) -> list[int]:
    """Those of the edges, which are parallel, that can take `length`. There is at least one."""
    assert system.timing is not None
    durations = system.timing.durations
    fixed = [edge for edge in edges if not system.is_wait(edge)]
    waits = [edge for edge in edges if system.is_wait(edge)]
    fitting = [edge for edge in fixed if durations[edge] == length]
    if length > 0:
        fitting += waits
    if fitting:
        return fitting
    possible = [time_text(duration) for duration in sorted({durations[edge] for edge in fixed})]
    if waits:
        possible.append(f"at least {time_text(1)}")
    raise Fault(f"{where} takes {' or '.join(possible)}, not {time_text(length)}")


def time_text(time: int) -> str:
    return f"{seconds(time)} s"
