"""Several deciders as one. They take turns on each question, by the scheduler."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.budget import Budget, OutOfBudget
from ..journal import Journal
from ..schedule import Entrant, Pace, Scheduler
from .protocol import NOT_YET, Decider, Decision, Undecided


class Tuning(NamedTuple):
    first_slice: int = 200_000  # 2 ms, in which most questions about a small product are answered
    growth: int = 2  # gentle, since most deciders go on where they stopped


TUNING = Tuning()


class Question:
    def __init__(self, specs: Sequence[int]) -> None:
        self.specs = specs
        self.decision: Decision = NOT_YET

    def is_answered(self) -> bool:
        return not self.decision.is_open

    def findings(self) -> list[str]:
        return self.decision.findings()


class Panel:
    name = "panel"

    def __init__(self, shares: dict[Decider, float], journal: Journal, least_slice: int = 0) -> None:
        """The first decider goes first. A share is a fraction of each slice."""
        entrants = [Entrant(_Answering(decider), share) for decider, share in shares.items()]
        pace = Pace(max(TUNING.first_slice, least_slice), TUNING.growth, is_aloud=False)
        self._scheduler: Scheduler[Question] = Scheduler(entrants, pace, journal)

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        question = Question(specs)
        has_ended = self._scheduler.run(question, Question.is_answered, budget)
        if has_ended and not question.is_answered():
            raise Undecided  # each decider has given up
        return question.decision


class _Answering:
    """A decider as a method whose task is one question."""

    def __init__(self, decider: Decider) -> None:
        self.name = decider.name
        self._decider = decider

    def obstacle(self, question: Question) -> None:
        return None

    def advance(self, question: Question, budget: Budget) -> None:
        try:
            decision = self._decider.decide(question.specs, budget)
        except Undecided:
            return
        if decision.near_miss or not decision.is_open:
            question.decision = decision
        if decision.is_open:
            raise OutOfBudget
