"""Iterated local search on a sequence of calls (Lourenço, Martin and Stützle, 2003). It proves nothing.

It finds a good plan where the zone graph is too large: for a patrol with many longest gaps, many responses,
or many penalties for lateness. One item of the sequence is the mark at which the cycle begins, so the same
changes serve finite and infinite plans.
"""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from ....logic.patterns import STAY, VISIT
from ....model.budget import Budget, OutOfBudget
from ....model.route import Route
from ...bounds import Bounds
from ...witness import Witness
from ...workspace import Workspace
from .agenda import Agenda, Call, Demand, agenda_of
from .judging import Judge, Verdict


class Tuning(NamedTuple):
    fewest_demands: int = 3  # for fewer, the zone graph is small
    most_stops: int = 100
    patience: int = 40  # changes in vain for each demand, before it is shaken
    shakes: int = 30  # in vain, before it gives up
    most_shaken: int = 4  # changes, taken blindly
    longest_block: int = 3  # of calls that move together
    work_per_item: int = 80  # of each call and each demand, to judge a sequence


TUNING = Tuning()
Sequence = list[Call | None]  # the cycle begins after the None


class TimedLocalSearch:
    name = "timed local search"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._searches: list[_Search] | None = None

    def obstacle(self, bounds: Bounds) -> str | None:
        if bounds.is_loss_proven:
            return "only the cost is open"
        return self._workspace.closure.obstacle

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        if self._searches is None:
            self._searches = [_Search(agenda, bounds) for agenda in self._agendas(bounds)]
        share = budget.left // max(1, len(self._searches))
        for search in list(self._searches):
            own = Budget(share)
            try:
                self._run(search, bounds, own)
                self._searches.remove(search)
            except OutOfBudget:
                pass
            budget.left -= share - own.left
        if self._searches:
            raise OutOfBudget

    def _agendas(self, bounds: Bounds) -> list[Agenda]:
        """One keeps out of every place that a spec forbids, and one only of those that it must."""
        workspace = self._workspace
        workspace.product()  # visits with no deadline, and zones, show only in automata
        careful = agenda_of(workspace, bounds, bounds.specs)
        bold = agenda_of(workspace, bounds, bounds.required)
        agendas = [careful] if careful is bold else [careful, bold]
        return [
            agenda
            for agenda in agendas
            if len(agenda.demands) >= TUNING.fewest_demands and len(agenda.stops) <= TUNING.most_stops
        ]

    def _run(self, search: "_Search", bounds: Bounds, budget: Budget) -> None:
        limits = self._workspace.limits
        search.agenda.measure(budget)
        while not search.is_over and not bounds.is_loss_proven:
            limits.poll()
            better = search.step()
            if better is not None:
                self._offer(search.agenda.route(*_split(better), budget), bounds)
            budget.spend(search.work_of_a_step)

    def _offer(self, route: Route | None, bounds: Bounds) -> None:
        if route is None:
            return
        if bounds.route is None:  # the specs are still being chosen
            bounds.offer_witness(Witness(bounds.problem, self._workspace.limits, (), route))
        else:
            bounds.offer(route)


class _Search:
    def __init__(self, agenda: Agenda, bounds: Bounds) -> None:
        self.agenda = agenda
        self._judge = Judge(agenda, bounds)
        self._random = Random(0)
        self._calls = list(dict.fromkeys(call for demand in agenda.demands for call in _calls_for(demand)))
        self._current: Sequence = [] if bounds.problem.options.finite else [None]
        self._verdict: Verdict | None = None
        self._best: tuple[Verdict, Sequence] | None = None
        self._changes_in_vain = 0
        self._shakes_in_vain = 0

    @property
    def is_over(self) -> bool:
        return self._shakes_in_vain >= TUNING.shakes

    @property
    def work_of_a_step(self) -> int:
        return TUNING.work_per_item * (10 + 2 * len(self._current) + len(self.agenda.demands))

    def step(self) -> Sequence | None:
        """Tries one change. At a local optimum that is the best so far, it returns that."""
        tried = self._changed(self._current)
        verdict = self._judged(tried)
        if self._verdict is None or verdict < self._verdict:
            self._changes_in_vain = 0
        if self._verdict is None or (verdict, len(tried)) <= (self._verdict, len(self._current)):
            self._current = tried
            self._verdict = verdict
        self._changes_in_vain += 1
        if self._changes_in_vain < TUNING.patience * len(self.agenda.demands):
            return None
        is_better = self._best is None or self._verdict < self._best[0]
        if self._best is None or is_better:
            self._best = self._verdict, self._current
            self._shakes_in_vain = 0
        self._shake(self._best[1])
        return self._without_idle_calls(self._best[1]) if is_better else None

    def _shake(self, sequence: Sequence) -> None:
        self._shakes_in_vain += 1
        for _ in range(self._random.randint(1, TUNING.most_shaken)):
            sequence = self._changed(sequence)
        self._current = sequence
        self._verdict = None

    def _judged(self, sequence: Sequence) -> Verdict:
        return self._judge.verdict(*_split(sequence))

    def _without_idle_calls(self, sequence: Sequence) -> Sequence:
        """Those that only bring a lost spec nearer."""
        loss = self._judged(sequence).loss
        for at in reversed(range(len(sequence))):
            shorter = sequence[:at] + sequence[at + 1 :]
            if sequence[at] is not None and self._judged(shorter).loss <= loss:
                sequence = shorter
        return sequence

    def _changed(self, sequence: Sequence) -> Sequence:
        """It adds a call, drops one, turns a stretch round, or moves a block."""
        random = self._random
        changed = list(sequence)
        first, last = sorted(random.randint(0, len(changed)) for _ in range(2))
        kind = random.randrange(6)
        if kind < 2 or first == len(changed):
            changed.insert(random.choice((first, last)), random.choice(self._calls))
        elif kind == 2:
            at = random.randrange(len(changed))
            if changed[at] is not None:
                del changed[at]
        elif kind == 3:
            changed[first:last] = reversed(changed[first:last])
        else:
            first = random.randrange(len(changed))
            block = changed[first : first + random.randint(1, TUNING.longest_block)]
            del changed[first : first + len(block)]
            at = random.randint(0, len(changed))
            changed[at:at] = block
        return changed


def _calls_for(demand: Demand) -> Iterator[Call]:
    yield Call(demand.stop)
    if demand.kind == VISIT and demand.low > 0:
        yield Call(demand.stop, not_before=demand.low)
    elif demand.kind == STAY:
        yield Call(demand.stop, stay=demand.high)


def _split(sequence: Sequence) -> tuple[list[Call], list[Call]]:
    """The prefix and the cycle."""
    mark = sequence.index(None) if None in sequence else len(sequence)
    return list(filter(None, sequence[:mark])), list(filter(None, sequence[mark:]))
