"""The one scheduler. It gives each method its own share of the work, so that none starves another.

The methods take turns on slices that grow, until the task is done. So a task costs about what the best
method needs, times the growth, times the sum of the shares over its own. Work is counted and never timed, so
the same input gives the same plan anywhere.

A scheduler may be given one task after another. The method that finished the last goes first, and the others
save up a part of their shares to go first now and then, in case they are better at it.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..model.budget import UNLIMITED, Budget, OutOfBudget
from .journal import Journal


class Task(Protocol):
    """What methods work on: the bounds of a problem, or a question about some specs."""

    def findings(self) -> list[str]: ...


T = TypeVar("T", bound=Task)
T_contra = TypeVar("T_contra", bound=Task, contravariant=True)


class Method(Protocol[T_contra]):
    @property
    def name(self) -> str:
        """In the field's terms, as --verbose shows it."""

    def obstacle(self, task: T_contra, /) -> str | None:
        """Why it does not apply just now, in the user's terms. It is asked before each turn."""

    def advance(self, task: T_contra, budget: Budget, /) -> None:
        """Offers plans and bounds. To return means "I have no more to give".

        To raise OutOfBudget, as `budget.spend` does, means "not yet": it gets another turn with a larger
        budget, and should go on where it stopped.
        """


class Pace(NamedTuple):
    first_slice: int
    growth: int  # of the slice, from one round to the next
    forgives: bool = False  # a method that overruns its slice need not pay that back
    is_aloud: bool = True  # each finding is logged as it comes


class Tuning(NamedTuple):
    headroom: int = 8  # the next task may be this much harder than the last before the others get a turn
    saving_rate: float = 1 / 4  # of its share, so that waiting methods cost the leader little


TUNING = Tuning()


class Entrant(Generic[T]):
    def __init__(self, method: Method[T], share: float, ends_the_task: bool = False) -> None:
        self.method = method
        self.share = share  # of each slice
        self.ends_the_task = ends_the_task  # once it has no more to give, the others stop too
        self.balance = 0  # its savings; below zero if it overran a slice
        self.savings_needed = 0  # to go first
        self.is_finished = False
        self.is_blocked = False  # it had an obstacle when it was last asked
        self.last_work = 0


class Scheduler(Generic[T]):
    def __init__(self, entrants: Sequence[Entrant[T]], pace: Pace, journal: Journal) -> None:
        self._entrants = list(entrants)
        self._pace = pace
        self._journal = journal
        self._slice = pace.first_slice
        for entrant in entrants:
            entrant.savings_needed = max(1, pace.first_slice)

    def run(self, task: T, is_done: Callable[[T], bool], budget: Budget) -> bool:
        """Until the task is done, the budget is spent, or no method has more to give. False in the
        second case.
        """
        for entrant in self._entrants:
            entrant.is_finished = False
        if self._savers_finish(task, is_done, budget):
            return True
        while True:
            is_last_round = self._slice >= budget.left
            size = min(self._slice, max(0, budget.left))
            for entrant in self._entrants:
                if entrant.is_finished or self._is_blocked(entrant, task):
                    continue
                if self._is_alone(entrant) and not is_last_round:
                    self._take_turn(
                        entrant, task, budget.left, budget
                    )  # slices would only make it start again
                else:
                    self._take_turn(entrant, task, int(size * entrant.share), budget)
                if is_done(task):
                    self._promote(entrant)
                    return True
                if entrant.is_finished and entrant.ends_the_task:
                    return True
            if not self._can_go_on(task):
                return True
            if is_last_round:
                return False
            self._slice = min(self._slice * self._pace.growth, UNLIMITED)

    def _savers_finish(self, task: T, is_done: Callable[[T], bool], budget: Budget) -> bool:
        """Each method that has saved enough spends that, ahead of the leader."""
        for entrant in self._entrants[1:]:
            if entrant.balance < entrant.savings_needed or self._is_blocked(entrant, task):
                continue
            entrant.savings_needed *= self._pace.growth
            self._take_turn(entrant, task, 0, budget)  # on its savings alone
            if is_done(task):
                self._promote(entrant)
                return True
        return False

    def _can_go_on(self, task: T) -> bool:
        """It asks again, since the last turn of one method may have cleared the way for another."""
        return any(not each.is_finished and not self._is_blocked(each, task) for each in self._entrants)

    def _is_blocked(self, entrant: Entrant[T], task: T) -> bool:
        obstacle = entrant.method.obstacle(task)
        if obstacle is not None:
            self._journal.note_obstacle(entrant.method.name, obstacle)
        entrant.is_blocked = obstacle is not None
        return entrant.is_blocked

    def _is_alone(self, entrant: Entrant[T]) -> bool:
        return all(each is entrant or each.is_finished or each.is_blocked for each in self._entrants)

    def _take_turn(self, entrant: Entrant[T], task: T, share: int, budget: Budget) -> None:
        units = min(share + entrant.balance, UNLIMITED)
        own = Budget(units)
        if units > 0:
            self._advance(entrant, task, own)
        entrant.last_work = units - own.left
        # A debt is carried over, but what it did not need is not.
        entrant.balance = 0 if self._pace.forgives else min(0, own.left)
        budget.left -= entrant.last_work

    def _advance(self, entrant: Entrant[T], task: T, budget: Budget) -> None:
        known = task.findings()
        with self._journal.turn(entrant.method.name, budget, self._pace.is_aloud) as findings:
            try:
                entrant.method.advance(task, budget)
                entrant.is_finished = True
            except OutOfBudget:
                pass
            finally:
                findings += [finding for finding in task.findings() if finding not in known]

    def _promote(self, winner: Entrant[T]) -> None:
        """It goes first next time, on a slice that suits tasks like this one."""
        self._entrants.sort(key=lambda each: each is not winner)
        winner.balance = 0
        self._slice = max(self._pace.first_slice, int(TUNING.headroom * winner.last_work / winner.share))
        for other in self._entrants[1:]:
            other.balance += int(TUNING.saving_rate * winner.last_work * other.share)
