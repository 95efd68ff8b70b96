"""An order of events: the area of each robot in each *phase*. An editor tidies it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ..checking.truth import satisfies
from ..logic.trees import PAST
from ..model.limits import Limits
from ..model.spec import Spec
from ..model.team import Row
from .relaxation import Relaxation


class Tuning(NamedTuple):
    most_tidying: int = 3_000  # changes that are tried, at about a millisecond each
    tidying_passes: int = 2  # one robot's errand may become needless once another's is gone
    trial_lengths: tuple[int, ...] = (2, 7)  # of a phase. They only guide routing, whose result is scored


TUNING = Tuning()


class Events(NamedTuple):
    rows: list[Row]
    chosen: list[int]  # the values of the propositions that the team lacks
    loop: int

    def steps(self) -> Iterator[tuple[Row, Row]]:
        return zip(self.rows, [*self.rows[1:], *self.rows[self.loop : self.loop + 1]], strict=False)

    def spliced(self, phase: int, copies: int) -> "Events":
        rows = [*self.rows[:phase], *[self.rows[phase]] * copies, *self.rows[phase + 1 :]]
        chosen = [*self.chosen[:phase], *[self.chosen[phase]] * copies, *self.chosen[phase + 1 :]]
        loop = self.loop + copies - 1 if phase < self.loop else self.loop
        return Events(rows, chosen, loop)

    def with_stay(self, robot: int, first: int, end: int) -> "Events":
        """Through these phases, the robot stays where it was before them."""
        area = self.rows[first - 1][robot]
        stayed = [(*row[:robot], area, *row[robot + 1 :]) for row in self.rows[first:end]]
        return self._replace(rows=[*self.rows[:first], *stayed, *self.rows[end:]])


def counts_steps(spec: Spec) -> bool:
    counting = ("X", "WX", "strong_X", *PAST)
    return spec._tree is None or any(node.window or node.operator in counting for node in spec._tree)


class Editor:
    """Changes an order of events as far as some specs allow."""

    def __init__(self, relaxation: Relaxation, specs: Sequence[Spec], limits: Limits) -> None:
        self._relaxation = relaxation
        self._specs = specs
        self._limits = limits
        self._counting = list(filter(counts_steps, specs))

    def stretchable(self, events: Events) -> list[bool]:
        """Whether each phase may last longer than one step."""
        return [
            not self._counting
            or all(
                self._keeps(events.spliced(phase, copies), self._counting) for copies in TUNING.trial_lengths
            )
            for phase in range(len(events.rows))
        ]

    def tidied(self, events: Events) -> Events:
        """A SAT solver sends robots on errands that nothing asks for."""
        tries = TUNING.most_tidying
        for _ in range(TUNING.tidying_passes):
            for robot, name in enumerate(self._relaxation.team.robots):
                specs = self._specs_about(name)
                for first, end in _runs([row[robot] for row in events.rows])[1:]:
                    if events.rows[first - 1][robot] == events.rows[first][robot]:
                        continue
                    tries -= 1
                    if tries <= 0:
                        break
                    calmer = events.with_stay(robot, first, end)
                    if self._is_possible(calmer, robot) and self._keeps(calmer, specs):
                        events = calmer
            events = self._without_repeats(events)
        return events

    def _specs_about(self, robot: str) -> list[Spec]:
        prefixes = (f"{robot}_", "any_", "all_")
        return [spec for spec in self._specs if any(prop.startswith(prefixes) for prop in spec._props)]

    def _without_repeats(self, events: Events) -> Events:
        for phase in reversed(range(1, len(events.rows))):
            if phase == events.loop or events.rows[phase] != events.rows[phase - 1]:
                continue
            if events.chosen[phase] != events.chosen[phase - 1]:
                continue
            shorter = events.spliced(phase, 0)
            if self._keeps(shorter, self._counting):
                events = shorter
        return events

    def _keeps(self, events: Events, specs: Sequence[Spec]) -> bool:
        self._limits.poll()
        if not specs:
            return True
        word = self._relaxation.word(*events)
        return all(satisfies(word, spec, self._limits) for spec in specs)

    def _is_possible(self, events: Events, robot: int) -> bool:
        for before, after in dict.fromkeys(events.steps()):
            if not self._relaxation.may_step(robot, before[robot], after[robot]):
                return False
            if not self._relaxation.team.synchronous and _count_movers(before, after) > 1:
                return False
        return not _shares_a_state(self._relaxation, events, robot)


def _count_movers(before: Row, after: Row) -> int:
    return sum(1 for source, target in zip(before, after, strict=True) if source != target)


def _runs(areas: list[int]) -> list[tuple[int, int]]:
    runs = [[at for at, _ in run] for _, run in groupby(enumerate(areas), key=lambda pair: pair[1])]
    return [(run[0], run[-1] + 1) for run in runs]


def _shares_a_state(relaxation: Relaxation, events: Events, robot: int) -> bool:
    """With another robot, in the same phase or the next."""
    if not relaxation.team.avoid_collisions:
        return False
    only = []  # for each robot, the site of each area that has only one state
    for regions, sites in zip(relaxation.regions, relaxation.team.sites, strict=True):
        areas = enumerate(regions.areas.states)
        only.append({area: sites[states[0]] for area, states in areas if len(states) == 1})
    for step in events.steps():
        own = {only[robot][row[robot]] for row in step if row[robot] in only[robot]}
        others = (only[other].get(area) for row in step for other, area in enumerate(row) if other != robot)
        if own and not own.isdisjoint(others):
            return True
    return False
